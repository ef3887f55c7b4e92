//! Traces held in memory, so that they can be split and sent more than once.

mod accesses;
mod lines;
mod sampler;
pub(crate) mod split;

use std::ops::Range;

use crate::compare::bytes::{byte_mask, repeat_unused};
use crate::compare::{BitOrder, Request};
use crate::scheme::{MAX_BUS_BITS, Profile, Scheme};
use crate::trace::{BeatSink, TraceAddress, TraceBeat, TraceError, TraceResult};
use accesses::{Accesses, Crossing};
use sampler::Sampler;
use split::Stretches;

/// The most memory that a capture takes, beside the times of a waveform's or a table's beats.
const MAX_MIB: usize = 256;
/// A trace of plain data is sampled if it has more than this, or than its share of the most.
const SAMPLE_MIB: usize = 64;

/// The beats of some traces, one after another, with what a [`BeatSink`] is told about them.
pub(crate) struct Capture {
    width: u32,
    /// The bytes that a beat leaves unused repeat those of the beat before.
    data: Vec<u8>,
    accesses: Accesses,
    /// Each phase's first beat and name.
    phases: Vec<(usize, String)>,
    /// Reaches as far as the last beat that has a time but is no access.
    times: Vec<u64>,
    /// Each address, with the number of beats before it.
    addresses: Vec<(usize, TraceAddress)>,
    /// The scheme that those are sent with.
    pub address_lines: Option<(Scheme, Option<Profile<'static>>)>,
    /// Each request, with the number of beats before it.
    requests: Vec<(usize, Request)>,
    pub order: BitOrder,
    /// The bytes of a line of the memory, if that was said.
    pub line: Option<u32>,
    /// The beats of the lines that stretches are made of.
    line_beats: usize,
    is_complete: bool,
    /// The beats of each trace that has ended.
    traces: Vec<Range<usize>>,
    size: usize,
    /// That of the trace being read.
    sampler: Sampler,
    /// The rate that a trace's own clock gave.
    pub rate: Option<f64>,
}

impl Capture {
    pub(crate) fn new(width: u32, traces: usize) -> Self {
        let most = (SAMPLE_MIB << 20).min((MAX_MIB << 20) / 2 / traces.max(1));
        Self {
            sampler: Sampler::new(width.div_ceil(8) as usize, most),
            rate: None,
            width,
            data: Vec::new(),
            accesses: Accesses::default(),
            phases: Vec::new(),
            times: Vec::new(),
            addresses: Vec::new(),
            address_lines: None,
            requests: vec![(0, Request::seek(0))],
            order: BitOrder::default(),
            line: None,
            line_beats: 1,
            is_complete: true,
            traces: Vec::new(),
            size: 0,
        }
    }

    pub(crate) fn width(&self) -> u32 {
        self.width
    }

    pub(crate) fn beat_size(&self) -> usize {
        self.width.div_ceil(8) as usize
    }

    pub(crate) fn len(&self) -> usize {
        self.data.len() / self.beat_size()
    }

    /// Sends some stretches again, as the trace's reader did. Each follows the one before after
    /// the gap that came before it in the trace, so that what is left out is not taken for idle time.
    pub(crate) fn replay(&self, stretches: &Stretches, sink: &mut dyn BeatSink) -> TraceResult<()> {
        if !self.is_complete {
            sink.mark_incomplete();
        }
        let (mut skipped, mut last) = (0u64, None);
        for beats in stretches.iter().filter(|beats| !beats.is_empty()) {
            let beats = self.whole_lines(beats);
            let before = self.time(beats.start.saturating_sub(1));
            skipped += before.saturating_sub(last.unwrap_or(before));
            last = Some(self.time(beats.end - 1));
            let begun = self.phases.partition_point(|phase| phase.0 <= beats.start);
            let phases = self.phases.iter().skip(begun.saturating_sub(1));
            let mut done = beats.start;
            for (first, name) in phases.take_while(|phase| phase.0 < beats.end) {
                let first = done.max(*first);
                self.send(done..first, skipped, sink)?;
                sink.phase(name)?;
                done = first;
            }
            self.send(done..beats.end, skipped, sink)?;
        }
        Ok(())
    }

    /// Returns a phrase on the sample, if that is all that was kept of the trace.
    pub(crate) fn end_trace(&mut self) -> TraceResult<Option<String>> {
        let start = self.traces.last().map_or(0, |trace| trace.end);
        if self.len() < start + 2 {
            return Err(TraceError::new(
                "recommend needs at least 2 beats, as it trains on one half and scores on the other",
            ));
        }
        self.traces.push(start..self.len());
        self.request(Request::seek(0))?;
        Ok(self.sampler.finish())
    }

    /// If any of several traces has times, makes each start one beat at `rate` after the one before.
    /// A trace with no times then runs at that rate.
    pub(crate) fn join_times(&mut self, rate: f64) -> TraceResult<()> {
        let span = |trace: Range<usize>| {
            let times = trace.map(|beat| self.time(beat));
            Some(times.clone().min()?..times.max()?).filter(|span| !span.is_empty())
        };
        let spans = Vec::from_iter(self.traces().map(span));
        if spans.len() < 2 || spans.iter().all(Option::is_none) {
            return Ok(());
        }
        self.grow((self.len() - self.times.len()) * size_of::<u64>())?;
        self.times.resize(self.len(), 0);
        let lasting = |beats: usize| (beats as f64 * 1e12 / rate).round() as u64;
        let (mut start, accesses) = (0u64, std::mem::take(&mut self.accesses));
        for (trace, span) in self.traces.clone().into_iter().zip(spans) {
            let moved = |beat: usize, time: u64| {
                start.saturating_add(match &span {
                    Some(span) => time.saturating_sub(span.start),
                    None => lasting(beat - trace.start),
                })
            };
            for beat in trace.clone() {
                self.times[beat] = moved(beat, self.times[beat]);
            }
            for (beat, access) in accesses.among(trace.clone()) {
                let picoseconds = moved(beat, access.picoseconds);
                self.accesses.push(
                    beat,
                    Crossing {
                        picoseconds,
                        ..access
                    },
                );
            }
            for (beat, address) in self.addresses.iter_mut().filter(|it| trace.contains(&it.0)) {
                address.picoseconds = moved(*beat, address.picoseconds);
            }
            let last = moved(trace.end - 1, span.as_ref().map_or(0, |span| span.end));
            start = last.saturating_add(lasting(1));
        }
        Ok(())
    }

    /// A beat's picoseconds, or 0 if it has none.
    pub(crate) fn time(&self, beat: usize) -> u64 {
        let access = self.accesses.among(beat..beat + 1).next();
        (access.map(|(_, access)| access.picoseconds))
            .or(self.times.get(beat).copied())
            .unwrap_or(0)
    }

    pub(crate) fn traces(&self) -> impl Iterator<Item = Range<usize>> {
        self.traces.iter().cloned()
    }

    pub(crate) fn bytes(&self, beats: Range<usize>) -> &[u8] {
        &self.data[beats.start * self.beat_size()..beats.end * self.beat_size()]
    }

    /// For each of the `beats` and each lane of `bits` bits, whether the beat uses any of its bytes.
    pub(crate) fn enables(&self, beats: Range<usize>, bits: u32) -> Vec<u8> {
        let (lanes, bits) = ((self.width / bits) as usize, bits as usize);
        let mut enables = vec![1; beats.len() * lanes];
        for (beat, access) in self.accesses.among(beats.clone()) {
            let enables = &mut enables[(beat - beats.start) * lanes..][..lanes];
            for (lane, enable) in enables.iter_mut().enumerate() {
                let bytes = byte_mask(lane * bits / 8, ((lane + 1) * bits).div_ceil(8));
                *enable = u8::from(access.used & bytes != 0);
            }
        }
        enables
    }

    /// Sends `beats` so many picoseconds `early`.
    fn send(&self, beats: Range<usize>, early: u64, sink: &mut dyn BeatSink) -> TraceResult<()> {
        let mut pieces = self.pieces(beats).filter(|piece| !piece.0.is_empty());
        pieces.try_for_each(|(beats, request)| {
            sink.request(request)?;
            self.send_beats(beats, early, sink)
        })
    }

    fn send_beats(
        &self,
        beats: Range<usize>,
        early: u64,
        sink: &mut dyn BeatSink,
    ) -> TraceResult<()> {
        let bytes = |start, end| self.bytes(start..end);
        let times = |start, end| {
            let times = self.times.get(start..end).unwrap_or_default().iter();
            Vec::from_iter(times.map(|time| time.saturating_sub(early)))
        };
        let [first, last] = [beats.start, beats.end]
            .map(|beat| self.addresses.partition_point(|address| address.0 < beat));
        for &(_, address) in &self.addresses[first..last] {
            let picoseconds = address.picoseconds.saturating_sub(early);
            sink.address(TraceAddress {
                picoseconds,
                ..address
            })?;
        }
        let mut done = beats.start;
        for (beat, access) in self.accesses.among(beats.clone()) {
            if done < beat {
                sink.timed_beats(bytes(done, beat), &times(done, beat))?;
            }
            done = beat + 1;
            sink.beat(&TraceBeat {
                data: bytes(beat, done),
                used: access.used,
                direction: access.direction,
                picoseconds: access.picoseconds.saturating_sub(early),
            })?;
        }
        sink.timed_beats(bytes(done, beats.end), &times(done, beats.end))
    }

    fn grow(&mut self, size: usize) -> TraceResult<()> {
        self.size += size;
        if self.size > MAX_MIB << 20 {
            return Err(TraceError::new(format!(
                "recommend holds at most {MAX_MIB} MiB of beats in memory, and there are \
                 more; give it a typical part, then check the answer on the whole with compare"
            )));
        }
        Ok(())
    }
}

impl BeatSink for Capture {
    fn beats(&mut self, beats: &[u8]) -> TraceResult<()> {
        self.timed_beats(beats, &[])
    }

    fn timed_beats(&mut self, beats: &[u8], times: &[u64]) -> TraceResult<()> {
        let start = self.traces.last().map_or(0, |trace| trace.end);
        let has_addresses = self.addresses.last().is_some_and(|last| last.0 >= start)
            || self.requests.last().is_some_and(|last| last.0 > start);
        if times.is_empty() && !has_addresses && self.accesses.end().max(self.times.len()) <= start
        {
            self.size -= self.data.len();
            self.sampler.add(beats, &mut self.data);
            return self.grow(self.data.len());
        }
        self.grow(beats.len())?;
        if !times.is_empty() {
            self.times.resize(self.len(), 0);
            self.times.extend_from_slice(times);
        }
        self.data.extend_from_slice(beats);
        Ok(())
    }

    fn address(&mut self, address: TraceAddress) -> TraceResult<()> {
        self.grow(size_of::<(usize, TraceAddress)>())?;
        self.addresses.push((self.len(), address));
        Ok(())
    }

    fn request(&mut self, request: Request) -> TraceResult<()> {
        self.grow(size_of::<(usize, Request)>())?;
        let beat = self.len();
        self.requests.pop_if(|last| last.0 == beat);
        self.requests.push((beat, request));
        Ok(())
    }

    fn set_rate(&mut self, rate: f64) -> TraceResult<()> {
        self.rate = Some(rate);
        Ok(())
    }

    fn mark_incomplete(&mut self) {
        self.is_complete = false;
    }

    fn beat(&mut self, beat: &TraceBeat) -> TraceResult<()> {
        let (earlier, beat_size) = (self.len(), self.beat_size());
        let crossing = Crossing {
            used: beat.used,
            direction: beat.direction,
            picoseconds: beat.picoseconds,
        };
        let size = self.accesses.push(earlier, crossing);
        self.grow(beat_size + size)?;
        self.data.resize((earlier + 1) * beat_size, 0);
        let (older, newest) = self.data.split_at_mut(earlier * beat_size);
        let before = older
            .rchunks(beat_size)
            .next()
            .unwrap_or(&[0; MAX_BUS_BITS as usize / 8]);
        repeat_unused(newest, before, beat.data, beat.used);
        Ok(())
    }

    fn phase(&mut self, name: &str) -> TraceResult<()> {
        self.grow(name.len() + size_of::<(usize, String)>())?;
        self.phases.push((self.len(), name.to_owned()));
        Ok(())
    }
}
