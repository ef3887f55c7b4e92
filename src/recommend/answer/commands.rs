//! The commands that build what was priced, as a POSIX shell takes them.

use std::fmt::{self, Display, Formatter};
use std::path::Path;

use super::Recommendation;
use crate::cost::{Flow, Tables};
use crate::generate::c::MAX_HEADER_WIRES;
use crate::generate::verilog::least_data_width;
use crate::image::LineCodec;
use crate::scheme::Scheme;
use crate::trace::{as_argument, printable};

/// Stands for a profile's file that cannot be named.
const PLACEHOLDER: &str = "bus.lpbp";

/// Verilog for an end that is a circuit, C for one that is software, and the image that a memory holds.
pub(super) struct Commands<'a>(pub &'a Recommendation);

impl Display for Commands<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let Recommendation {
            ends,
            flow,
            recommendation,
            ..
        } = self.0;
        let Some(build) = ends.build(self.0.scheme(), *flow) else {
            return Ok(());
        };
        // No character of a scheme's string means anything to a shell.
        let (scheme, profile) = (&build.scheme, self.profile(out)?);
        // A memory's controller parks the wires of `stored`, whose bytes do not depend on them.
        let flow = Flow {
            parks: flow.parks && !scheme.plan.is_stored,
            holds_lanes: flow.holds_lanes && !scheme.plan.is_stored,
            ..*flow
        };
        let sets_wires = flow.needs_set_wires(scheme);
        let has_encoder = !ends.is_read_only() && flow.from_near > 0.0;
        if ends.has_software() && scheme.bus_wires() > MAX_HEADER_WIRES {
            writeln!(
                out,
                "# A header takes at most {MAX_HEADER_WIRES} wires, so in C give the scheme to the library."
            )?;
        } else if ends.has_software() {
            if flow.holds_lanes || sets_wires {
                let parks = if sets_wires {
                    ", and bus_port_set_wires at each park"
                } else {
                    ""
                };
                writeln!(
                    out,
                    "# In C, call bus_port_send and bus_port_receive{parks}."
                )?;
            }
            command(
                out,
                &format!("lpbus c {scheme}"),
                &format!("{profile} > bus.h"),
            )?;
        }
        if let Some(interface) = recommendation.interface {
            // Only with that flag does a circuit park its own wires.
            let set_wires = if flow.parks { " --set-wires" } else { "" };
            let is_loaded = Tables::of(self.0.profile(), ends.is_loadable()) == Tables::Loadable;
            let style = if is_loaded { " --style loadable" } else { "" };
            let adapter = match interface {
                "axi" => adapter_flags(scheme, has_encoder),
                _ => Some(String::new()),
            };
            match adapter {
                Some(adapter) => command(
                    out,
                    &format!("lpbus rtl {scheme}"),
                    &format!(
                        "{profile} --interface {interface}{adapter}{style}{set_wires} > bus.v"
                    ),
                )?,
                None => writeln!(
                    out,
                    "# AXI has no bus of {} bits, so the adapter must be your own.",
                    scheme.bus_bits()
                )?,
            }
            if let Some(file) = profile.strip_prefix(" --profile=").filter(|_| is_loaded) {
                writeln!(
                    out,
                    "lpbus profile --c-loader bus_load -- {file} > bus_load.h"
                )?;
            }
        }
        if ends.has_memory() && !has_encoder && LineCodec::obstacle(scheme).is_none() {
            let files = self.image_files(out)?;
            command(
                out,
                &format!("lpbus image {scheme}"),
                &format!("{profile} {files}"),
            )?;
        }
        Ok(())
    }
}

impl Commands<'_> {
    /// The input of `lpbus image` and its flags, after any comment on how to get that file.
    fn image_files(&self, out: &mut Formatter) -> Result<String, fmt::Error> {
        let source = &self.0.source;
        let is_own = Path::new(&source.file).is_file() && !source.is_big_endian;
        let Some(flags) = source.image_flags.as_ref().filter(|_| is_own) else {
            let order = match source.is_big_endian {
                true => ", each beat lowest byte first, as coded.bin will have it",
                false => "",
            };
            writeln!(
                out,
                "# First save what the memory holds as plain.bin{order}"
            )?;
            return Ok("plain.bin --output coded.bin".into());
        };
        let ending = match &*source.format {
            "ihex" | "elf" => "hex",
            "srec" => "srec",
            "hex" | "hex-bytes" | "coe" | "mif" => "mem",
            _ => "bin",
        };
        let folder = if source.file.starts_with('-') {
            "./"
        } else {
            ""
        };
        let input = as_argument(&format!("{folder}{}", source.file));
        if self.0.traces.len() > 1 {
            writeln!(out, "# Encode each of the other images in the same way")?;
        }
        let is_taken = Path::new(&source.file)
            .file_stem()
            .is_some_and(|stem| stem == "coded");
        let name = if is_taken { "recoded" } else { "coded" };
        Ok(format!("{input}{flags} --output {name}.{ending}"))
    }

    /// The flag that names the profile, if there is one, after any comment on how to get its file.
    fn profile(&self, out: &mut Formatter) -> Result<String, fmt::Error> {
        if self.0.profile().is_none() {
            return Ok(String::new());
        }
        let path = self.0.profile_file.as_deref();
        let text = path
            .and_then(|path| path.to_str())
            .filter(|text| printable(text) == *text);
        let word = text.and_then(|text| shlex::try_quote(text).ok());
        match (&word, path) {
            (Some(_), _) => {}
            (None, Some(_)) => writeln!(out, "# First copy the profile to {PLACEHOLDER}")?,
            (None, None) => writeln!(
                out,
                "# First search again with --save-profile {PLACEHOLDER}"
            )?,
        }
        Ok(format!(
            " --profile={}",
            word.as_deref().unwrap_or(PLACEHOLDER)
        ))
    }
}

/// The flags of the narrowest AXI adapter for a `stored` scheme, if it can have one.
fn adapter_flags(scheme: &Scheme, has_encoder: bool) -> Option<String> {
    let bits = least_data_width(scheme.bus_bits(), scheme.line()?)?;
    let width = (bits > scheme.bus_bits()).then(|| format!(" --data-width {bits}"));
    let read_only = if has_encoder { "" } else { " --read-only" };
    Some(width.unwrap_or_default() + read_only)
}

fn command(out: &mut Formatter, start: &str, rest: &str) -> fmt::Result {
    let fits = start.len() + rest.len() <= 100;
    writeln!(out, "{start}{}{rest}", if fits { "" } else { " \\\n   " })
}
