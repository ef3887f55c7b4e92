//! One end of a half-duplex bus.

use super::enables::Enables;
use super::handle::{Handle, Options, handle_methods};
use crate::error::{Cause, Result};
use crate::kernel::{Element, OutputBuffer, Ranker, Unranker, as_bytes, as_bytes_mut};
use crate::scheme::{Layout, Scheme, chunks, fitting_beats, whole_beats};

/// Sends and receives with one state, and holds the lanes that a beat does not use. Two ports on the
/// same wires make exactly the toggles that a comparison counts.
///
/// `enables` has a byte for each lane of each beat, which is 0 where the lane is held. `None` uses every
/// lane. Both ends must be given the same enables.
///
/// ```
/// use lpbus::Port;
///
/// let scheme = "bus-invert:bits=8,lanes=2".parse()?;
/// let (mut host, mut memory) = (Port::new(&scheme)?, Port::new(&scheme)?);
/// let (mut wires, mut data) = ([0u16; 2], [0u8; 2]);
/// host.send(&[0xffu8, 0x03], None, &mut wires)?;
/// memory.receive(&wires, None, &mut data)?;
///
/// // The answer uses only lane 1, and lane 0 keeps its word.
/// memory.send(&[0x00u8, 0x07], Some(&[0, 1]), &mut wires)?;
/// assert_eq!(wires, [0x100, 0x007]);
/// host.receive(&wires, Some(&[0, 1]), &mut data)?;
/// assert_eq!(data[1], 0x07);
/// # Ok::<(), lpbus::Error>(())
/// ```
pub struct Port<'a> {
    handle: Handle<'a>,
    unranker: Unranker<'a>,
    ranker: Ranker<'a>,
}

handle_methods!(Port, holds_lanes: true, unranker: Unranker, ranker: Ranker);

impl Port<'_> {
    /// As [`crate::Encoder::encode`]. A held lane's value is ignored, and its word is the one that its
    /// wires already carry.
    pub fn send<V: Element, W: Element>(
        &mut self,
        values: &[V],
        enables: Option<&[u8]>,
        words: &mut [W],
    ) -> Result<usize> {
        self.scheme().values().check_element::<V>()?;
        self.scheme().words().check_element::<W>()?;
        self.send_bytes(as_bytes(values), enables, as_bytes_mut(words))
    }

    /// [`Self::send`] for buffers given as their bytes in memory, at any alignment.
    pub fn send_bytes(
        &mut self,
        values: &[u8],
        enables: Option<&[u8]>,
        words: &mut [u8],
    ) -> Result<usize> {
        self.send_into(values, enables, OutputBuffer::new(words))
    }

    pub(crate) fn send_into(
        &mut self,
        values: &[u8],
        enables: Option<&[u8]>,
        words: OutputBuffer,
    ) -> Result<usize> {
        check_enables(enables, self.scheme().values(), values)?;
        self.handle.run(&self.unranker, values, enables, words)
    }

    /// As [`crate::Decoder::decode`]. A held lane's word is ignored, and its value is given as 0.
    pub fn receive<W: Element, V: Element>(
        &mut self,
        words: &[W],
        enables: Option<&[u8]>,
        values: &mut [V],
    ) -> Result<usize> {
        self.scheme().words().check_element::<W>()?;
        self.scheme().values().check_element::<V>()?;
        self.receive_bytes(as_bytes(words), enables, as_bytes_mut(values))
    }

    /// [`Self::receive`] for buffers given as their bytes in memory, at any alignment.
    pub fn receive_bytes(
        &mut self,
        words: &[u8],
        enables: Option<&[u8]>,
        values: &mut [u8],
    ) -> Result<usize> {
        self.receive_into(words, enables, OutputBuffer::new(values))
    }

    /// Not inlined, so that firmware has one copy.
    #[inline(never)]
    pub(crate) fn receive_into(
        &mut self,
        words: &[u8],
        enables: Option<&[u8]>,
        values: OutputBuffer,
    ) -> Result<usize> {
        check_enables(enables, self.scheme().words(), words)?;
        self.handle.run(&self.ranker, words, enables, values)
    }

    /// [`Self::receive`] as a port in hardware does it, where a bad word stops nothing. Each good lane
    /// gives its value. A refused lane gives 0, and it alone goes on as after [`Self::skip`].
    ///
    /// `refused` gets a byte for each lane of each beat: 1 where the lane is refused, and otherwise 0.
    pub fn receive_lanes<W: Element, V: Element>(
        &mut self,
        words: &[W],
        enables: Option<&[u8]>,
        values: &mut [V],
        refused: &mut [u8],
    ) -> Result<usize> {
        self.scheme().words().check_element::<W>()?;
        self.scheme().values().check_element::<V>()?;
        self.receive_lanes_bytes(as_bytes(words), enables, as_bytes_mut(values), refused)
    }

    /// [`Self::receive_lanes`] for buffers given as their bytes in memory, at any alignment.
    pub fn receive_lanes_bytes(
        &mut self,
        words: &[u8],
        enables: Option<&[u8]>,
        values: &mut [u8],
        refused: &mut [u8],
    ) -> Result<usize> {
        let [values, refused] = [values, refused].map(OutputBuffer::new);
        self.receive_lanes_into(words, enables, values, refused)
    }

    pub(crate) fn receive_lanes_into(
        &mut self,
        words: &[u8],
        enables: Option<&[u8]>,
        mut values: OutputBuffer,
        mut refused: OutputBuffer,
    ) -> Result<usize> {
        let (input, output) = (self.scheme().words(), self.scheme().values());
        let (size, lanes) = (input.beat_size(), input.lanes() as usize);
        check_enables(enables, input, words)?;
        fitting_beats(words, size, &refused, lanes)?;
        let beats = fitting_beats(words, size, &values, output.beat_size())?;
        for (beat, words) in chunks(words, size).enumerate() {
            let (enables, marks) = (enables.part(beat * lanes, lanes), refused.zeros(lanes));
            // The marks first say which lanes are good, so that the beat can hold the others.
            self.handle.mark_good(&self.ranker, words, enables, marks);
            let values = values.starting_at(beat * output.beat_size());
            self.receive_into(words, Some(marks), values)?;
            for (lane, mark) in marks.iter_mut().enumerate() {
                *mark ^= u8::from(enables.has(lane));
            }
            self.handle.follow(words, Some(&*marks))?;
        }
        Ok(beats)
    }

    /// As [`crate::Decoder::skip`], for the lanes in use.
    pub fn skip<W: Element>(&mut self, words: &[W], enables: Option<&[u8]>) -> Result<()> {
        self.scheme().words().check_element::<W>()?;
        self.skip_bytes(as_bytes(words), enables)
    }

    /// [`Self::skip`] for words given as their bytes in memory.
    pub fn skip_bytes(&mut self, words: &[u8], enables: Option<&[u8]>) -> Result<()> {
        check_enables(enables, self.scheme().words(), words)?;
        self.handle.skip(words, enables)
    }
}

/// Refuses enables that are not one for each lane of `input`.
fn check_enables(enables: Option<&[u8]>, layout: Layout, input: &[u8]) -> Result<()> {
    if let Some(got) = enables.map(<[u8]>::len) {
        let need = whole_beats(input.len(), layout.beat_size())? * layout.lanes() as usize;
        if got != need {
            return Err(Cause::WrongEnables { got, need }.into());
        }
    }
    Ok(())
}
