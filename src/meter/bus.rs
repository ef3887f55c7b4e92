//! A bus's electrical figures, and the prices that follow from them.

use std::fmt;
use std::str::FromStr;

use super::figures::{bad, choice, each_figure, number};
use super::preset::{self, Idle, Load, PRESETS, Pins, Preset};
use super::quantity::{FARADS, OHMS, RATE, Si, VOLTS};
use super::{Prices, Serial};
use crate::error::{Error, Result};
use crate::scheme::{Name, Scheme};

const IDLES: [(&str, Idle); 3] = [
    ("hold", Idle::Hold),
    ("high", Idle::High),
    ("low", Idle::Low),
];

/// A model of a bus: a preset, with any of its figures overridden.
///
/// The presets are `lvcmos` (the default), `paper`, `spi`, `qspi`, `ospi`, `hyperbus`, `ddr4`, `ddr5`,
/// `lpddr4`, `lpddr4x`, `lpddr5`, `hbm3`, `bow` and `aib`. The figures are `voltage`, `capacitance`,
/// `rate`, `strobes`, `coupling`, `idle` and `dbi`; on the terminated buses, `ron` and `rtt`; and on the
/// serial memories, `latency` and `continuous`.
///
/// ```
/// let bus: lpbus::Bus = "lvcmos:capacitance=10pF,voltage=2V".parse()?;
/// assert_eq!(bus.prices().rise_joules, 40e-12);
/// # Ok::<(), lpbus::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bus {
    preset: &'static Preset,
    load: Load,
    voltage: f64,
    capacitance: f64,
    rate: f64,
    strobes: f64,
    coupling: f64,
    idle: Idle,
    /// Whether the preset's own inversion is in use.
    dbi: bool,
    serial: Option<Serial>,
    stated: Stated,
}

/// Which figures the user gave, of those that otherwise follow something else.
#[derive(Clone, Copy, Debug, Default)]
struct Stated {
    rate: bool,
    ron: bool,
}

/// Two buses with the same figures are the same, wherever those came from.
impl PartialEq for Stated {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Bus {
    fn of(preset: &'static Preset) -> Self {
        Self {
            preset,
            load: preset.load,
            voltage: preset.voltage,
            capacitance: preset.capacitance,
            rate: preset.rate,
            // A clock, or one at half the rate and a strobe beside it.
            strobes: preset.serial.map_or(0.0, |_| 1.0),
            serial: preset.serial,
            coupling: 0.0,
            idle: preset.idle(),
            dbi: matches!(preset.pins, Pins::Memory { inversion: Some(_) }),
            stated: Stated::default(),
        }
    }

    /// The preset's name.
    pub fn name(&self) -> &'static str {
        self.preset.name
    }

    /// Beats a second.
    pub fn rate(&self) -> f64 {
        self.rate
    }

    /// Whether the user gave the rate. If not, it is the preset's, and yields to a capture's clock.
    #[cfg(feature = "tools")]
    pub(crate) fn has_stated_rate(&self) -> bool {
        self.stated.rate
    }

    #[cfg(feature = "tools")]
    pub(crate) fn at_rate(self, rate: f64) -> Self {
        Self { rate, ..self }
    }

    pub(crate) fn capacitance(&self) -> f64 {
        self.capacitance
    }

    pub(crate) fn idle(&self) -> Idle {
        self.idle
    }

    pub(crate) fn parks(&self) -> bool {
        self.idle != Idle::Hold
    }

    pub(crate) fn is_terminated(&self) -> bool {
        matches!(self.load, Load::Terminated { .. })
    }

    /// Is there if commands and addresses share the data wires.
    pub(crate) fn serial(&self) -> Option<Serial> {
        self.serial
    }

    /// The data bits that a serial memory's bus has, unless another number is asked for.
    pub fn width(&self) -> Option<u32> {
        self.serial.map(|serial| serial.widths()[0])
    }

    /// Refuses a width that the bus cannot have.
    pub(crate) fn check_width(&self, width: u32) -> Result<()> {
        let problem = match self.serial.map(Serial::widths) {
            Some(widths) if widths.contains(&width) => return Ok(()),
            None => return Ok(()),
            Some([4]) => "has 4 data wires; leave the width to the bus",
            Some([8]) => "has 8 data wires; leave the width to the bus",
            Some(_) => "has 1 or 2 data wires; for 4, name the bus qspi",
        };
        Err(bad(self.name(), problem))
    }

    /// What the clock alone uses in a beat, of all the strobes. A memory's strobe runs only in its reads.
    pub(crate) fn clock_joules(&self) -> f64 {
        self.prices().strobe_joules / f64::from(self.serial.map_or(1, Serial::beats_a_clock))
    }

    /// The most wires that can move when `scheme`'s words go into a park or a command, or come out of one.
    pub(crate) fn park_bound(&self, scheme: &Scheme) -> u32 {
        if self.serial.is_some() {
            return scheme.bus_wires();
        }
        let [one, other] = scheme.high_wires();
        scheme.lanes()
            * match self.idle {
                Idle::Hold => 0,
                Idle::High => scheme.wires() - one.min(other),
                Idle::Low => one.max(other),
            }
    }

    /// The node and the supply at which logic is priced, unless the user says otherwise.
    pub(crate) fn process(&self) -> [f64; 2] {
        self.preset.process
    }

    /// Whether its far end is a memory chip.
    pub(crate) fn is_memory(&self) -> bool {
        matches!(self.preset.pins, Pins::Memory { .. })
    }

    /// The scheme by which the bus itself inverts each byte, if that is in use.
    pub(crate) fn inversion(&self) -> Option<Name> {
        match self.preset.pins {
            Pins::Memory { inversion } => inversion.filter(|_| self.dbi),
            Pins::Any | Pins::SpareFor(_) => None,
        }
    }

    /// How many data wires share one that is spare, if the bus has such.
    pub(crate) fn wires_a_spare(&self) -> Option<u32> {
        match self.preset.pins {
            Pins::SpareFor(wires) => Some(wires),
            Pins::Any | Pins::Memory { .. } => None,
        }
    }

    /// All the wires that it has for `width` data bits.
    #[cfg(feature = "tools")]
    pub(crate) fn own_wires(&self, width: u32) -> u32 {
        match self.preset.pins {
            Pins::Memory { inversion: Some(_) } if width.is_multiple_of(8) => width + width / 8,
            Pins::SpareFor(wires) => width + width / wires,
            Pins::Any | Pins::Memory { .. } => width,
        }
    }

    /// The same wires with no strobe, park, command or inversion, as address lines are.
    pub(crate) fn bare(&self) -> Self {
        Self {
            strobes: 0.0,
            idle: Idle::Hold,
            dbi: false,
            serial: None,
            ..*self
        }
    }

    /// Refuses the figures that must be known while counting, which a meter's counts lack.
    #[cfg(feature = "ffi")]
    pub(crate) fn check_for_meter(&self) -> Result<()> {
        let is_usual = !self.parks() || self.idle == self.preset.idle();
        if self.strobes == 0.0 && self.coupling == 0.0 && is_usual {
            return Ok(());
        }
        Err(bad(
            self.name(),
            "has strobes, coupling or idle, which only a comparison can price",
        ))
    }

    /// Overrides one figure with a quantity such as `12pF`.
    pub fn set(&mut self, figure: &str, quantity: &str) -> Result<()> {
        let is = |name: &str| figure.trim().eq_ignore_ascii_case(name);
        let read =
            |unit: super::Unit| (unit.read(quantity)).ok_or_else(|| bad(quantity, unit.expected));
        match &mut self.load {
            _ if is("voltage") => self.voltage = read(VOLTS)?,
            _ if is("capacitance") => self.capacitance = read(FARADS)?,
            _ if is("rate") => (self.rate, self.stated.rate) = (read(RATE)?, true),
            _ if is("idle") => {
                self.idle = choice(quantity, &IDLES, "is not one of hold, high and low")?;
            }
            _ if is("strobes") => {
                let expected = "is not a number of wires from 0 to 1024, such as 1 or 0.5";
                self.strobes = number(quantity, 1024.0, expected)?;
            }
            _ if is("coupling") => {
                let expected = "is not a ratio of capacitances from 0 to 100, such as 0.25";
                self.coupling = number(quantity, 100.0, expected)?;
            }
            _ if is("dbi") => {
                let dbi = choice(
                    quantity,
                    &[("on", true), ("off", false)],
                    "is not on or off",
                )?;
                if dbi && !Self::of(self.preset).dbi {
                    return Err(bad(self.name(), "has no inversion of its own to turn on"));
                }
                self.dbi = dbi;
            }
            _ if is("latency") || is("continuous") => {
                let problem = "is a figure of the serial memories only, such as qspi";
                let serial = self.serial.as_mut().ok_or_else(|| bad(figure, problem))?;
                match is("latency") {
                    true => serial.set_latency(quantity)?,
                    false => serial.set_continuous(quantity)?,
                }
            }
            Load::Terminated { ron, .. } if is("ron") => {
                (*ron, self.stated.ron) = (read(OHMS)?, true)
            }
            Load::Terminated { ron, rtt, .. } if is("rtt") => {
                let ohms = read(OHMS)?;
                if self.preset.is_calibrated && !self.stated.ron {
                    *ron = *ron / *rtt * ohms;
                }
                *rtt = ohms;
            }
            _ if is("ron") || is("rtt") => {
                return Err(bad(
                    figure,
                    "is a figure of the terminated buses only, such as ddr4 and lpddr4",
                ));
            }
            _ => {
                return Err(bad(
                    figure,
                    "is not one of voltage, capacitance, rate, ron, rtt, strobes, coupling, idle, dbi, latency and continuous",
                ));
            }
        }
        Ok(())
    }

    /// The prices that follow from the figures.
    pub fn prices(&self) -> Prices {
        let wire = self.wire_prices();
        let levels = (wire.low_joules + wire.high_joules) / 2.0;
        Prices {
            // On every load, a rise costs the capacitance times the square of the swing.
            coupling_joules: self.coupling * wire.rise_joules / 2.0,
            strobe_joules: self.strobes * (wire.rise_joules + wire.fall_joules + levels),
            ..wire
        }
    }

    fn wire_prices(&self) -> Prices {
        let charge = |volts: f64| self.capacitance * volts * volts;
        let free = Prices::default();
        let full = charge(self.voltage);
        match self.load {
            Load::Rises => Prices {
                rise_joules: full,
                ..free
            },
            Load::Toggles => Prices {
                rise_joules: full,
                fall_joules: full,
                ..free
            },
            Load::Terminated { high, ron, rtt } => {
                let level = self.voltage * self.voltage / (ron + rtt) / self.rate;
                let (low_joules, high_joules) = if high { (0.0, level) } else { (level, 0.0) };
                let rise_joules = charge(self.voltage * rtt / (ron + rtt));
                Prices {
                    rise_joules,
                    low_joules,
                    high_joules,
                    ..free
                }
            }
        }
    }
}

impl Default for Bus {
    fn default() -> Self {
        Self::of(&preset::LVCMOS)
    }
}

/// Reads `preset` or `preset:figure=quantity,…`.
impl FromStr for Bus {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, settings) = text.split_once(':').unwrap_or((text, ""));
        let preset = (PRESETS.iter()).find(|preset| name.trim().eq_ignore_ascii_case(preset.name));
        let mut bus = Self::of(preset.ok_or_else(|| bad(name, preset::UNKNOWN))?);
        each_figure(settings, |figure, quantity| bus.set(figure, quantity))?;
        Ok(bus)
    }
}

/// Prints every figure that is in use, in the form that `parse` reads. With `{:#}`, none is rounded.
impl fmt::Display for Bus {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let is_exact = out.alternate();
        write!(out, "{}:", self.name())?;
        let mut put = |label: &str, quantity: f64, unit: super::Unit| match is_exact {
            true => write!(out, "{label}={quantity:e}{}", unit.symbol),
            false => write!(out, "{label}={}", Si(quantity, unit.symbol)),
        };
        put(" voltage", self.voltage, VOLTS)?;
        put(", capacitance", self.capacitance, FARADS)?;
        put(", rate", self.rate, RATE)?;
        if let Load::Terminated { ron, rtt, .. } = self.load {
            // Read back, a driver that followed its terminator must still do so.
            if !is_exact || !self.preset.is_calibrated || self.stated.ron {
                put(", ron", ron, OHMS)?;
            }
            put(", rtt", rtt, OHMS)?;
        }
        for (figure, number) in [("strobes", self.strobes), ("coupling", self.coupling)] {
            // A tiny number would print as hundreds of zeros.
            match number {
                0.0 if figure == "strobes" && self.serial.is_some() => write!(out, ", {figure}=0")?,
                0.0 => {}
                ..1e-4 => write!(out, ", {figure}={number:e}")?,
                _ => write!(out, ", {figure}={number}")?,
            }
        }
        if self.parks() || self.is_terminated() {
            write!(out, ", idle={}", IDLES[self.idle as usize].0)?;
        }
        if self.dbi != Self::of(self.preset).dbi {
            out.write_str(", dbi=off")?;
        }
        self.serial.map_or(Ok(()), |serial| serial.fmt(out))
    }
}
