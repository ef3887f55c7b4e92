//! Which lanes a beat uses, and which it holds.

/// For each value of some beats, whether its lane is in use.
pub(super) trait Enables: Copy {
    /// A byte for each value, 0 if its lane is held; `None` if no lane is.
    fn bytes(&self) -> Option<&[u8]>;
    /// Those of `count` values, from number `start` on.
    fn part(self, start: usize, count: usize) -> Self;

    #[inline(always)]
    fn has(&self, index: usize) -> bool {
        self.bytes()
            .is_none_or(|bytes| bytes.get(index) != Some(&0))
    }
}

/// Every lane is in use. As a type of its own, it leaves encoders and decoders no code for held lanes.
#[derive(Clone, Copy)]
pub(super) struct AllLanes;

impl Enables for AllLanes {
    #[inline(always)]
    fn bytes(&self) -> Option<&[u8]> {
        None
    }

    #[inline(always)]
    fn part(self, _: usize, _: usize) -> Self {
        self
    }
}

impl Enables for Option<&[u8]> {
    #[inline(always)]
    fn bytes(&self) -> Option<&[u8]> {
        *self
    }

    #[inline(always)]
    fn part(self, start: usize, count: usize) -> Self {
        self?.get(start..start + count)
    }
}
