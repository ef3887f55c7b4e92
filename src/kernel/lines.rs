//! Loops over bytes that look back, but never beyond the start of their line.

use super::backend::Backend;
use super::bytes::{Int, OutputBuffer};
use super::{passes, simd};

/// How a buffer is cut into lines. It lies within one line, or else is whole lines of single bytes.
#[derive(Clone, Copy)]
pub(crate) struct Lines<'a> {
    pub backend: Backend,
    /// The bytes of a line: a power of two below 2^16, or `usize::MAX` if the line has no end.
    pub size: usize,
    /// The bytes just before the buffer's first, where those before a line count as 0. Their number is
    /// how far a loop looks back.
    pub before: &'a [u8],
}

impl Lines<'_> {
    /// Appends `step` of each integer and of the one that it looks back to.
    pub fn differences<T: Int>(
        self,
        bytes: &[u8],
        output: &mut OutputBuffer,
        step: impl Fn(T, T) -> T,
    ) {
        let (distance, last) = (self.before.len(), (self.size - 1) as u16);
        self.backend.run(
            #[inline(always)]
            move || {
                let step = step;
                if size_of::<T>() > 1 || bytes.len() <= self.size {
                    return passes::differences(self.before, bytes, output, step);
                }
                let (first, later) = bytes.split_at(distance.min(bytes.len()));
                let of = |byte: u8| T::low(byte.into());
                output.extend(first.iter().map(|&now| step(of(now), of(0))));
                let mut at = distance as u16;
                output.extend(later.iter().zip(bytes).map(|(&now, &before)| {
                    let is_in_line = at & last >= distance as u16;
                    at = at.wrapping_add(1);
                    step(of(now), of(before & u8::spread(is_in_line)))
                }));
            },
        );
    }

    /// XORs each byte with the new one that it looks back to.
    pub fn xor_totals(self, bytes: &mut [u8]) {
        self.totals::<1>(bytes, passes::xor_totals);
    }

    /// Adds to each integer the new one that it looks back to, wrapping.
    pub fn sums<T: Int>(self, bytes: &mut [u8]) {
        self.totals::<8>(bytes, passes::sums::<T>);
    }

    fn totals<const BITS: u32>(
        self,
        bytes: &mut [u8],
        in_one_line: impl Fn(Backend, &[u8], &mut [u8]),
    ) {
        if bytes.len() <= self.size {
            return in_one_line(self.backend, self.before, bytes);
        }
        if self.before.len() < self.size {
            let done = simd::accumulate_lines::<BITS>(self.backend, self.before, self.size, bytes);
            for line in bytes[done..].chunks_exact_mut(self.size) {
                in_one_line(Backend::PORTABLE, self.before, line);
            }
        }
    }
}
