//! A write-back, write-allocate LRU cache before the bus, which turns accesses into fills and write-backs.

use super::bytes::cut_burst;
use super::{Direction, Transfer};
use crate::compare::Comparison;
use crate::compare::report::CacheReport;
use crate::error::{Cause, Result};
use crate::heap;
use crate::meter::{bad_figure, each_figure};

const MAX_SIZE: usize = 64 << 20;
const MAX_WAYS: usize = 1024;

/// Fills a line from the memory at an address, and returns the number of bytes that it got.
type ReadLine<'a> = &'a mut dyn FnMut(u64, &mut [u8]) -> usize;

pub(in crate::compare) struct Cache {
    /// Its shape, and what has happened in it.
    pub report: CacheReport,
    /// Set after set.
    ways: Vec<Way>,
    /// A line for each of those. The memory takes every write at once, but not always before the next
    /// write-back.
    bytes: Vec<u8>,
}

#[derive(Clone, Copy, Default)]
struct Way {
    address: u64,
    /// The number of the last look-up that found it, or 0 if it is empty.
    last_use: u64,
    is_dirty: bool,
}

impl Cache {
    fn new(text: &str) -> Result<Self> {
        let (mut size, mut line, mut ways) = (0, 32, 4);
        each_figure(text, |figure, quantity| {
            let places = [
                ("size", &mut size),
                ("line", &mut line),
                ("ways", &mut ways),
            ];
            let mut places = places.into_iter();
            let found = places.find(|(name, _)| figure.trim().eq_ignore_ascii_case(name));
            let (_, place) =
                found.ok_or_else(|| bad_figure(figure, "is not size, line or ways"))?;
            *place = number(quantity)
                .ok_or_else(|| bad_figure(quantity, "is not a whole number, as in 32 or 8KiB"))?;
            Ok(())
        })?;
        let rule = if !line.is_power_of_two() || !(4..=4096).contains(&line) {
            "a cache's line must be a power of two, from 4 to 4096 bytes"
        } else if !(1..=MAX_WAYS).contains(&ways) {
            "a cache must have 1 to 1024 ways"
        } else if !(1..=MAX_SIZE).contains(&size) || !size.is_multiple_of(line * ways) {
            "a cache needs a size of up to 64 MiB that is a multiple of line times ways, as in size=8KiB,line=32,ways=4"
        } else {
            return Ok(Self {
                report: CacheReport {
                    size,
                    line,
                    ways,
                    ..CacheReport::default()
                },
                ways: heap::zeros(size / line)?,
                bytes: heap::zeros(size)?,
            });
        };
        Err(Cause::Argument(rule).into())
    }

    /// Looks up each line in which the access uses a byte, and returns the beats that the misses take.
    fn access(&mut self, bus: &mut Comparison, access: &Transfer, read: ReadLine) -> Result<usize> {
        let (line, mut beats) = (self.report.line, 0);
        let first = (access.address % line as u64) as usize;
        let burst_size = if access.streams() {
            access.streaming_width
        } else {
            usize::MAX
        };
        let is_enabled = |at: usize| {
            let enables = access.byte_enables;
            enables.is_empty() || enables[at % enables.len()] != 0
        };
        let mut done = 0;
        for burst in access.data.chunks(burst_size) {
            let mut address = access.address - first as u64;
            for (places, bytes) in cut_burst(burst, first, line) {
                if (done..done + bytes.len()).any(is_enabled) {
                    let way = match self.find(address) {
                        Ok(way) => way,
                        Err(way) => {
                            beats = self.replace(way, address, bus, access, beats, read)?;
                            way
                        }
                    };
                    if access.direction == Direction::Write {
                        self.set_dirty(way, true);
                        let pairs = self.bytes[way * line..][places].iter_mut().zip(bytes);
                        for ((old, new), at) in pairs.zip(done..) {
                            *old = if is_enabled(at) { *new } else { *old };
                        }
                    }
                }
                (address, done) = (address.wrapping_add(line as u64), done + bytes.len());
            }
        }
        Ok(beats)
    }

    /// The way that holds the line at `address`, or else the one that is to take it.
    fn find(&mut self, address: u64) -> std::result::Result<usize, usize> {
        let report = &mut self.report;
        let sets = (self.ways.len() / report.ways) as u64;
        let start = (address / report.line as u64 % sets) as usize * report.ways;
        let (set, ways) = (start..start + report.ways, &mut self.ways);
        let hit = set
            .clone()
            .find(|&way| ways[way].last_use > 0 && ways[way].address == address);
        let oldest = || set.min_by_key(|&way| ways[way].last_use).unwrap_or(start);
        let found = hit.ok_or_else(oldest);
        report.count(found.is_ok());
        ways[found.unwrap_or_else(|way| way)].last_use = report.hits + report.misses;
        found
    }

    /// Writes a way's line back if it is dirty, and fills the way. That follows the `beats` that the
    /// access has taken so far, and their new number is returned.
    fn replace(
        &mut self,
        way: usize,
        address: u64,
        bus: &mut Comparison,
        access: &Transfer,
        mut beats: usize,
        read: ReadLine,
    ) -> Result<usize> {
        let old = self.ways[way];
        self.ways[way].address = address;
        self.set_dirty(way, false);
        let bytes = &mut self.bytes[way * self.report.line..][..self.report.line];
        let send = |bus: &mut Comparison, beats: usize, direction, address, data: &[u8]| {
            let waited = access.beat_picoseconds.saturating_mul(beats as u64);
            bus.transfer(&Transfer {
                picoseconds: access.picoseconds.saturating_add(waited),
                beat_picoseconds: access.beat_picoseconds,
                ..Transfer::new(direction, address, data)
            })
        };
        if old.is_dirty {
            self.report.write_backs += 1;
            beats += send(bus, beats, Direction::Write, old.address, bytes)?;
        }
        bytes.fill(0);
        if read(address, bytes) < bytes.len() {
            bus.mark_incomplete_because(
                "The memory did not give all the bytes of some lines, and the cache took zeros.",
            )?;
        }
        Ok(beats + send(bus, beats, Direction::Read, address, bytes)?)
    }

    fn set_dirty(&mut self, way: usize, is_dirty: bool) {
        let was_dirty = std::mem::replace(&mut self.ways[way].is_dirty, is_dirty);
        self.report.dirty_lines =
            self.report.dirty_lines + u64::from(is_dirty) - u64::from(was_dirty);
    }
}

/// A number of bytes or ways. A cache's kilobyte is 1,024 bytes, however it is spelt.
fn number(text: &str) -> Option<usize> {
    let text = text.trim();
    let (digits, unit) = text.split_at(
        text.find(|c: char| !c.is_ascii_digit())
            .unwrap_or(text.len()),
    );
    let units: [&[&str]; 3] = [&["", "B"], &["KiB", "KB", "K"], &["MiB", "MB", "M"]];
    let is_unit = |name: &&str| unit.trim().eq_ignore_ascii_case(name);
    let power = units.iter().position(|names| names.iter().any(is_unit))?;
    Some(
        digits
            .parse::<usize>()
            .ok()?
            .saturating_mul(1 << (10 * power)),
    )
}

impl Comparison {
    /// Puts a cache before [`Self::transfer_cached`], before the first beat.
    pub(crate) fn set_cache(&mut self, text: &str) -> Result<()> {
        self.check_unstarted()?;
        self.cache = Some(Cache::new(text)?);
        Ok(())
    }

    /// Adds the transfers that an access makes the cache send, and returns their beats.
    pub(crate) fn transfer_cached(&mut self, access: &Transfer, read: ReadLine) -> Result<usize> {
        let Some(mut cache) = self.cache.take() else {
            return self.transfer(access);
        };
        let beats = cache.access(self, access, read);
        self.cache = Some(cache);
        beats
    }
}
