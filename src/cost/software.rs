//! The terms of the default code of `lpbus c`: the instructions of its block functions.

use super::End;
use super::listing::{Tables, has_code};
use super::terms::Instructions::{self, *};
use super::terms::{Side, Tally};
use crate::scheme::{Map, Rule, Scheme};

/// Whether a lane is wider than those on which the estimate was checked, or the bus than a header.
pub(super) fn is_rough(scheme: &Scheme) -> bool {
    super::logic::is_rough(scheme) || scheme.bus_wires() > 64
}

impl End<'_> {
    /// What a call of the header's port takes beyond a beat of a block function, on either core and
    /// with every lane in use, if the end needs that. `scripts/measure-header` prints both.
    pub(super) fn port_instructions(&self) -> f64 {
        let (scheme, flow) = (self.scheme, self.flow);
        let each_lane = if scheme.bus_wires() > 32 { 8.0 } else { 4.0 };
        let is_port = flow.holds_lanes || flow.needs_set_wires(scheme);
        f64::from(is_port) * (5.0 + each_lane * f64::from(scheme.lanes()))
    }

    pub(super) fn count_instructions(&self, side: Side, add: Tally<Instructions>) {
        let (plan, ones) = (&self.scheme.plan, self.lane.running.ones);
        let [bits, wires, lanes] = [plan.bits, plan.wires, plan.lanes].map(f64::from);
        if plan.is_stored {
            return self.count_stored_instructions(add);
        }
        add(Beat, 1.0);
        add(Transition, plan.transition.into());
        add(Restart, plan.restart.is_some().into());
        add(Stride, (plan.stride > plan.lanes).into());
        add(Phase, plan.rule.alternates().into());

        let mut each_lane = |term, amount: f64| add(term, amount * lanes);
        let (has_many, remembers) = (plan.lanes > 1, plan.map.remembers());
        each_lane(Lane, has_many.into());
        each_lane(LaneOfABusOver32Wires, (self.scheme.bus_wires() > 32).into());
        each_lane(
            LaneWithItsOwnTable,
            (has_many && self.tables.exist()).into(),
        );
        each_lane(PreviousValue, remembers.into());
        each_lane(PreviousValueOfMany, (has_many && remembers).into());
        let is_listed = has_code(plan) && plan.bits <= 8;
        if !is_listed {
            each_lane(Zigzag, matches!(plan.map, Map::Zigzag | Map::Delta).into());
            each_lane(Profile, self.tables.exist().into());
            each_lane(Parity, f64::from(plan.parity) * wires.log2());
        }
        match plan.rule {
            _ if is_listed => {
                each_lane(Table, 1.0);
                if side == Side::Decoder {
                    each_lane(TableCheck, (wires > bits).into());
                    each_lane(TableCheckOfMany, (has_many && wires > bits).into());
                    each_lane(TableHash, (wires > (bits + 1.0).max(6.0)).into());
                }
            }
            Rule::Plain => {}
            Rule::Gray if side == Side::Encoder => each_lane(Gray, 1.0),
            Rule::Gray => each_lane(Gray, bits.log2().ceil()),
            Rule::Flag(_) => {
                each_lane(Flag, 1.0);
                if side == Side::Encoder {
                    each_lane(FlagReadsTheWires, plan.rule.reads_wires().into());
                    each_lane(FlagWideCount, (bits > 8.0).into());
                }
            }
            Rule::Code(_) | Rule::TwoCodes(_) | Rule::Compact(_) => {
                each_lane(Walk, 1.0);
                each_lane(WalkOnes, ones);
                each_lane(WalkWiresToTheLastOne, wires * ones / (ones + 1.0));
            }
        }
    }

    /// The header of `stored` works on whole beats, and looks up a byte at a time.
    fn count_stored_instructions(&self, add: Tally<Instructions>) {
        let plan = &self.scheme.plan;
        let (lanes, bits) = (f64::from(plan.lanes), self.scheme.bus_bits());
        let bytes = f64::from(bits / 8);
        add(StoredBeat, 1.0);
        add(StoredByte, bytes);
        add(
            StoredWiring,
            f64::from(self.tables == Tables::Wired) * bytes,
        );
        if let Some(width) = plan.width() {
            add(StoredGroups, 1.0 + f64::from((bits / width).ilog2()));
            add(StoredReversal, f64::from(width < 8) * (bytes - 1.0));
        }
        if plan.map.remembers() {
            add(StoredPreviousValue, lanes);
            add(StoredRing, f64::from(plan.stride > plan.lanes) * lanes);
        }
    }
}
