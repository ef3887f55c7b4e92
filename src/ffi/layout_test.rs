//! Checks that Rust lays out every struct of the committed header as the C compiler does.

use core::mem::offset_of;

use super::sized::size_of_field;
use super::{cache::*, code::*, codec::*, meter::*, scheme::*, transfer::*};

/// What is measured, and Rust's answer. `build.rs` writes this list and the C one from the header.
fn rust_layout() -> Vec<(&'static str, usize)> {
    include!(concat!(env!("OUT_DIR"), "/layout.rs"))
}

unsafe extern "C" {
    fn c_layout(index: usize) -> usize;
}

#[test]
fn rust_and_c_agree_on_every_size_alignment_and_offset() {
    let layout = rust_layout();
    assert!(layout.contains(&("sizeof(lpbus_code)", 128)));
    for (index, (measure, in_rust)) in layout.into_iter().enumerate() {
        // SAFETY: the two lists have the same length.
        assert_eq!(in_rust, unsafe { c_layout(index) }, "{measure}");
    }
}
