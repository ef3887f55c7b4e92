//! A plan's steps for one word, in an integer of the lane's own size.

use super::plan::{Plan, Step, backward, forward};
use super::profile::Profile;
use super::rule::{Lane, Rule, rank, unrank};
use super::shape::{Levels, Masks, Past};
#[cfg(feature = "std")]
use crate::code::Word;
use crate::kernel::{Backend, Int, Ranker, Unranker, Wiring, passes};

/// Encodes and decodes single words of any lane of a plan.
pub(crate) struct LaneCoder<'a, W: Levels> {
    pub plan: &'a Plan,
    pub profile: Option<&'a Profile<'a>>,
    pub masks: &'a Masks<W>,
}

impl<'a> LaneCoder<'a, u32> {
    /// The same coder in another integer. `room` takes the masks, unless those at hand will do.
    #[inline(always)]
    pub fn resized<W: Levels>(&self, room: &'a mut Option<Masks<W>>) -> LaneCoder<'a, W> {
        LaneCoder {
            plan: self.plan,
            profile: self.profile,
            masks: match W::same_masks(self.masks) {
                Some(masks) => masks,
                None => room.insert(self.plan.masks()),
            },
        }
    }

    /// Applies the profile's tables to whole beats, or undoes them.
    pub fn permute_block(&self, backend: Backend, values: &mut [u8], undo: bool) {
        if let Some(profile) = self.profile {
            let (bits, lanes) = (self.plan.bits, self.plan.lanes as usize);
            passes::permute(
                backend,
                bits,
                lanes,
                |lane| profile.table(lane, undo),
                values,
            );
        }
    }

    /// The profile's wiring or its inverse, if it has one.
    #[inline(always)]
    pub fn wiring(&self, undo: bool) -> Option<Wiring<'a>> {
        let (bits, sources) = (self.plan.bits, self.profile?.sources(undo));
        (!sources.is_empty()).then_some(Wiring { bits, sources })
    }

    /// The table and the rule of `stored`, which are its only steps after the map that keep to a lane.
    #[inline(always)]
    pub fn stored_word(&self, value: u8, lane: usize, kernels: &Unranker) -> Option<u8> {
        let Rule::Code(code) = &self.plan.rule else {
            return None;
        };
        let value = self.permute(value.into(), lane, false)?;
        Some(unrank::<u32>(code, Some(kernels), value, false)? as u8)
    }

    /// Undoes [`Self::stored_word`].
    #[inline(always)]
    pub fn stored_value(&self, word: u8, lane: usize, kernels: &Ranker) -> Option<u8> {
        let Rule::Code(code) = &self.plan.rule else {
            return None;
        };
        let value = rank::<u32>(code, Some(kernels), word.into(), false, self.masks.value)?;
        Some(self.permute(value, lane, true)? as u8)
    }
}

impl<W: Levels> LaneCoder<'_, W> {
    /// The levels for a value below 2^bits. `kernels` buy only speed.
    ///
    /// With `IS_LEAF` a code is taken only from its list, and without one gives `None`. Nothing is then
    /// called, which spares a short call the saving of registers.
    #[inline(always)]
    pub fn encode<const IS_LEAF: bool>(
        &self,
        mut value: W::Value,
        past: &Past<W>,
        kernels: Option<&Unranker>,
    ) -> Option<W> {
        let (plan, masks, mut word) = (self.plan, self.masks, W::default());
        forward(
            #[inline(always)]
            |step| {
                match step {
                    Step::Map => value = plan.map.apply(value, past.value, masks.value),
                    Step::Profile => value = self.permute(value, past.lane, false)?,
                    Step::Rule => {
                        word = match if IS_LEAF { kernels?.listed() } else { None } {
                            Some(list) => {
                                W::of(Int::low(list(value.to_u64() as u8, past.is_odd).into()))
                            }
                            None => plan.rule.word(value, self.lane(past, kernels, IS_LEAF))?,
                        }
                    }
                    Step::Parity if plan.parity => word = masks.with_parity(word),
                    Step::Transition if plan.transition => word ^= past.levels,
                    Step::Parity | Step::Transition => {}
                    Step::Invert => word ^= masks.polarity,
                }
                Some(())
            },
        )?;
        Some(word)
    }

    /// Undoes every step but the map, unless the encoder cannot send these levels. The map refuses
    /// nothing, and [`Self::unmap`] undoes it.
    #[inline(always)]
    pub fn mapped<const IS_LEAF: bool>(
        &self,
        mut word: W,
        past: &Past<W>,
        kernels: Option<&Ranker>,
    ) -> Option<W::Value> {
        let (plan, masks, mut value) = (self.plan, self.masks, Int::low(0));
        if word & masks.wires != word {
            return None;
        }
        backward(
            #[inline(always)]
            |step| {
                match step {
                    Step::Profile => value = self.permute(value, past.lane, true)?,
                    Step::Rule => {
                        value = match if IS_LEAF { kernels?.listed() } else { None } {
                            Some(list) => {
                                Int::low(list(word.value().to_u64() as u16, past.is_odd)?.into())
                            }
                            None => plan.rule.value(word, self.lane(past, kernels, IS_LEAF))?,
                        }
                    }
                    Step::Parity if plan.parity && word.weight() % 2 == 1 => return None,
                    Step::Parity => word = word & masks.word,
                    Step::Transition if plan.transition => word ^= past.levels,
                    Step::Map | Step::Transition => {}
                    Step::Invert => word ^= masks.polarity,
                }
                Some(())
            },
        )?;
        Some(value)
    }

    #[inline(always)]
    pub fn unmap(&self, mapped: W::Value, previous: W::Value) -> W::Value {
        self.plan.map.undo(mapped, previous, self.masks.value)
    }

    #[inline(always)]
    fn lane<'a, K>(
        &'a self,
        past: &'a Past<W>,
        kernels: Option<&'a K>,
        is_leaf: bool,
    ) -> Lane<'a, W, K> {
        Lane {
            masks: self.masks,
            past,
            kernels,
            is_leaf,
        }
    }

    #[inline(always)]
    fn permute(&self, value: W::Value, lane: usize, undo: bool) -> Option<W::Value> {
        let Some(profile) = self.profile else {
            return Some(value);
        };
        let image = profile.table(lane, undo).get(value.to_u64() as usize)?;
        Some(Int::low((*image).into()))
    }
}

impl Plan {
    /// `W` must hold the lane's wires.
    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn masks<W: Levels>(&self) -> Masks<W> {
        Masks::of(self.shape(), self.complements())
    }

    /// What the steps that keep to one lane make of a value below 2^bits, after `past`. These are the
    /// lane's levels, except that a `width` XORs each group with the one before. A wiring mixes the lanes
    /// after the map, so with one, `value` is the lane's bits after both.
    #[cfg(feature = "tools")]
    pub(crate) fn lane_word(
        mut self,
        profile: Option<&Profile>,
        value: u64,
        past: &Past<Word>,
    ) -> Word {
        if profile.is_some_and(Profile::has_wiring) {
            self.map = super::Map::None;
        }
        let (plan, masks) = (&self, &self.masks());
        let coder = LaneCoder {
            plan,
            profile,
            masks,
        };
        coder.encode::<false>(value, past, None).unwrap_or_default()
    }

    /// The rule's word for a mapped value below 2^bits, with its parity wire, given the lane's phase and
    /// its wires before the inversion.
    #[cfg(feature = "std")]
    pub(crate) fn word(&self, value: u64, levels: Word, is_odd: bool) -> Word {
        let masks = Masks::of(self.shape(), false);
        let past = Past {
            levels,
            is_odd,
            ..Past::default()
        };
        let lane = Lane {
            masks: &masks,
            past: &past,
            kernels: None,
            is_leaf: false,
        };
        masks.with_parity(self.rule.word(value, lane).unwrap_or_default())
    }
}
