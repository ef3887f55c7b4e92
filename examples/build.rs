//! A `build.rs` that writes a scheme's C header to OUT_DIR, for the crate's C code to include.
//!
//! ```toml
//! [build-dependencies]
//! lpbus = { version = "0.3", default-features = false, features = ["tools"] }
//! ```

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use lpbus::tools::{self, HeaderOptions};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    let scheme = "limited-weight:bits=8,wires=9,map=xor".parse()?;
    let mut options = HeaderOptions::default();
    options.name = Some("display".into());
    let header = tools::header(&scheme, None, &options)?;

    let folder = PathBuf::from(env::var_os("OUT_DIR").ok_or("Cargo sets OUT_DIR")?);
    Ok(fs::write(folder.join("display.h"), header)?)
}
