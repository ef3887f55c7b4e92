//! Metering the address lines.

use super::Pace;
use crate::code::low_mask;
use crate::compare::{AddressLines, AddressPer, Comparison, Direction};
use crate::error::{Cause, Result, check_range};
use crate::heap::Boxed;
use crate::scheme::{Profile, Scheme};

/// Reads the scheme of `bits` address lines. A name alone, such as `gray`, is one lane of them all.
#[cfg(any(feature = "ffi", feature = "tools"))]
pub(crate) fn address_scheme(text: &[u8], bits: u32) -> Result<Scheme> {
    check_range("the number of address bits", bits, 1, u64::BITS)?;
    match str::from_utf8(text) {
        Ok(name) if !name.contains(':') => Scheme::for_width(
            &crate::heap::string(format_args!("{name}:bits={bits}"))?,
            bits,
        ),
        _ => Scheme::from_bytes(text, Some(bits)),
    }
}

impl Comparison {
    /// Meters address lines too, of up to 64 bits: under `scheme`, with raw and Gray code beside it.
    /// A transfer sends its byte address over the bus's width in bytes, without the bits that have
    /// no line. Call it before the first beat, phase or recording.
    pub fn set_address(
        &mut self,
        scheme: &Scheme,
        profile: Option<&Profile>,
        per: AddressPer,
    ) -> Result<()> {
        self.check_unrecorded()?;
        scheme.refuse_stored("stored is for a memory's data, and not for address lines")?;
        let bits = scheme.bus_bits();
        check_range("the number of address bits", bits, 1, u64::BITS)?;
        if self.phase > 0 {
            return Err(Cause::Argument("address lines must be set before the first phase").into());
        }
        let mut comparison = Self::with_no_gaps(bits, self.bus.bare())?;
        comparison.windows = self.windows.clone();
        comparison.pricing.ends = self.pricing.ends.for_addresses();
        comparison.add(scheme, profile)?;
        if !scheme.is_uncoded() {
            comparison.offer(format_args!("raw"))?;
        }
        comparison.offer(format_args!("gray:bits={bits}"))?;
        comparison.pricing = self
            .pricing
            .for_addresses(bits, comparison.trials.gather()?)?;
        self.address = Some(Boxed::new(AddressLines { comparison, per })?);
        Ok(())
    }

    /// Puts an address on the lines, if there are any.
    #[inline(always)]
    pub(crate) fn push_address(
        &mut self,
        direction: Option<Direction>,
        picoseconds: u64,
        address: u64,
    ) -> Result<()> {
        let Some(lines) = &mut self.address else {
            return Ok(());
        };
        let lines = &mut lines.comparison;
        match lines.extend_address(direction, picoseconds, address) {
            Some(()) => Ok(()),
            None => lines.queue_address(direction, picoseconds, address),
        }
    }

    /// The short way, for the lines' own comparison.
    #[inline(always)]
    pub(super) fn extend_address(
        &mut self,
        direction: Option<Direction>,
        picoseconds: u64,
        address: u64,
    ) -> Option<()> {
        self.pending.is_open(direction, picoseconds).then_some(())?;
        self.extend_span(
            direction,
            picoseconds,
            address & low_mask(self.width),
            u64::MAX,
        );
        Some(())
    }

    #[inline(never)]
    fn queue_address(
        &mut self,
        direction: Option<Direction>,
        picoseconds: u64,
        address: u64,
    ) -> Result<()> {
        let beat = &(address & low_mask(self.width)).to_le_bytes()[..self.pending.beat_size()];
        self.timeline.note(picoseconds, picoseconds);
        self.queue_whole(direction, Pace::stopped(picoseconds), beat, 1)?;
        self.open_span();
        Ok(())
    }
}
