//! What encoders, decoders and ports share: their options, their memory and their lanes' state.

use core::num::NonZeroU8;

use super::enables::Enables;
use super::state::{Counters, LANE_WORDS, Sizes, State};
use crate::code::Word;
use crate::error::{ErrorKind, Result};
use crate::kernel::{HOSTED, Ranker};
use crate::memory::{Memory, Supply};
use crate::scheme::{LaneCoder, Masks, Profile, Scheme};

/// What an encoder, a decoder or a port takes besides its scheme.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options<'a> {
    /// The profile that the scheme names, if it names one.
    pub profile: Option<Profile<'a>>,
    /// Leave the vector registers alone. The words are the same.
    pub no_simd: bool,
}

impl<'a> From<Profile<'a>> for Options<'a> {
    fn from(profile: Profile<'a>) -> Self {
        Self {
            profile: Some(profile),
            no_simd: false,
        }
    }
}

/// A scheme and its lanes' state.
pub(super) struct Handle<'a> {
    pub scheme: Scheme,
    pub sizes: Sizes,
    /// Whether the code's kernels can do a whole call, with no state to keep.
    pub is_bare_code: bool,
    /// Whether its lanes are bytes on up to 16 wires, whose rule needs no call. [`LaneCoder::encode`]
    /// says more.
    pub is_leaf: bool,
    /// Whether it is also a single lane, of more than 8 wires.
    pub is_one_leaf: bool,
    /// Whether it suits [`State::in_registers`].
    pub fits_registers: bool,
    /// The fewest beats that pay for starting each step of a block, unless none do.
    pub least_block: Option<NonZeroU8>,
    /// Worked out once, for lanes of up to 32 wires.
    masks: Masks<u32>,
    profile: Option<Profile<'a>>,
    counters: Counters,
    memory: Memory<'a>,
}

impl<'a> Handle<'a> {
    /// The profile must be the scheme's.
    #[inline(always)]
    pub fn unfinished(scheme: Scheme, profile: Option<Profile<'a>>) -> Self {
        Self {
            scheme,
            profile,
            sizes: Sizes::default(),
            is_bare_code: false,
            is_leaf: false,
            is_one_leaf: false,
            fits_registers: false,
            least_block: None,
            masks: Masks::default(),
            counters: Counters::default(),
            memory: Memory::EMPTY,
        }
    }

    /// Takes the memory for the state, which still has to be reset. A handle that holds lanes must keep
    /// their levels, whatever its plan.
    #[inline(always)]
    pub fn finish(&mut self, supply: &mut Supply<'a>, holds_lanes: bool) -> Result<()> {
        let plan = &self.scheme.plan;
        self.sizes = Sizes::of(plan);
        self.fits_registers = matches!(self.sizes.beats(), [1, 2])
            && plan.stride == 1
            && plan.restart.is_none()
            && (HOSTED || !plan.rule.alternates());
        self.is_bare_code = plan.is_bare_code() && self.profile.is_none() && !holds_lanes;
        self.masks = plan.masks();
        self.memory = supply.take(self.sizes.memory())?;
        Ok(())
    }

    /// Says whether all of the handle's kernels have a list of the words.
    #[inline(always)]
    pub fn set_listed(&mut self, is_listed: bool) {
        let plan = &self.scheme.plan;
        let is_narrow = self.sizes.value == 1 && self.sizes.word <= 2 && !plan.is_stored;
        self.is_leaf = HOSTED && is_narrow && (is_listed || plan.rule.codes().is_none());
        self.is_one_leaf = self.is_leaf && matches!(self.sizes.beats(), [1, 2]);
        if HOSTED {
            let words: u32 = match self.is_leaf {
                true => 17,
                false if plan.is_stored => 12,
                false => 5,
            };
            let beats = words.div_ceil(plan.lanes.max(1));
            // A restart ends a block, unless that is whole lines.
            let is_cut = !plan.is_stored && plan.restart.is_some_and(|it| it.get() < beats);
            self.least_block = NonZeroU8::new(beats as u8).filter(|_| !is_cut);
        }
    }

    pub const fn min_memory(lanes: u32) -> usize {
        LANE_WORDS * lanes as usize
    }

    /// The number of `u64` for the state and for `rows` more.
    pub fn memory(scheme: &Scheme, rows: usize) -> usize {
        (Sizes::of(&scheme.plan).memory() + rows).max(Self::min_memory(scheme.lanes()))
    }

    /// `sizes` must be the handle's; a caller that knows them passes constants. A finished handle never
    /// gives `None`, but firmware may have no path to a panic.
    #[inline(always)]
    pub fn parts(&mut self, sizes: Sizes) -> Option<(LaneCoder<'_, u32>, State<'_>)> {
        let coder = LaneCoder {
            plan: &self.scheme.plan,
            profile: self.profile.as_ref(),
            masks: &self.masks,
        };
        let state = State::new(coder.plan, sizes, &mut self.counters, &mut self.memory)?;
        Some((coder, state))
    }

    #[inline(always)]
    fn with_state(&mut self, work: impl FnOnce(LaneCoder<u32>, State)) {
        if let Some((coder, state)) = self.parts(self.sizes) {
            work(coder, state);
        }
    }

    pub fn reset(&mut self) {
        let rest = self.scheme.rest();
        self.with_state(|_, mut state| state.reset(rest));
    }

    pub fn restart(&mut self) {
        self.with_state(|_, mut state| state.restart());
    }

    pub fn set_wires(&mut self, words: &[u8]) -> Result<()> {
        let reason = "stored has no set_wires, since a line's bytes do not depend on what the wires carried; restart begins a new line";
        self.scheme.refuse_stored(reason)?;
        let lanes = self.scheme.words().read_beat(words)?;
        self.scheme.words().check_beat(words, 0, ErrorKind::Word)?;
        self.with_state(|LaneCoder { plan, .. }, state| {
            (state.levels.iter_mut().zip(words)).for_each(|(old, new)| *old = *new);
            // A word from outside the even code keeps the bound only if an even beat follows it. With
            // parity the toggles are even, so any two words keep it, and a flipped wire must not make the
            // two ends disagree on the phase.
            let has_phases = plan.rule.alternates() && !plan.parity;
            if let Some([even, _]) = plan.rule.codes().filter(|_| has_phases) {
                for (phase, word) in state.phases.iter_mut().zip(lanes) {
                    *phase &= u8::from(even.contains(word ^ plan.polarity()));
                }
            }
        });
        Ok(())
    }

    pub fn skip(&mut self, words: &[u8], enables: impl Enables) -> Result<()> {
        self.follow(words, enables)?;
        self.with_state(|_, mut state| {
            for _ in 0..state.sizes.lanes {
                state.push_value::<Word>(state.previous_value::<Word>());
            }
            state.end_beats(1);
        });
        Ok(())
    }

    /// Takes one beat's levels and advances the phases, in the lanes in use.
    pub fn follow(&mut self, words: &[u8], enables: impl Enables) -> Result<()> {
        let lanes = self.scheme.words().read_beat(words)?.enumerate();
        self.with_state(|coder, mut state| {
            for (lane, word) in lanes.filter(|&(lane, _)| enables.has(lane)) {
                state.push_word(lane, word & Word::mask(coder.plan.wires));
            }
        });
        Ok(())
    }

    /// Sets a lane's mark to 1 if it is in use and its word in this beat would be taken.
    pub fn mark_good(
        &mut self,
        ranker: &Ranker,
        words: &[u8],
        enables: impl Enables,
        marks: &mut [u8],
    ) {
        self.with_state(|coder, state| {
            let (words, mut room) = (coder.plan.words().read(words), None);
            let coder = coder.resized::<Word>(&mut room);
            for (lane, (mark, word)) in marks.iter_mut().zip(words).enumerate() {
                let mapped = coder.mapped::<false>(word, &state.past(lane), Some(ranker));
                *mark = u8::from(enables.has(lane) && mapped.is_some());
            }
        });
    }
}

/// Gives a type that holds a [`Handle`] and some kernels its constructors and common methods.
macro_rules! handle_methods {
    ($type:ident, holds_lanes: $holds_lanes:literal, $($field:ident: $kernels:ident),*) => {
        impl<'a> $type<'a> {
            /// Builds one on the heap, at rest and at full speed.
            #[cfg(feature = "std")]
            pub fn new(scheme: &Scheme) -> Result<Self> {
                Self::with_options(scheme, Options::default())
            }

            /// [`Self::new`] with a profile or other options.
            #[cfg(feature = "std")]
            pub fn with_options(scheme: &Scheme, options: Options<'a>) -> Result<Self> {
                Self::build(scheme, options, $crate::memory::Supply::Heap)
            }

            /// Builds one in the caller's memory, of at least [`Self::min_memory`] elements.
            /// More, up to [`Self::full_memory`], buys only speed.
            pub fn in_memory(
                scheme: &Scheme,
                options: Options<'a>,
                memory: &'a mut [u64],
            ) -> Result<Self> {
                let supply = $crate::memory::Supply::borrow(memory, Self::min_memory(scheme.lanes()))?;
                Self::build(scheme, options, supply)
            }

            fn build(
                scheme: &Scheme,
                options: Options<'a>,
                supply: $crate::memory::Supply<'a>,
            ) -> Result<Self> {
                Self::accept(scheme, &options)?;
                let mut built = Self::unfinished(scheme.clone(), options);
                built.finish(supply).map(|()| built)
            }

            /// Refuses a scheme that it cannot run with these options.
            #[inline(always)]
            pub(crate) fn accept(scheme: &Scheme, options: &Options) -> Result<()> {
                if $holds_lanes {
                    let reason = "stored has no ports and holds no lanes, since a memory keeps whole lines; use an encoder and a decoder";
                    scheme.refuse_stored(reason)?;
                }
                scheme.check_profile(options.profile.as_ref())
            }

            /// Building takes two steps, so that the C layer can take the second in the handle's block.
            #[inline(always)]
            pub(crate) fn unfinished(scheme: Scheme, options: Options<'a>) -> Self {
                let backend = $crate::kernel::Backend::best(options.no_simd);
                Self {
                    handle: Handle::unfinished(scheme, options.profile),
                    $($field: $kernels::none(backend),)*
                }
            }

            #[cfg(feature = "ffi")]
            pub(crate) fn scheme_mut(&mut self) -> &mut Scheme {
                &mut self.handle.scheme
            }

            #[inline(always)]
            pub(crate) fn finish(&mut self, mut supply: $crate::memory::Supply<'a>) -> Result<()> {
                self.handle.finish(&mut supply, $holds_lanes)?;
                if let Some(book) = &self.handle.scheme.plan.codebook() {
                    $(self.$field.write(book, supply.take($kernels::full_memory(book))?);)*
                }
                self.handle.set_listed($(self.$field.listed().is_some())&&*);
                self.reset();
                Ok(())
            }

            /// The number of `u64` with which [`Self::in_memory`] is at full speed.
            pub fn full_memory(scheme: &Scheme) -> usize {
                let rows = |book| 0 $(+ $kernels::full_memory(&book))*;
                Handle::memory(scheme, scheme.plan.codebook().map_or(0, rows))
            }

            /// The fewest `u64` that [`Self::in_memory`] takes for any scheme of `lanes` lanes.
            pub const fn min_memory(lanes: u32) -> usize {
                Handle::min_memory(lanes)
            }

            /// The scheme that it runs.
            pub fn scheme(&self) -> &Scheme {
                &self.handle.scheme
            }

            /// Goes back to rest.
            pub fn reset(&mut self) {
                self.handle.reset();
            }

            /// Makes every earlier value count as 0, and starts the count of `restart=N` again. Unlike
            /// [`Self::reset`], it leaves the wires and phases alone, and so keeps the bound. Both ends
            /// call it between the same two beats, such as at the start of a frame. For `stored`, it
            /// starts a new line.
            pub fn restart(&mut self) {
                self.handle.restart();
            }

            /// Says what the wires now carry, after something else has driven them. `words` is one
            /// beat. Call it at both ends. `stored` refuses it.
            pub fn set_wires<W: Element>(&mut self, words: &[W]) -> Result<()> {
                self.scheme().words().check_element::<W>()?;
                self.set_wires_bytes(as_bytes(words))
            }

            /// [`Self::set_wires`] for words given as their bytes in memory.
            pub fn set_wires_bytes(&mut self, words: &[u8]) -> Result<()> {
                self.handle.set_wires(words)
            }
        }

        impl core::fmt::Debug for $type<'_> {
            fn fmt(&self, formatter: &mut core::fmt::Formatter) -> core::fmt::Result {
                write!(formatter, "{}({})", stringify!($type), self.scheme())
            }
        }
    };
}
pub(super) use handle_methods;
