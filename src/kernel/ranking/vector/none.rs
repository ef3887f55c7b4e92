//! Takes the place of this folder on a target that has no vectors: nothing here can be made.

use core::mem::MaybeUninit;

use super::codebook::Codebook;
use super::contract::{Batch, Kernel};
use super::shape::Shape;
use super::writer::RowWriter;
use crate::kernel::backend::Backend;

/// Any size will do, since no block is ever run.
pub(super) const BLOCK: usize = 2;
pub(super) const VECTORS: usize = 1;
pub(super) const CALL_COST: usize = 0;

#[derive(Clone, Copy)]
pub(crate) enum VectorEncoder {}
pub(crate) type VectorDecoder = VectorEncoder;

// SAFETY: there is no such kernel to run.
unsafe impl Kernel for VectorEncoder {
    fn write(_: &Codebook, _: &Shape, _: &mut RowWriter) -> Option<(Self, usize)> {
        None
    }

    unsafe fn run(&self, _: Backend, _: &[u64], _: Batch) -> usize {
        match *self {}
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Shuffles {}

impl Shuffles {
    pub fn for_encoder(_: &[u16], _: &mut RowWriter) -> Option<Self> {
        None
    }

    pub fn for_decoder(_: &[u16], _: &mut RowWriter) -> Option<Self> {
        None
    }

    pub fn encode(
        &self,
        _: Backend,
        _: &[u64],
        _: &[u8],
        _: &mut [MaybeUninit<u8>],
        _: u8,
    ) -> usize {
        match *self {}
    }

    pub fn decode(
        &self,
        _: Backend,
        _: &[u64],
        _: &[u8],
        _: &mut [MaybeUninit<u8>],
        _: u8,
    ) -> usize {
        match *self {}
    }
}
