//! The buses that have names. `docs/energy.md` gives the source of each figure.

use super::serial::{Protocol, Serial};
use crate::scheme::Name;

/// What draws energy.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Load {
    /// A capacitor, charged from the supply at each rise.
    Rises,
    /// The paper's equation 2, which charges the same again for each fall.
    Toggles,
    /// A terminator that conducts while the wire is `high`, or else while it is low.
    Terminated { high: bool, ron: f64, rtt: f64 },
}

/// What the wires do between bursts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Idle {
    Hold,
    High,
    Low,
}

/// The wires that a bus has beside those of its data.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Pins {
    /// Its designer chooses them.
    Any,
    /// A memory's: a flag for each byte if it has an inversion of its own, and otherwise none.
    Memory { inversion: Option<Name> },
    /// One that is spare for every so many.
    SpareFor(u32),
}

#[derive(Debug, PartialEq)]
pub(super) struct Preset {
    pub name: &'static str,
    pub load: Load,
    /// Whether the driver is calibrated to a fixed swing, so that its resistance follows the terminator's.
    pub is_calibrated: bool,
    pub voltage: f64,
    pub capacitance: f64,
    pub rate: f64,
    pub pins: Pins,
    /// Is there if commands and addresses share the data wires.
    pub serial: Option<Serial>,
    /// The node and the supply of the logic that such a bus is built beside.
    pub process: [f64; 2],
}

impl Preset {
    /// A terminated bus parks at the level that draws no current.
    pub(super) fn idle(&self) -> Idle {
        match self.load {
            Load::Terminated { high: true, .. } => Idle::Low,
            Load::Terminated { high: false, .. } => Idle::High,
            Load::Rises | Load::Toggles => Idle::Hold,
        }
    }
}

pub(super) const LVCMOS: Preset = Preset {
    name: "lvcmos",
    load: Load::Rises,
    is_calibrated: false,
    voltage: 3.3,
    capacitance: 20e-12,
    rate: 100e6,
    pins: Pins::Any,
    serial: None,
    process: [180e-9, 1.8],
};

/// A microcontroller's serial memory.
const QSPI: Preset = Preset {
    name: "qspi",
    capacitance: 15e-12,
    rate: 80e6,
    pins: Pins::Memory { inversion: None },
    serial: Serial::new(Protocol::Qspi, Some(4)),
    process: [40e-9, 1.1],
    ..LVCMOS
};

/// The end of the message for a name that is not below.
pub(super) const UNKNOWN: &str = "is not one of the buses lvcmos, paper, spi, qspi, ospi, hyperbus, \
                                  ddr4, ddr5, lpddr4, lpddr4x, lpddr5, hbm3, bow and aib";

#[rustfmt::skip]
pub(super) static PRESETS: [Preset; 14] = [
    LVCMOS,
    Preset { name: "paper", load: Load::Toggles, ..LVCMOS },
    Preset { name: "spi", serial: Serial::new(Protocol::Spi, None), ..QSPI },
    QSPI,
    Preset {
        name: "ospi", voltage: 1.8, capacitance: 10e-12, rate: 400e6,
        serial: Serial::new(Protocol::Ospi, Some(20)), ..QSPI
    },
    Preset {
        name: "hyperbus", voltage: 1.8, capacitance: 10e-12, rate: 400e6,
        serial: Serial::new(Protocol::HyperBus, Some(14)), ..QSPI
    },
    Preset {
        name: "ddr4", load: to_supply(34.0, 60.0), voltage: 1.2, capacitance: 4e-12, rate: 3200e6,
        pins: memory(Name::DbiDdr4), process: [28e-9, 0.9], ..LVCMOS
    },
    Preset {
        name: "ddr5", load: to_supply(34.0, 40.0), voltage: 1.1, capacitance: 3e-12, rate: 4800e6,
        pins: Pins::Memory { inversion: None }, process: [7e-9, 0.75], ..LVCMOS
    },
    Preset {
        name: "lpddr4", load: to_ground(96.0, 48.0), voltage: 1.1, capacitance: 2e-12, rate: 3200e6,
        pins: memory(Name::DbiLpddr4), process: [16e-9, 0.8], is_calibrated: true, ..LVCMOS
    },
    Preset {
        name: "lpddr4x", load: to_ground(48.0, 48.0), voltage: 0.6, capacitance: 2e-12, rate: 4266e6,
        pins: memory(Name::DbiLpddr4), process: [10e-9, 0.75], is_calibrated: true, ..LVCMOS
    },
    Preset {
        name: "lpddr5", load: to_ground(40.0, 40.0), voltage: 0.5, capacitance: 1.5e-12, rate: 6400e6,
        pins: memory(Name::DbiLpddr4), process: [7e-9, 0.75], ..LVCMOS
    },
    Preset {
        name: "hbm3", voltage: 0.4, capacitance: 1.5e-12, rate: 6400e6,
        pins: memory(Name::BusInvert), process: [5e-9, 0.75], ..LVCMOS
    },
    Preset {
        name: "bow", voltage: 0.75, capacitance: 1.5e-12, rate: 2e9,
        pins: Pins::SpareFor(16), process: [14e-9, 0.8], ..LVCMOS
    },
    Preset {
        name: "aib", voltage: 0.9, capacitance: 0.5e-12, rate: 2e9,
        process: [14e-9, 0.8], ..LVCMOS
    },
];

const fn to_supply(ron: f64, rtt: f64) -> Load {
    let high = false;
    Load::Terminated { high, ron, rtt }
}

const fn to_ground(ron: f64, rtt: f64) -> Load {
    let high = true;
    Load::Terminated { high, ron, rtt }
}

const fn memory(inversion: Name) -> Pins {
    let inversion = Some(inversion);
    Pins::Memory { inversion }
}
