//! The blocks of an FST file. `fst-reader` reads those with the changes. The hierarchy is read here,
//! since it gives up on attributes, long tables and encodings that valid files have.

use std::io::Read;

use flate2::read::GzDecoder;

use super::signals::{Kind, Signals};
use crate::trace::error::Place;
use crate::trace::input::MAX_WHOLE;
use crate::trace::{TraceError, TraceResult, error};

// The types of block. Each has its type, then its length in 8 big-endian bytes, which it includes.
const HEADER: u8 = 0;
const CHANGES: [u8; 3] = [1, 5, 8];
const BLACKOUT: u8 = 2;
const GEOMETRY: u8 = 3;
const HIERARCHY_GZIP: u8 = 4;
const HIERARCHY_LZ4: u8 = 6;
const HIERARCHY_PACKED_TWICE: u8 = 7;
pub const GZIP_WRAPPER: u8 = 254;

/// No compression that FST uses does better, in one pass.
const MAX_RATIO: u64 = 1032;

pub fn is_start(head: &[u8]) -> bool {
    const HEADER_LENGTH: u64 = 329;
    match head.first() {
        Some(&HEADER) => fixed(head, 1) == Some(HEADER_LENGTH),
        Some(&GZIP_WRAPPER) => head.get(17..20) == Some(b"\x1f\x8b\x08"),
        _ => false,
    }
}

pub fn damaged(cause: impl std::fmt::Display) -> TraceError {
    let advice = "let the simulator close it, or pipe it through fst2vcd";
    error::damaged("the FST file", cause, advice)
}

/// What the blocks say apart from the changes.
#[derive(Default)]
pub struct Outline {
    pub signals: Signals,
    /// When dumping was switched off, in order.
    pub pauses: Vec<u64>,
}

/// `fst-reader` allocates whatever size a file states, and a failed allocation cannot be caught.
pub fn outline(bytes: &[u8]) -> TraceResult<Outline> {
    let mut outline = Outline::default();
    let mut start = 0;
    while let Some(&kind) = bytes.get(start) {
        let Some(block) = sound_block(bytes, start) else {
            return Err(damaged("a block has an impossible size").at(Place::Byte(start as u64)));
        };
        let at_start = |cause| damaged(cause).at(Place::Byte(start as u64));
        match kind {
            BLACKOUT => {
                outline.pauses =
                    pauses(&block[8..]).ok_or_else(|| at_start("the pauses end early"))?
            }
            HIERARCHY_GZIP | HIERARCHY_LZ4 | HIERARCHY_PACKED_TWICE => {
                let entries = unpack(kind, block)
                    .ok_or_else(|| at_start("the hierarchy cannot be unpacked"))?;
                outline.signals = read_hierarchy(&entries)?;
            }
            _ => {}
        }
        start += 1 + block.len();
    }
    Ok(outline)
}

/// The block whose type is at `start`, if all of it is there and its sizes are possible.
fn sound_block(bytes: &[u8], start: usize) -> Option<&[u8]> {
    let length = usize::try_from(fixed(bytes, start + 1)?)
        .ok()
        .filter(|&length| length >= 8)?;
    let block = bytes[start + 1..].get(..length)?;
    has_sane_sizes(bytes[start], block)?.then_some(block)
}

/// Where the sound blocks end, unless the hierarchy is among them.
pub fn end_without_names(bytes: &[u8]) -> Option<usize> {
    let mut start = 0;
    while let Some(block) = sound_block(bytes, start) {
        if let HIERARCHY_GZIP | HIERARCHY_LZ4 | HIERARCHY_PACKED_TWICE = bytes[start] {
            return None;
        }
        start += 1 + block.len();
    }
    Some(start)
}

fn pauses(mut entries: &[u8]) -> Option<Vec<u64>> {
    let (mut pauses, mut time) = (Vec::new(), 0u64);
    for _ in 0..varint(&mut entries)? {
        let is_on = *entries.split_off_first()? != 0;
        time = time.checked_add(varint(&mut entries)?)?;
        pauses.extend((!is_on).then_some(time));
    }
    Some(pauses)
}

fn unpack(kind: u8, block: &[u8]) -> Option<Vec<u8>> {
    let (size, mut packed) = (fixed(block, 8)?, block.get(16..)?);
    let lz4 = |packed: &[u8], size: u64| {
        let size = usize::try_from(size)
            .ok()
            .filter(|&size| size / 256 <= packed.len())?;
        lz4_flex::block::decompress(packed, size).ok()
    };
    let mut entries = Vec::new();
    match kind {
        HIERARCHY_GZIP => {
            _ = GzDecoder::new(packed)
                .take(size)
                .read_to_end(&mut entries)
                .ok()?
        }
        HIERARCHY_LZ4 => entries = lz4(packed, size)?,
        _ => {
            let between = varint(&mut packed)?;
            entries = lz4(&lz4(packed, between)?, size)?;
        }
    }
    (entries.len() as u64 == size).then_some(entries)
}

enum HierarchyEntry<'a> {
    Scope(&'a [u8]),
    EndOfScope,
    /// Its type, name and width, and one more than the source of which it is an alias, or 0.
    Variable(u8, &'a [u8], u32, usize),
    Attribute,
}

fn next_entry<'a>(bytes: &mut &'a [u8]) -> Option<HierarchyEntry<'a>> {
    let text = |bytes: &mut &'a [u8], skip: usize| {
        bytes.split_off(..skip)?;
        let text = bytes.split_off(..memchr::memchr(0, bytes)?);
        bytes.split_off_first().and(text)
    };
    Some(match *bytes.split_off_first()? {
        255 => HierarchyEntry::EndOfScope,
        254 => {
            let name = text(bytes, 1)?;
            text(bytes, 0)?;
            HierarchyEntry::Scope(name)
        }
        253 => HierarchyEntry::Attribute,
        252 => {
            // The name of a place in the source is a number, which may be 0.
            let is_number = matches!(bytes, [0, 4 | 5, ..]);
            text(bytes, 2 + usize::from(is_number))?;
            bytes.split_off(..=bytes.iter().position(|byte| byte & 0x80 == 0)?)?;
            HierarchyEntry::Attribute
        }
        kind @ 0..=29 => HierarchyEntry::Variable(
            kind,
            text(bytes, 1)?,
            varint(bytes)?.try_into().ok()?,
            varint(bytes)?.try_into().ok()?,
        ),
        _ => return None,
    })
}

pub fn read_hierarchy(mut entries: &[u8]) -> TraceResult<Signals> {
    use fst_reader::FstVarType::{self, Event, GenericString, Parameter, Port, Time};
    let (mut signals, mut sources) = (Signals::default(), 0);
    while !entries.is_empty() {
        match next_entry(&mut entries).ok_or_else(|| damaged("the hierarchy has a broken entry"))? {
            HierarchyEntry::Scope(name) => signals.enter_scope(&String::from_utf8_lossy(name))?,
            HierarchyEntry::EndOfScope => signals.leave_scope(),
            HierarchyEntry::Attribute => {}
            HierarchyEntry::Variable(kind, name, width, alias) => {
                if alias > sources {
                    return Err(damaged("an alias of no variable"));
                }
                sources += usize::from(alias == 0);
                let kind = match FstVarType::try_from(kind).map_err(damaged)? {
                    Event | GenericString | Port => Kind::Other,
                    Parameter | Time => Kind::Incidental,
                    kind if kind.is_real() => Kind::Other,
                    _ => Kind::Bits,
                };
                let source = if alias == 0 { sources } else { alias } - 1;
                signals.declare_dumped(&String::from_utf8_lossy(name), width, source, kind)?;
            }
        }
    }
    Ok(signals)
}

fn has_sane_sizes(kind: u8, block: &[u8]) -> Option<bool> {
    let packed = block.len() as u64;
    let unpacked = (packed * MAX_RATIO).min(MAX_WHOLE);
    Some(match kind {
        BLACKOUT => varint(&mut &block[8..])? <= packed,
        GEOMETRY => fixed(block, 8)? <= unpacked && fixed(block, 16)? <= fixed(block, 8)?,
        HIERARCHY_PACKED_TWICE => {
            fixed(block, 8)? <= MAX_WHOLE && varint(&mut block.get(16..)?)? <= unpacked
        }
        HIERARCHY_GZIP | HIERARCHY_LZ4 => fixed(block, 8)? <= unpacked,
        _ if CHANGES.contains(&kind) => {
            let mut front = block.get(32..)?;
            let [frame, frame_packed, _] = [
                varint(&mut front)?,
                varint(&mut front)?,
                varint(&mut front)?,
            ];
            let sources = varint(&mut front.get(usize::try_from(frame_packed).ok()?..)?)?;
            let back = block.len().checked_sub(24)?;
            let [times, times_packed, steps] = [
                fixed(block, back)?,
                fixed(block, back + 8)?,
                fixed(block, back + 16)?,
            ];
            let index = fixed(
                block,
                back.checked_sub(usize::try_from(times_packed).ok()?)?
                    .checked_sub(8)?,
            )?;
            frame.max(times).max(sources) <= unpacked && steps <= times && index <= packed
        }
        _ => true,
    })
}

fn fixed(bytes: &[u8], start: usize) -> Option<u64> {
    Some(u64::from_be_bytes(*bytes.get(start..)?.first_chunk()?))
}

/// Takes a LEB128 number off `bytes`.
fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let size = bytes.iter().take(9).position(|byte| byte & 0x80 == 0)? + 1;
    let digits = bytes.split_off(..size)?;
    Some(
        digits
            .iter()
            .rev()
            .fold(0, |number, byte| number << 7 | u64::from(byte & 0x7f)),
    )
}
