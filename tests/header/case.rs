//! A scheme, its profile, and the flags with which its header is printed.

use std::sync::atomic::{AtomicU32, Ordering};

use lpbus::{Profile, Scheme};

use crate::rig::{lpbus, scratch};

pub const STYLES: [&str; 3] = ["auto", "table", "table-free"];

pub struct Case {
    pub scheme: Scheme,
    pub profile: Option<Profile<'static>>,
    /// The scheme, and the flag for its profile.
    arguments: Vec<String>,
    flags: Vec<String>,
}

impl Case {
    /// A scheme that ends in `profile=` gets a random profile, and one that ends in `wiring=` gets a
    /// wiring too.
    pub fn new(text: &str, flags: &[&str]) -> Self {
        let Some((plain, key @ ("profile=" | "wiring="))) = text.rsplit_once(',') else {
            return Self::with_profile(text, None, flags);
        };
        let shape: Scheme = plain.parse().unwrap();
        let mut rng = fastrand::Rng::with_seed(shape.bus_wires().into());
        let table = |_| {
            let mut table: Vec<u8> = (0..=u8::MAX >> (8 - shape.bits())).collect();
            rng.shuffle(&mut table);
            table
        };
        let tables: Vec<_> = (0..shape.lanes()).flat_map(table).collect();
        let mut wiring = Vec::from_iter(0..shape.bus_bits() as u16);
        rng.shuffle(&mut wiring);
        let profile = match key {
            "wiring=" => Profile::from_wiring(shape.bits(), &wiring, &tables),
            _ => Profile::from_permutations(shape.bits(), &tables),
        };
        let profile = profile.unwrap();
        let text = format!("{plain},profile={}", profile.checksum());
        Self::with_profile(&text, Some(profile), flags)
    }

    pub fn with_profile(text: &str, profile: Option<Profile<'static>>, flags: &[&str]) -> Self {
        static COUNT: AtomicU32 = AtomicU32::new(0);
        let mut arguments = vec![text.to_owned()];
        if let Some(profile) = &profile {
            let number = COUNT.fetch_add(1, Ordering::Relaxed);
            let path = scratch(&format!("header-{number}.lpbp"));
            std::fs::write(&path, profile.as_bytes()).unwrap();
            arguments.push(format!("--profile={path}"));
        }
        Self {
            scheme: text
                .parse()
                .unwrap_or_else(|error| panic!("{text}: {error}")),
            profile,
            arguments,
            flags: flags.iter().map(|&flag| flag.into()).collect(),
        }
    }

    pub fn header(&self, name: &str) -> String {
        let flags = self.flags.iter().map(String::as_str);
        self.print("c", flags.chain(["--name", name]))
    }

    pub fn verilog(&self) -> String {
        self.print("rtl", [])
    }

    fn print<'a>(&'a self, command: &'a str, flags: impl IntoIterator<Item = &'a str>) -> String {
        let arguments = self.arguments.iter().map(String::as_str);
        let arguments: Vec<_> = [command]
            .into_iter()
            .chain(arguments)
            .chain(flags)
            .collect();
        lpbus(&arguments, "").ok()
    }
}
