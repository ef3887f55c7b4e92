//! A decoder's lane: the plan's steps undone, from the last to the first.

use super::netlist::{Driver, Netlist, adder_delay, isolate, part, tree_delay};
use super::rank::{rank, within_ends};
use super::syntax::{concatenate, number, range, resize};
use super::{Circuit, CircuitInterface, Side, compact, flag_sign};
use crate::code::Code;
use crate::cost::PortGate;
use crate::generate::book::Book;
use crate::scheme::{Map, Rule, Step, backward};

/// The names of a word's value, and of the scalar that refuses the word, unless all are sent.
type Decoded = (String, Option<String>);

pub(super) fn fill(lane: &mut Netlist, circuit: &Circuit) {
    let (plan, table) = (&circuit.scheme.plan, circuit.table());
    let (wires, [_, driven, received]) = (plan.wires, circuit.vectors());
    let mut net = match plan.width() {
        Some(_) => lane.vector("toggled", wires, 1, part("words", wires)),
        None => lane.vector("levels", wires, 0, part(received, wires)),
    };
    let plain = resize(&net, wires, plan.bits);
    let mut refusals = Vec::new();
    backward(|step| {
        let before = net.clone();
        let (after, refusal) = match (step, &table) {
            (Step::Invert, _) if circuit.complements() => (
                lane.vector("true_levels", wires, 0, format!("~{before}")),
                None,
            ),
            (Step::Transition, _) if plan.transition => {
                let previous = match circuit.interface {
                    CircuitInterface::Duplex => driven,
                    _ => "previous_wires",
                };
                lane.note("The word is the wires that toggled.");
                let logic = format!("{before} ^ {}", part(previous, wires));
                (lane.vector("toggled", wires, 1, logic), None)
            }
            (Step::Transition, _) if circuit.isolates(PortGate::Word) => {
                (isolate(lane, "receive", "own_word", wires, &before), None)
            }
            (Step::Parity, _) if plan.parity => {
                lane.note("The top wire makes the number of ones even in every word that is sent.");
                let is_odd = lane.scalar("odd_weight", tree_delay(wires), format!("^{before}"));
                let logic = format!("{before}{}", range(plan.rule_wires()));
                (
                    lane.vector("word", plan.rule_wires(), 0, logic),
                    Some(is_odd),
                )
            }
            (Step::Rule, Some(table)) if table.holds_rule => (before, None),
            (Step::Rule, _) => rule(lane, circuit, before),
            (Step::Profile, Some(table)) => table.decode(lane, &before),
            (Step::Map, Some(_)) if !circuit.has_wiring() => {
                (apply_change(lane, circuit, before), None)
            }
            (Step::Map, _) => {
                let mapped = circuit.rewire(lane, before);
                let change = unzigzag(lane, circuit, mapped);
                (apply_change(lane, circuit, change), None)
            }
            (Step::Profile | Step::Parity | Step::Transition | Step::Invert, _) => (before, None),
        };
        net = after;
        refusals.extend(refusal);
        Some(())
    });
    let net = circuit.unless_bypassed(net, &plain);
    lane.add("next_data", Some(plan.bits), 1, Driver::Output(net));
    let refused = refusals.into_iter().reduce(|a, b| format!("{a} || {b}"));
    let refused = refused.map(|refused| circuit.unless_bypassed(refused, "1'b0"));
    circuit.keep(lane, "received_values", refused.as_deref());
    let refused = Driver::Output(refused.unwrap_or("1'b0".into()));
    lane.add("lane_errors", None, 1, refused);
}

/// Undoes the rule, as logic.
fn rule(lane: &mut Netlist, circuit: &Circuit, word: String) -> Decoded {
    let bits = circuit.scheme.bits();
    match &circuit.scheme.plan.rule {
        Rule::Plain => (word, None),
        Rule::Gray => {
            let parities = (0..bits).map(|bit| format!("^{word}[{}:{bit}]", bits - 1));
            lane.note("Gray code: each bit is the parity of the wires from its own up.");
            (
                lane.vector("binary", bits, tree_delay(bits), concatenate(parities)),
                None,
            )
        }
        Rule::Flag(flag) => {
            let sign = flag_sign(*flag);
            let logic = format!("{word}{} ^ {{{bits}{{{sign}{word}[{bits}]}}}}", range(bits));
            lane.note(format!(
                "Wire {bits} is the flag, which says that the value is complemented."
            ));
            (lane.vector("upright", bits, 1, logic), None)
        }
        Rule::Code(code) => rank_in(lane, &Book::new(code, bits), bits, &word),
        Rule::TwoCodes(codes) => rank_by_phase(lane, codes, bits, &word),
        Rule::Compact(code) => {
            let (value, refused) = compact::decode(lane, *code, &word);
            (value, Some(refused))
        }
    }
}

fn unzigzag(lane: &mut Netlist, circuit: &Circuit, mapped: String) -> String {
    if !circuit.has_zigzag() {
        return mapped;
    }
    let bits = circuit.scheme.bits();
    lane.note("Zigzag: 0, 1, 2, 3, ... become 0, -1, 1, -2, ...");
    let logic = format!("({mapped} >> 1) ^ {{{bits}{{{mapped}[0]}}}}");
    lane.vector("change", bits, 1, logic)
}

/// Undoes the first half of the map.
fn apply_change(lane: &mut Netlist, circuit: &Circuit, change: String) -> String {
    let bits = circuit.scheme.bits();
    let (operator, delay) = match circuit.scheme.plan.map {
        Map::None | Map::Zigzag => return change,
        Map::Xor => ('^', 1),
        Map::Delta => ('+', adder_delay(bits)),
    };
    let earlier = circuit.earlier(lane, Side::Decoder);
    lane.vector(
        "value",
        bits,
        delay,
        format!("{earlier} {operator} {change}"),
    )
}

fn rank_in(lane: &mut Netlist, book: &Book, bits: u32, word: &str) -> Decoded {
    let ranked = rank(lane, book, word, bits);
    let within = within_ends(lane, "sent", book, word);
    let refused = ranked.refusal(lane, &within);
    (ranked.value, Some(refused))
}

fn rank_by_phase(lane: &mut Netlist, codes: &[Code; 2], bits: u32, word: &str) -> Decoded {
    let (even_book, odd_book, gap) = Book::pair(codes, bits);
    if gap == 0 {
        return rank_in(lane, &odd_book, bits, word);
    }
    let odd = lane.odd();
    let ranked = rank(lane, &odd_book, word, bits);
    let on_even = within_ends(lane, "sent_even", &even_book, word);
    let on_odd = within_ends(lane, "sent_odd", &odd_book, word);
    let within = lane.scalar("sent", 2, format!("{odd} ? {on_odd} : {on_even}"));
    let refused = ranked.refusal(lane, &within);
    lane.note(format!(
        "Even beats take their heaviest words from {gap} places further on."
    ));
    let further = lane.scalar("further", 1, format!("!{odd} && {}", ranked.last_layer));
    let logic = format!(
        "{} - ({{{bits}{{{further}}}}} & {})",
        ranked.value,
        number(bits, gap)
    );
    (
        lane.vector("index", bits, adder_delay(bits), logic),
        Some(refused),
    )
}
