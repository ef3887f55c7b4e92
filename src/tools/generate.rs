//! A scheme as a C header, or as Verilog.

#![allow(
    rustdoc::broken_intra_doc_links,
    reason = "the comments are the command's help too"
)]

use super::{CircuitInterface, CircuitStyle, Error, HeaderStyle, Result};
use crate::generate::c::{Header, HeaderName, MAX_HEADER_WIRES, PortPins};
use crate::generate::verilog::{Circuit, MAX_PIPELINE, ModulePrefix};
use crate::scheme::{Profile, Scheme};

/// The form of a C header.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[non_exhaustive]
pub struct HeaderOptions {
    /// Name the functions NAME_encode, NAME_decode and so on [default: bus]
    #[cfg_attr(feature = "cli", arg(long, value_parser = checked::<HeaderName>))]
    pub name: Option<String>,
    /// How much flash to spend on speed
    #[cfg_attr(feature = "cli", arg(long, value_enum, default_value = "auto"))]
    pub style: HeaderStyle,
    /// Add functions for a GPIO port with the wires on these bits, from wire 0 up, as in 0-7,12,15-13
    #[cfg_attr(feature = "cli", arg(long, value_name = "LIST", value_parser = checked::<PortPins>))]
    pub pins: Option<String>,
}

/// The form of some Verilog modules.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[non_exhaustive]
pub struct VerilogOptions {
    /// Name the modules PREFIX_encoder, PREFIX_decoder and so on [default: lpbus]
    #[cfg_attr(feature = "cli", arg(long, value_name = "PREFIX", value_parser = checked::<ModulePrefix>))]
    pub name: Option<String>,
    /// The ports of the modules
    #[cfg_attr(feature = "cli", arg(long, value_enum, default_value = "plain"))]
    pub interface: CircuitInterface,
    /// How to build the code, in a scheme that has one
    #[cfg_attr(feature = "cli", arg(long, value_enum, default_value = "auto"))]
    pub style: CircuitStyle,
    /// Add this many register stages to each module, still at one beat a clock
    #[cfg_attr(feature = "cli", arg(long, value_name = "STAGES", default_value = "0"))]
    #[cfg_attr(feature = "cli", arg(value_parser = clap::value_parser!(u32).range(..=i64::from(MAX_PIPELINE))))]
    pub pipeline: u32,
    /// Add the inputs set_wires and level, by which the modules follow wires that park
    #[cfg_attr(feature = "cli", arg(long))]
    pub set_wires: bool,
    /// The data bits of the AXI adapter: the scheme's beat times a power of two [default: the beat]
    #[cfg_attr(feature = "cli", arg(long, value_name = "BITS"))]
    pub data_width: Option<u32>,
    /// Leave the encoder out of the AXI adapter, which then refuses writes to the coded range
    #[cfg_attr(feature = "cli", arg(long))]
    pub read_only: bool,
}

/// A flag's text, if it reads as a `T`.
#[cfg(feature = "cli")]
fn checked<T: std::str::FromStr>(text: &str) -> std::result::Result<String, T::Err> {
    text.parse::<T>().map(|_| text.into())
}

/// An encoder, a decoder and a port as one C99 header, which needs no library. The scheme need not
/// name the profile.
pub fn header(
    scheme: &Scheme,
    profile: Option<&Profile>,
    options: &HeaderOptions,
) -> Result<String> {
    let (scheme, wires) = (&with_profile(scheme, profile)?, scheme.bus_wires());
    if wires > MAX_HEADER_WIRES {
        let cause = format!(
            "a header takes at most {MAX_HEADER_WIRES} wires in all; got {wires}. \
             Use the C library, or a header for fewer or narrower lanes"
        );
        return Err(Error::at(scheme, cause));
    }
    let name = options
        .name
        .as_deref()
        .unwrap_or("bus")
        .parse::<HeaderName>();
    let pins = options
        .pins
        .as_deref()
        .map(str::parse::<PortPins>)
        .transpose();
    let pins = pins.map_err(|cause| Error::at("--pins", cause))?;
    if let Some(count) = pins
        .as_ref()
        .map(PortPins::count)
        .filter(|&count| count != wires)
    {
        let cause = format!("expected a pin for each of {wires} wires; got {count}");
        return Err(Error::at("--pins", cause));
    }
    let header = Header {
        scheme,
        profile,
        name: &name.map_err(|cause| Error::at("--name", cause))?,
        style: options.style,
        pins: pins.as_ref(),
    };
    Ok(header.text())
}

/// An encoder and a decoder, a half-duplex port or an AXI4 adapter, in Verilog-2005. The scheme need not name the profile.
pub fn verilog(
    scheme: &Scheme,
    profile: Option<&Profile>,
    options: &VerilogOptions,
) -> Result<String> {
    options.print(scheme, profile, |circuit| Ok(circuit.modules()))
}

impl VerilogOptions {
    /// What `print` makes of the circuit, if that can be built.
    pub(crate) fn print<E: From<Error>>(
        &self,
        scheme: &Scheme,
        profile: Option<&Profile>,
        print: impl FnOnce(&Circuit) -> std::result::Result<String, E>,
    ) -> std::result::Result<String, E> {
        if self.pipeline > MAX_PIPELINE {
            let cause = format!(
                "at most {MAX_PIPELINE} stages can be added; got {}",
                self.pipeline
            );
            return Err(Error::at("--pipeline", cause).into());
        }
        let prefix = self
            .name
            .as_deref()
            .unwrap_or("lpbus")
            .parse::<ModulePrefix>();
        let circuit = Circuit {
            scheme: &with_profile(scheme, profile)?,
            profile,
            prefix: &prefix.map_err(|cause| Error::at("--name", cause))?,
            interface: self.interface,
            style: self.style,
            pipeline: self.pipeline,
            set_wires: self.set_wires,
            data_width: self.data_width,
            read_only: self.read_only,
            own_lanes: scheme.lanes(),
        };
        (circuit.check()).map_err(|(flag, cause)| Error::at(flag, cause))?;
        print(&circuit)
    }
}

/// The scheme as it names the profile, which must be its own if it names one already.
pub(crate) fn with_profile(scheme: &Scheme, profile: Option<&Profile>) -> Result<Scheme> {
    let scheme = match profile {
        Some(profile) if scheme.profile().is_none() => scheme.naming(profile),
        _ => scheme.clone(),
    };
    (scheme.check_profile(profile)).map_err(|error| Error::at("--profile", error))?;
    Ok(scheme)
}
