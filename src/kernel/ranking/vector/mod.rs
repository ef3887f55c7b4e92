//! The vector kernels, each written once for every instruction set.

mod decode;
mod encode;
mod listed;
mod planes;
mod rows;

use super::codebook::Codebook;
use super::contract::{Batch, Kernel};
use super::shape::Shape;
use super::writer::RowWriter;
use crate::kernel::backend::Backend;
use crate::kernel::simd::{VECTOR_BYTES, Vector, VectorWork, with_vectors};
pub(super) use decode::VectorDecoder;
pub(super) use encode::VectorEncoder;
pub(super) use listed::Shuffles;

/// The words that a kernel takes at once. Fewer take as long.
pub(super) const BLOCK: usize = planes::GROUP * VECTOR_BYTES;
/// The vectors of a block.
pub(super) const VECTORS: usize = planes::GROUP;
/// About how many instructions a call takes besides its vectors.
pub(super) const CALL_COST: usize = 400;

/// A kernel, its rows and its batch.
struct Job<'a, K>(&'a K, &'a [u64], Batch<'a>);

macro_rules! kernel {
    ($type:ty, $method:ident) => {
        impl VectorWork for Job<'_, $type> {
            type Output = usize;

            #[inline(always)]
            fn run<V: Vector>(self) -> usize {
                self.0.$method::<V>(self.1, self.2)
            }
        }

        // SAFETY: it stores each block's results before it counts any of them.
        unsafe impl Kernel for $type {
            fn write(
                book: &Codebook,
                shape: &Shape,
                writer: &mut RowWriter,
            ) -> Option<(Self, usize)> {
                Self::new(book, shape, writer)
            }

            unsafe fn run(&self, backend: Backend, rows: &[u64], batch: Batch) -> usize {
                with_vectors(backend, Job(self, rows, batch)).unwrap_or(0)
            }
        }
    };
}
kernel!(VectorEncoder, encode);
kernel!(VectorDecoder, decode);
