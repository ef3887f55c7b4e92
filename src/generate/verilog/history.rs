//! The earlier values that `map=xor` and `map=delta` predict from.
//!
//! They are one shift register for the whole bus, of `stride` values with the oldest lowest. Lane i
//! predicts from value i of it or, past its end, from an earlier lane of the same beat.

use super::netlist::{Driver, Netlist, part};
use super::syntax::{indent, number, range, width_of};
use super::{Circuit, CircuitInterface, Side, block};

/// The module's signals that move the history on.
#[derive(Clone, Copy, Default)]
pub(super) struct HistoryInputs<'a> {
    /// High for a beat.
    pub beat: &'a str,
    /// The beat's values, in which a held lane has its own previous value.
    pub values: &'a str,
    /// High if the whole beat is refused.
    pub refused: Option<&'a str>,
    /// High if the history restarts after the beat.
    pub last: Option<&'a str>,
    /// High if the history restarts before the beat, or without one.
    pub restart: Option<&'a str>,
}

impl Circuit<'_> {
    pub(super) fn history_bits(&self) -> u32 {
        self.scheme.plan.history() * self.scheme.bits()
    }

    /// Adds the lane's previous value. The lane must also have a net `value`.
    pub(super) fn earlier(&self, lane: &mut Netlist, side: Side) -> String {
        let plan = &self.scheme.plan;
        let kept = match self.interface {
            CircuitInterface::Duplex => "kept",
            _ => "value",
        };
        let (stride, block) = (plan.stride, block(side));
        let driver = Driver::Earlier {
            stored: part("history", plan.bits),
            nearer: (stride < plan.lanes)
                .then(|| (stride, format!("{block}[lane - {stride}].{kept}"))),
            is_feedback: side == Side::Decoder,
        };
        lane.note(format!(
            "The previous value, which is {stride} back when lanes are counted beat after beat."
        ));
        lane.add("earlier", Some(plan.bits), 0, driver)
    }

    /// In a port with a history, gives the module what the lane leaves there, as `output`.
    /// `refused` is high for a word that is never sent.
    pub(super) fn keep(&self, lane: &mut Netlist, output: &str, refused: Option<&str>) {
        let plan = &self.scheme.plan;
        if self.interface == CircuitInterface::Duplex && plan.history() > 0 {
            lane.note("A lane that is held or refused counts as repeating its previous value.");
            let is_good = refused.map_or(String::new(), |refused| format!(" && !({refused})"));
            let logic = format!("enables[lane]{is_good} ? value : earlier");
            let kept = lane.vector("kept", plan.bits, 1, logic);
            lane.add(output, Some(plan.bits), 0, Driver::Output(kept));
        }
    }

    /// A decoder's history where that is just the top of `data`, which holds through a refused beat.
    pub(super) fn history_in_output(&self) -> Option<String> {
        let plan = &self.scheme.plan;
        let (width, bus) = (self.history_bits(), self.scheme.bus_bits());
        (width > 0 && plan.restart.is_none() && bus.is_multiple_of(width)).then(|| {
            format!(
                "\n// The output holds through a refused word, so it has the previous values.\n\
                 wire {} history = data[{}:{}];\n",
                range(width),
                bus - 1,
                bus - width
            )
        })
    }

    /// The vector `history` and its registers, or nothing if the map has no memory.
    pub(super) fn history(&self, inputs: HistoryInputs) -> String {
        let plan = &self.scheme.plan;
        let (width, bus) = (self.history_bits(), self.scheme.bus_bits());
        if width == 0 {
            return String::new();
        }
        let HistoryInputs { beat, values, .. } = inputs;
        let top = |name: &str, end: u32, low: u32| format!("{name}[{}:{low}]", end - 1);
        let next = match bus.checked_sub(width) {
            Some(dropped) => top(values, bus, dropped),
            None => format!("{{{values}, {}}}", top("history", width, bus)),
        };
        let mut about = format!(
            "The last {} of the values, with the oldest lowest.",
            plan.stride
        );
        let stored = if inputs.restart.is_some() {
            "stored_"
        } else {
            ""
        };
        let mut loads = format!("{stored}history <= {next};\n");
        if let Some(refused) = inputs.refused {
            about += "\n// In a refused beat, each value counts as repeating its previous value.";
            let repeated = match bus % width {
                0 => "history".into(),
                turn => format!(
                    "{{history{}, {}}}",
                    range(turn),
                    top("history", width, turn)
                ),
            };
            loads = format!("if ({refused}) {stored}history <= {repeated};\nelse {loads}");
        }
        let mut registers = vec![("history", width, about)];
        let mut ends = Vec::from_iter(inputs.last.map(String::from));
        // `stored` counts the beats of its lines itself.
        if let Some(period) = plan.restart.filter(|_| !plan.is_stored) {
            let final_beat = u128::from(period.get() - 1);
            let width = width_of(final_beat);
            let about = format!("The beats since a restart. There is one after every {period}.");
            registers.push(("elapsed", width, about));
            loads += &format!("{stored}elapsed <= elapsed + {};\n", number(width, 1));
            ends.push(format!("elapsed == {}", number(width, final_beat)));
        }
        let mut clear = String::from("rst");
        if !ends.is_empty() {
            clear += &format!(" || {beat} && ({})", ends.join(" || "));
        }
        if let Some(restart) = inputs.restart {
            clear += &format!(" || {restart} && !{beat}");
        }
        let (mut text, mut clears, loads) = (String::new(), String::new(), indent(&loads, 2));
        for (name, width, about) in registers {
            let (shape, zero) = (range(width), number(width, 0));
            let register = format!("{stored}{name}");
            text += &format!("\n// {about}\nreg {shape} {register};\n");
            if let Some(restart) = inputs.restart {
                text += &format!("wire {shape} {name} = {restart} ? {zero} : {register};\n");
            }
            clears += &format!("        {register} <= {zero};\n");
        }
        text + &format!(
            "always @(posedge clk)\n    if ({clear}) begin\n{clears}    \
             end else if ({beat}) begin\n{loads}    end\n"
        )
    }
}
