//! What stands at the two ends of a bus, which schemes they can take, and what must be built there.

use super::Flow;
use super::codec::{Codec, SIMULATED};
use crate::error::Result;
use crate::heap;
use crate::meter::{Bus, bad_figure};
use crate::scheme::{Name, Scheme};

/// The two ends. One that is `None` is not priced, and takes any scheme.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Ends {
    near: Option<Codec>,
    far: Option<Codec>,
    /// Whether the far end is a memory only because the preset is a memory's.
    is_implied: bool,
    /// The inversion that the bus does by itself, after whatever the ends do.
    inversion: Option<Name>,
    /// How many bits a memory can store beyond the data's, unless that is the designer's choice.
    spare_bits: Option<u32>,
    /// Address lines have no byte enables.
    is_address: bool,
    /// Whether the data was encoded beforehand, and is only read.
    is_read_only: bool,
    /// Whether circuits hold a profile in registers, which firmware loads.
    is_loadable: bool,
}

/// What a scheme needs at the ends, for some traffic.
pub(crate) struct Build {
    /// The part of the scheme that the bus does not do by itself.
    pub scheme: Scheme,
    pub is_duplex: bool,
    /// The clocks by which circuits delay a read: one for each that it passes.
    pub added_clocks: u32,
}

impl Ends {
    /// Both ends as `codec` says, which is logic by default. On a memory's bus, the far end is that memory.
    pub(crate) fn new(bus: &Bus, codec: Option<&str>) -> Result<Self> {
        let near = Codec::read(codec.unwrap_or("logic"), bus)?;
        if near == Some(Codec::Memory) {
            let problem = "can only be the far end; the codec is logic, fpga, software or none";
            return Err(bad_figure("memory", problem));
        }
        Ok(Self {
            near,
            far: bus.is_memory().then_some(Codec::Memory).or(near),
            is_implied: bus.is_memory(),
            inversion: bus.inversion(),
            spare_bits: bus.is_memory().then_some(0),
            is_address: false,
            is_read_only: false,
            is_loadable: false,
        })
    }

    /// The same near end, with another far end if `far_end` names one. If the near end is not
    /// priced, neither is that.
    pub(crate) fn with_far_end(self, bus: &Bus, far_end: Option<&str>) -> Result<Self> {
        let Some(text) = far_end else { return Ok(self) };
        let far = Codec::read(text, bus)?;
        Ok(Self {
            far: far.filter(|&far| self.is_priced() || far == Codec::Memory),
            is_implied: false,
            ..self
        })
    }

    /// The same near end, and a memory with no spare pin, as on a memory's bus.
    #[cfg(feature = "tools")]
    pub(crate) fn with_plain_memory(self) -> Self {
        Self {
            far: Some(Codec::Memory),
            is_implied: true,
            spare_bits: Some(0),
            ..self
        }
    }

    /// The same, where the near end only reads an image.
    #[cfg(feature = "tools")]
    pub(crate) fn reading_an_image(self) -> Self {
        let is_read_only = true;
        Self {
            is_read_only,
            ..self
        }
    }

    /// The same, where the user has a memory with so many more data pins.
    #[cfg(feature = "tools")]
    pub(crate) fn with_spare_bits(self, bits: u32) -> Self {
        let spare_bits = self.spare_bits.map(|_| bits);
        Self { spare_bits, ..self }
    }

    /// The ends of the address lines, which no memory inverts or stores.
    pub(crate) fn for_addresses(self) -> Self {
        Self {
            inversion: None,
            spare_bits: None,
            is_address: true,
            ..self
        }
    }

    /// The ends that run `scheme`. Where a memory cannot store it, it takes a codec at the far end too.
    pub(crate) fn running(self, scheme: &Scheme) -> Self {
        let far = if self.allow(scheme) {
            self.far
        } else {
            self.near
        };
        Self { far, ..self }
    }

    pub(crate) fn near(&self) -> Option<Codec> {
        self.near
    }

    pub(crate) fn far(&self) -> Option<Codec> {
        self.far
    }

    pub(crate) fn is_priced(&self) -> bool {
        self.near.is_some()
    }

    pub(crate) fn is_address(&self) -> bool {
        self.is_address
    }

    /// The same, with the circuits of `--style loadable` for each profile that they can hold.
    #[cfg(feature = "tools")]
    pub(crate) fn with_loadable_tables(self) -> Self {
        let is_loadable = true;
        Self {
            is_loadable,
            ..self
        }
    }

    pub(crate) fn is_loadable(&self) -> bool {
        self.is_loadable
    }

    pub(crate) fn is_read_only(&self) -> bool {
        self.is_read_only
    }

    pub(crate) fn has_memory(&self) -> bool {
        self.far == Some(Codec::Memory)
    }

    #[cfg(feature = "tools")]
    pub(crate) fn prices_logic(&self) -> bool {
        (self.near.into_iter().chain(self.far)).any(Codec::is_circuit)
    }

    /// How many ends are circuits, as one that is not priced may be.
    pub(crate) fn circuits(&self) -> u32 {
        let is_circuit = |end: Option<Codec>| u32::from(end.is_none_or(Codec::is_circuit));
        is_circuit(self.near) + is_circuit(self.far)
    }

    /// Whether an end is software, as one that is not priced may be.
    #[cfg(feature = "tools")]
    pub(crate) fn has_software(&self) -> bool {
        let is_software = |end| matches!(end, None | Some(Codec::Software { .. }));
        is_software(self.near) || is_software(self.far)
    }

    /// Whether the scheme ends with the bus's own inversion.
    pub(crate) fn uses_inversion(&self, scheme: &Scheme) -> bool {
        let plan = &scheme.plan;
        self.inversion == Some(scheme.name) && plan.bits == 8 && !plan.parity && !plan.invert
    }

    /// Whether the bus has an inversion that must be turned off for the scheme.
    pub(crate) fn displaces_inversion(&self, scheme: &Scheme) -> bool {
        self.inversion.is_some()
            && !scheme.plan.is_stored
            && scheme.bus_bits().is_multiple_of(8)
            && !self.uses_inversion(scheme)
    }

    /// The steps of the scheme that the bus does not do by itself.
    pub(crate) fn own_part(&self, scheme: &Scheme) -> Scheme {
        match self.uses_inversion(scheme) {
            true => scheme.before_rule(),
            false => scheme.clone(),
        }
    }

    /// Nothing, if the bus does all of the scheme by itself.
    pub(crate) fn build(&self, scheme: &Scheme, flow: Flow) -> Option<Build> {
        let scheme = Some(self.own_part(scheme)).filter(|part| !part.is_uncoded())?;
        Some(Build {
            is_duplex: flow.needs_ports() && !scheme.plan.is_stored,
            scheme,
            added_clocks: self.circuits(),
        })
    }

    /// A space and a sentence, if the far end is a memory.
    pub(crate) fn left_out(&self) -> &'static str {
        match self.has_memory() && !self.is_address {
            true => " The memory chip's own power is not included.",
            false => "",
        }
    }

    /// A space and a sentence, if some logic is not in the cells that were simulated.
    pub(crate) fn caveat(&self) -> &'static str {
        let is_scaled = |end| matches!(end, Some(Codec::Logic { process }) if process != SIMULATED);
        match is_scaled(self.near) || is_scaled(self.far) {
            true => {
                " Logic is scaled from 180 nm by the node times the square of the voltage, which is a rough rule."
            }
            false => "",
        }
    }

    /// Whether the far end can take a scheme on the data wires.
    pub(crate) fn allow(&self, scheme: &Scheme) -> bool {
        self.objection(scheme).is_none()
    }

    /// Refuses a scheme that it cannot, if the user asked for that far end.
    pub(crate) fn check(&self, scheme: &Scheme) -> Result<()> {
        match self.objection(scheme).filter(|_| !self.is_implied) {
            Some(problem) => Err(bad_figure(&heap::string(scheme)?, problem)),
            None => Ok(()),
        }
    }

    fn objection(&self, scheme: &Scheme) -> Option<&'static str> {
        let stored = self.own_part(scheme);
        let spans_bytes = !8u32.is_multiple_of(stored.bits()) && stored.bus_bits() > 8;
        let extra_bits = stored.bus_wires() - stored.bus_bits();
        if !self.has_memory() || stored.is_uncoded() || stored.plan.is_stored {
            None
        } else if !stored.is_memoryless() {
            Some(
                "depends on earlier beats, and a memory as the far end takes only memoryless schemes and stored",
            )
        } else if !self.is_address && spans_bytes {
            Some(
                "has lanes that span bytes, and a memory as the far end writes single bytes; use lanes of 1, 2, 4 or 8 bits",
            )
        } else if self.spare_bits.is_some_and(|spare| extra_bits > spare) {
            Some(
                "has more wires than this memory stores; a flag of its own inversion is not stored",
            )
        } else {
            None
        }
    }
}
