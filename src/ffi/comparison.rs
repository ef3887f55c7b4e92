//! Comparisons, which need a host.

use core::ffi::{c_char, c_void};

use super::meter::bus_at;
use super::pointer::{Output, bytes, check, construct, put_text, string, utf8};
use super::status::*;
use crate::compare::{AddressPer, BitOrder, Comparison, address_scheme};
use crate::error::{Error, Result};
use crate::heap;
use crate::scheme::{Profile, Scheme};
use crate::text::{Displayed, Text};

/// The formats of lpbus_comparison_report.
pub const LPBUS_TABLE: u32 = 0;
pub const LPBUS_JSON: u32 = 1;
pub const LPBUS_CSV: u32 = 2;
/// One table of the whole interface's power, and the verdict.
pub const LPBUS_BRIEF: u32 = 3;

/// The orders of lpbus_comparison_set_bit_order.
pub const LPBUS_LSB_FIRST: u32 = 0;
pub const LPBUS_MSB_FIRST: u32 = 1;

/// How often a transfer sends an address, for lpbus_comparison_set_address.
pub const LPBUS_PER_BEAT: u32 = 0;
pub const LPBUS_PER_TRANSFER: u32 = 1;

/// Runs several schemes side by side on the same beats. Each beat is encoded, metered, decoded and
/// checked. Not on bare metal.
pub struct lpbus_comparison {
    _opaque: [u8; 0],
}

/// What an `lpbus_comparison` points to. The seal comes first, as in every other handle.
#[repr(C)]
pub(super) struct Sealed {
    seal: usize,
    width: u32,
    pub(super) comparison: Comparison,
    error: Option<Error>,
}

const SALT: usize = 0x6c70_434f;

impl Sealed {
    unsafe fn inspect<'a>(handle: *const lpbus_comparison) -> Outcome<&'a Self> {
        let handle = handle.cast::<Self>();
        check(handle)?;
        // SAFETY: the handle is readable, and was built by `_new` if sealed.
        unsafe {
            if (&raw const (*handle).seal).read() != handle.addr() ^ SALT {
                return Err(Failure(LPBUS_ERROR_UNINITIALIZED));
            }
            Ok(&*handle)
        }
    }

    /// Starts a call, which forgets the error of the one before.
    pub(super) unsafe fn open<'a>(handle: *mut lpbus_comparison) -> Outcome<&'a mut Self> {
        // SAFETY: once inspected, the handle is a comparison, which serves one call at a time.
        let handle = unsafe {
            Self::inspect(handle)?;
            &mut *handle.cast::<Self>()
        };
        handle.error = None;
        Ok(handle)
    }

    /// Runs `work`, and keeps its error for `lpbus_comparison_error`.
    pub(super) fn attempt<T>(
        &mut self,
        work: impl FnOnce(&mut Comparison) -> Result<T>,
    ) -> Result<T> {
        work(&mut self.comparison).inspect_err(|error| self.error = Some(*error))
    }
}

/// Starts a comparison on a bus of `width` data bits (1 to 1024), priced as the string `bus` says.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_comparison_new(
    width: u32,
    bus: *const c_char,
    comparison: *mut *mut lpbus_comparison,
) -> lpbus_status {
    let make = || {
        // SAFETY: the header's conventions.
        let comparison = Comparison::new(width, unsafe { bus_at(bus) }??)?;
        let boxed = heap::collect(
            [Sealed {
                seal: 0,
                width,
                comparison,
                error: None,
            }]
            .into_iter(),
        )?;
        let handle = Box::into_raw(boxed.into_boxed_slice()).cast::<Sealed>();
        // SAFETY: just allocated.
        unsafe { (*handle).seal = handle.addr() ^ SALT };
        Ok(handle.cast())
    };
    // SAFETY: the header's conventions.
    export(|| unsafe { construct(comparison, make) })
}

/// Frees a comparison.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_comparison_free(comparison: *mut lpbus_comparison) {
    // SAFETY: a sealed comparison is a boxed slice of one, which has the layout of a box.
    export(|| unsafe {
        (&raw mut Sealed::open(comparison)?.seal).write_volatile(0);
        drop(Box::from_raw(comparison.cast::<Sealed>()));
        Ok(())
    });
}

/// Adds a scheme, before the first beat. Its `lanes` may be left out, and so may the `bits` of raw.
/// `profile` holds the bytes of the profile that it names, which are copied, or is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_comparison_add(
    comparison: *mut lpbus_comparison,
    scheme: *const c_char,
    profile: *const c_void,
    profile_size: usize,
) -> lpbus_status {
    export(|| {
        // SAFETY: the header's conventions.
        let (handle, scheme, saved) = unsafe {
            (
                Sealed::open(comparison)?,
                string(scheme)?,
                bytes(profile, profile_size)?,
            )
        };
        let width = handle.width;
        Ok(handle.attempt(|comparison| {
            let profile = (!profile.is_null())
                .then(|| Profile::new(saved))
                .transpose()?;
            comparison.add(&Scheme::from_bytes(scheme, Some(width))?, profile.as_ref())
        })?)
    })
}

/// Adds those of raw, bus-invert and the bus's DBI that are not there yet, before the first beat.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_comparison_add_baselines(
    comparison: *mut lpbus_comparison,
) -> lpbus_status {
    // SAFETY: the header's conventions.
    export(|| Ok(unsafe { Sealed::open(comparison) }?.attempt(Comparison::add_baselines)?))
}

/// Adds the baselines and a spread of codes that suits the bus, before the first beat. Later
/// releases may choose others.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_comparison_add_defaults(
    comparison: *mut lpbus_comparison,
) -> lpbus_status {
    // SAFETY: the header's conventions.
    export(|| Ok(unsafe { Sealed::open(comparison) }?.attempt(Comparison::add_defaults)?))
}

/// Adds whole beats, each of (width + 7) / 8 bytes, least significant first. A call that is
/// refused adds nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_comparison_push(
    comparison: *mut lpbus_comparison,
    data: *const c_void,
    data_size: usize,
) -> lpbus_status {
    export(|| {
        // SAFETY: the header's conventions.
        let (handle, data) = unsafe { (Sealed::open(comparison)?, bytes(data, data_size)?) };
        Ok(handle.attempt(|comparison| comparison.push(data))?)
    })
}

/// Counts the beats from here on under a UTF-8 `name` too. Wires and state carry on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_comparison_phase(
    comparison: *mut lpbus_comparison,
    name: *const c_char,
) -> lpbus_status {
    export(|| {
        // SAFETY: the header's conventions.
        let (handle, name) = unsafe { (Sealed::open(comparison)?, string(name)?) };
        let name = utf8(name, "a phase's name must be UTF-8");
        Ok(handle.attempt(|comparison| comparison.phase(name?))?)
    })
}

/// Reports power in windows of time, by the transfers' times, before the first beat.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_comparison_set_window(
    comparison: *mut lpbus_comparison,
    picoseconds: u64,
) -> lpbus_status {
    export(|| {
        // SAFETY: the header's conventions.
        let handle = unsafe { Sealed::open(comparison) }?;
        Ok(handle.attempt(|comparison| comparison.set_window(picoseconds))?)
    })
}

/// Says which part of a transfer's byte goes first on a bus of 1, 2 or 4 bits: LPBUS_LSB_FIRST,
/// or LPBUS_MSB_FIRST, which is the default only on a serial memory's bus. Call it before the first
/// beat or recording.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_comparison_set_bit_order(
    comparison: *mut lpbus_comparison,
    order: u32,
) -> lpbus_status {
    export(|| {
        // SAFETY: the header's conventions.
        let handle = unsafe { Sealed::open(comparison) }?;
        let order = match order {
            LPBUS_LSB_FIRST => BitOrder::LsbFirst,
            LPBUS_MSB_FIRST => BitOrder::MsbFirst,
            _ => return Err(Failure(LPBUS_ERROR_ARGUMENT)),
        };
        Ok(handle.attempt(|comparison| comparison.set_bit_order(order))?)
    })
}

/// Makes each transfer last at least its beats over the bus's rate, and the next one wait for it. One
/// that comes out of time order keeps its time. Without this, the times are taken as given. Call it
/// before the first beat or recording.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_comparison_keep_to_rate(
    comparison: *mut lpbus_comparison,
) -> lpbus_status {
    // SAFETY: the header's conventions.
    export(|| Ok(unsafe { Sealed::open(comparison) }?.attempt(Comparison::keep_to_rate)?))
}

/// Meters `width` address bits (1 to 64) too, under `scheme`, with raw and Gray code beside it. A
/// name alone, such as "raw" or "gray", is one lane of all the bits. A transfer sends its byte
/// address over the bus's width in bytes, `per` beat or transfer. `profile` is as for
/// lpbus_comparison_add. Call it before the first beat, phase or recording.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_comparison_set_address(
    comparison: *mut lpbus_comparison,
    width: u32,
    per: u32,
    scheme: *const c_char,
    profile: *const c_void,
    profile_size: usize,
) -> lpbus_status {
    export(|| {
        // SAFETY: the header's conventions.
        let (handle, scheme, saved) = unsafe {
            (
                Sealed::open(comparison)?,
                string(scheme)?,
                bytes(profile, profile_size)?,
            )
        };
        let per = match per {
            LPBUS_PER_BEAT => AddressPer::Beat,
            LPBUS_PER_TRANSFER => AddressPer::Transfer,
            _ => return Err(Failure(LPBUS_ERROR_ARGUMENT)),
        };
        Ok(handle.attempt(|comparison| {
            let profile = (!profile.is_null())
                .then(|| Profile::new(saved))
                .transpose()?;
            comparison.set_address(&address_scheme(scheme, width)?, profile.as_ref(), per)
        })?)
    })
}

/// Says what stands at the ends, whose encoders and decoders are priced by an estimate. `codec` is at
/// both: `logic[:node=180nm,voltage=1.8V]`, `fpga`, `software:instruction=100pJ[,core=m0|m3]`, or `none`
/// for the wires alone. `far_end` overrides the end that sends the reads, and may be `memory`. NULL or
/// an empty string gives the default, as does leaving out the call: logic at a process that suits the
/// bus, and a memory at the far end of a memory's bus. Call it before the baselines, the defaults and
/// the first beat.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_comparison_set_codec(
    comparison: *mut lpbus_comparison,
    codec: *const c_char,
    far_end: *const c_char,
) -> lpbus_status {
    export(|| {
        // SAFETY: the header's conventions.
        let (handle, [codec, far_end]) = unsafe {
            let optional =
                |text: *const c_char| (!text.is_null()).then(|| string(text)).transpose();
            (
                Sealed::open(comparison)?,
                [optional(codec)?, optional(far_end)?],
            )
        };
        let [codec, far_end] = [codec, far_end]
            .map(|text| (text.map(|it| utf8(it, "a codec must be UTF-8"))).transpose());
        Ok(handle.attempt(|comparison| comparison.set_codec(codec?, far_end?))?)
    })
}

/// Lets this many threads run the schemes, the caller's among them. The default is 1, which starts none,
/// and 0 means the same. The results do not change. The others start once there is enough traffic, and
/// work between the calls unless a VCD is being written. So a call may add its beats and give the error
/// of earlier ones. They end at lpbus_comparison_finish or _free, one of which must come before the
/// library is unloaded.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_comparison_set_threads(
    comparison: *mut lpbus_comparison,
    threads: u32,
) -> lpbus_status {
    export(|| {
        // SAFETY: the header's conventions.
        let handle = unsafe { Sealed::open(comparison) }?;
        Ok(handle.attempt(|comparison| comparison.try_set_threads(threads as usize))?)
    })
}

/// Makes the report say that some traffic went round the comparison.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_comparison_mark_incomplete(
    comparison: *mut lpbus_comparison,
) -> lpbus_status {
    export(|| {
        // SAFETY: the header's conventions.
        let handle = unsafe { Sealed::open(comparison) }?;
        handle.comparison.mark_incomplete();
        Ok(())
    })
}

/// The same, with a UTF-8 sentence for the report's warnings. It is given once, however often it comes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_comparison_mark_incomplete_because(
    comparison: *mut lpbus_comparison,
    reason: *const c_char,
) -> lpbus_status {
    export(|| {
        // SAFETY: the header's conventions.
        let (handle, reason) = unsafe { (Sealed::open(comparison)?, string(reason)?) };
        let reason = utf8(reason, "a reason must be UTF-8");
        Ok(handle.attempt(|comparison| comparison.mark_incomplete_because(reason?))?)
    })
}

/// Writes the results so far in a `format`. `needed`, which may be NULL, receives the size of the
/// whole text with its zero; an empty `text` asks for that alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_comparison_report(
    comparison: *mut lpbus_comparison,
    format: u32,
    text: *mut c_char,
    text_size: usize,
    needed: *mut usize,
) -> lpbus_status {
    export(|| {
        // SAFETY: the header's conventions.
        let (handle, needed) = unsafe { (Sealed::open(comparison)?, Output::optional(needed)?) };
        let report = handle.attempt(Comparison::report)?;
        let formatted: &dyn Text = match format {
            LPBUS_TABLE => &Displayed(&report),
            LPBUS_JSON => &Displayed(report.json()),
            LPBUS_BRIEF => &Displayed(report.brief()),
            LPBUS_CSV => &Displayed(report.csv()),
            _ => return Err(Failure(LPBUS_ERROR_ARGUMENT)),
        };
        // SAFETY: the header's conventions.
        let need = unsafe { put_text(text, text_size, formatted) }?;
        needed.put(need)?;
        super::pointer::check_fit(need, text_size)
    })
}

/// Writes the message of the last call on the comparison, if that failed and had more to say than
/// its status.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_comparison_error(
    comparison: *const lpbus_comparison,
    text: *mut c_char,
    text_size: usize,
) -> lpbus_status {
    // SAFETY: the header's conventions.
    export(|| unsafe {
        let error = Sealed::inspect(comparison)?.error;
        let message = error.as_ref().map_or(&"" as &dyn Text, |error| error);
        super::pointer::check_fit(put_text(text, text_size, message)?, text_size)
    })
}
