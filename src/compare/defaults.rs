//! The schemes to show when the user names none, and the baselines to show beside any.

use std::fmt::Arguments;

use super::accounts::Trial;
use super::{BitOrder, Comparison};
use crate::code::MAX_BITS;
use crate::error::{ErrorKind, Result};
use crate::heap;
use crate::meter::{Bus, Idle};
use crate::scheme::{Map, Scheme};

impl Comparison {
    /// Adds those of the usual yardsticks that are not there yet, and that the far end can take: raw,
    /// bus-invert and, on a terminated bus, its DBI.
    pub fn add_baselines(&mut self) -> Result<()> {
        self.flush()?;
        let has_raw = (self.trials.gather()?.iter()).any(|trial| trial.named.is_uncoded());
        for scheme in yardsticks(self.width, &self.bus)? {
            if !(has_raw && scheme.is_uncoded()) {
                self.add_once(&scheme)?;
            }
        }
        Ok(())
    }

    /// Makes sure, before any beat is run, that no verdict can leave out what the bus does today.
    pub(super) fn add_own_baseline(&mut self) -> Result<()> {
        if !self.has_baseline {
            let own = baseline(self.width, &self.bus)?;
            if self.pricing.ends.uses_inversion(&own) && !self.runs(&own)? {
                self.trials.add(Trial::new(&own, None, self)?)?;
            }
            self.has_baseline = true;
        }
        Ok(())
    }

    /// Adds the baselines, then a spread of codes that suits the bus's width and prices. Later
    /// releases may choose others.
    pub fn add_defaults(&mut self) -> Result<()> {
        self.add_baselines()?;
        let bits = lane_bits(self.width);
        let prices = self.bus.prices();
        let invert = prices.low_joules > prices.high_joules;
        if self.pricing.ends.has_memory() {
            self.offer_for_a_memory(invert)?;
        }
        if self.bus.wires_a_spare().is_some() {
            return self.offer_for_spare_wires();
        }
        let (one_more, half_more) = (bits + 1, bits + bits.div_ceil(2));
        for wires in [one_more, half_more] {
            self.offer(format_args!(
                "optimal:bits={bits},wires={wires},invert={invert}"
            ))?;
        }
        self.offer(format_args!(
            "optimal:bits={bits},toggles={},invert={invert}",
            bits.div_ceil(2)
        ))?;
        if self.pricing.ends.is_priced() && bits.is_multiple_of(4) {
            self.offer_narrow_lanes(invert)?;
        }
        if prices.low_joules != prices.high_joules {
            return self.offer(format_args!(
                "optimal:bits={bits},wires={one_more},map=delta,invert={invert}"
            ));
        }
        for (wires, map) in [
            (one_more, "none"),
            (one_more, "xor"),
            (one_more, "delta"),
            (half_more, "none"),
        ] {
            self.offer(format_args!(
                "limited-weight:bits={bits},wires={wires},map={map}"
            ))?;
        }
        Ok(())
    }

    /// Codes that need no more wires, on lanes that lie within bytes, with no state beyond a line.
    fn offer_for_a_memory(&mut self, invert: bool) -> Result<()> {
        let bits = match self.width {
            ..=8 => self.width,
            width => 1 << width.trailing_zeros().min(3),
        };
        match self.bus.inversion().filter(|_| bits == 8) {
            Some(name) => self.offer(format_args!("{}:bits=8,map=zigzag", name.text()))?,
            None => {
                if invert {
                    self.offer(format_args!("raw:bits={bits},invert=true"))?;
                }
                self.offer(format_args!("raw:bits={bits},map=zigzag,invert={invert}"))?;
            }
        }
        self.offer(format_args!("gray:bits={bits},invert={invert}"))?;
        let sends_highest_first = self.width >= 8 || self.bit_order == BitOrder::MsbFirst;
        let line = self.line.or(self.cache_report().map(|it| it.line as u32));
        let Some(line) = line.filter(|_| sends_highest_first) else {
            return Ok(());
        };
        for map in [Map::None, Map::Zigzag, Map::Delta] {
            if let Some(scheme) = stored((self.width, &self.bus, line), [8, 1], (map, 1))? {
                self.add_once(&scheme)?;
            }
        }
        Ok(())
    }

    /// Only codes that fit the wires which the bus has.
    fn offer_for_spare_wires(&mut self) -> Result<()> {
        let (narrow, wide) = (lane_bits(self.width), spared_bits(self.width, &self.bus));
        for (bits, wires) in [(narrow, narrow)]
            .into_iter()
            .chain(wide.map(|bits| (bits, bits + 1)))
        {
            for map in ["none", "xor", "delta"] {
                self.offer(format_args!(
                    "limited-weight:bits={bits},wires={wires},map={map}"
                ))?;
            }
        }
        Ok(())
    }

    /// Lanes of 4 bits need so little logic that they often win once the codec is priced.
    fn offer_narrow_lanes(&mut self, invert: bool) -> Result<()> {
        self.offer(format_args!("bus-invert:bits=4"))?;
        self.offer(format_args!("optimal:bits=4,wires=5,invert={invert}"))?;
        self.offer(format_args!("limited-weight:bits=4,wires=5"))?;
        self.offer(format_args!("limited-weight:bits=4,wires=5,map=xor"))
    }

    /// Adds a scheme, unless it is there already or does not exist at this width.
    pub(super) fn offer(&mut self, text: Arguments) -> Result<()> {
        existing(text, self.width)?.map_or(Ok(()), |scheme| self.add_once(&scheme))
    }

    fn runs(&mut self, scheme: &Scheme) -> Result<bool> {
        Ok((self.trials.gather()?.iter()).any(|trial| trial.named == *scheme))
    }

    fn add_once(&mut self, scheme: &Scheme) -> Result<()> {
        if self.runs(scheme)? || !self.pricing.ends.allow(scheme) {
            return Ok(());
        }
        self.add(scheme, None)
    }
}

/// What the bus does today: its own inversion of each byte if it has one, and otherwise raw.
pub(crate) fn baseline(width: u32, bus: &Bus) -> Result<Scheme> {
    match bus.inversion().filter(|_| width.is_multiple_of(8)) {
        Some(name) => Scheme::for_width(
            &heap::string(format_args!("{}:bits=8", name.text()))?,
            width,
        ),
        None => Scheme::for_width("raw", width),
    }
}

/// The scheme that the wires carry. Stored bytes cross as any others do.
pub(crate) fn on_the_wires(scheme: &Scheme, width: u32, bus: &Bus) -> Result<Scheme> {
    match scheme.plan.is_stored {
        true => baseline(width, bus),
        false => Ok(scheme.clone()),
    }
}

/// The `stored` scheme that suits a bus and its lines of `line` bytes, if there is one with lanes of
/// `bits` bits, beats of at least `bytes` bytes, and this map. A stride counts in bytes.
pub(crate) fn stored(
    (width, bus, line): (u32, &Bus, u32),
    [bits, bytes]: [u32; 2],
    (map, stride): (Map, u32),
) -> Result<Option<Scheme>> {
    let (prices, beat) = (bus.prices(), width.max(8 * bytes));
    // Where levels cost, a one is to be the dear level; elsewhere it is to be a toggle.
    let has_width = prices.low_joules == prices.high_joules;
    let key = |name, value, is_there: bool| match is_there {
        true => heap::string(format_args!(",{name}={value}")),
        false => Ok(String::new()),
    };
    let text = format_args!(
        "stored:bits={bits},lanes={}{}{},map={}{},invert={}",
        beat / bits,
        key("width", width, has_width)?,
        key("line", line, has_width || map.remembers())?,
        map.text(),
        key("stride", 8 * stride / bits, map.remembers())?,
        prices.low_joules > prices.high_joules || bus.idle() == Idle::High,
    );
    let fits = |_: &Scheme| beat <= width.max(8 * line) && beat.is_multiple_of(8 * bytes);
    Ok(existing(text, width)?
        .filter(fits)
        .filter(|it| it.fits_a_bus_of(width)))
}

/// The usual yardsticks, among which is the baseline: raw, bus-invert and, on a terminated bus, its DBI.
pub(crate) fn yardsticks(width: u32, bus: &Bus) -> Result<Vec<Scheme>> {
    let (bits, prices) = (lane_bits(width), bus.prices());
    let mut schemes = Vec::new();
    let mut offer = |text: Arguments| {
        existing(text, width)?.map_or(Ok(()), |scheme| heap::push(&mut schemes, scheme))
    };
    offer(format_args!("raw"))?;
    if let Some(bits) = bus
        .wires_a_spare()
        .map_or(Some(bits), |_| spared_bits(width, bus))
    {
        offer(format_args!("bus-invert:bits={bits}"))?;
    }
    if prices.low_joules > prices.high_joules {
        offer(format_args!("dbi-ddr4:bits={bits}"))?;
    } else if prices.high_joules > prices.low_joules {
        offer(format_args!("dbi-lpddr4:bits={bits}"))?;
    }
    Ok(schemes)
}

/// The narrowest lane that can have one of the bus's spare wires.
fn spared_bits(width: u32, bus: &Bus) -> Option<u32> {
    (bus.wires_a_spare()?..=MAX_BITS).find(|&bits| width.is_multiple_of(bits))
}

/// The scheme that `text` names, if it exists at this width.
fn existing(text: Arguments, width: u32) -> Result<Option<Scheme>> {
    match Scheme::for_width(&heap::string(text)?, width) {
        Ok(scheme) => Ok(Some(scheme)),
        Err(error) if matches!(error.kind(), ErrorKind::Impossible | ErrorKind::Scheme) => Ok(None),
        Err(error) => Err(error),
    }
}

/// The lane width for a bus: a byte, or else the divisor nearest to that in ratio.
pub(crate) fn lane_bits(width: u32) -> u32 {
    let divisors = (1..=MAX_BITS).filter(|&bits| width.is_multiple_of(bits));
    let distance = |&bits: &u32| (bits < 4 && bits < width, 64 * bits.max(8) / bits.min(8));
    divisors.min_by_key(distance).unwrap_or(1)
}
