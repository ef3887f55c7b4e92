//! Counting what words do to a bus, and pricing it.

#[cfg(feature = "std")]
mod bus;
mod counts;
#[cfg(feature = "std")]
mod energy;
#[cfg(feature = "std")]
mod figures;
#[cfg(feature = "std")]
mod preset;
#[cfg(feature = "std")]
mod prices;
#[cfg(feature = "std")]
mod quantity;
mod scan;
#[cfg(feature = "std")]
mod serial;
#[cfg(feature = "std")]
pub(crate) use serial::Serial;

use core::fmt;

use crate::error::{Cause, ErrorKind, Result};
use crate::kernel::{Backend, Element, as_bytes, as_bytes_mut};
use crate::memory::{Memory, Supply};
use crate::scheme::{Layout, Scheme, store, whole_beats};
#[cfg(feature = "std")]
pub use bus::Bus;
pub use counts::Counts;
#[cfg(feature = "std")]
pub use energy::Energy;
#[cfg(feature = "std")]
pub use prices::Prices;
#[cfg(feature = "std")]
pub(crate) use quantity::{JOULES, METRES, Si, Unit, VOLTS};
#[cfg(feature = "tools")]
pub(crate) use quantity::{RATE, SECONDS};
#[cfg(feature = "std")]
pub(crate) use {figures::bad as bad_figure, figures::each_figure, preset::Idle};

/// Counts the edges and levels of a stream of words, starting from the scheme's rest.
///
/// ```
/// let mut meter = lpbus::Meter::new(&"raw:bits=8".parse()?)?;
/// meter.count(&[0x0fu8, 0xf0])?;
/// assert_eq!((meter.counts().rises, meter.counts().falls), (8, 4));
/// assert_eq!(meter.histogram(), [0, 0, 0, 0, 1, 0, 0, 0, 1]);
/// # Ok::<(), lpbus::Error>(())
/// ```
pub struct Meter<'a> {
    scheme: Scheme,
    counts: Counts,
    /// The last beat's bytes, then the histogram, then the toggles of each wire.
    memory: Memory<'a>,
    backend: Backend,
}

impl<'a> Meter<'a> {
    /// Builds a meter on the heap, for the words of `scheme`.
    #[cfg(feature = "std")]
    pub fn new(scheme: &Scheme) -> Result<Self> {
        Self::accept(scheme)?;
        let mut meter = Self::unfinished(scheme.clone());
        meter.finish(Supply::Heap).map(|()| meter)
    }

    /// Builds a meter in the caller's memory, of at least [`Meter::memory`] elements.
    pub fn in_memory(scheme: &Scheme, memory: &'a mut [u64]) -> Result<Self> {
        Self::accept(scheme)?;
        let supply = Supply::borrow(memory, Self::memory(scheme))?;
        let mut meter = Self::unfinished(scheme.clone());
        meter.finish(supply).map(|()| meter)
    }

    /// The number of `u64` that [`Meter::in_memory`] takes.
    pub fn memory(scheme: &Scheme) -> usize {
        columns(scheme.words()) + 2 * scheme.bus_wires() as usize + 1
    }

    /// Refuses a scheme whose beats are not what its wires carry.
    #[inline(always)]
    pub(crate) fn accept(scheme: &Scheme) -> Result<()> {
        if (scheme.plan.width()).is_some_and(|width| width != scheme.bus_bits()) {
            let reason = "a meter counts whole beats, and this width is narrower; count the stored bytes, in the order that they are sent, with a raw scheme of that width";
            return Err(Cause::Unsupported(reason).into());
        }
        Ok(())
    }

    /// Building takes two steps, so that the C layer can take the second in the handle's block.
    pub(crate) fn unfinished(scheme: Scheme) -> Self {
        Self {
            scheme,
            counts: Counts::default(),
            memory: Memory::EMPTY,
            backend: Backend::best(false),
        }
    }

    #[cfg(feature = "ffi")]
    pub(crate) fn scheme_mut(&mut self) -> &mut Scheme {
        &mut self.scheme
    }

    pub(crate) fn finish(&mut self, mut supply: Supply<'a>) -> Result<()> {
        self.memory = supply.take(Self::memory(&self.scheme))?;
        self.reset();
        Ok(())
    }

    /// The scheme whose words it counts.
    pub fn scheme(&self) -> &Scheme {
        &self.scheme
    }

    /// Forgets all counts and goes back to rest.
    pub fn reset(&mut self) {
        self.counts = Counts::default();
        self.memory.fill(0);
        let (layout, rest) = (self.scheme.words(), self.scheme.rest());
        let lanes = as_bytes_mut(&mut self.memory).chunks_exact_mut(layout.lane_size());
        lanes
            .take(layout.lanes() as usize)
            .for_each(|lane| store(lane, rest));
    }

    /// Counts whole beats, laid out as [`Scheme::words`] says, and returns their number. Any
    /// levels are counted, whether or not the scheme sends them.
    ///
    /// After a word with ones above its wires, the beats before [`crate::Error::beat`] are counted.
    pub fn count<W: Element>(&mut self, words: &[W]) -> Result<usize> {
        self.scheme.words().check_element::<W>()?;
        self.count_bytes(as_bytes(words))
    }

    /// [`Meter::count`] for words given as their bytes in memory, at any alignment.
    pub fn count_bytes(&mut self, words: &[u8]) -> Result<usize> {
        let layout = self.scheme.words();
        let beats = whole_beats(words.len(), layout.beat_size())?;
        let checked = layout.check_beats(words, ErrorKind::Word);
        let good = checked
            .err()
            .and_then(|error| error.beat())
            .unwrap_or(beats);
        let (mut counts, wires) = (self.counts, self.scheme.bus_wires());
        self.scan(words, good, |edges, beats| {
            counts.add(&Counts::of(edges.totals(0..beats), wires))
        });
        self.counts = counts;
        checked.map(|()| beats)
    }

    /// The totals so far.
    pub fn counts(&self) -> Counts {
        self.counts
    }

    /// Element `n` is the number of beats with `n` toggles, from none to every wire of the bus.
    pub fn histogram(&self) -> &[u64] {
        let start = columns(self.scheme.words());
        let end = start + self.scheme.bus_wires() as usize + 1;
        self.memory.get(start..end).unwrap_or_default()
    }

    /// The toggles of each wire of the bus.
    pub fn wire_toggles(&self) -> &[u64] {
        let start = self
            .memory
            .len()
            .wrapping_sub(self.scheme.bus_wires() as usize);
        self.memory.get(start..).unwrap_or_default()
    }

    /// The words of the last beat, or of rest.
    #[cfg(feature = "std")]
    pub(crate) fn levels(&self) -> &[u8] {
        &as_bytes(&self.memory)[..self.scheme.words().beat_size()]
    }

    /// Moves the wires to one beat's `words`, and counts nothing.
    #[cfg(feature = "std")]
    pub(crate) fn set_levels(&mut self, words: &[u8]) {
        as_bytes_mut(&mut self.memory)[..words.len()].copy_from_slice(words);
    }
}

impl fmt::Debug for Meter<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "Meter({}, {:?})", self.scheme, self.counts)
    }
}

fn columns(layout: Layout) -> usize {
    layout.beat_size().div_ceil(8)
}

#[cfg(all(test, feature = "std"))]
mod tests {
    use super::*;

    /// The other tests judge the best back end, and this one holds the portable one to it.
    #[test]
    fn the_portable_path_counts_the_same() {
        let mut rng = fastrand::Rng::with_seed(5);
        for (bits, lanes) in [
            (8, 1),
            (8, 2),
            (8, 3),
            (16, 2),
            (8, 5),
            (64, 1),
            (32, 4),
            (64, 4),
            (8, 4),
            (32, 7),
            (64, 6),
        ] {
            let scheme: Scheme = format!("raw:bits={bits},lanes={lanes}").parse().unwrap();
            let mut words = vec![0; 4001 * scheme.words().beat_size()];
            rng.fill(&mut words);
            // Every wire toggles in every beat of a block, which is the most that a counter must hold.
            let beats = words.chunks_mut(scheme.words().beat_size()).take(2000);
            (beats.zip([0xff, 0].repeat(1000))).for_each(|(beat, level)| beat.fill(level));
            let [best, portable] = [Backend::best(false), Backend::PORTABLE].map(|backend| {
                let mut meter = Meter::new(&scheme).unwrap();
                meter.backend = backend;
                assert_eq!(meter.count_bytes(&words), Ok(4001));
                (meter.counts(), meter.memory.to_vec())
            });
            assert!(best.0.total_toggles > 0);
            assert_eq!(best, portable, "{scheme}");
        }
    }
}
