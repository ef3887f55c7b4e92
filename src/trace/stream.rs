//! What every reader gives back when it is opened.

use super::{Output, TraceResult};
use crate::compare::BitOrder;
use crate::meter::Bus;

type Reader = Box<dyn FnOnce(&mut Output) -> TraceResult<()>>;

/// A reader that has learnt its bus width, and has yet to stream its beats.
pub struct BeatStream {
    pub width: u32,
    /// The bus on which it was recorded, if it says.
    pub bus: Option<Bus>,
    /// How it splits bytes, if it says.
    pub order: Option<BitOrder>,
    pub read: Reader,
}

impl BeatStream {
    pub fn new(width: u32, read: impl FnOnce(&mut Output) -> TraceResult<()> + 'static) -> Self {
        Self {
            width,
            bus: None,
            order: None,
            read: Box::new(read),
        }
    }
}
