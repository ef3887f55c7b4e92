//! What a solved scheme does, and in which order.

use core::num::{NonZeroU16, NonZeroU32};

use super::layout::Layout;
use super::map::Map;
use super::rule::Rule;
use super::shape::LaneShape;
use crate::code::Word;
use crate::kernel::Codebook;

/// Everything that an encoder, a decoder or a generator needs to know about a scheme.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Plan {
    pub bits: u32,
    /// A lane's wires, the parity wire included.
    pub wires: u32,
    pub lanes: u32,
    pub map: Map,
    /// A value's previous value lies this many values earlier in a buffer.
    pub stride: u32,
    /// After every so many beats, all earlier values count as 0. For `stored`, these are the beats of
    /// the key `line`, whatever the map.
    pub restart: Option<NonZeroU32>,
    pub rule: Rule,
    /// The top wire makes the weight of the rule's word even.
    pub parity: bool,
    /// The word says which wires toggle, instead of which are high.
    pub transition: bool,
    pub invert: bool,
    /// The scheme is `stored`. Its [`Step::Profile`] starts with any wiring, and its [`Step::Transition`]
    /// XORs groups of [`Plan::width`] bits. Both of those cross lanes.
    pub is_stored: bool,
    pub(super) width: Option<NonZeroU16>,
}

/// One of the steps from a value to a lane's wires. Whatever runs or prints a plan matches on all
/// of them, and takes their order from [`forward`] and [`backward`].
#[derive(Clone, Copy)]
pub(crate) enum Step {
    Map,
    Profile,
    Rule,
    Parity,
    Transition,
    Invert,
}

const ORDER: [Step; 6] = [
    Step::Map,
    Step::Profile,
    Step::Rule,
    Step::Parity,
    Step::Transition,
    Step::Invert,
];

/// Takes the steps in the order of encoding, until one gives `None`. There is no loop, so that an
/// inlined `take` becomes straight code even in a build for size.
#[inline(always)]
pub(crate) fn forward(take: impl FnMut(Step) -> Option<()>) -> Option<()> {
    in_turn(ORDER, take)
}

/// Takes the steps in the order of decoding.
#[inline(always)]
pub(crate) fn backward(take: impl FnMut(Step) -> Option<()>) -> Option<()> {
    let [a, b, c, d, e, f] = ORDER;
    in_turn([f, e, d, c, b, a], take)
}

#[inline(always)]
fn in_turn([a, b, c, d, e, f]: [Step; 6], mut take: impl FnMut(Step) -> Option<()>) -> Option<()> {
    take(a)?;
    take(b)?;
    take(c)?;
    take(d)?;
    take(e)?;
    take(f)
}

impl Plan {
    pub(crate) fn values(&self) -> Layout {
        Layout::unchecked(self.bits, self.lanes)
    }

    pub(crate) fn words(&self) -> Layout {
        Layout::unchecked(self.wires, self.lanes)
    }

    /// The wires that the rule drives: all but the parity wire.
    #[inline(always)]
    pub(crate) fn rule_wires(&self) -> u32 {
        self.wires - u32::from(self.parity)
    }

    #[inline(always)]
    pub(crate) fn shape(&self) -> LaneShape {
        LaneShape {
            bits: self.bits,
            wires: self.rule_wires(),
            parity: self.parity,
            #[cfg(feature = "std")]
            transition: self.transition,
        }
    }

    /// The number of earlier values that the whole bus keeps.
    pub(crate) fn history(&self) -> u32 {
        if self.map.remembers() { self.stride } else { 0 }
    }

    /// Whether a word depends on what the lane's wires carry.
    pub(crate) fn reads_wires(&self) -> bool {
        self.transition || self.rule.reads_wires()
    }

    pub(crate) fn is_memoryless(&self) -> bool {
        match self.is_stored {
            true => self.line_beats() == 1,
            false => !(self.map.remembers() || self.reads_wires() || self.rule.alternates()),
        }
    }

    /// Whether [`Step::Invert`] has anything to do. After a transition it has not: the wires start
    /// complemented, and toggles keep them so.
    #[inline(always)]
    pub(crate) fn complements(&self) -> bool {
        self.invert && !self.transition
    }

    /// Whether the plan is one code and nothing else, so that a kernel can do it all.
    pub(crate) fn is_bare_code(&self) -> bool {
        let has_more_steps = self.map != Map::None || self.parity || self.transition || self.invert;
        matches!(self.rule, Rule::Code(_)) && !has_more_steps && self.width.is_none()
    }

    /// What `invert` XORs onto the wires.
    #[inline]
    pub(crate) fn polarity(&self) -> Word {
        Word::mask(if self.invert { self.wires } else { 0 })
    }

    /// What the kernels are to rank and unrank, if the rule is made of codes.
    pub(crate) fn codebook(&self) -> Option<Codebook<'_>> {
        Codebook::new(self.rule.codes()?, self.bits, self.wires)
    }
}
