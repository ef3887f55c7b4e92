//! The two directions, so that what they share is written once.

use crate::kernel::{Backend, Ranker, Unranker};

/// The kernels of one direction, which stand for that direction.
pub(super) trait Direction {
    const DECODES: bool;

    fn backend(&self) -> Backend;

    /// Gives `work` and the kernels to the function for this direction. [`either!`] calls it.
    fn either<T, R>(
        &self,
        work: T,
        encode: impl FnOnce(T, &Unranker) -> R,
        decode: impl FnOnce(T, &Ranker) -> R,
    ) -> R;

    /// Turns a pair for values and words into one for the input and the output.
    #[inline(always)]
    fn order([values, words]: [usize; 2]) -> [usize; 2] {
        if Self::DECODES {
            [words, values]
        } else {
            [values, words]
        }
    }
}

impl Direction for Unranker<'_> {
    const DECODES: bool = false;

    #[inline(always)]
    fn backend(&self) -> Backend {
        self.backend()
    }

    #[inline(always)]
    fn either<T, R>(
        &self,
        work: T,
        encode: impl FnOnce(T, &Unranker) -> R,
        _: impl FnOnce(T, &Ranker) -> R,
    ) -> R {
        encode(work, self)
    }
}

impl Direction for Ranker<'_> {
    const DECODES: bool = true;

    #[inline(always)]
    fn backend(&self) -> Backend {
        self.backend()
    }

    #[inline(always)]
    fn either<T, R>(
        &self,
        work: T,
        _: impl FnOnce(T, &Unranker) -> R,
        decode: impl FnOnce(T, &Ranker) -> R,
    ) -> R {
        decode(work, self)
    }
}

/// Evaluates the first expression to encode, or the second to decode, with `$kernels` in that direction's
/// own type. `$work` names what they use up or change: a variable, or a tuple of them.
macro_rules! either {
    ($kernels:ident, $work:tt, $encode:expr, $decode:expr) => {
        $kernels.either(
            $work,
            #[inline(always)]
            |$work, $kernels| $encode,
            #[inline(always)]
            |$work, $kernels| $decode,
        )
    };
}
pub(super) use either;
