//! The schemes to show when the user names none, and the baselines to show beside any.

use std::fmt::Arguments;

use super::Comparison;
use crate::code::MAX_BITS;
use crate::error::{ErrorKind, Result};
use crate::heap;
use crate::meter::Bus;
use crate::scheme::Scheme;

impl Comparison {
    /// Adds those of the usual yardsticks that are not there yet: raw, bus-invert and, on a
    /// terminated bus, its DBI.
    pub fn add_baselines(&mut self) -> Result<()> {
        self.flush()?;
        let has_raw = self.trials.iter().any(|trial| trial.scheme().is_uncoded());
        for scheme in baselines(self.width, &self.bus)? {
            if !(has_raw && scheme.is_uncoded()) {
                self.add_once(&scheme)?;
            }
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

    fn add_once(&mut self, scheme: &Scheme) -> Result<()> {
        let is_there = self.trials.iter().any(|trial| trial.scheme() == scheme);
        if is_there || !self.pricing.ends.allow(scheme) {
            return Ok(());
        }
        self.add(scheme, None)
    }
}

/// The usual yardsticks: raw, bus-invert and, on a terminated bus, its DBI.
pub(crate) fn baselines(width: u32, bus: &Bus) -> Result<Vec<Scheme>> {
    let (bits, prices) = (lane_bits(width), bus.prices());
    let mut schemes = Vec::new();
    let mut offer = |text: Arguments| {
        existing(text, width)?.map_or(Ok(()), |scheme| heap::push(&mut schemes, scheme))
    };
    offer(format_args!("raw"))?;
    offer(format_args!("bus-invert:bits={bits}"))?;
    if prices.low_joules > prices.high_joules {
        offer(format_args!("dbi-ddr4:bits={bits}"))?;
    } else if prices.high_joules > prices.low_joules {
        offer(format_args!("dbi-lpddr4:bits={bits}"))?;
    }
    Ok(schemes)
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
