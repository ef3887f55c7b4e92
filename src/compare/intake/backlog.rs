//! Beats that wait to be run, and the tags that say where their counts go.

use std::ops::RangeInclusive;

use super::bytes::{ByteMask, byte_mask, repeat_unused, with_size};
use super::gaps::Gaps;
use super::request::{Request, Requests};
use crate::code::low_mask;
use crate::compare::Direction;
use crate::error::Result;
use crate::heap;

/// The most beats that wait, and that a trial takes at once.
pub(crate) const BATCH_BEATS: usize = 2048;

/// Where the counts of a beat go. Whether it is a read is kept apart, so that reads and writes in
/// turn still make long spans.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Tag {
    pub phase: u16,
    pub has_direction: bool,
    pub window: u32,
}

/// Each phase has this many accounts: beats with no direction, reads, and writes.
pub(crate) const ACCOUNTS: usize = 3;

impl Tag {
    pub(crate) fn new(phase: usize, direction: Option<Direction>, window: usize) -> Self {
        Self {
            phase: phase as u16,
            has_direction: direction.is_some(),
            window: window as u32,
        }
    }

    /// Which of a phase's accounts holds a direction.
    pub(crate) fn offset(direction: Option<Direction>) -> usize {
        match direction {
            None => 0,
            Some(Direction::Read) => 1,
            Some(Direction::Write) => 2,
        }
    }

    pub(crate) fn account(self, direction: Option<Direction>) -> usize {
        ACCOUNTS * usize::from(self.phase) + Self::offset(direction)
    }

    pub(crate) fn span(self, beats: usize) -> Span {
        Span { tag: self, beats }
    }
}

/// Consecutive beats with the same tag.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub tag: Tag,
    pub beats: usize,
}

/// The time of a beat, and the time from each beat to the next, in picoseconds.
#[derive(Clone, Copy)]
pub(crate) struct Pace {
    pub now: u64,
    pub step: u64,
}

impl Pace {
    pub(crate) fn stopped(now: u64) -> Self {
        Self { now, step: 0 }
    }

    #[inline]
    pub(crate) fn after(self, beats: usize) -> Self {
        let passed = self.step.saturating_mul(beats as u64);
        Self {
            now: self.now.saturating_add(passed),
            ..self
        }
    }
}

/// What a batch notes about the beats that it is given, besides their data.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub tag: Tag,
    pub is_read: bool,
    pub pace: Pace,
}

/// One beat, for the files.
pub(crate) struct FileBeat<'a> {
    pub is_read: bool,
    pub picoseconds: u64,
    /// The whole bus; a byte that is not used is as it was before.
    pub data: &'a [u8],
    pub used: ByteMask,
    pub follows_gap: bool,
}

/// Beats for the trials to process.
#[derive(Clone, Copy)]
pub(crate) struct Beats<'a> {
    pub data: &'a [u8],
    /// Laid out as `data`, with ones in the bytes that are used, unless all are.
    pub used: Option<&'a [u8]>,
    /// For each beat, 1 if it is a read and 0 if not; may be empty if none has a direction.
    pub is_read: &'a [u8],
    pub spans: &'a [Span],
    /// The picoseconds for which the bus was idle before each beat, if that matters on this bus. The
    /// beats are then at most one batch.
    pub idle: &'a [u64],
    /// Each request, after the number of beats before it, if a trial needs them. The same holds then.
    pub requests: &'a [(usize, Request)],
}

/// Waiting beats. All of its memory is taken at the start.
pub(crate) struct Backlog {
    width: u32,
    beat_size: usize,
    /// The beat before the first, for the bytes that a beat repeats, and then the beats.
    data: Vec<u8>,
    beats: usize,
    /// So many of them are counted in `spans`. The others belong to the last span.
    counted: usize,
    /// All ones, but for a zero at each byte that its beat does not use.
    used: Vec<u8>,
    has_unused: bool,
    is_read: Vec<u8>,
    spans: Vec<Span>,
    /// Each beat's time, if a file or the gaps need it.
    times: Option<Vec<u64>>,
    /// What finds the gaps, and the idle time before each beat.
    gaps: Option<(Gaps, Vec<u64>)>,
    requests: Option<Requests>,
    /// So many beats fill it.
    most: usize,
    opening: Opening,
}

/// The beats that are known to belong to the last span, and so need no tag worked out.
struct Opening {
    /// They end when so many wait.
    end: usize,
    /// The bytes of the beats that wait.
    at: usize,
    times: [u64; 2],
    has_direction: bool,
    /// Of 8 bytes from a beat's first, those that are not its own.
    beyond: u64,
}

impl Backlog {
    pub(crate) fn new(width: u32) -> Result<Self> {
        let beat_size = width.div_ceil(8) as usize;
        let data = heap::zeros((1 + BATCH_BEATS) * beat_size + size_of::<u64>())?;
        let mut batch = Self {
            width,
            beat_size,
            data,
            beats: 0,
            counted: 0,
            used: heap::zeros(BATCH_BEATS * beat_size + size_of::<u64>())?,
            has_unused: false,
            is_read: heap::zeros(BATCH_BEATS)?,
            spans: heap::room(BATCH_BEATS)?,
            times: None,
            gaps: None,
            requests: None,
            most: BATCH_BEATS,
            opening: Opening {
                end: 0,
                at: 0,
                times: [0; 2],
                has_direction: false,
                beyond: !low_mask(8 * beat_size.min(8) as u32),
            },
        };
        batch.used.fill(u8::MAX);
        Ok(batch)
    }

    pub(crate) fn beat_size(&self) -> usize {
        self.beat_size
    }

    pub(crate) fn keep_times(&mut self) -> Result<()> {
        self.times = Some(heap::zeros(BATCH_BEATS)?);
        Ok(())
    }

    #[cfg(feature = "tools")]
    pub(crate) fn keeps_times(&self) -> bool {
        self.times.is_some()
    }

    /// Notes the gaps between beats that go at this rate.
    pub(crate) fn find_gaps(&mut self, rate: f64) -> Result<()> {
        self.gaps = Some((Gaps::new(rate), heap::zeros(BATCH_BEATS)?));
        self.keep_times()
    }

    fn idle(&self) -> &[u64] {
        (self.gaps.as_ref()).map_or(&[], |(_, idle)| &idle[..self.beats])
    }

    /// Keeps the requests, and ends no batch within a `group` of beats, which is a power of two.
    pub(crate) fn keep_requests(&mut self, group: usize) -> Result<()> {
        let earlier = self.requests.as_ref().map_or(1, |it| it.group);
        self.requests = Some(Requests {
            list: heap::room(BATCH_BEATS + 1)?,
            group: group.max(earlier),
            offset: 0,
        });
        Ok(())
    }

    pub(crate) fn keeps_requests(&self) -> bool {
        self.requests.is_some()
    }

    /// Says which beat of the memory the next one is.
    pub(crate) fn align(&mut self, first_beat: u64) {
        if let Some(requests) = &mut self.requests {
            requests.align(self.beats, first_beat);
            self.most = BATCH_BEATS - requests.offset;
        }
    }

    pub(crate) fn request(&mut self, request: Request) {
        (self.requests.iter_mut()).for_each(|it| it.push(self.beats, request));
    }

    /// Whether no beat has come since the last request.
    pub(crate) fn awaits_beat(&self) -> bool {
        let last = self.requests.as_ref().and_then(|it| it.list.last());
        last.is_some_and(|last| last.0 == self.beats)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.beats == 0
    }

    /// How many more beats fit.
    pub(crate) fn room(&self) -> usize {
        self.most.saturating_sub(self.beats)
    }

    /// Each two windows have become one.
    pub(crate) fn merge_windows(&mut self) {
        self.close();
        self.spans.iter_mut().for_each(|span| span.tag.window /= 2);
    }

    /// Adds a beat, of which only the `used` bytes are read.
    #[inline]
    pub(crate) fn push(&mut self, entry: Entry, data: &[u8], used: ByteMask) {
        let all = byte_mask(0, self.beat_size);
        if used & all == all {
            return self.push_whole(entry, data, 1);
        }
        let (previous, rest) =
            self.data[self.beats * self.beat_size..].split_at_mut(self.beat_size);
        repeat_unused(rest, previous, data, used);
        let marks = &mut self.used[self.beats * self.beat_size..][..self.beat_size];
        for (at, mark) in marks.iter_mut().enumerate() {
            *mark = if used >> at & 1 == 1 { u8::MAX } else { 0 };
        }
        self.has_unused = true;
        self.note(entry, 1);
    }

    /// Says that up to `beats` more beats have the tag of the last, if they come at `times`. That
    /// holds until [`Backlog::close`], or a beat that is not [`Backlog::extend`]'s.
    pub(crate) fn open(&mut self, beats: usize, times: RangeInclusive<u64>) {
        if let Some(last) = self.spans.last()
            && self.beat_size <= size_of::<u64>()
            && self.times.is_none()
            && self.requests.is_none()
        {
            self.opening.end = self.beats + beats.min(self.room());
            self.opening.at = self.beats * self.beat_size;
            self.opening.times = times.into_inner().into();
            self.opening.has_direction = last.tag.has_direction;
        }
    }

    #[inline]
    pub(crate) fn close(&mut self) {
        if let Some(last) = self.spans.last_mut() {
            last.beats += self.beats - self.counted;
        }
        (self.counted, self.opening.end) = (self.beats, 0);
    }

    /// Whether such a beat may be given to [`Backlog::extend`].
    #[inline(always)]
    pub(crate) fn is_open(&self, direction: Option<Direction>, picoseconds: u64) -> bool {
        let Opening {
            end,
            times: [first, last],
            has_direction,
            ..
        } = self.opening;
        self.beats < end
            && (first..=last).contains(&picoseconds)
            && has_direction == direction.is_some()
    }

    /// Adds a beat to the last span. `used` has ones in the bytes that `number` gives.
    #[inline(always)]
    pub(crate) fn extend(&mut self, direction: Option<Direction>, number: u64, used: u64) {
        let (beat, size, at) = (self.beats, self.beat_size, self.opening.at);
        (self.beats, self.opening.at) = (beat + 1, at + size);
        // Nothing here is ever out of range. Without a way to panic, callers need no stack frame.
        let before = eight(&mut self.data, at).map_or(0, |bytes| u64::from_le_bytes(*bytes));
        if let Some(bytes) = eight(&mut self.data, at + size) {
            *bytes = (before & !used | number).to_le_bytes();
        }
        if let Some(is_read) = self.is_read.get_mut(beat) {
            *is_read = u8::from(direction == Some(Direction::Read));
        }
        let marks = used | self.opening.beyond;
        if marks != u64::MAX
            && let Some(bytes) = eight(&mut self.used, at)
        {
            (*bytes, self.has_unused) = (marks.to_le_bytes(), true);
        }
    }

    /// Adds beats that use every byte.
    #[inline(always)]
    pub(crate) fn push_whole(&mut self, entry: Entry, data: &[u8], beats: usize) {
        let room = &mut self.data[(1 + self.beats) * self.beat_size..];
        with_size(
            data.len(),
            #[inline(always)]
            |size| room[..size].copy_from_slice(&data[..size]),
        );
        self.note(entry, beats);
    }

    #[inline(always)]
    fn note(&mut self, entry: Entry, beats: usize) {
        self.close();
        self.is_read[self.beats..][..beats].fill(entry.is_read.into());
        if let Some(times) = &mut self.times {
            for (beat, time) in times[self.beats..][..beats].iter_mut().enumerate() {
                *time = entry.pace.after(beat).now;
                if let Some((gaps, idle)) = &mut self.gaps {
                    idle[self.beats + beat] = gaps.before(*time);
                }
            }
        }
        self.beats += beats;
        self.counted = self.beats;
        match self.spans.last_mut() {
            Some(last) if last.tag == entry.tag => last.beats += beats,
            _ => self.spans.push(entry.tag.span(beats)),
        }
    }

    /// The beats one by one; none unless their times are kept.
    pub(crate) fn each(&self) -> impl Iterator<Item = FileBeat<'_>> {
        let times = self.times.iter().flatten().take(self.beats).enumerate();
        let with_byte = |used: ByteMask, &mark: &u8| used << 1 | ByteMask::from(mark != 0);
        times.map(move |(index, &picoseconds)| FileBeat {
            is_read: self.is_read[index] == 1,
            picoseconds,
            data: &self.data[(1 + index) * self.beat_size..][..self.beat_size],
            used: self.used[index * self.beat_size..][..self.beat_size]
                .iter()
                .rfold(0, with_byte),
            follows_gap: self.idle().get(index) > Some(&0),
        })
    }

    pub(crate) fn beats(&mut self) -> Beats<'_> {
        self.close();
        let size = self.beats * self.beat_size;
        if self.has_unused && !self.width.is_multiple_of(8) {
            for beat in self.used[..size].chunks_exact_mut(self.beat_size) {
                beat[self.beat_size - 1] &= low_mask(self.width % 8) as u8;
            }
        }
        Beats {
            data: &self.data[self.beat_size..][..size],
            used: self.has_unused.then(|| &self.used[..size]),
            is_read: &self.is_read,
            spans: &self.spans,
            idle: self.idle(),
            requests: self.requests.as_ref().map_or(&[], |it| &it.list),
        }
    }

    pub(crate) fn clear(&mut self) {
        let last = self.beats * self.beat_size;
        self.data.copy_within(last..last + self.beat_size, 0);
        if std::mem::take(&mut self.has_unused) {
            self.used[..last].fill(u8::MAX);
        }
        if let Some(requests) = &mut self.requests {
            requests.clear(self.beats);
            self.most = BATCH_BEATS - requests.offset;
        }
        self.spans.clear();
        self.beats = 0;
        self.close();
    }

    /// Remembers a beat that went to the trials directly, while none was waiting.
    pub(crate) fn hold(&mut self, beat: &[u8]) {
        self.data[..self.beat_size].copy_from_slice(beat);
    }
}

#[inline(always)]
fn eight(bytes: &mut [u8], at: usize) -> Option<&mut [u8; 8]> {
    bytes.get_mut(at..)?.first_chunk_mut()
}
