//! Hex dumps, as `xxd`, `hexdump -C` and `od -t x1` write them: an offset, groups of digits, and
//! perhaps the same bytes as text.

use super::bytes::Packer;
use super::number::{hex_pairs, without_hex_prefix};
use super::scanner::{Scanner, words};
use super::{BeatStream, Input, ReadOptions, TraceError, quoted, refuse, split_lines, unlike};

/// The lines that decide how a dump is read.
const SAMPLE_LINES: usize = 2000;
const MAX_LINE_BYTES: usize = 256;
/// The most that all the lines of `*` may stand for.
const MAX_REPEATED_GIB: u64 = 4;

/// How a group of digits spells its bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Grouping {
    InOrder,
    /// As `xxd -e` writes.
    Reversed,
    /// As `xxd -b` writes.
    Bits,
}

impl Grouping {
    /// Adds the group's bytes, and returns whether it is one.
    fn append(self, group: &[u8], bytes: &mut Vec<u8>, scratch: &mut Vec<u8>) -> bool {
        let is_bit = |digit: &u8| matches!(digit, b'0' | b'1');
        match self {
            Self::Bits if group.len() == 8 && group.iter().all(is_bit) => {
                bytes.push(group.iter().fold(0, |byte, digit| byte << 1 | digit & 1));
            }
            Self::Bits => return false,
            _ if !group.iter().all(u8::is_ascii_hexdigit) || hex_pairs(group, scratch).is_err() => {
                return false;
            }
            Self::InOrder => bytes.extend(scratch.iter()),
            Self::Reversed => bytes.extend(scratch.iter().rev()),
        }
        true
    }
}

struct DumpLine<'a> {
    offset: &'a [u8],
    has_colon: bool,
    bytes: Vec<u8>,
    longest_group: usize,
    /// What follows the groups.
    text: &'a [u8],
    /// Whether that is the bytes as text.
    is_confirmed: bool,
}

impl<'a> DumpLine<'a> {
    fn parse(line: &'a [u8], grouping: Grouping) -> Option<Self> {
        let (first, mut rest) = next_word(line);
        let offset = without_hex_prefix(first.strip_suffix(b":").unwrap_or(first));
        if !(4..=16).contains(&offset.len()) || !offset.iter().all(u8::is_ascii_hexdigit) {
            return None;
        }
        let (mut bytes, mut scratch, mut longest_group) = (Vec::new(), Vec::new(), 0);
        // Text may look like groups, so it starts at the first wide gap after which it fits.
        let mut end = (0, rest, false);
        while bytes.len() < MAX_LINE_BYTES && !end.2 {
            let (group, after) = next_word(rest);
            if group.is_empty() || !grouping.append(group, &mut bytes, &mut scratch) {
                break;
            }
            (rest, longest_group) = (after, longest_group.max(group.len()));
            if matches!(rest, [] | [b'\t', ..] | [_, b' ' | b'|' | b'>', ..]) {
                end = (
                    bytes.len(),
                    rest,
                    !rest.is_empty() && is_shown(&bytes, rest),
                );
            }
        }
        bytes.truncate(end.0);
        Some(Self {
            offset,
            has_colon: first.ends_with(b":"),
            bytes,
            longest_group,
            text: end.1.trim_ascii(),
            is_confirmed: end.2,
        })
    }

    /// Whether the offset of `next` is where this line ends.
    fn leads_to(&self, next: &Self, radix: u32) -> bool {
        let step = || next.offset(radix)?.checked_sub(self.offset(radix)?);
        step() == Some(self.bytes.len() as u64)
    }

    fn offset(&self, radix: u32) -> Option<u64> {
        u64::from_str_radix(str::from_utf8(self.offset).ok()?, radix).ok()
    }
}

fn next_word(text: &[u8]) -> (&[u8], &[u8]) {
    let text = text.trim_ascii_start();
    text.split_at(words(text).next().map_or(0, <[u8]>::len))
}

/// Whether `text` is `bytes` with a dot for each that cannot be printed, perhaps between marks.
fn is_shown(bytes: &[u8], text: &[u8]) -> bool {
    let dotted = |&byte: &u8| if byte.is_ascii_graphic() { byte } else { b'.' };
    let is_filled = |byte: &&u8| **byte != b' ';
    let letters = |text: &[u8]| {
        let shown = bytes.iter().filter(is_filled).map(dotted);
        let text = text.iter().filter(is_filled).map(u8::to_ascii_lowercase);
        shown.map(|byte| byte.to_ascii_lowercase()).eq(text)
    };
    let text = text.trim_ascii();
    letters(text)
        || matches!(text, [b'|', inner @ .., b'|'] | [b'>', inner @ .., b'<'] if letters(inner))
}

const GROUPINGS: [Grouping; 3] = [Grouping::InOrder, Grouping::Reversed, Grouping::Bits];

/// The index of the first line of a dump. Its text, or else the next offset, must bear it out.
pub fn start(lines: &[&[u8]]) -> Option<usize> {
    let parsed = |line| DumpLine::parse(line, Grouping::InOrder);
    let first_good = lines
        .iter()
        .position(|line| parsed(line).is_some_and(|line| !line.bytes.is_empty()))?;
    // A line above that starts with such an offset is a damaged one, and no title.
    let shape = |line| parsed(line).map(|line| (line.offset.len(), line.has_colon));
    let above = lines[..first_good].iter().rev();
    let damaged = above.take_while(|line| shape(line) == shape(lines[first_good]));
    let first = first_good - damaged.count();
    let mut later = lines[first_good..].iter().filter(|line| !line.is_empty());
    let has_text = |line: &&[u8]| {
        let readings = GROUPINGS.map(|grouping| DumpLine::parse(line, grouping));
        readings.iter().flatten().any(|line| line.is_confirmed)
    };
    if later.clone().take(4).any(has_text) {
        return Some(first);
    }
    let (line, next) = (parsed(later.next()?)?, *later.next()?);
    let follows = |radix| parsed(next).is_some_and(|next| line.leads_to(&next, radix));
    let is_bytes = line.longest_group == 2
        && (line.bytes.len() >= 4
            || parsed(next).is_some_and(|next| next.bytes.is_empty() && line.offset.len() > 5));
    (is_bytes && (next == b"*" || [16, 8, 10].into_iter().any(follows))).then_some(first)
}

struct DumpStyle {
    grouping: Grouping,
    radix: u32,
    /// Whether its groups are long enough for `xxd -e`, and its text does not tell their order.
    is_order_assumed: bool,
    /// Whether a last line gives the length.
    has_end: bool,
}

impl DumpStyle {
    fn of(text: &[u8]) -> Self {
        let lines = split_lines(text).map(<[u8]>::trim_ascii);
        let lines: Vec<_> = lines
            .filter(|line| !line.is_empty())
            .take(SAMPLE_LINES)
            .collect();
        let read = |grouping| lines.iter().map(move |it| DumpLine::parse(it, grouping));
        let is_confirmed = |line: &DumpLine| line.is_confirmed;
        let confirmed = |grouping| read(grouping).flatten().filter(is_confirmed).count();
        let counts = GROUPINGS.map(confirmed);
        let best = (0..GROUPINGS.len())
            .rev()
            .max_by_key(|&index| counts[index])
            .unwrap_or(0);
        let sample: Vec<_> = read(GROUPINGS[best]).collect();
        let first = sample.iter().flatten().next();
        let steps = |&radix: &u32| {
            let fits = |pair: &&[Option<DumpLine>]| matches!(pair, [Some(line), Some(next)] if line.leads_to(next, radix));
            let is_radix = sample.iter().flatten().all(|it| it.offset(radix).is_some());
            (is_radix, sample.windows(2).filter(fits).count())
        };
        // The last of the best is taken. `od` counts in octal, with seven digits.
        let is_od = first.is_some_and(|line| !line.has_colon && line.offset.len() == 7);
        let radices = if is_od { [10, 16, 8] } else { [8, 10, 16] };
        Self {
            grouping: GROUPINGS[best],
            radix: radices.into_iter().max_by_key(steps).unwrap_or(16),
            is_order_assumed: best == 0
                && counts[0] == counts[1]
                && first.is_some_and(|line| {
                    line.longest_group > 4 || (counts[0] == 0 && line.longest_group > 2)
                }),
            has_end: first
                .is_some_and(|line| !line.has_colon && (is_od || line.text.starts_with(b"|"))),
        }
    }
}

pub fn open(input: Input, options: &ReadOptions) -> BeatStream {
    let mut packer = Packer::new(options);
    let style = DumpStyle::of(input.head_text());
    BeatStream::new(packer.width, move |output| {
        let mut scanner = Scanner::new(input);
        let (mut next, mut previous) = (None::<u64>, Vec::new());
        let (mut repeats, mut repeated, mut has_text, mut looks_whole) = (false, 0u64, false, true);
        scanner.for_each_line(|text| {
            if text == b"*" && !previous.is_empty() {
                repeats = true;
                return Ok(());
            }
            if matches!(text, [b'#', ..] | [b'/', b'/', ..]) {
                return Ok(());
            }
            let line = DumpLine::parse(text, style.grouping);
            let line = line.filter(|line| !line.bytes.is_empty() || line.text.is_empty());
            let Some((offset, line)) = line.and_then(|line| Some((line.offset(style.radix)?, line))) else {
                return Err(unlike(text, "00000010: 0eba eea3  ...."));
            };
            if next.is_none() {
                packer.seek(offset - offset % u64::from(packer.width.div_ceil(8)), output)?;
            }
            let gap = offset.checked_sub(next.unwrap_or(offset));
            match gap {
                Some(0) => {}
                Some(gap) if repeats && gap.is_multiple_of(previous.len() as u64) => {
                    repeated = repeated.saturating_add(gap);
                    if repeated > MAX_REPEATED_GIB << 30 {
                        refuse!("its lines of `*` pass the limit of {MAX_REPEATED_GIB} GiB; give the binary file itself");
                    }
                    (0..gap / previous.len() as u64).try_for_each(|_| packer.push(&previous, output))?;
                }
                _ => refuse!("the offset {} does not follow from the line before, so bytes are missing or repeated; dump it again", quoted(line.offset)),
            }
            has_text |= line.is_confirmed;
            looks_whole = if style.has_end { line.bytes.is_empty() } else { line.is_confirmed || !has_text || line.bytes.iter().all(|&byte| byte == b' ') };
            (next, repeats) = (Some(offset.saturating_add(line.bytes.len() as u64)), false);
            previous = line.bytes;
            packer.push(&previous, output)
        })?;
        let at_end = |message: &str| TraceError::new(message).at_line(scanner.line());
        if repeats {
            return Err(at_end(
                "no offset follows the `*`, so the file was cut short; dump it again",
            ));
        }
        if !looks_whole {
            output.warn(at_end(
                "the dump does not end as its tool ends one; check that it was not cut short",
            ));
        }
        if style.is_order_assumed {
            output.warn("nothing shows whether a group starts with its first byte, as was assumed, or with its last; dump it with `xxd -g1`");
        }
        if style.grouping == Grouping::Reversed {
            output.note("little-endian groups");
        }
        packer
            .finish(output)
            .map_err(|error| error.at_line(scanner.line()))
    })
}
