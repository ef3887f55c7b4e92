//! Copies of beats, for other threads to run while more are taken in.

use std::ops::Range;

use super::backlog::{BATCH_BEATS, Beats, Span};
use super::request::Request;
use crate::error::Result;
use crate::heap;

/// A chunk holds about this many bytes of data: enough that waking a thread costs little beside it.
pub(crate) const CHUNK_SIZE: usize = 1 << 16;
const MOST_PARTS: usize = 256;

/// All of its memory is taken at the start.
pub(crate) struct Chunk {
    beat_size: usize,
    parts: Vec<Part>,
    data: Vec<u8>,
    used: Vec<u8>,
    is_read: Vec<u8>,
    spans: Vec<Span>,
    idle: Vec<u64>,
    requests: Vec<(usize, Request)>,
}

/// Where the fields of one [`Beats`] lie.
struct Part {
    data: Range<usize>,
    used: Option<Range<usize>>,
    is_read: Range<usize>,
    spans: Range<usize>,
    idle: Range<usize>,
    requests: Range<usize>,
}

impl Chunk {
    /// An empty chunk has room for so many beats, in up to [`BATCH_BEATS`] spans.
    pub(crate) fn most_beats(beat_size: usize) -> usize {
        (CHUNK_SIZE / beat_size).next_multiple_of(BATCH_BEATS)
    }

    pub(crate) fn new(beat_size: usize) -> Result<Self> {
        let beats = Self::most_beats(beat_size);
        Ok(Self {
            beat_size,
            parts: heap::room(MOST_PARTS)?,
            data: heap::room(beats * beat_size)?,
            used: heap::room(beats * beat_size)?,
            is_read: heap::room(beats)?,
            spans: heap::room(2 * BATCH_BEATS)?,
            idle: heap::room(beats)?,
            requests: heap::room(2 * BATCH_BEATS)?,
        })
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.parts.is_empty()
    }

    pub(crate) fn has_room_for(&self, beats: &Beats) -> bool {
        self.parts.len() < MOST_PARTS
            && self.data.len() + beats.data.len() <= self.data.capacity()
            && self.spans.len() + beats.spans.len() <= self.spans.capacity()
            && self.requests.len() + beats.requests.len() <= self.requests.capacity()
    }

    pub(crate) fn add(&mut self, beats: &Beats) {
        let count = beats.is_read.len().min(beats.data.len() / self.beat_size);
        self.parts.push(Part {
            data: append(&mut self.data, beats.data),
            used: beats.used.map(|used| append(&mut self.used, used)),
            is_read: append(&mut self.is_read, &beats.is_read[..count]),
            spans: append(&mut self.spans, beats.spans),
            idle: append(&mut self.idle, beats.idle),
            requests: append(&mut self.requests, beats.requests),
        });
    }

    pub(crate) fn each(&self) -> impl Iterator<Item = Beats<'_>> {
        self.parts.iter().map(|part| Beats {
            data: &self.data[part.data.clone()],
            used: part.used.clone().map(|used| &self.used[used]),
            is_read: &self.is_read[part.is_read.clone()],
            spans: &self.spans[part.spans.clone()],
            idle: &self.idle[part.idle.clone()],
            requests: &self.requests[part.requests.clone()],
        })
    }

    pub(crate) fn clear(&mut self) {
        self.parts.clear();
        self.data.clear();
        self.used.clear();
        self.is_read.clear();
        self.spans.clear();
        self.idle.clear();
        self.requests.clear();
    }
}

fn append<T: Copy>(list: &mut Vec<T>, items: &[T]) -> Range<usize> {
    list.extend_from_slice(items);
    list.len() - items.len()..list.len()
}
