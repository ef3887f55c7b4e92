//! The bench of the modules with no clock. Their inputs hold between beats.

use super::pair::Pair;
use super::{Circuit, Model, Pins, TestVectors, Transaction};
use crate::error::Result;

pub(super) struct Combinational<'a> {
    pair: Pair<'a>,
    takes_previous: bool,
    rest: Pins,
    /// The beats so far, and those of a line.
    beats: u32,
    line: u32,
    sent: Pins,
    /// What the encoder gives and what the decoder takes, in this beat and in the one before it.
    wires: [Pins; 2],
    previous: [Pins; 2],
    /// Unless the wires are refused.
    data: Option<Pins>,
}

impl<'a> Combinational<'a> {
    /// The bench starts with the data that leaves the wires at rest, so that toggles count from there.
    pub(super) fn new(circuit: &Circuit<'a>) -> Result<Self> {
        let (mut scratch, rest) = (Pair::new(circuit)?, circuit.wires_at_rest());
        let (data, _) = scratch.decode(&rest, true)?;
        let sent = data.unwrap_or(Pins::low(circuit.scheme.values()));
        scratch.encode(&sent, true)?;
        Ok(Self {
            pair: Pair::new(circuit)?,
            takes_previous: circuit.takes_previous(),
            beats: 0,
            line: circuit.scheme.plan.line_beats(),
            data: Some(sent.clone()),
            sent,
            wires: [scratch.word.clone(), scratch.word],
            previous: [rest.clone(), rest.clone()],
            rest,
        })
    }
}

impl Model for Combinational<'_> {
    fn instances(&self, circuit: &Circuit) -> String {
        let (prefix, [data, _], bits) =
            (circuit.prefix, circuit.ranges(), circuit.scheme.bus_bits());
        let loading = circuit.load_connections();
        let [first, second] = match self.takes_previous {
            true => [", .previous(wires_before)", ", .previous(received_before)"],
            false => [""; 2],
        };
        format!(
            "wire {data} decoded;
{prefix}_encode encoder ({loading}.data(sent), .wires(wires){first});
{prefix}_decode decoder ({loading}.wires(received), .data(decoded), .error(error){second});
// The data of a refused word means nothing.
assign data = error ? {bits}'d0 : decoded;"
        )
    }

    fn follow(&mut self, step: &Transaction, vectors: &mut TestVectors) -> Result<()> {
        if step.valid {
            self.previous = match self.beats % self.line {
                0 => [self.rest.clone(), self.rest.clone()],
                _ => self.wires.clone(),
            };
            self.pair.encode(&step.data, false)?;
            self.wires = [self.pair.word.clone(), self.pair.word.xor(&step.flips)];
            self.data = self.pair.decode(&self.wires[1], false)?.0;
            self.sent.clone_from(&step.data);
            self.beats += 1;
        }
        vectors.input("sent", &self.sent);
        vectors.input("received", &self.wires[1]);
        if self.takes_previous {
            vectors.input("wires_before", &self.previous[0]);
            vectors.input("received_before", &self.previous[1]);
        }
        vectors.output("wires", &self.wires[0]);
        let zeros = Pins::low(self.sent.layout);
        vectors.output("data", self.data.as_ref().unwrap_or(&zeros));
        vectors.output("error", &self.data.is_none().into());
        vectors.end_clock(step, step.valid);
        Ok(())
    }
}
