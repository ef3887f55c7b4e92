//! A bus, with any of its figures overridden.

#![allow(
    rustdoc::broken_intra_doc_links,
    reason = "the comments are the command's help too"
)]

use super::{Error, Result};
use crate::meter::Bus;

/// A [`Bus`] as a string, such as `"ddr4:rate=2400MT/s".into()`; by default a recording's own, or `lvcmos`.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[cfg_attr(feature = "cli", command(next_help_heading = "Energy"))]
pub struct BusOptions {
    /// The electrical model: lvcmos, paper, spi, qspi, ospi, hyperbus, ddr4, ddr5, lpddr4, lpddr4x,
    /// lpddr5, hbm3, bow or aib [default: a recording's own, else lvcmos]
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAME"))]
    bus: Option<String>,
    /// The supply, such as 1.8V
    #[cfg_attr(feature = "cli", arg(long, value_name = "V"))]
    voltage: Option<String>,
    /// The load on each wire, such as 12pF
    #[cfg_attr(feature = "cli", arg(long, value_name = "C"))]
    capacitance: Option<String>,
    /// Beats a second, such as 2400MT/s or 50MHz
    #[cfg_attr(feature = "cli", arg(long, value_name = "F"))]
    rate: Option<String>,
    /// A terminated bus's driver resistance, such as 40ohm
    #[cfg_attr(feature = "cli", arg(long, value_name = "R"))]
    ron: Option<String>,
    /// A terminated bus's termination, such as 48ohm
    #[cfg_attr(feature = "cli", arg(long, value_name = "R"))]
    rtt: Option<String>,
    /// Clocks and strobes: wires that rise and fall once a beat; 0.5 is one double-rate clock
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    strobes: Option<String>,
    /// The capacitance between neighbouring wires, over that to ground, such as 0.25
    #[cfg_attr(feature = "cli", arg(long, value_name = "RATIO"))]
    coupling: Option<String>,
    /// What the wires do between bursts: hold, or park high or low [default: a terminated bus parks
    /// where it draws no current, and others hold]
    #[cfg_attr(feature = "cli", arg(long, value_name = "LEVEL"))]
    idle: Option<String>,
    /// Whether a DRAM's own inversion is in use, and so is the baseline [default: on]
    #[cfg_attr(feature = "cli", arg(long, value_name = "on|off"))]
    dbi: Option<String>,
    /// A serial memory's dummy clocks before the data
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    latency: Option<String>,
    /// A quad SPI flash stays in its read mode, so that reads have no opcode
    #[cfg_attr(feature = "cli", arg(long))]
    continuous: bool,
}

impl From<&str> for BusOptions {
    fn from(text: &str) -> Self {
        Self {
            bus: Some(text.into()),
            ..Self::default()
        }
    }
}

impl BusOptions {
    pub(super) fn is_named(&self) -> bool {
        self.bus.is_some()
    }

    /// Whether a flag was given that matters only on a trace.
    #[cfg(feature = "cli")]
    pub(crate) fn has_strobes_or_idle(&self) -> bool {
        self.strobes.is_some() || self.idle.is_some()
    }

    pub(crate) fn bus(&self) -> Result<Bus> {
        self.over(None)
    }

    /// The flags' figures over the bus that they name, or else over that of a recording.
    pub(crate) fn over(&self, recorded: Option<Bus>) -> Result<Bus> {
        let preset = (self.bus.as_deref()).map_or(Ok(recorded.unwrap_or_default()), str::parse);
        let mut bus = preset.map_err(|error| Error::at("--bus", error))?;
        let figures = [
            ("voltage", &self.voltage),
            ("capacitance", &self.capacitance),
            ("rate", &self.rate),
            ("ron", &self.ron),
            ("rtt", &self.rtt),
            ("strobes", &self.strobes),
            ("coupling", &self.coupling),
            ("idle", &self.idle),
            ("dbi", &self.dbi),
            ("latency", &self.latency),
            ("continuous", &self.continuous.then(|| "true".into())),
        ];
        for (figure, quantity) in figures {
            if let Some(quantity) = quantity {
                bus.set(figure, quantity)
                    .map_err(|error| Error::at(format_args!("--{figure}"), error))?;
            }
        }
        Ok(bus)
    }
}
