//! Meters and energy.

use core::ffi::{c_char, c_void};
use core::ptr;

use super::codec::{full_size, init};
use super::handle::Block;
use super::pointer::{buffers, check, check_apart, count_beats, extent};
use super::sized::put_struct;
use super::status::*;
use crate::kernel::as_bytes;
use crate::meter::Meter;
#[cfg(feature = "std")]
use {
    super::pointer::Output,
    super::pointer::{put_result, string},
    crate::error::{Cause, Result},
    crate::meter::Bus,
    crate::text::Displayed,
};

/// Counts the edges and levels of a stream of words.
pub struct lpbus_meter;

/// What a meter has counted, over the whole bus.
#[repr(C)]
pub struct lpbus_counts {
    pub beats: u64,
    /// Rises and falls together.
    pub total_toggles: u64,
    pub rises: u64,
    pub falls: u64,
    /// Low wires, summed over the beats.
    pub low_wire_beats: u64,
    pub high_wire_beats: u64,
    /// The toggles of the worst beat.
    pub peak_toggles: u32,
    /// The most rises, or the most falls, of any beat.
    pub peak_one_way: u32,
}

/// What a meter's beats cost. Idle time and the codec's own logic are not priced.
#[cfg(feature = "std")]
#[repr(C)]
pub struct lpbus_energy {
    /// The four prices below times the four counts. On the bus "paper", the paper's equation 2.
    pub energy_joules: f64,
    /// With the beats back to back at the bus's rate.
    pub average_watts: f64,
    /// If every wire toggled in every beat. On the bus "paper", the paper's equation 1.
    pub every_wire_joules: f64,
    /// No data can make as many beats of this scheme cost more.
    pub ceiling_joules: f64,
    pub rise_joules: f64,
    pub fall_joules: f64,
    pub low_joules: f64,
    pub high_joules: f64,
}

type MeterBlock = Block<Meter<'static>>;

/// The meter in a handle that does not overlap `output`.
unsafe fn meter_for<'a, T>(
    meter: *const lpbus_meter,
    output: *mut T,
    size: usize,
) -> Outcome<&'a Meter<'static>> {
    // SAFETY: promised by the caller.
    let (meter, addresses) = unsafe { MeterBlock::open(meter.cast_mut()) }?;
    check_apart(&addresses, &extent(output.cast(), size)?)?;
    Ok(meter)
}

/// Copies one of a meter's lists to the start of a C array.
unsafe fn copy_list(
    meter: *const lpbus_meter,
    list: for<'a> fn(&'a Meter<'static>) -> &'a [u64],
    counts: *mut u64,
    size: usize,
) -> Outcome {
    check(counts)?;
    // SAFETY: promised by the caller.
    let (meter, addresses) = unsafe { MeterBlock::open(meter.cast_mut()) }?;
    // SAFETY: promised by the caller.
    let (_, mut output) = unsafe { buffers(&addresses, (ptr::null(), 0), (counts.cast(), size)) }?;
    let list = as_bytes(list(meter));
    if output.room() < list.len() {
        return Err(Failure(LPBUS_ERROR_SHORT_OUTPUT));
    }
    output.append(list);
    Ok(())
}

/// Reads a bus string; NULL is the default bus.
#[cfg(feature = "std")]
pub(super) unsafe fn bus_at(bus: *const c_char) -> Outcome<Result<Bus>> {
    if bus.is_null() {
        return Ok(Ok(Bus::default()));
    }
    // SAFETY: promised by the caller.
    let bytes = unsafe { string(bus) }?;
    let not_text = || Cause::Bus {
        got: crate::text::Excerpt::new(bytes),
        problem: "is not UTF-8",
    };
    Ok(str::from_utf8(bytes).map_or_else(|_| Err(not_text().into()), str::parse))
}

/// Allocates a meter for the words of a scheme, starting from its rest.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_meter_new(
    scheme: *const c_char,
    meter: *mut *mut lpbus_meter,
) -> lpbus_status {
    // SAFETY: the header's conventions.
    unsafe { super::codec::new::<Meter, _>(scheme, ptr::null(), meter) }
}

/// Frees a meter from `_new`; one from `_init` needs no freeing.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_meter_free(meter: *mut lpbus_meter) {
    // SAFETY: the header's conventions.
    unsafe { MeterBlock::free(meter) }
}

/// Counts whole beats. Any levels count, whether or not the scheme sends them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_meter_count(
    meter: *mut lpbus_meter,
    words: *const c_void,
    words_size: usize,
    beats: *mut usize,
) -> lpbus_status {
    // SAFETY: the header's conventions.
    export(|| unsafe {
        count_beats(beats, || {
            let (meter, words) = MeterBlock::open_with(meter, words, words_size)?;
            Ok(meter.count_bytes(words))
        })
    })
}

/// The totals so far.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_meter_counts(
    meter: *const lpbus_meter,
    counts: *mut lpbus_counts,
    counts_size: usize,
) -> lpbus_status {
    export(|| {
        // SAFETY: the header's conventions.
        let counted = unsafe { meter_for(meter, counts, counts_size) }?.counts();
        let totals = lpbus_counts {
            beats: counted.beats,
            total_toggles: counted.total_toggles,
            rises: counted.rises,
            falls: counted.falls,
            low_wire_beats: counted.low_wire_beats,
            high_wire_beats: counted.high_wire_beats,
            peak_toggles: counted.peak_toggles,
            peak_one_way: counted.peak_one_way,
        };
        // SAFETY: the header's conventions.
        unsafe { put_struct(counts, counts_size, totals) }
    })
}

/// The number of beats with 0, 1, 2, ... toggles: wires * lanes + 1 counts. The size is in bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_meter_histogram(
    meter: *const lpbus_meter,
    counts: *mut u64,
    counts_size: usize,
) -> lpbus_status {
    // SAFETY: the header's conventions.
    export(|| unsafe { copy_list(meter, Meter::histogram, counts, counts_size) })
}

/// The toggles of each wire: wires * lanes counts. The size is in bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_meter_wire_toggles(
    meter: *const lpbus_meter,
    counts: *mut u64,
    counts_size: usize,
) -> lpbus_status {
    // SAFETY: the header's conventions.
    export(|| unsafe { copy_list(meter, Meter::wire_toggles, counts, counts_size) })
}

/// Prices the beats so far on a bus: see lpbus_bus_check. A bus with strobes, coupling or idle
/// gives LPBUS_ERROR_BUS, as only a comparison counts those.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_meter_energy(
    meter: *const lpbus_meter,
    bus: *const c_char,
    energy: *mut lpbus_energy,
    energy_size: usize,
) -> lpbus_status {
    export(|| {
        // SAFETY: the header's conventions.
        let (meter, bus) = unsafe { (meter_for(meter, energy, energy_size)?, bus_at(bus)??) };
        bus.check_for_meter()?;
        let (cost, prices) = (meter.energy(&bus), bus.prices());
        let priced = lpbus_energy {
            energy_joules: cost.energy_joules,
            average_watts: cost.average_watts,
            every_wire_joules: cost.every_wire_joules,
            ceiling_joules: cost.ceiling_joules,
            rise_joules: prices.rise_joules,
            fall_joules: prices.fall_joules,
            low_joules: prices.low_joules,
            high_joules: prices.high_joules,
        };
        // SAFETY: the header's conventions.
        unsafe { put_struct(energy, energy_size, priced) }
    })
}

/// Forgets all counts and goes back to rest.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_meter_reset(meter: *mut lpbus_meter) -> lpbus_status {
    // SAFETY: the header's conventions.
    export(|| unsafe { MeterBlock::open(meter) }.map(|(meter, _)| meter.reset()))
}

/// Builds a meter in the caller's 8-aligned memory, of at least lpbus_meter_size bytes, which must
/// not move while it is used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_meter_init(
    scheme: *const c_char,
    memory: *mut c_void,
    memory_size: usize,
    meter: *mut *mut lpbus_meter,
) -> lpbus_status {
    // SAFETY: the header's conventions.
    unsafe { init::<Meter, _>(scheme, ptr::null(), memory, memory_size, meter) }
}

/// The memory that lpbus_meter_init needs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_meter_size(scheme: *const c_char, size: *mut usize) -> lpbus_status {
    // SAFETY: the header's conventions.
    unsafe { full_size::<Meter>(scheme, size) }
}

/// As lpbus_scheme_check, for a bus string: a preset such as lvcmos, qspi or ddr4, with any of its
/// figures overridden, as in "ddr4:rate=2400MT/s,capacitance=3pF".
/// Wherever a bus string is taken, NULL means "lvcmos".
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_bus_check(
    bus: *const c_char,
    text: *mut c_char,
    text_size: usize,
) -> lpbus_status {
    // SAFETY: the header's conventions.
    export(|| unsafe { put_result(text, text_size, bus_at(bus)?.map(Displayed)) })
}

/// The data bits of a serial memory's bus, such as 4 for "qspi", or 0 if the bus may have any.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_bus_width(bus: *const c_char, width: *mut u32) -> lpbus_status {
    // SAFETY: the header's conventions.
    export(|| unsafe { Output::new(width)?.put(bus_at(bus)??.width().unwrap_or(0)) })
}
