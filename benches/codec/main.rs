//! Times the exported C functions beside other ways to do their work, after checking every
//! answer, and prints tables of ratios. `docs/measurements.md` gives the method.

#![allow(
    unsafe_code,
    reason = "it calls the library and the baseline through C"
)]

mod calls;
mod data;
mod library;
mod rivals;
mod shared;
mod stored;
mod stream;
mod table;

use data::{BEATS, Data};
use library::Library;
use rivals::{BASELINES, Baseline, Combinadics};
use std::hint::black_box;
use stream::{FEW, Stream};
use table::Shown::{FasterThan, Hidden, LongerThan, Nanoseconds};
use table::Table;

const SCAN: &str = "Pascal scan";
const OURS: &str = "lpbus";
const SHIFTING: &str = "shift and mask";

fn plain_scheme(shape: &Baseline) -> String {
    format!(
        "optimal:bits={},wires={},toggles={}",
        shape.bits, shape.wires, shape.toggles
    )
}

fn time_batches(table: &mut Table, shape: &Baseline, stream: &Stream) {
    stream.time_c(table, (SCAN, Nanoseconds), BEATS, shape.scan);
    for (name, no_simd, batch) in [
        (OURS, false, BEATS),
        ("lpbus, no SIMD", true, BEATS),
        ("lpbus, 64 a call", false, 64),
        ("lpbus, 16 a call", false, 16),
        ("lpbus, 1 a call", false, 1),
    ] {
        let library = Library::new(&plain_scheme(shape), no_simd);
        stream.time_library(table, (name, FasterThan(SCAN)), library, batch);
    }
}

/// The rivals that need values of `V` bytes and words of `W` at compile time.
fn time_narrow_rivals<const V: usize, const W: usize>(
    table: &mut Table,
    shape: &Baseline,
    stream: &Stream,
) {
    let row = ("number-encoding", FasterThan(SCAN));
    let [encoder, decoder] = [(); 2].map(|()| Combinadics::<V, W>::new(shape));
    stream.time(table, row, 0, FEW, move |from, to| encoder.encode(from, to));
    stream.time(table, row, 1, FEW, move |from, to| decoder.decode(from, to));
    if shape.bits > 24 {
        return;
    }
    let row = ("look-up table", FasterThan(SCAN));
    let values = (0..1u32 << shape.bits).flat_map(|value| value.to_le_bytes().into_iter().take(V));
    let (values, mut words) = (Vec::from_iter(values), vec![0; W << shape.bits]);
    Library::new(&plain_scheme(shape), false).encode(&values, &mut words, [V << 8, W << 8]);
    let encoder = rivals::Table::<V, W>::new(shape.bits, &values, &words);
    stream.time(table, row, 0, BEATS, move |from, to| encoder.run(from, to));
    if shape.wires <= 25 {
        let decoder = rivals::Table::<W, V>::new(shape.wires, &words, &values);
        stream.time(table, row, 1, BEATS, move |from, to| decoder.run(from, to));
    }
}

fn time_rivals(table: &mut Table, shape: &Baseline, stream: &Stream) {
    stream.time_c(
        table,
        ("the paper's loop", FasterThan(SCAN)),
        FEW,
        shape.paper,
    );
    match stream.sizes {
        [1, 2] => time_narrow_rivals::<1, 2>(table, shape, stream),
        [2, 4] => time_narrow_rivals::<2, 4>(table, shape, stream),
        [4, 4] => time_narrow_rivals::<4, 4>(table, shape, stream),
        [4, 8] => time_narrow_rivals::<4, 8>(table, shape, stream),
        _ => {}
    }
    for side in [(0, "encode"), (1, "decode")] {
        let (words, mut copy) = (stream.words.clone(), vec![0; stream.words.len()]);
        let work = move || black_box(&mut copy).copy_from_slice(&words);
        table.time(("memcpy of the words", FasterThan(SCAN)), side, BEATS, work);
    }
}

fn time_skewed_data(table: &mut Table, shape: &Baseline) {
    let text = plain_scheme(shape);
    for (name, scan, data) in [
        ("lpbus, mostly zeros", "scan of zeros", Data::Zeros),
        ("lpbus, text", "scan of text", Data::Text),
        ("lpbus, machine code", "scan of code", Data::MachineCode),
    ] {
        let stream = Stream::new(&text, data);
        stream.time_c(table, (scan, Hidden), BEATS, shape.scan);
        stream.time_library(
            table,
            (name, FasterThan(scan)),
            Library::new(&text, false),
            BEATS,
        );
    }
}

fn time_other_schemes(table: &mut Table, shape: &Baseline) {
    let Baseline {
        bits,
        wires,
        toggles,
        ..
    } = *shape;
    let plain = plain_scheme(shape);
    for (name, text) in [
        (
            "one more toggle (odd)",
            format!("optimal:bits={bits},toggles={}", toggles + 1),
        ),
        ("lanes=4", format!("{plain},lanes=4")),
        ("map=zigzag", format!("{plain},map=zigzag")),
        ("map=xor", format!("{plain},map=xor")),
        ("map=delta", format!("{plain},map=delta")),
        (
            "limited-weight",
            format!("limited-weight:bits={bits},wires={wires}"),
        ),
        ("two-state", format!("two-state:bits={bits},wires={wires}")),
        (
            "constant-weight",
            format!("constant-weight:bits={bits},toggles={toggles}"),
        ),
        (
            "constant-weight, ones=toggles",
            format!("constant-weight:bits={bits},ones={toggles},toggles={toggles}"),
        ),
        ("bus-invert", format!("bus-invert:bits={bits}")),
        ("dbi-ddr4", format!("dbi-ddr4:bits={bits}")),
        ("gray", format!("gray:bits={bits}")),
    ] {
        let (stream, library) = (
            Stream::new(&text, Data::Uniform),
            Library::new(&text, false),
        );
        stream.time_library(table, (name, LongerThan(OURS)), library, BEATS);
    }
}

fn time_meters(table: &mut Table, shape: &Baseline, stream: &Stream) {
    let (library, size) = (Library::new(&plain_scheme(shape), false), stream.sizes[1]);
    let wires = shape.wires as usize;
    let [mut ours, mut theirs] = [(); 2].map(|()| (vec![0; wires], vec![0; wires + 1]));
    rivals::meter(&stream.words, size, &mut theirs.0, &mut theirs.1);
    library.meter(&stream.words, &mut ours.0, &mut ours.1);
    assert_eq!(ours, theirs, "the meters disagree");
    let words = stream.words.clone();
    let shift = move || rivals::meter(&words, size, &mut theirs.0, &mut theirs.1);
    table.time((SHIFTING, Nanoseconds), (0, "count"), BEATS, shift);
    let words = stream.words.clone();
    let count = move || library.meter(&words, &mut ours.0, &mut ours.1);
    table.time(
        ("lpbus meter", FasterThan(SHIFTING)),
        (0, "count"),
        BEATS,
        count,
    );
}

fn main() {
    let mut table = Table::new("bits, wires, toggles");
    for shape in &BASELINES {
        (shape.prepare)();
        let stream = Stream::new(&plain_scheme(shape), Data::Uniform);
        let name = format!("{}, {}, {}", shape.bits, shape.wires, shape.toggles);
        table.column(name, |table| {
            time_batches(table, shape, &stream);
            time_rivals(table, shape, &stream);
            time_skewed_data(table, shape);
            time_other_schemes(table, shape);
            time_meters(table, shape, &stream);
        });
    }
    let tables = [
        table,
        calls::time_calls(),
        calls::time_keys(),
        stored::time_stored(),
    ];
    tables.iter().for_each(Table::print);
}
