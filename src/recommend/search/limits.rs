//! What a recommended scheme must keep within, and what to say when none does.

use std::num::NonZeroU32;

use crate::compare::on_the_wires;
use crate::cost::Ends;
use crate::meter::Bus;
use crate::scheme::Scheme;
use crate::trace::TraceError;

/// What a recommended scheme must keep within. Every number is for the whole bus.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[non_exhaustive]
pub struct Limits {
    /// The most wires of the whole bus; by default, those that the bus has
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub max_wires: Option<u32>,
    /// The most toggles of the whole bus that any data may cause in a beat
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub max_toggles: Option<u32>,
    /// The most wires of the whole bus that any data may make rise, or fall, in a beat
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub max_one_way: Option<u32>,
    /// Only schemes that report every single flipped wire
    #[cfg_attr(feature = "cli", arg(long))]
    pub parity: bool,
    /// Only maps that forget their earlier values at least every N beats
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub restart: Option<NonZeroU32>,
    /// Only schemes that keep no state, so that any driver may send and no bad word spreads
    #[cfg_attr(feature = "cli", arg(long))]
    pub memoryless: bool,
}

/// The limits, as they apply on one bus with its ends.
pub(crate) struct Constraints {
    pub limits: Limits,
    pub wires: u32,
    pub bus: Bus,
    pub width: u32,
    pub ends: Ends,
}

impl Constraints {
    pub(crate) fn new(limits: Limits, width: u32, bus: Bus, ends: Ends) -> Self {
        let own = bus.own_wires(width);
        let wires = limits.max_wires.unwrap_or(own);
        // A memory's own wires include those of its flags, which it does not store.
        let ends = ends.with_spare_bits(if wires > own { wires - width } else { 0 });
        Self {
            limits,
            wires,
            bus,
            width,
            ends,
        }
    }

    pub(crate) fn allow(&self, scheme: &Scheme) -> bool {
        on_the_wires(scheme, self.width, &self.bus).is_ok_and(|sent| {
            self.has_wires_for(&sent) && self.allow_toggles(&sent) && self.allow_one_way(&sent)
        }) && self.allow_kind(scheme)
    }

    /// Whether the scheme keeps all the limits but those on its wires and bounds. The flags and the state of
    /// the bus's own inversion are there whatever is chosen, and so do not count.
    fn allow_kind(&self, scheme: &Scheme) -> bool {
        let (part, limits) = (self.ends.own_part(scheme), &self.limits);
        let plan = &part.plan;
        let restarts = |most| plan.restart.is_some_and(|beats| beats <= most);
        self.ends.allow(scheme)
            && (part.is_memoryless() || !limits.memoryless)
            && (plan.parity || part.ones().is_some() || !limits.parity)
            && (!plan.map.remembers() || limits.restart.is_none_or(restarts))
    }

    pub(crate) fn has_wires_for(&self, scheme: &Scheme) -> bool {
        self.ends.own_part(scheme).bus_wires() <= self.wires
    }

    /// The scheme's bound, or that of its parks if that is higher.
    fn toggles(&self, scheme: &Scheme) -> u32 {
        scheme.toggle_bound().max(self.bus.park_bound(scheme))
    }

    fn one_way(&self, scheme: &Scheme) -> u32 {
        scheme.one_way_bound().max(self.bus.park_bound(scheme))
    }

    pub(crate) fn allow_toggles(&self, scheme: &Scheme) -> bool {
        (self.limits.max_toggles).is_none_or(|most| self.toggles(scheme) <= most)
    }

    pub(crate) fn allow_one_way(&self, scheme: &Scheme) -> bool {
        (self.limits.max_one_way).is_none_or(|most| self.one_way(scheme) <= most)
    }

    /// Says which limit to raise, and how far, when none of the `schemes` is allowed.
    pub(crate) fn out_of_reach(&self, width: u32, schemes: &[Scheme]) -> TraceError {
        let Self { wires, limits, .. } = *self;
        let kind = match (limits.memoryless || self.ends.has_memory(), limits.parity) {
            (true, true) => "memoryless scheme with parity",
            (true, false) => "memoryless scheme",
            (false, true) => "scheme with parity",
            (false, false) => "scheme",
        };
        let of_kind = || {
            schemes
                .iter()
                .filter(|it| self.has_wires_for(it) && self.allow_kind(it))
        };
        let within_toggles = of_kind().filter(|scheme| self.allow_toggles(scheme));
        let none = format!("no {kind} carries {width} bits on {wires} wires");
        let least_one_way = within_toggles.map(|scheme| self.one_way(scheme)).min();
        let least_toggles = of_kind().map(|scheme| self.toggles(scheme)).min();
        let between = match (self.bus.serial(), self.bus.parks()) {
            (Some(_), _) => " if the edges after a command count",
            (_, true) => " if the edges of a park count, which --idle hold would spare",
            _ => "",
        };
        TraceError::new(
            match (
                least_one_way.zip(limits.max_one_way),
                least_toggles.zip(limits.max_toggles),
            ) {
                (Some((least, most)), _) => format!(
                    "{none} with a one-way bound of {most}{between}; raise --max-one-way to {least}, or \
                     raise --max-wires"
                ),
                (None, Some((least, most))) => format!(
                    "{none} with a bound of {most}{between}; raise --max-toggles to {least}, or raise \
                     --max-wires"
                ),
                _ if limits.parity && wires >= width => {
                    format!("{none}; raise --max-wires, as each lane needs one for its parity")
                }
                _ => format!(
                    "{width} bits need at least {width} wires; got --max-wires {wires}, which is \
                     for the whole bus"
                ),
            },
        )
    }
}
