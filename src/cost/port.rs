//! The energy of an end over a whole flow: of a duplex port, or of a plain module with gaps.
//!
//! Both are made of the parts that `logic` prices for beats that come back to back. What differs is
//! how often each part moves. One that compares a beat with the state goes to rest when its burst ends.

use super::End;
use super::listing::has_code;
use super::logic::Circuit;
use super::terms::{Energy, Port, Side, Tally, price};
use super::weights;
use crate::scheme::{Flag, Plan, Rule};

/// The most idle clocks that are priced for each beat. The clock of a quieter bus is gated.
const MOST_IDLE_CLOCKS: f64 = 4.0;

/// A row of gates that holds the idle half of a port still.
#[derive(Clone, Copy)]
pub(crate) enum PortGate {
    /// After the encoder's map, which reads the earlier values.
    Change,
    /// Before bus-invert's count, which reads the wires.
    Toggles,
    /// Before the decoder. One that takes toggles sees none from its own end, and needs no gates.
    Word,
}

impl PortGate {
    /// Whether the logic behind the gates uses more than they do. In simulated gates, that of Gray
    /// code and of lanes of up to 4 bits does not.
    pub(crate) fn pays(self, plan: &Plan, has_profile: bool) -> bool {
        if plan.bits <= 4 {
            return false;
        }
        let decodes = has_profile || has_code(plan);
        let encodes = decodes || matches!(plan.rule, Rule::Flag(_));
        match self {
            Self::Change => encodes && plan.map.remembers(),
            Self::Toggles => plan.rule == Rule::Flag(Flag::FewerToggles),
            Self::Word => decodes && !plan.transition,
        }
    }
}

impl End<'_> {
    /// No codec is credited with using less than raw's registers.
    pub(super) fn picojoules(&self) -> f64 {
        let each_beat = |side: Side| self.beats[side as usize] * self.module(side).max(0.0);
        match self.is_port() {
            true => price(weights::ports, |add| self.port(add)).max(0.0),
            false => Side::BOTH.map(each_beat).iter().sum(),
        }
    }

    /// The share of the beats that end a burst.
    fn last_beats(&self) -> f64 {
        self.per_beat(self.flow.bursts).min(1.0)
    }

    /// The picojoules a beat of a side's logic, if that rests between bursts: on its moves inside
    /// them, and on those from rest and back.
    fn resting_logic(&self, side: Side) -> [f64; 2] {
        let plan = &self.scheme.plan;
        let logic =
            |lane| Circuit::new(plan, self.tables, lane, side).picojoules(Circuit::switch_logic);
        let (lane, last) = (self.lane, self.last_beats());
        // Bus-invert counts the wires that would toggle, which are as many after a rest.
        let (inside, waking) = match plan.rule {
            Rule::Flag(Flag::FewerToggles) => (&lane.running, &lane.running),
            _ => (&lane.in_burst[side as usize], &lane.waking[side as usize]),
        };
        [(1.0 - last) * logic(inside), 2.0 * last * logic(waking)]
    }

    /// The picojoules a beat of a plain encoder or decoder.
    fn module(&self, side: Side) -> f64 {
        let (plan, circuit) = (&self.scheme.plan, self.circuit(side));
        let mut sum = circuit.picojoules(Circuit::switch);
        if self.flow.idle_clocks == 0.0 {
            return sum;
        }
        let idle = self.per_beat(self.flow.idle_clocks).min(MOST_IDLE_CLOCKS);
        sum += idle * circuit.flip_flops() * weights::gates(Energy::FlipFlops)[side as usize];
        let enabling = circuit.flip_flops() * weights::ports(Port::Controls);
        sum += self.last_beats() * (enabling + circuit.picojoules(Circuit::switch_map));
        // The share of the logic that goes to rest. Of `stored`, that is a beat's first group.
        let resting = match side {
            Side::Encoder => f64::from(plan.map.remembers() || plan.rule.reads_wires()),
            Side::Decoder => circuit.previous_wires() / f64::from(self.scheme.bus_wires()),
        };
        if resting > 0.0 {
            let [inside, waking] = self.resting_logic(side);
            sum += resting * (inside + waking - circuit.picojoules(Circuit::switch_logic));
        }
        sum
    }

    /// The terms of a port.
    pub(super) fn port(&self, add: Tally<Port>) {
        let (plan, lane, last) = (&self.scheme.plan, &self.lane.running, self.last_beats());
        let [bits, wires, lanes, history] =
            [plan.bits, plan.wires, plan.lanes, plan.history()].map(f64::from);
        let ([sent, received], all) = (self.beats, self.beats[0] + self.beats[1]);
        let [encoder, decoder] = Side::BOTH.map(|side| self.circuit(side));
        let has = |gate: PortGate| gate.pays(plan, self.tables.exist());

        let own = wires - bits + f64::from(plan.rule.alternates());
        let flip_flops =
            own * lanes + history * bits + encoder.counter_bits() + f64::from(decoder.can_refuse());
        // A change of direction takes an idle clock too.
        let idle = self
            .per_beat(self.flow.idle_clocks)
            .clamp(last, MOST_IDLE_CLOCKS);
        add(Port::FlipFlops, all * (1.0 + idle) * flip_flops);
        add(Port::Bursts, all * last * lanes * bits);
        add(Port::Controls, all * last * flip_flops);
        let narrowness = (1.0 - bits / 8.0).max(0.0);
        add(Port::NarrowLanes, all * last * lanes * narrowness);
        add(Port::StoredToggles, all * history * lane.value);
        let toggles = match plan.transition {
            true => &self.lane.in_burst[Side::Decoder as usize],
            false => lane,
        };
        let beyond = toggles.wires - lane.value;
        add(Port::TogglesBeyondTheData, all * lanes * beyond);
        if plan.transition {
            add(Port::TransitionWord, all * lanes * toggles.word);
        }

        let [encoder_map, decoder_map] =
            [&encoder, &decoder].map(|it| it.picojoules(Circuit::switch_map));
        let history_moves = f64::from(plan.map.remembers()) * (received + sent * last);
        add(Port::EncoderMap, encoder_map * (sent + history_moves));
        add(Port::DecoderMap, decoder_map * received);
        add(Port::IdleDecoderMap, decoder_map * (sent + received * last));

        let kind = encoder.logic();
        let gated = |gate, amount: f64| f64::from(has(gate)) * amount;
        let rows = gated(PortGate::Change, sent)
            + gated(PortGate::Toggles, sent)
            + gated(PortGate::Word, received);
        add(Port::GateRows, lanes * last * rows);
        if has(PortGate::Change) || has(PortGate::Toggles) {
            let [inside, waking] = self.resting_logic(Side::Encoder);
            add(Port::Encoder(kind), sent * inside);
            add(Port::WakingEncoder, sent * waking);
        } else {
            let logic = encoder.picojoules(Circuit::switch_logic);
            add(Port::Encoder(kind), sent * logic);
        }
        if has(PortGate::Word) || plan.transition {
            let [inside, waking] = self.resting_logic(Side::Decoder);
            add(Port::Decoder(kind), received * inside);
            add(Port::WakingDecoder, received * waking);
        } else {
            let logic = decoder.picojoules(Circuit::switch_logic);
            add(Port::Decoder(kind), received * logic);
            add(Port::IdleDecoder, sent * logic);
        }
    }
}
