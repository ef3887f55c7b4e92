//! The memory's lines among a capture's beats.

use std::ops::Range;

use super::Capture;
use super::split::Stretches;
use crate::compare::bytes::byte_mask;
use crate::compare::{PartialLines, Request};
use crate::generate::verilog::least_data_width;
use crate::scheme::{MAX_LINE_BYTES, Scheme};

impl Capture {
    /// The bytes of the longest line that the traffic suits, if it suits one of a beat or more.
    pub(crate) fn longest_line(&self) -> Option<u32> {
        let beat = self.beat_size() as u32;
        let most = |line: u32| match beat.is_power_of_two() {
            true => line.clamp(beat, MAX_LINE_BYTES),
            false => beat,
        };
        let sizes = (self.requests.iter()).filter_map(|(_, request)| Some(request.access()?.size));
        let Some(size) = sizes.max() else {
            let all = byte_mask(0, self.beat_size());
            let is_whole = (self.accesses.among(0..self.len())).all(|(_, it)| it.used & all == all);
            return is_whole.then(|| most(self.line.unwrap_or(1)));
        };
        let size = size.min(MAX_LINE_BYTES.into()).next_power_of_two() as u32;
        let longest = most(self.line.unwrap_or(size).min(size));
        let lines = std::iter::successors(Some(longest), |line| Some(line / 2));
        lines.take_while(|&line| line >= beat).find(|line| {
            let shape = match line == &beat {
                true => format!("stored:bits=8,lanes={beat}"),
                false => format!("stored:bits=8,lanes=1,line={line},map=xor"),
            };
            shape.parse().is_ok_and(|scheme| {
                let partial = self.partial_lines(&scheme);
                let has_adapter = least_data_width(8 * beat, *line) == Some(8 * beat);
                !partial.are_too_many() && (has_adapter || !partial.needs_adapter)
            })
        })
    }

    /// How the transfers lie in the lines of a `stored` scheme.
    pub(crate) fn partial_lines(&self, scheme: &Scheme) -> PartialLines {
        let mut partial = PartialLines::new(scheme, self.width);
        (self.requests.iter()).for_each(|(_, request)| partial.see(request));
        partial
    }

    /// From now on, every stretch that is sent is made of whole lines of so many bytes.
    pub(crate) fn keep_to_lines(&mut self, bytes: u32) {
        self.line_beats = (8 * bytes).div_ceil(self.width) as usize;
    }

    /// The bytes of such a line.
    pub(crate) fn line_size(&self) -> usize {
        self.line_beats * self.width as usize / 8
    }

    /// The bytes of the whole lines in about `size` bytes of the `stretches`.
    pub(crate) fn lines(&self, stretches: &Stretches, size: usize) -> Vec<u8> {
        let mut bytes = Vec::new();
        let beats = 8 * size / self.width as usize;
        for stretch in stretches.thinned(beats, self.line_beats).iter() {
            for (beats, request) in self.pieces(self.whole_lines(stretch)) {
                let offset = (request.first_beat(self.width) % self.line_beats as u64) as usize;
                let first = beats.start + (self.line_beats - offset) % self.line_beats;
                let end = beats.end - beats.end.saturating_sub(first) % self.line_beats;
                (self.order).join(self.bytes(first.min(end)..end), self.width, &mut bytes);
            }
        }
        bytes
    }

    /// Moves both ends back to the start of their lines, unless that leaves no beat.
    pub(super) fn whole_lines(&self, beats: &Range<usize>) -> Range<usize> {
        let [start, end] = [beats.start, beats.end].map(|beat| self.line_start(beat));
        start..if end > start { end } else { beats.end }
    }

    /// The first beat of the line that holds a beat. The end of the capture stays where it is.
    pub(super) fn line_start(&self, beat: usize) -> usize {
        let (first, request) = self.requests[self.request_of(beat)];
        let number = (request.first_beat(self.width)).wrapping_add((beat - first) as u64);
        beat - (beat - first).min((number % self.line_beats as u64) as usize)
    }

    /// Cuts `beats` where a request comes, and gives each piece the request that it starts with.
    pub(super) fn pieces(
        &self,
        beats: Range<usize>,
    ) -> impl Iterator<Item = (Range<usize>, Request)> {
        let requests = &self.requests[self.request_of(beats.start)..];
        let ends = (requests.iter().skip(1).map(|next| next.0)).chain([usize::MAX]);
        let requests = requests.iter().take_while(move |it| it.0 < beats.end);
        requests.zip(ends).map(move |(&(first, request), end)| {
            let skipped = beats.start.saturating_sub(first) as u64;
            let bytes = skipped * u64::from(self.width) / 8;
            let request = match skipped {
                0 => request,
                _ => Request::seek(request.address.wrapping_add(bytes)),
            };
            (first.max(beats.start)..end.min(beats.end), request)
        })
    }

    /// The place of the last request at or before a beat. Each trace starts with one.
    fn request_of(&self, beat: usize) -> usize {
        self.requests.partition_point(|it| it.0 <= beat) - 1
    }
}
