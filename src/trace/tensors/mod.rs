//! Arrays of numbers, such as a model's weights, whose bytes are sent as they lie in memory.

pub mod npy;
pub mod safetensors;

use std::io::Read;
use std::ops::Range;

use super::bytes::Packer;
use super::input::skip;
use super::{
    BeatStream, Input, MAX_WIDTH, Partial, ReadOptions, TraceError, TraceResult, error, refuse,
};
use crate::compare::BitOrder;

/// What a header says of the bytes that follow it.
struct Contents {
    size: u64,
    /// The parts to send, in rising order.
    chosen: Vec<Range<u64>>,
    element_bits: u64,
    note: String,
}

impl Contents {
    fn open(self, mut input: Input, options: &ReadOptions) -> TraceResult<BeatStream> {
        let is_own_width = options.width.is_none();
        let mut options = options.clone();
        if is_own_width {
            options.width = Some(match self.element_bits {
                4 => {
                    options.bit_order = Some(BitOrder::LsbFirst);
                    4
                }
                bits if bits <= MAX_WIDTH.into() => bits.next_multiple_of(8).max(8) as u32,
                bits => refuse!(
                    "an element has {bits} bits, and the limit of a bus is {MAX_WIDTH}; give a --width"
                ),
            });
        }
        let mut packer = Packer::new(&options);
        if is_own_width {
            // Tensors of a narrower type need not fill the last beat.
            packer.allow_partial(Partial::Pad);
        }
        Ok(BeatStream::new(packer.width, move |output| {
            let mut found = 0;
            for part in self.chosen {
                found += skip(&mut input, part.start - found)?;
                found += packer.push_all(input.by_ref().take(part.end - part.start), output)?;
            }
            found += skip(&mut input, self.size - found)?;
            let size = self.size;
            if found < size {
                refuse!(
                    "it has {found} of the {size} bytes of data that it states, so it was cut short; copy it again"
                );
            }
            if skip(input, 1)? > 0 {
                refuse!(
                    "it goes on past the {size} bytes of data that it states; if it is several files, give one at a time"
                );
            }
            output.description.signal = options.signal;
            output.note(self.note);
            packer.finish(output)
        }))
    }
}

fn damaged(cause: impl std::fmt::Display) -> TraceError {
    error::damaged("its header", cause, "save or copy it again")
}
