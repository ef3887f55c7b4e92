//! Memory images: Intel HEX and Motorola S-record. Their data is sent in the file's order.

use std::ops::Range;

use crate::trace::ByteOrder::Big;

use crate::trace::bytes::Packer;
use crate::trace::number::hex_pairs;
use crate::trace::scanner::Scanner;
use crate::trace::{
    BeatStream, Entry, Input, MAX_WIDTH, ReadOptions, TraceResult, count, quoted, refuse,
    split_lines,
};

const WRITE_AGAIN: &str = "the file is damaged, so write or copy it again";

/// The 32-bit addresses.
const LINEAR: Range<u64> = 0..1 << 32;

pub fn is_intel(line: &[u8]) -> bool {
    matches!(line, [b':', digits @ ..] if starts_with_digits(digits))
}

pub fn is_motorola(line: &[u8]) -> bool {
    matches!(line, [b'S' | b's', b'0'..=b'9', digits @ ..] if starts_with_digits(digits))
}

fn starts_with_digits(text: &[u8]) -> bool {
    text.get(..8)
        .is_some_and(|start| start.iter().all(u8::is_ascii_hexdigit))
}

pub fn open_intel(input: Input, options: &ReadOptions) -> BeatStream {
    let word_size = word_size(input.head_text());
    let mut options = options.clone();
    // Quartus counts addresses in words, and writes a word's highest byte first.
    if word_size > 1 {
        let bits = 8 * word_size as u32;
        options.width = options.width.or((bits <= MAX_WIDTH).then_some(bits));
        options.byte_order.get_or_insert(Big);
    }

    let unended = "the end record is missing, so the file was cut short; if it is whole, add the line :00000001FF";
    let mut intel = Intel::new(word_size);
    let BeatStream { width, read, .. } = open(input, &options, unended, move |line, bytes| {
        intel.parse(line, bytes)
    });
    BeatStream::new(width, move |output| {
        if word_size > 1 {
            output.note(format!("its addresses count words of {word_size} bytes"));
        }
        read(output)
    })
}

/// The bytes that one address stands for: more than one if most records would otherwise overlap.
fn word_size(text: &[u8]) -> u64 {
    let (mut intel, mut bytes) = (Intel::new(1), Vec::new());
    let lines = split_lines(text).take(1000);
    let records = lines.filter_map(|line| match intel.parse(line.trim_ascii(), &mut bytes) {
        Ok(Record::Data(address, _, data)) => Some((address, data.len() as u64)),
        _ => None,
    });
    let records: Vec<_> = records.filter(|(_, size)| *size > 0).collect();
    let packed = |pair: &[(u64, u64)]| {
        let step = pair[1].0.checked_sub(pair[0].0).filter(|&step| step > 0)?;
        pair[0].1.is_multiple_of(step).then(|| pair[0].1 / step)
    };
    let sizes: Vec<u64> = records.windows(2).filter_map(packed).collect();
    let size = sizes.iter().copied().max().unwrap_or(1);
    let is_general = sizes.iter().filter(|&&other| other == size).count() * 2 > sizes.len();
    let fits = records.iter().all(|record| record.1.is_multiple_of(size));
    if is_general && fits { size } else { 1 }
}

pub fn open_motorola(input: Input, options: &ReadOptions) -> BeatStream {
    let unended = "the count and end records are missing, so the file was cut short; if it is whole, add the line S9030000FC";
    let mut motorola = Motorola::default();
    open(input, options, unended, move |line, bytes| {
        motorola.parse(line, bytes)
    })
}

/// What a line holds.
enum Record<'a> {
    /// The addresses of its bytes count up from the first, and wrap round in the range.
    Data(u64, Range<u64>, &'a [u8]),
    /// One with which the file may end.
    Last,
    /// A start address, and whether the file may end with it.
    Start(Entry, bool),
    Other,
}

/// `unended` is the error for a file that does not end as it may.
fn open(
    input: Input,
    options: &ReadOptions,
    unended: &'static str,
    mut parse: impl for<'a> FnMut(&[u8], &'a mut Vec<u8>) -> TraceResult<Record<'a>> + 'static,
) -> BeatStream {
    let mut packer = Packer::new(options);
    BeatStream::new(packer.width, move |output| {
        let mut scanner = Scanner::new(input);
        let (mut bytes, mut may_end) = (Vec::new(), false);
        scanner.for_each_line(|line| {
            // DOS ends a file with 0x1a, and tape and XMODEM pad it.
            let end = line.iter().rposition(|byte| !matches!(byte, 0 | 0x1a));
            let line = &line[..end.map_or(0, |last| last + 1)];
            if matches!(line, [] | [b'#' | b';' | 0x1a, ..] | [b'/', b'/', ..]) {
                return Ok(());
            }
            let record = parse(line, &mut bytes)?;
            may_end = matches!(record, Record::Last | Record::Start(_, true));
            if let Record::Start(entry, _) = record {
                output.set_entry(entry);
            }
            if let Record::Data(address, space, bytes) = record {
                let room = (space.end - address).min(bytes.len() as u64);
                let (first, wrapped) = bytes.split_at(room as usize);
                packer.push_at(address, first, output)?;
                packer.push_at(space.start, wrapped, output)?;
            }
            Ok(())
        })?;
        let ended = match may_end {
            true => packer.finish(output),
            false => Err(unended.into()),
        };
        ended.map_err(|error| error.at_line(scanner.line()))?;
        output.note("gaps are no traffic");
        Ok(())
    })
}

/// Checks that a record has `overhead` more bytes than its first one says, and that they add up to
/// `sum`. Returns the bytes between the length and the checksum.
fn checked(bytes: &[u8], overhead: usize, sum: u8) -> TraceResult<&[u8]> {
    let expected = bytes.first().map_or(0, |&length| usize::from(length)) + overhead;
    let ([_, content @ .., checksum], true) = (bytes, bytes.len() == expected) else {
        refuse!(
            "the record has {} bytes where its length says {expected}; {WRITE_AGAIN}",
            bytes.len()
        );
    };
    let total = bytes
        .iter()
        .fold(0u8, |total, byte| total.wrapping_add(*byte));
    if total != sum {
        let right = checksum.wrapping_add(sum).wrapping_sub(total);
        refuse!("the checksum is {checksum:02X} but the record needs {right:02X}; {WRITE_AGAIN}");
    }
    Ok(content)
}

#[derive(Default)]
struct Intel {
    base: u64,
    /// Whether `base` is that of a 64 KiB segment, which no record leaves.
    is_segment: bool,
    word_size: u64,
    ended: bool,
}

impl Intel {
    fn new(word_size: u64) -> Self {
        Self {
            word_size,
            ..Self::default()
        }
    }

    fn parse<'a>(&mut self, line: &[u8], bytes: &'a mut Vec<u8>) -> TraceResult<Record<'a>> {
        let [b':', digits @ ..] = line else {
            refuse!(
                "{} is no Intel HEX record, which starts with `:`; remove it",
                quoted(line)
            );
        };
        hex_pairs(digits, bytes)?;
        let content = checked(bytes, 5, 0)?;
        let (offset, kind, data) = (Big.number(&content[..2]), content[2], &content[3..]);
        // Some tools append records of their own, which no loader reads.
        if self.ended && kind > 5 {
            return Ok(Record::Last);
        }
        // Images are often joined by `cat`, so an end record may have more after it.
        self.ended = kind == 1;
        match (kind, data.len()) {
            (0, _) => {
                let space = match (self.word_size, self.is_segment) {
                    (1, true) => self.base..self.base + (1 << 16),
                    (1, false) => LINEAR,
                    _ => 0..u64::MAX,
                };
                let address = (self.base + offset) * self.word_size;
                return Ok(Record::Data(address, space, data));
            }
            (1, 0) => (self.base, self.is_segment) = (0, false),
            (2, 2) => (self.base, self.is_segment) = (Big.number(data) << 4, true),
            (4, 2) => (self.base, self.is_segment) = (Big.number(data) << 16, false),
            (3, 4) => {
                let [segment, offset] = [&data[..2], &data[2..]].map(|it| Big.number(it) as u16);
                return Ok(Record::Start(Entry::Segmented(segment, offset), false));
            }
            (5, 4) => return Ok(Record::Start(Entry::Linear(Big.number(data)), false)),
            (6.., _) => refuse!(
                "records of type {kind:02X} are some tool's own, and are not read; export plain Intel HEX"
            ),
            (_, size) => refuse!("no record has type {kind:02X} and {size} bytes; {WRITE_AGAIN}"),
        }
        Ok(if self.ended {
            Record::Last
        } else {
            Record::Other
        })
    }
}

#[derive(Default)]
struct Motorola {
    data_records: u64,
    /// How many of them came before the last count or header.
    counted: u64,
}

impl Motorola {
    /// Writers count from the start, or from the count before, as in images joined by `cat`.
    /// Some keep only the low 16 bits.
    fn check_count(&self, stated: u64) -> TraceResult<()> {
        let recent = self.data_records - self.counted;
        if ![recent, recent & 0xffff, self.data_records].contains(&stated) {
            refuse!(
                "this record counts {}, but there are {recent}; {WRITE_AGAIN}",
                count(stated, "data record")
            );
        }
        Ok(())
    }

    fn parse<'a>(&mut self, line: &[u8], bytes: &'a mut Vec<u8>) -> TraceResult<Record<'a>> {
        let [b'S' | b's', kind @ (b'0'..=b'3' | b'5'..=b'9'), digits @ ..] = line else {
            refuse!(
                "{} is no S-record, which starts with S0 to S3 or S5 to S9; remove it",
                quoted(line)
            );
        };
        hex_pairs(digits, bytes)?;
        let address_size = match kind {
            // Some writers leave out a header's address, which means nothing.
            b'0' => 0,
            b'2' | b'6' | b'8' => 3,
            b'3' | b'7' => 4,
            _ => 2,
        };
        let content = checked(bytes, 1, 0xff)?;
        let Some((address, data)) = content.split_at_checked(address_size) else {
            refuse!("the record is too short for its address; {WRITE_AGAIN}");
        };
        let address = Big.number(address);
        match kind {
            b'1'..=b'3' => {
                self.data_records += 1;
                return Ok(Record::Data(address, LINEAR, data));
            }
            b'0' => {}
            // A count may take up to four bytes, whatever its type.
            b'5' | b'6' => self.check_count(Big.number(&content[..content.len().min(4)]))?,
            _ => self.data_records = 0,
        }
        self.counted = self.data_records;
        Ok(match kind {
            b'0' => Record::Other,
            // An image with no start address has a 0 there.
            b'7'.. if address != 0 => Record::Start(Entry::Linear(address), true),
            _ => Record::Last,
        })
    }
}
