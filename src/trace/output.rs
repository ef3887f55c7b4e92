//! Where the readers put their beats, and their account of how they read them.

use super::{Description, ReadOptions, TraceError, TraceResult, refuse};
use crate::compare::bytes::with_size;
use crate::compare::{
    AddressPer, BitOrder, Comparison, Direction, Request, Schedule, Transfer, carries_bytes,
};
use crate::meter::Bus;

/// Beats are handed on in blocks of about this many bytes, for other cores to run while more are read.
const BLOCK: usize = 1 << 16;

/// Takes a trace's beats, in order. A beat is ceil(width / 8) bytes, least significant first.
pub trait BeatSink {
    /// Whole beats that use the whole bus.
    fn beats(&mut self, beats: &[u8]) -> TraceResult<()>;
    /// The same, with the picoseconds of each, which never go back; or with none.
    fn timed_beats(&mut self, beats: &[u8], _times: &[u64]) -> TraceResult<()> {
        self.beats(beats)
    }
    /// One beat of a memory access.
    fn beat(&mut self, beat: &TraceBeat) -> TraceResult<()> {
        self.beats(beat.data)
    }
    /// The beats that follow belong to a named part of the run.
    fn phase(&mut self, _name: &str) -> TraceResult<()> {
        Ok(())
    }
    /// An address, which comes before the beat that it belongs to.
    fn address(&mut self, _: TraceAddress) -> TraceResult<()> {
        Ok(())
    }
    /// Where in a memory the beats that follow lie.
    fn request(&mut self, _: Request) -> TraceResult<()> {
        Ok(())
    }
    /// Where the program in an image starts.
    fn set_entry(&mut self, _: Entry) {}
    /// The beats a second that the trace's own clock gives, which comes before the first beat.
    fn set_rate(&mut self, _rate: f64) -> TraceResult<()> {
        Ok(())
    }
    /// The trace was cut short.
    fn mark_incomplete(&mut self) {}
}

impl BeatSink for Comparison {
    fn beats(&mut self, beats: &[u8]) -> TraceResult<()> {
        self.count_windows_in_beats();
        Ok(self.push(beats)?)
    }

    fn timed_beats(&mut self, beats: &[u8], times: &[u64]) -> TraceResult<()> {
        Ok(self.push_timed(beats, times)?)
    }

    fn address(&mut self, it: TraceAddress) -> TraceResult<()> {
        Ok(self.push_address(it.direction, it.picoseconds, it.address)?)
    }

    fn request(&mut self, request: Request) -> TraceResult<()> {
        Ok(Comparison::request(self, request)?)
    }

    fn set_rate(&mut self, rate: f64) -> TraceResult<()> {
        Ok(Comparison::set_rate(self, rate)?)
    }

    fn mark_incomplete(&mut self) {
        Comparison::mark_incomplete(self);
    }

    fn beat(&mut self, beat: &TraceBeat) -> TraceResult<()> {
        Ok(self.push_beat(beat.direction, beat.picoseconds, beat.data, beat.used)?)
    }

    fn phase(&mut self, name: &str) -> TraceResult<()> {
        Ok(Comparison::phase(self, name)?)
    }
}

/// A beat that has a direction, and may leave bytes of the bus unused.
pub struct TraceBeat<'a> {
    /// All the bus's bytes, least significant first.
    pub data: &'a [u8],
    /// Bit i is set if the beat uses byte i.
    pub used: u128,
    /// Which way it goes.
    pub direction: Direction,
    /// 0 if the trace has no times.
    pub picoseconds: u64,
}

/// What the address lines carry for one beat.
#[derive(Clone, Copy)]
pub struct TraceAddress {
    pub address: u64,
    pub direction: Option<Direction>,
    pub picoseconds: u64,
}

/// The start address of a program.
#[derive(Clone, Copy)]
pub enum Entry {
    Linear(u64),
    /// A segment of the 8086, and an offset in it.
    Segmented(u16, u16),
}

/// What a capture gives with a beat, besides its data.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub picoseconds: Option<u64>,
    pub address: Option<u64>,
    /// Its direction, and the bytes that it uses.
    pub access: Option<(Direction, u128)>,
}

/// How transfers become beats and addresses.
#[derive(Clone, Copy)]
pub struct Slicing {
    pub width: u32,
    pub order: BitOrder,
    /// None if no address is to be sent.
    pub per: Option<AddressPer>,
}

impl Slicing {
    /// `order` and `per` hold unless a flag overrules them.
    pub fn new(
        width: u32,
        order: BitOrder,
        per: AddressPer,
        options: &ReadOptions,
    ) -> TraceResult<Self> {
        if !carries_bytes(width) {
            refuse!(
                "transfers hold whole bytes, so --width must be 1, 2, 4 or a multiple of 8; got {width}"
            );
        }
        Ok(Self {
            width,
            order: options.order(width).unwrap_or(order),
            per: (options.wants_addresses).then_some(options.address_per.unwrap_or(per)),
        })
    }
}

pub(super) struct Output<'a> {
    sink: &'a mut dyn BeatSink,
    beat_size: usize,
    block: Vec<u8>,
    /// The time of the next sample, once the trace has given one, and those of the block's beats.
    now: Option<u64>,
    times: Vec<u64>,
    /// The samples that wait for the rate, and their data.
    held: Option<(Vec<Sample>, Vec<u8>)>,
    /// The rate that the trace gave.
    pub rate: Option<f64>,
    pub is_read_only: bool,
    /// The beats that the sink has had.
    pub beat_count: u64,
    /// The gaps so far in a list of words.
    skipped_words: u64,
    pub description: Description,
}

impl<'a> Output<'a> {
    pub fn new(width: u32, description: Description, sink: &'a mut dyn BeatSink) -> Self {
        Self {
            sink,
            beat_size: width.div_ceil(8) as usize,
            block: Vec::new(),
            now: None,
            times: Vec::new(),
            held: None,
            rate: None,
            is_read_only: false,
            beat_count: 0,
            skipped_words: 0,
            description,
        }
    }

    /// Adds whole beats.
    #[inline(always)]
    pub fn beats(&mut self, beats: &[u8]) -> TraceResult<()> {
        with_size(
            beats.len(),
            #[inline(always)]
            |size| self.block.extend_from_slice(&beats[..size]),
        );
        if self.block.len() >= BLOCK {
            self.flush()?;
        }
        Ok(())
    }

    /// Adds a word of a list, or counts one that has an x or z, which leaves a gap.
    #[inline]
    pub fn number(&mut self, beat: Option<&[u8]>) -> TraceResult<()> {
        let Some(beat) = beat else {
            self.description.unknown_cycles += 1;
            return self.seek_word(self.next_word().saturating_add(1));
        };
        self.beats(beat)
    }

    fn next_word(&self) -> u64 {
        let sent = self.beat_count + (self.block.len() / self.beat_size) as u64;
        self.skipped_words.wrapping_add(sent)
    }

    /// The next word of a list lies at this address, which counts words.
    pub fn seek_word(&mut self, index: u64) -> TraceResult<()> {
        let Some(address) = index.checked_mul(self.beat_size as u64) else {
            refuse!("the word at {index:#x} lies beyond 64-bit addresses; correct it");
        };
        let gap = index.wrapping_sub(self.next_word());
        self.skipped_words = self.skipped_words.wrapping_add(gap);
        match gap {
            0 => Ok(()),
            _ => self.request(Request::seek(address)),
        }
    }

    pub fn set_entry(&mut self, entry: Entry) {
        self.sink.set_entry(entry);
    }

    pub fn beat(&mut self, beat: &TraceBeat) -> TraceResult<()> {
        if self.is_read_only && beat.direction == Direction::Write {
            refuse!(
                "this is a write, and --read-only says that there is none; use --far-end memory"
            );
        }
        self.flush()?;
        self.beat_count += 1;
        self.sink.beat(beat)
    }

    /// Sets the time of the samples that follow, and returns it in picoseconds.
    #[inline]
    pub fn set_time(&mut self, seconds: f64) -> u64 {
        *self
            .now
            .insert(((seconds * 1e12 + 0.5) as u64).max(self.now.unwrap_or(0)))
    }

    /// That time, if the trace has given one.
    #[inline]
    pub fn time(&self) -> Option<u64> {
        self.now
    }

    /// Adds one beat of a capture.
    #[inline(always)]
    pub fn sample(&mut self, data: &[u8], sample: Sample) -> TraceResult<()> {
        if let Some((samples, held)) = &mut self.held {
            samples.push(sample);
            held.extend_from_slice(data);
            return Ok(());
        }
        let picoseconds = sample.picoseconds.unwrap_or(0);
        if let Some(address) = sample.address {
            self.address(TraceAddress {
                address,
                direction: sample.access.map(|(direction, _)| direction),
                picoseconds,
            })?;
        }
        let Some((direction, used)) = sample.access else {
            self.times.extend(sample.picoseconds);
            return self.beats(data);
        };
        if self.beat_count == 0 && sample.picoseconds.is_none() {
            // This tells the sink that there are no times, which a time of 0 would not.
            self.sink.beats(&[])?;
        }
        self.beat(&TraceBeat {
            data,
            used,
            direction,
            picoseconds,
        })
    }

    /// Keeps the samples from the sink until [`Self::release_samples`].
    pub fn hold_samples(&mut self) {
        self.held.get_or_insert_default();
    }

    pub fn is_holding(&self) -> bool {
        self.held.is_some()
    }

    /// Gives the sink the rate, if one was found, and then the samples that waited for it.
    pub fn release_samples(&mut self, rate: Option<f64>) -> TraceResult<()> {
        self.rate = rate;
        rate.map_or(Ok(()), |rate| self.sink.set_rate(rate))?;
        let (samples, data) = self.held.take().unwrap_or_default();
        let mut beats = data.chunks_exact(self.beat_size).zip(samples);
        beats.try_for_each(|(data, sample)| self.sample(data, sample))
    }

    pub fn request(&mut self, request: Request) -> TraceResult<()> {
        self.flush()?;
        self.sink.request(request)
    }

    pub fn address(&mut self, address: TraceAddress) -> TraceResult<()> {
        self.flush()?;
        self.sink.address(address)
    }

    /// Adds the beats of a transfer, as the SystemC link would. `time` has each one's picoseconds.
    /// Returns how many there were.
    pub fn transfer(
        &mut self,
        transfer: &Transfer,
        slicing: Slicing,
        time: impl Fn(u64) -> u64,
    ) -> TraceResult<u64> {
        let direction = transfer.direction;
        self.request(Request::of(transfer))?;
        let beats = transfer.cut(slicing.width, slicing.order, |slice| {
            let picoseconds = time(slice.index as u64);
            if slicing.per.is_some_and(|per| per.sends(slice.index)) {
                self.address(TraceAddress {
                    address: slice.address,
                    direction: Some(direction),
                    picoseconds,
                })?;
            }
            self.beat(&TraceBeat {
                data: slice.data,
                used: slice.used,
                direction,
                picoseconds,
            })
        });
        Ok(beats? as u64)
    }

    /// The same, as soon as the `schedule` has the bus free.
    pub fn scheduled_transfer(
        &mut self,
        given: &Transfer,
        slicing: Slicing,
        bus: &Bus,
        schedule: &mut Schedule,
    ) -> TraceResult<()> {
        let transfer = schedule.place(given);
        let beats = self.transfer(&transfer, slicing, |beat| {
            let passed = transfer.beat_picoseconds.saturating_mul(beat);
            transfer.picoseconds.saturating_add(passed)
        })?;
        schedule.occupy(given, beats as usize);
        schedule.add_command(given, bus, slicing.width);
        Ok(())
    }

    pub fn mark_incomplete(&mut self) {
        self.note("cut short, and read up to its last whole beat");
        self.sink.mark_incomplete();
    }

    /// The trace itself says that it lacks some traffic, and why.
    pub fn mark_incomplete_because(&mut self, reason: &str) {
        self.warn(reason);
        self.sink.mark_incomplete();
    }

    pub fn phase(&mut self, name: &str) -> TraceResult<()> {
        self.flush()?;
        self.sink.phase(name)
    }

    pub fn note(&mut self, note: impl Into<String>) {
        self.description.notes.push(note.into());
    }

    pub fn warn(&mut self, warning: impl Into<TraceError>) {
        self.description.warn(warning);
    }

    /// For formats with no end mark, where this is the only sign of truncation.
    pub fn warn_of_cut(&mut self, line: u64) {
        let message = "the file stops here with no newline; check that it was not cut short";
        self.warn(TraceError::new(message).at_line(line));
    }

    /// Hands on the beats that wait in the block.
    pub fn flush(&mut self) -> TraceResult<()> {
        if !self.block.is_empty() {
            self.beat_count += (self.block.len() / self.beat_size) as u64;
            match self.now {
                Some(_) => self.sink.timed_beats(&self.block, &self.times)?,
                None => self.sink.beats(&self.block)?,
            }
            self.times.clear();
            self.block.clear();
        }
        Ok(())
    }
}
