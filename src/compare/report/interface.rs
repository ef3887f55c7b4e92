//! Where the energy of the whole interface goes.

use serde::{Deserialize, Serialize};

/// The energy of everything that carries the traffic. A part that was not asked for is zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct InterfaceEnergy {
    /// The data wires: the scheme's `energy_joules`, their coupling, and `idle_joules`.
    pub data_joules: f64,
    /// The address lines, with their coupling.
    pub address_joules: f64,
    /// The clocks and strobes.
    pub strobe_joules: f64,
    /// The encoders and decoders.
    pub codec_joules: f64,
    /// The sum of those four, and of `command_joules`.
    pub total_joules: f64,
    /// That over the report's `seconds`.
    pub total_watts: f64,
    /// The total over that with raw on the data wires, if raw was run and used any.
    pub total_vs_raw: Option<f64>,
    /// The total over that with the report's baseline, if that was run and used any.
    pub total_vs_baseline: Option<f64>,
    /// The part of `data_joules` that the wires' levels draw while the bus is idle.
    pub idle_joules: f64,
    /// The edges of a serial memory's commands and addresses, on the data wires.
    pub command_joules: f64,
}

impl InterfaceEnergy {
    /// The parts' names, in the order of [`InterfaceEnergy::parts`].
    pub(crate) fn names(is_serial: bool) -> [&'static str; 5] {
        let strobes = if is_serial { "clock" } else { "strobes" };
        ["data", "commands", "address", strobes, "codec"]
    }

    pub(crate) fn parts(&self) -> [f64; 5] {
        [
            self.data_joules,
            self.command_joules,
            self.address_joules,
            self.strobe_joules,
            self.codec_joules,
        ]
    }

    /// The part of the total that depends on the scheme.
    pub(crate) fn scheme_joules(&self) -> f64 {
        self.data_joules + self.command_joules + self.codec_joules
    }
}
