//! The benches of an encoder and a decoder.

use std::collections::VecDeque;

use super::{Circuit, Model, Pins, TestVectors, Transaction};
use crate::codec::{Decoder, Encoder};
use crate::error::{ErrorKind, Result};

pub(super) struct Pair<'a> {
    encoder: Encoder<'a>,
    decoder: Decoder<'a>,
    /// The last word that was encoded or parked, which may still be in the pipeline.
    pub word: Pins,
    /// The encoder's stages, and the decoder's.
    link: Stages,
    end: Stages,
}

/// A beat in a module: its levels unless it is refused, and its `tlast`.
type Beat = (Option<Pins>, bool);

/// A module's stages, which all move on together, and its outputs.
struct Stages {
    beats: VecDeque<Option<Beat>>,
    data: Pins,
    valid: bool,
    last: bool,
    refused: bool,
}

impl Stages {
    fn new(stages: u32, data: Pins) -> Self {
        Self {
            beats: vec![None; stages as usize].into(),
            data,
            valid: false,
            last: false,
            refused: false,
        }
    }

    fn advance(&mut self, entering: Option<Beat>) {
        self.beats.push_back(entering);
        let leaving = self.beats.pop_front().flatten();
        self.valid = leaving.is_some();
        if let Some((data, last)) = leaving {
            (self.last, self.refused) = (last, data.is_none());
            if let Some(data) = data {
                self.data = data;
            }
        }
    }
}

impl<'a> Pair<'a> {
    pub(super) fn new(circuit: &Circuit<'a>) -> Result<Self> {
        Ok(Self {
            encoder: Encoder::with_options(circuit.scheme, circuit.options())?,
            decoder: Decoder::with_options(circuit.scheme, circuit.options())?,
            word: circuit.wires_at_rest(),
            link: Stages::new(circuit.cuts(), circuit.wires_at_rest()),
            end: Stages::new(circuit.cuts(), Pins::low(circuit.scheme.values())),
        })
    }

    pub(super) fn encode(&mut self, data: &Pins, last: bool) -> Result<Beat> {
        (self.encoder).encode_bytes(&data.lanes, &mut self.word.lanes)?;
        if last {
            self.encoder.restart();
        }
        Ok((Some(self.word.clone()), last))
    }

    pub(super) fn decode(&mut self, wires: &Pins, last: bool) -> Result<Beat> {
        let mut data = self.end.data.clone();
        let data = match self.decoder.decode_bytes(&wires.lanes, &mut data.lanes) {
            Err(error) if error.kind() == ErrorKind::Word => {
                self.decoder.skip_bytes(&wires.lanes).map(|()| None)
            }
            result => result.map(|_| Some(data)),
        }?;
        if last {
            self.decoder.restart();
        }
        Ok((data, last))
    }
}

/// The two run side by side, on the same beats.
pub(super) struct Plain<'a>(pub Pair<'a>);

impl Model for Plain<'_> {
    fn instances(&self, circuit: &Circuit) -> String {
        let (prefix, controls) = (circuit.prefix, circuit.controls());
        format!(
            "{prefix}_encoder encoder ({controls} .valid(valid), .data(sent), .wires(wires));
{prefix}_decoder decoder (
    {controls} .valid(valid), .wires(received), .data(data), .error(error)
);"
        )
    }

    fn follow(&mut self, step: &Transaction, vectors: &mut TestVectors) -> Result<()> {
        let Self(pair) = self;
        let encoded = step.valid.then(|| pair.encode(&step.data, false));
        let (mut encoded, received) = (encoded.transpose()?, pair.word.xor(&step.flips));
        vectors.input("valid", &step.valid.into());
        vectors.input("sent", &step.data);
        vectors.input("received", &received);
        vectors.output("wires", &pair.link.data);
        vectors.output("data", &pair.end.data);
        vectors.output("error", &(pair.end.valid && pair.end.refused).into());
        vectors.end_clock(step, pair.link.valid);
        let decoded = step.valid.then(|| pair.decode(&received, false));
        if let Some(level) = step.park {
            pair.word = Pins::new(pair.word.layout, |_, _| level);
            pair.encoder.set_wires_bytes(&pair.word.lanes)?;
            pair.decoder.set_wires_bytes(&pair.word.lanes)?;
            encoded = Some((Some(pair.word.clone()), false));
        }
        pair.link.advance(encoded);
        pair.end.advance(decoded.transpose()?);
        Ok(())
    }
}

/// The encoder feeds the decoder, whose output is stalled at times.
pub(super) struct Stream<'a>(pub Pair<'a>);

impl Model for Stream<'_> {
    fn instances(&self, circuit: &Circuit) -> String {
        let (prefix, controls) = (circuit.prefix, circuit.controls());
        format!(
            "{prefix}_stream_encoder encoder (
    {controls}
    .s_axis_tdata(sent), .s_axis_tvalid(sent_valid),
    .s_axis_tready(sent_ready), .s_axis_tlast(sent_last),
    .m_axis_tdata(wires), .m_axis_tvalid(wires_valid),
    .m_axis_tready(wires_ready), .m_axis_tlast(wires_last)
);
{prefix}_stream_decoder decoder (
    {controls}
    .s_axis_tdata(wires ^ flips), .s_axis_tvalid(wires_valid),
    .s_axis_tready(wires_ready), .s_axis_tlast(wires_last),
    .m_axis_tdata(data), .m_axis_tvalid(data_valid),
    .m_axis_tready(data_ready), .m_axis_tlast(data_last), .m_axis_tuser(error)
);"
        )
    }

    /// Offers the beat until it is taken, which is at the latest when the stall ends.
    fn follow(&mut self, step: &Transaction, vectors: &mut TestVectors) -> Result<()> {
        let (Self(pair), mut is_offered) = (self, step.valid);
        for clock in 0..=step.stalls {
            let (link, end, ready) = (&pair.link, &pair.end, clock == step.stalls);
            let link_ready = (!end.valid || ready) && !step.rst;
            let is_ready = (!link.valid || link_ready) && !step.rst;
            vectors.input("sent", &step.data.padded());
            vectors.input("sent_valid", &is_offered.into());
            vectors.input("sent_last", &step.restart.into());
            vectors.input("flips", &step.flips.padded());
            vectors.input("data_ready", &ready.into());
            vectors.output("wires", &link.data.padded());
            vectors.output("sent_ready", &is_ready.into());
            vectors.output("wires_valid", &link.valid.into());
            vectors.output("wires_last", &link.last.into());
            vectors.output("wires_ready", &link_ready.into());
            vectors.output("data", &end.data.padded());
            vectors.output("data_valid", &end.valid.into());
            vectors.output("data_last", &end.last.into());
            vectors.output("error", &end.refused.into());
            vectors.end_clock(step, link.valid && link_ready);
            if step.rst {
                break;
            }
            if link_ready {
                let (received, last) = (link.data.xor(&step.flips), link.last);
                let decoded = link.valid.then(|| pair.decode(&received, last));
                pair.end.advance(decoded.transpose()?);
            }
            if is_ready {
                let encoded = is_offered.then(|| pair.encode(&step.data, step.restart));
                pair.link.advance(encoded.transpose()?);
                is_offered = false;
            }
        }
        Ok(())
    }
}
