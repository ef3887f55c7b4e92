//! The terms of the default circuits of `lpbus rtl`: what they switch, and how large they are.

use super::activity::Activity;
use super::listing::{Tables, has_code};
use super::terms::{Energy, Logic, Side, Size, Tally};
use super::weights;
use crate::scheme::{Flag, Map, Plan, Rule, Scheme};

/// Whether a lane is wider than those on which the estimate was checked.
pub(super) fn is_rough(scheme: &Scheme) -> bool {
    scheme.bits() > 16 || scheme.wires() > 32
}

/// An encoder or a decoder, on some traffic.
pub(super) struct Circuit<'a> {
    plan: &'a Plan,
    lane: &'a Activity,
    side: Side,
    bits: f64,
    wires: f64,
    lanes: f64,
    /// The ones of the heaviest word, for each of which a computed code takes a step.
    steps: f64,
    has_table: bool,
    is_loadable: bool,
    holds_rule: bool,
}

impl<'a> Circuit<'a> {
    pub(super) fn new(plan: &'a Plan, tables: Tables, lane: &'a Activity, side: Side) -> Self {
        let holds_rule = tables.hold_rule(plan);
        Self {
            plan,
            lane,
            side,
            bits: plan.bits.into(),
            wires: plan.wires.into(),
            lanes: plan.lanes.into(),
            steps: plan.rule.weights(plan.shape())[1].into(),
            has_table: holds_rule || tables.exist(),
            is_loadable: tables == Tables::Loadable,
            holds_rule,
        }
    }

    /// The terms of the picojoules a beat, with no idle clock.
    pub(super) fn switch(&self, add: Tally<Energy>) {
        self.switch_registers(add);
        self.switch_map(add);
        self.switch_logic(add);
    }

    /// Those of the part between the map and the wires.
    pub(super) fn switch_logic(&self, add: Tally<Energy>) {
        self.switch_table(add);
        self.switch_rule(add);
        self.switch_refusal(add);
    }

    /// The price of one of those parts.
    pub(super) fn picojoules(&self, part: fn(&Self, Tally<Energy>)) -> f64 {
        self.side.price(weights::gates, |add| part(self, add))
    }

    pub(super) fn logic(&self) -> Logic {
        match self.plan.rule {
            _ if self.has_table && self.plan.bits <= 4 => Logic::SmallTable,
            _ if self.has_table => Logic::Table,
            Rule::Flag(_) => Logic::Flag,
            _ => Logic::Gates,
        }
    }

    /// Counts a term once for each lane.
    fn each_lane<T>(&self, add: Tally<T>) -> impl FnMut(T, f64) {
        move |term, amount| add(term, amount * self.lanes)
    }

    fn by_side<T>(&self, encoder: T, decoder: T) -> T {
        match self.side {
            Side::Encoder => encoder,
            Side::Decoder => decoder,
        }
    }

    pub(super) fn can_refuse(&self) -> bool {
        let has_gaps = has_code(self.plan) && self.wires > self.bits;
        self.side == Side::Decoder && (has_gaps || self.plan.parity)
    }

    /// The earlier values that have registers of their own. A decoder's output may serve.
    fn stored_values(&self) -> f64 {
        let plan = self.plan;
        let is_output = match plan.is_stored {
            true => plan.history() <= plan.lanes,
            false => plan.restart.is_none() && plan.lanes.is_multiple_of(plan.history()),
        };
        match self.by_side(false, is_output) || plan.is_memoryless() {
            true => 0.0,
            false => plan.history().into(),
        }
    }

    pub(super) fn counter_bits(&self) -> f64 {
        let period = self.plan.restart.map_or(1, u32::from);
        f64::from(period).log2().ceil()
    }

    /// The inputs of the table or the rule whose toggles may come and go within a beat, because
    /// two signals race through an XOR before them.
    fn races(&self) -> f64 {
        let takes_toggles = self.plan.transition || self.plan.width().is_some();
        let wires = f64::from(takes_toggles) * (self.lane.wires - self.lane.word / 2.0);
        self.by_side(self.lane.change_races, wires.max(0.0))
    }

    /// The wires of the beat before that a decoder keeps.
    pub(super) fn previous_wires(&self) -> f64 {
        match self.plan.width().filter(|_| !self.plan.is_memoryless()) {
            Some(width) => width.into(),
            None => f64::from(self.plan.transition) * self.wires * self.lanes,
        }
    }

    /// Those beyond raw's.
    pub(super) fn flip_flops(&self) -> f64 {
        let own = self.by_side((self.wires - self.bits) * self.lanes, self.previous_wires());
        let phase = f64::from(self.plan.rule.alternates());
        let shared = self.stored_values() * self.bits + self.counter_bits() + phase;
        own + shared + f64::from(self.can_refuse())
    }

    fn switch_registers(&self, add: Tally<Energy>) {
        let (plan, lane) = (self.plan, self.lane);
        let counted = self.counter_bits().min(2.0) + f64::from(plan.rule.alternates());
        add(Energy::FlipFlops, self.flip_flops());
        let stored = self.stored_values() * lane.value;
        add(Energy::StoredToggles, stored + counted);
        let mut each_lane = self.each_lane(add);
        each_lane(Energy::TogglesBeyondTheData, lane.wires - lane.value);
        if plan.transition {
            each_lane(Energy::TransitionWord, lane.word);
        } else if let Some(width) = plan.width() {
            // In an encoder, each toggle of a word ripples on through the beat's later groups.
            let groups = self.bits * self.lanes / f64::from(width);
            each_lane(Energy::GroupWord, lane.word);
            each_lane(Energy::GroupWires, lane.wires);
            each_lane(Energy::GroupChain, self.by_side(lane.word * groups, 0.0));
            each_lane(Energy::LastGroup, lane.wires / groups);
        } else if plan.invert {
            each_lane(Energy::Inversion, lane.wires);
        }
    }

    pub(super) fn switch_map(&self, add: Tally<Energy>) {
        let mut each_lane = self.each_lane(add);
        let (plan, lane) = (self.plan, self.lane);
        match plan.map {
            Map::None | Map::Zigzag => {}
            Map::Xor => {
                each_lane(Energy::XorValue, lane.value);
                each_lane(Energy::XorChange, lane.change);
            }
            Map::Delta => {
                each_lane(Energy::DeltaValue, lane.value);
                each_lane(Energy::DeltaChange, lane.change);
                each_lane(Energy::DeltaCarries, lane.carry);
            }
        }
        if matches!(plan.map, Map::Zigzag | Map::Delta) && !self.has_table {
            each_lane(Energy::Zigzag, lane.number);
        }
        if plan.map.remembers() && self.side == Side::Decoder {
            // A lane that predicts from another of its beat takes on that one's glitches.
            let chain = (self.lanes / f64::from(plan.stride) - 1.0).max(0.0);
            let adds = if plan.map == Map::Delta { 2.0 } else { 1.0 };
            each_lane(Energy::MapChainedLanes, lane.change * chain * adds);
            if self.is_computed() || self.has_table {
                each_lane(Energy::MapLateChange, lane.word * self.bits * adds);
            }
        }
    }

    fn is_computed(&self) -> bool {
        self.plan.rule.codes().is_some() && !self.holds_rule
    }

    fn nodes(&self) -> f64 {
        self.by_side(self.lane.encoder_nodes, self.lane.decoder_nodes)
    }

    fn switch_table(&self, add: Tally<Energy>) {
        let mut each_lane = self.each_lane(add);
        if !self.has_table {
            return;
        }
        let lane = self.lane;
        let coded = if self.holds_rule {
            lane.word
        } else {
            lane.number
        };
        let (inputs, outputs) = self.by_side((lane.change, coded), (coded, lane.change));
        let toggles = self.by_side(lane.encoder_toggles, lane.decoder_toggles);
        let fan_out = self.nodes() / self.by_side(self.bits, self.wires);
        if self.is_loadable {
            // Whatever it holds, it is a tree of multiplexers, with a bypass after it.
            each_lane(Energy::LoadedInputs, inputs);
            each_lane(Energy::LoadedMoves, lane.moves);
            each_lane(Energy::LoadedRaces, self.races());
            each_lane(Energy::Bypass, lane.value + lane.wires);
        } else if self.plan.bits <= 4 {
            // Synthesis finds much to share in a small table, and little in a large one.
            each_lane(Energy::SmallTableNodes, toggles);
            each_lane(Energy::SmallTableFanOut, inputs * fan_out);
            each_lane(Energy::SmallTableRaces, self.races() * fan_out);
        } else {
            each_lane(Energy::TableNodes, toggles);
            each_lane(Energy::TableFanOut, inputs * fan_out);
            each_lane(Energy::TableRaces, self.races() * fan_out);
            each_lane(Energy::TableOutputs, outputs);
            each_lane(Energy::TableMoves, lane.moves * fan_out);
        }
    }

    fn switch_rule(&self, add: Tally<Energy>) {
        let mut each_lane = self.each_lane(add);
        let (lane, bits, wires, steps) = (self.lane, self.bits, self.wires, self.steps);
        if self.plan.parity {
            each_lane(Energy::Parity, lane.word * wires.log2());
        }
        match self.plan.rule {
            _ if self.holds_rule => {}
            Rule::Plain => {}
            Rule::Gray => {
                each_lane(Energy::Gray, lane.word * self.by_side(1.0, bits.log2()));
            }
            Rule::Flag(flag) => {
                let counted = match flag {
                    Flag::FewerToggles => lane.number + lane.wires,
                    Flag::FewerOnes | Flag::FewerZeros => lane.number,
                };
                each_lane(Energy::FlagWord, lane.word);
                each_lane(Energy::FlagFlips, lane.flag * bits);
                if self.side == Side::Encoder {
                    each_lane(Energy::FlagInputs, counted);
                    each_lane(Energy::FlagAdders, counted * bits.log2());
                    // A sum glitches when several of its inputs move, and more the deeper it is.
                    let depth = (bits.log2() - 2.0).max(0.0);
                    each_lane(Energy::FlagDeepAdders, counted * depth);
                    each_lane(Energy::FlagGlitches, counted * counted / bits * depth);
                    let late = lane.change_races + lane.carry;
                    each_lane(Energy::FlagLateInputs, late * bits.log2());
                }
            }
            Rule::Compact(_) => {
                each_lane(Energy::CompactNumber, lane.number);
                each_lane(Energy::CompactWord, lane.word);
                each_lane(Energy::CompactRaces, self.races());
                each_lane(Energy::CompactCarries, self.by_side(lane.carry, 0.0));
            }
            Rule::Code(_) | Rule::TwoCodes(_) => {
                // Each step has an adder, and a comparator for each wire.
                let adders = steps * bits;
                each_lane(Energy::CodeWord, lane.word * wires);
                each_lane(Energy::CodeSteps, lane.word * adders);
                each_lane(Energy::CodeReach, lane.reach * adders);
                each_lane(Energy::CodeGlitches, lane.word * lane.ones * adders);
                each_lane(Energy::CodeRaces, self.races() * adders);
                each_lane(Energy::CodeComparators, lane.reach * adders * bits * wires);
                if self.side == Side::Encoder && self.plan.map == Map::Delta {
                    // While its carries ripple, even a small difference passes through large ones.
                    each_lane(Energy::CodeCarries, lane.carry * wires * bits);
                    each_lane(Energy::CodeWideCarries, lane.carry * adders.powi(2));
                }
                if self.plan.rule.alternates() {
                    each_lane(Energy::CodeShiftedLayer, lane.heaviest.powi(2) * adders);
                    each_lane(Energy::CodePhases, (lane.number + 1.0) * bits);
                }
            }
        }
    }

    /// The check of each word.
    fn switch_refusal(&self, add: Tally<Energy>) {
        let mut each_lane = self.each_lane(add);
        if !self.can_refuse() {
            return;
        }
        each_lane(Energy::RefusalRaces, self.races());
        if self.holds_rule && !self.plan.transition {
            each_lane(Energy::RefusalHeavyWords, self.lane.word * self.lane.ones);
        }
    }

    pub(super) fn count_luts(&self, add: Tally<Size>) {
        let (plan, bits, wires, steps) = (self.plan, self.bits, self.wires, self.steps);
        add(Size::Counter, self.counter_bits());
        let mut each_lane = self.each_lane(add);
        if plan.transition {
            each_lane(Size::Transition, wires);
        }
        if let Some(width) = plan.width() {
            each_lane(Size::Groups, wires);
            each_lane(Size::LastGroup, f64::from(width) / self.lanes);
        }
        match plan.map {
            Map::None => {}
            Map::Zigzag | Map::Xor => each_lane(Size::Xor, bits),
            Map::Delta => each_lane(Size::Delta, bits),
        }
        if plan.parity {
            each_lane(Size::Parity, wires);
        }
        if self.can_refuse() {
            each_lane(Size::Refusal, wires);
        }
        if self.is_loadable {
            each_lane(Size::LoadedTable, 1.0);
            each_lane(Size::LoadPort, 1.0 / self.lanes);
        } else if self.has_table {
            let (inputs, outputs) = self.by_side((bits, wires), (wires, bits));
            let nodes = self.nodes();
            match inputs + f64::from(plan.rule.alternates()) {
                ..=4.0 => each_lane(Size::TableOneLutAnOutput, outputs.min(nodes + 1.0)),
                ..=6.0 => each_lane(Size::SmallTableNodes, nodes),
                _ => each_lane(Size::TableNodes, nodes),
            }
        }
        match plan.rule {
            _ if self.holds_rule => {}
            Rule::Plain => {}
            Rule::Gray => each_lane(Size::Gray, bits),
            Rule::Flag(_) => {
                each_lane(Size::FlagBits, bits);
                let inputs = bits * if plan.rule.reads_wires() { 1.5 } else { 1.0 };
                each_lane(Size::FlagAdders, self.by_side(inputs * bits.log2(), 0.0));
            }
            Rule::Compact(_) => each_lane(Size::Compact, wires),
            Rule::Code(_) | Rule::TwoCodes(_) => {
                each_lane(Size::CodeWires, wires * steps);
                each_lane(Size::CodeSums, wires * steps * bits);
                each_lane(Size::CodeBits, steps * bits);
            }
        }
    }
}
