//! An encoder's lane: the plan's steps from the first to the last.

use super::netlist::{Driver, Netlist, adder_delay, isolate, part, tree_delay};
use super::syntax::{Function, number, place, resize, width_of};
use super::unrank::unrank;
use super::{Circuit, Side, compact, flag_sign};
use crate::code::Code;
use crate::cost::PortGate;
use crate::generate::book::Book;
use crate::scheme::{Flag, Map, Rule, Step, forward};

pub(super) fn fill(lane: &mut Netlist, circuit: &Circuit) {
    let (plan, table) = (&circuit.scheme.plan, circuit.table());
    let [data, ..] = circuit.vectors();
    let mut net = lane.vector("value", plan.bits, 0, part(data, plan.bits));
    forward(|step| {
        let before = net.clone();
        net = match (step, &table) {
            (Step::Map, Some(_)) if !circuit.has_wiring() => change(lane, circuit, before),
            (Step::Map, _) => {
                let change = change(lane, circuit, before);
                let mapped = zigzag(lane, circuit, change);
                circuit.rewire(lane, mapped)
            }
            (Step::Profile, Some(table)) => table.encode(lane, &before),
            (Step::Rule, Some(table)) if table.holds_rule => before,
            (Step::Rule, _) => rule(lane, circuit, before),
            (Step::Parity, _) if plan.parity => {
                lane.note("The top wire makes the number of ones even.");
                let logic = format!("{{^{before}, {before}}}");
                lane.vector("even_word", plan.wires, tree_delay(plan.wires), logic)
            }
            (Step::Transition, _) if plan.transition => {
                let levels = present_levels(lane, circuit, plan.wires, "");
                lane.note("The word says which wires toggle.");
                lane.vector("toggled", plan.wires, 0, format!("{levels} ^ {before}"))
            }
            (Step::Invert, _) if circuit.complements() => format!("~{before}"),
            (Step::Profile | Step::Parity | Step::Transition | Step::Invert, _) => before,
        };
        Some(())
    });
    let (output, delay) = match plan.width() {
        Some(width) => ("words", tree_delay(circuit.scheme.bus_bits() / width + 1)),
        None => ("next_wires", 1),
    };
    let net = circuit.unless_bypassed(net, &resize("value", plan.bits, plan.wires));
    lane.add(output, Some(plan.wires), delay, Driver::Output(net));
    circuit.keep(lane, "sent_values", None);
}

/// Adds the lane's lowest `wires` wires as they now are, with `sign` in front.
fn present_levels(lane: &mut Netlist, circuit: &Circuit, wires: u32, sign: &str) -> String {
    let [_, driven, _] = circuit.vectors();
    let levels = format!(
        "{sign}{driven}[{} * lane +: {wires}]",
        circuit.scheme.wires()
    );
    lane.add("levels", Some(wires), 0, Driver::Feedback(levels))
}

/// The first half of the map: how the value differs from the previous one.
fn change(lane: &mut Netlist, circuit: &Circuit, value: String) -> String {
    let bits = circuit.scheme.bits();
    let (operator, delay) = match circuit.scheme.plan.map {
        Map::None | Map::Zigzag => return value,
        Map::Xor => ('^', 1),
        Map::Delta => ('-', adder_delay(bits)),
    };
    let earlier = circuit.earlier(lane, Side::Encoder);
    let logic = format!("{value} {operator} {earlier}");
    let change = lane.vector("change", bits, delay, logic);
    match circuit.isolates(PortGate::Change) {
        true => isolate(lane, "send", "own_change", bits, &change),
        false => change,
    }
}

fn zigzag(lane: &mut Netlist, circuit: &Circuit, signed: String) -> String {
    if !circuit.has_zigzag() {
        return signed;
    }
    let bits = circuit.scheme.bits();
    lane.note("Zigzag: 0, -1, 1, -2, ... become 0, 1, 2, 3, ...");
    let logic = format!("({signed} << 1) ^ {{{bits}{{{signed}[{}]}}}}", bits - 1);
    lane.vector("mapped", bits, 1, logic)
}

/// The rule, as logic.
fn rule(lane: &mut Netlist, circuit: &Circuit, mapped: String) -> String {
    let plan = &circuit.scheme.plan;
    match &plan.rule {
        Rule::Plain => mapped,
        Rule::Gray if plan.bits == 1 => mapped,
        Rule::Gray => lane.vector("word", plan.bits, 1, format!("{mapped} ^ ({mapped} >> 1)")),
        Rule::Flag(flag) => flagged(lane, circuit, *flag, &mapped),
        Rule::Code(code) => unrank(lane, &Book::new(code, plan.bits), &mapped),
        Rule::TwoCodes(codes) => unrank_by_phase(lane, codes, plan.bits, &mapped),
        Rule::Compact(code) => compact::encode(lane, *code, &mapped),
    }
}

fn flagged(lane: &mut Netlist, circuit: &Circuit, flag: Flag, value: &str) -> String {
    let plan = &circuit.scheme.plan;
    let (bits, wires) = (plan.bits, plan.rule_wires());
    let (costly, what, inputs) = match flag {
        Flag::FewerOnes => (value.to_owned(), "ones", bits),
        Flag::FewerZeros => (format!("~{value}"), "zeros", bits),
        Flag::FewerToggles => {
            let levels = present_levels(lane, circuit, wires, if plan.invert { "~" } else { "" });
            let mut moved = format!("{levels} ^ {{1'b0, {value}}}");
            if circuit.isolates(PortGate::Toggles) {
                moved = isolate(lane, "send", "own_toggles", wires, &format!("({moved})"));
            }
            (moved, "toggles", wires)
        }
    };
    let width = width_of(inputs.into());
    let body = format!(
        "integer i;\nbegin\n    count = {};\n    \
         for (i = 0; i < {inputs}; i = i + 1) count = count + {};\nend",
        number(width, 0),
        place("key[i]", 1, 0, width),
    );
    let count = Function::new("count", 0..inputs, width, &body).about("The number of high bits.");
    lane.note(format!(
        "Send the complement if the value itself would cost more than {} {what}.",
        bits / 2
    ));
    let cost = lane.call(what, 4 * tree_delay(inputs), count, &costly);
    let logic = format!("{cost} > {}", number(width, (bits / 2).into()));
    let flip = lane.scalar("flip", tree_delay(width), logic);
    let sign = flag_sign(flag);
    let logic = format!("{{{sign}{flip}, {value} ^ {{{bits}{{{flip}}}}}}}");
    lane.vector("word", wires, 1, logic)
}

fn unrank_by_phase(lane: &mut Netlist, codes: &[Code; 2], bits: u32, value: &str) -> String {
    let (_, mut book, gap) = Book::pair(codes, bits);
    if gap == 0 {
        return unrank(lane, &book, value);
    }
    book.size += gap;
    let (width, odd) = (width_of(book.size - 1), lane.odd());
    let first = number(bits, book.last_layer().first_value.into());
    lane.note(format!(
        "The heaviest words are those of the values from {} up.\n\
         Even beats take them from {gap} places further on among the words of that weight.",
        book.last_layer().first_value
    ));
    let further = lane.scalar(
        "further",
        tree_delay(bits) + 2,
        format!("!{odd} && {value} >= {first}"),
    );
    let (value, gap) = (resize(value, bits, width), number(width, gap));
    let logic = format!("{value} + ({{{width}{{{further}}}}} & {gap})");
    let index = lane.vector("index", width, adder_delay(width), logic);
    unrank(lane, &book, &index)
}
