//! GTKWave's Fast Signal Trace, through `fst-reader`. The format needs random access, so the file
//! is held in memory.

use std::cell::Cell;
use std::fs::File;
use std::io::{Cursor, Read};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use flate2::read::GzDecoder;
use fst_reader::{FstFilter, FstReader, FstSignalHandle, FstSignalValue, ReadSignalsError};

use super::fst_blocks::{
    GZIP_WRAPPER, Outline, damaged, end_without_names, is_start, outline, read_hierarchy,
};
use super::sampler::Sampler;
use super::select::Selection;
use crate::trace::error::Place;
use crate::trace::input::read_whole;
use crate::trace::scanner::advise_allowing_cut;
use crate::trace::{BeatStream, Input, Output, ReadOptions, TraceResult, refuse};

/// Texts of the header, which `fst-reader` refuses unless they are UTF-8.
const WRITER_AND_DATE: std::ops::Range<usize> = 74..321;

type Reader = FstReader<Cursor<Vec<u8>>>;

pub fn open(input: Input, name: &str, options: &ReadOptions) -> TraceResult<BeatStream> {
    let mut bytes = read_all(input)?;
    if !is_start(&bytes) {
        refuse!("it does not start as an FST file does; check --format");
    }
    if bytes[0] == GZIP_WRAPPER {
        bytes = read_all(GzDecoder::new(&bytes[17..])).map_err(damaged)?;
    }
    let names = names_apart(&mut bytes, name, options.allow_truncated)?;
    let Outline { signals, pauses } = outline(&bytes)?;
    let signals = names.as_deref().map_or(Ok(signals), read_hierarchy)?;
    let is_whole = names.is_none();
    if let Some(texts) = bytes.get_mut(WRITER_AND_DATE) {
        texts.fill(0);
    }
    let open = || match names {
        None => Reader::open(Cursor::new(bytes)),
        Some(names) => Reader::open_incomplete(Cursor::new(bytes), Cursor::new(names)),
    };
    let mut reader = guarded(|| open().map_err(damaged))?;
    let mut sampler = Sampler::new(Selection::new(&signals, options)?, false, options)?;
    let used = signals
        .variables
        .iter()
        .filter(|variable| sampler.uses(variable.source));
    let handles = used
        .map(|variable| FstSignalHandle::from_index(variable.source))
        .collect();
    let filter = FstFilter::filter_signals(handles);
    let unit = options
        .time_unit
        .unwrap_or(10f64.powi(reader.get_header().timescale_exponent.into()));
    Ok(BeatStream::new(sampler.width(), move |output| {
        guarded(|| read_changes(&mut reader, &filter, &pauses, unit, &mut sampler, output))?;
        if !is_whole {
            output.mark_incomplete();
        }
        sampler.finish(output)
    }))
}

/// A writer keeps the names in a second file until it closes the first, so a simulation that was
/// killed leaves both. Returns those names, and cuts `bytes` after its last whole block.
fn names_apart(
    bytes: &mut Vec<u8>,
    name: &str,
    allow_truncated: bool,
) -> TraceResult<Option<Vec<u8>>> {
    let (Some(end), Ok(file)) = (end_without_names(bytes), File::open(format!("{name}.hier")))
    else {
        return Ok(None);
    };
    if !allow_truncated {
        return Err(advise_allowing_cut(damaged(
            "its names are still in the .hier file beside it",
        )));
    }
    bytes.truncate(end);
    read_all(file).map(Some)
}

fn read_all(reader: impl Read) -> TraceResult<Vec<u8>> {
    read_whole(reader, "pipe it through fst2vcd")
}

fn read_changes(
    reader: &mut Reader,
    filter: &FstFilter,
    mut pauses: &[u64],
    unit: f64,
    sampler: &mut Sampler,
    output: &mut Output,
) -> TraceResult<()> {
    let mut now = 0;
    output.set_time(0.0);
    let read = reader.read_signals(filter, |time, handle, value| {
        if time != now {
            sampler.end_step(output)?;
            // Not every writer makes the variables x when dumping stops.
            let passed = pauses.partition_point(|&pause| pause < time);
            if pauses
                .split_off(..passed)
                .is_some_and(|passed| !passed.is_empty())
            {
                sampler.forget();
                sampler.end_step(output)?;
            }
            now = time;
            output.set_time(time as f64 * unit);
        }
        match value {
            FstSignalValue::String(letters) => {
                sampler.set_letters(handle.get_index(), u32::MAX, letters)
            }
            FstSignalValue::Real(_) => Err(damaged("a real number among bits")),
        }
    });
    read.map_err(|error| match error {
        ReadSignalsError::CallbackError(error) => error.at(Place::Time(now)),
        ReadSignalsError::ReadError(error) => damaged(error),
    })
}

/// Turns a panic, which is how `fst-reader` meets much damage, into an error.
fn guarded<T>(work: impl FnOnce() -> TraceResult<T>) -> TraceResult<T> {
    thread_local!(static GUARDED: Cell<bool> = const { Cell::new(false) });
    static SILENCE: Once = Once::new();
    SILENCE.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !GUARDED.get() {
                report(panic);
            }
        }));
    });
    GUARDED.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    GUARDED.set(false);
    outcome.unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied());
        Err(damaged(text.unwrap_or("no cause is known")))
    })
}
