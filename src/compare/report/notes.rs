//! The lines under a report's tables.

use std::fmt::{self, Formatter};

use super::paragraph::{wrap, wrap_after};
use super::{Report, SchemeReport};
use crate::meter::Si;

impl Report {
    /// What the first table's columns and marks mean.
    pub(super) fn columns(&self, out: &mut Formatter) -> fmt::Result {
        writeln!(
            out,
            "bound, 1-way: the most toggles, and rises or falls, of any data in a beat; worst: as seen here."
        )?;
        let mut marked = self.schemes.iter().filter(|row| !row.is_usable());
        let rest = match marked.next() {
            None => return Ok(()),
            Some(row) if row.is_stored() && marked.all(SchemeReport::is_stored) => {
                " for this traffic"
            }
            Some(_) => ", and has a codec at both ends",
        };
        writeln!(
            out,
            "* The memory cannot store this scheme, so it is no answer{rest}."
        )
    }

    /// What the columns mean, and how the figures were priced.
    pub(super) fn legend(&self, out: &mut Formatter) -> fmt::Result {
        self.columns(out)?;
        if self.has_parts() {
            writeln!(
                out,
                "In a part of the traffic, each edge is charged half of a rise plus a fall."
            )?;
        }
        match self.hidden_keys() {
            [] => {}
            [_] => writeln!(
                out,
                "`lanes` is left out above: each scheme has as many as fill the bus."
            )?,
            _ => writeln!(
                out,
                "`lanes` and `toggles` are left out above: the lanes fill the bus, and share its bound."
            )?,
        }
        wrap_after(out, "Bus", &self.bus)?;
        writeln!(out, "Prices: {}.", self.prices)?;
        let (coupling, strobes) = (self.prices.coupling_joules, self.prices.strobe_joules);
        if coupling > 0.0 {
            writeln!(
                out,
                "Coupling: {} when one of two neighbours moves, and 4 times that when they move apart.",
                Si(coupling, "J")
            )?;
        }
        if strobes > 0.0 {
            writeln!(out, "Strobes: {} a beat.", Si(strobes, "J"))?;
        }
        self.ends(out)?;
        wrap(out, &self.caveat)
    }

    /// What stands at the ends, if that is priced or limits the schemes.
    pub(super) fn ends(&self, out: &mut Formatter) -> fmt::Result {
        match (&self.codec, &self.far_end) {
            (Some(near), far) if far.as_ref() == Some(near) => wrap_after(out, "Codec", near),
            (near, far) => {
                (near.iter()).try_for_each(|near| wrap_after(out, "Near end", near))?;
                (far.iter()).try_for_each(|far| wrap_after(out, "Far end", far))
            }
        }
    }

    /// Every reason to doubt the figures, and then the verdict.
    pub(super) fn conclusion(&self, out: &mut Formatter) -> fmt::Result {
        if let Some(cache) = &self.cache {
            writeln!(out, "{cache}")?;
        }
        if !self.complete {
            writeln!(out, "INCOMPLETE: some traffic was not metered.")?;
        }
        if self.out_of_order_transfers > 0 {
            let count = self.out_of_order_transfers;
            writeln!(
                out,
                "Transfers that came out of time order, counted in call order: {count}."
            )?;
        }
        for warning in &self.warnings {
            wrap_after(out, "WARNING:", warning)?;
        }
        writeln!(out)?;
        wrap(out, &self.summary)
    }
}
