//! Numbers in text, as Verilog's `$readmemh` reads them and as people type them.

use super::bytes::Packer;
use super::number::{self, NumberParser};
use super::scanner::{Lengths, Scanner, is_spreadsheet_error, words};
use super::{
    Base, BeatStream, Input, ReadOptions, TraceError, TraceResult, quoted, refuse, split_lines,
};

/// The index of the first line of data, if `lines` are a list of numbers and not a table.
pub fn start(lines: &[&[u8]]) -> Option<usize> {
    let (mut title_words, mut after_titles) = (0, 0);
    for (index, found) in word_rows(lines.iter().copied()).enumerate() {
        if found.is_empty() {
            continue;
        }
        if is_data(&found) {
            // Tabs also lay out a list, so they part cells only under a heading that has them.
            let has_tabs = |title: &&[u8]| title.contains(&b'\t') && !title.starts_with(b"//");
            let is_tabbed = lines[..after_titles].iter().any(has_tabs)
                && lines[index..].iter().take(4).any(has_tabs);
            let mut cells = lines[index].iter().take_while(|byte| !b"/#".contains(byte));
            let has_cells = is_tabbed || cells.any(|byte| b",;|".contains(byte));
            let is_table = (has_cells && found.len().max(title_words) > 1)
                || (title_words > 1 && found.len() == title_words)
                || is_heading_of_bits(&found, &lines[index + 1..]);
            return (!is_table || found[0][0] == b'@').then_some(after_titles);
        }
        title_words = found.len();
        after_titles = index + 1;
    }
    // A long licence may fill all the lines that we see.
    let commented = |line: &&[u8]| line.starts_with(b"//") || line.starts_with(b"/*");
    (after_titles == 0 && lines.iter().any(commented)).then_some(0)
}

/// How many of the words outside comments are numbers, and how many words there are.
pub fn count_numbers(text: &[u8]) -> (usize, usize) {
    let is_number =
        |word: &[u8]| word[0].is_ascii_digit() || (word.len() > 1 && number::is_number(word));
    let words = word_rows(split_lines(text)).flatten();
    words.fold((0, 0), |(numbers, all), word| {
        (numbers + usize::from(is_number(word)), all + 1)
    })
}

/// Whether a line's words are data, perhaps with a slip such as `1g`, and not a title.
fn is_data(words: &[&[u8]]) -> bool {
    let is_number = |word: &[u8]| number::is_number(word.strip_prefix(b"@").unwrap_or(word));
    let numbers = words.iter().filter(|word| is_number(word)).count();
    match words {
        [only] => numbers == 1 || only[0].is_ascii_digit(),
        _ => is_number(words[0]) && numbers * 3 >= words.len() * 2,
    }
}

/// `D1 D0` is two hex numbers, but above rows of two bits it is two names.
fn is_heading_of_bits(names: &[&[u8]], rows: &[&[u8]]) -> bool {
    let is_bits = |row: &&[u8]| {
        words(row).count() == names.len() && words(row).all(|cell| matches!(cell, b"0" | b"1"))
    };
    let mut rows = rows.iter().filter(|row| !row.is_empty()).peekable();
    names.len() > 1
        && names.iter().all(|name| name[0].is_ascii_alphabetic())
        && rows.peek().is_some()
        && rows.all(is_bits)
}

/// Whether `text` has the lines of `xxd -p`, whose 60 digits are the width of no usual bus.
pub fn is_plain_dump(text: &[u8], options: &ReadOptions) -> bool {
    let lines: Vec<_> = words(text).collect();
    let is_digits = |line: &&[u8]| line.len() <= 60 && line.iter().all(u8::is_ascii_hexdigit);
    matches!(&lines[..], [whole @ .., _] if !whole.is_empty() && whole.iter().all(|line| line.len() == 60))
        && lines.iter().all(is_digits)
        && !lines.iter().all(|line| number::could_be_binary(line))
        && options.radix.is_none_or(|radix| radix == Base::Hex)
        && options
            .width
            .is_none_or(|width| !(237..=240).contains(&width))
}

/// A number for each beat.
pub fn open_words(input: Input, says_hex: bool, options: &ReadOptions) -> TraceResult<BeatStream> {
    let words = word_rows(split_lines(input.head_text())).flatten();
    let (addresses, sample): (Vec<_>, Vec<_>) = words.partition(|word| word[0] == b'@');
    // Only `$readmemh` and `$readmemb` have addresses.
    let is_readmemh =
        !addresses.is_empty() && !sample.iter().all(|word| number::could_be_binary(word));
    let stated = options
        .radix
        .or((says_hex || is_readmemh).then_some(Base::Hex));
    let radix = stated.or_else(|| number::evident_radix(&sample));
    let (width, notes) = number::list_width(&sample, radix, options)?;
    let are_bytes = sample.len() > 8 && sample.iter().all(|word| word.len() == 2);
    let is_packed = sample.len() > 2 * memchr::memchr_iter(b'\n', input.head_text()).count();
    if are_bytes && is_packed && width > 8 && radix == Some(Base::Hex) && options.format.is_none() {
        refuse!(
            "its lines are runs of single bytes, and a beat has {width} bits; use --format hex-bytes \
             to pack them, or --format hex if each is a beat"
        );
    }
    let doubt = doubt(&sample, radix, width, options);
    let mut numbers = NumberParser::new(radix, width);
    Ok(BeatStream::new(width, move |output| {
        output.description.notes.extend(notes);
        if let Some(doubt) = doubt {
            output.warn(doubt);
        }
        let mut lengths = Lengths::default();
        let scanner = for_each_word(input, |word| {
            if let Some(index) = address(word)? {
                return output.seek_word(index);
            }
            lengths.push(word.len());
            output.number(numbers.parse(word)?)
        })?;
        if scanner.is_mid_line() && lengths.only_last_is_short() {
            output.warn_of_cut(scanner.line());
        }
        Ok(())
    }))
}

/// Another reading of a list that is taken as hex numbers, if the user has not ruled it out.
fn doubt(
    sample: &[&[u8]],
    radix: Option<Base>,
    width: u32,
    options: &ReadOptions,
) -> Option<String> {
    if radix != Some(Base::Hex) {
        return None;
    }
    let all = |test: fn(&[u8]) -> bool| sample.iter().all(|word| test(word));
    if options.radix.is_none()
        && sample.len() > 3
        && all(|word| word.len() > 3 && number::could_be_binary(word) && !word.contains(&b'x'))
    {
        return Some(
            "its digits are all 0 or 1, and were read as hex; add --radix binary or --radix hex"
                .to_owned(),
        );
    }
    if options.format.is_some() {
        return None;
    }
    if width > 8 && sample.len() > 8 && all(|word| word.len() == 2) {
        return Some(format!(
            "its numbers are single bytes, and each was read as a beat of {width} bits; use --format hex-bytes to pack them"
        ));
    }
    let is_run = all(|word| word.len().is_multiple_of(2) && word.iter().all(u8::is_ascii_hexdigit));
    (is_run && width > 64 && options.width != Some(width)).then(|| format!(
        "each of its numbers was read as one beat of {width} bits; use --format hex-bytes if they are runs of bytes, as `xxd -p` writes, or --width {width} if not"
    ))
}

/// Two digits for each byte, packed into beats as a raw file is.
pub fn open_bytes(input: Input, options: &ReadOptions) -> BeatStream {
    let mut packer = Packer::new(options);
    BeatStream::new(packer.width, move |output| {
        let mut bytes = Vec::new();
        let scanner = for_each_word(input, |word| match address(word)? {
            Some(address) => packer.seek(address, output),
            None => {
                number::hex_pairs(number::without_hex_prefix(word), &mut bytes)?;
                packer.push(&bytes, output)
            }
        })?;
        packer
            .finish(output)
            .map_err(|error| error.at_line(scanner.line()))
    })
}

/// The address that `word` sets, if it starts with `@`.
#[inline]
fn address(word: &[u8]) -> TraceResult<Option<u64>> {
    let [b'@', digits @ ..] = word else {
        return Ok(None);
    };
    let digits = Vec::from_iter(digits.iter().copied().filter(|&digit| digit != b'_'));
    match number::hex(&digits) {
        Some(address) => Ok(Some(address)),
        None => refuse!("{} is no address; write one as @1f00", quoted(word)),
    }
}

/// Returns the scanner, at the end of the text.
fn for_each_word(
    input: Input,
    mut each: impl FnMut(&[u8]) -> TraceResult<()>,
) -> TraceResult<Scanner> {
    let mut scanner = Scanner::new(input);
    let mut splitter = Splitter::default();
    scanner.for_each_line(|mut line| {
        while let Some(word) = splitter.next(&mut line) {
            each(word)?;
        }
        if !splitter.in_comment && is_spreadsheet_error(line) {
            refuse!(
                "{} is a spreadsheet's error, and no number; correct it",
                quoted(line)
            );
        }
        Ok(())
    })?;
    if splitter.in_comment {
        let message =
            "the file ends inside a /* comment; close it, or check that it was not cut short";
        return Err(TraceError::new(message).at_line(scanner.line()));
    }
    Ok(scanner)
}

/// The words of each line, without separators and comments.
pub fn word_rows<'a>(lines: impl Iterator<Item = &'a [u8]>) -> impl Iterator<Item = Vec<&'a [u8]>> {
    let mut splitter = Splitter::default();
    lines.map(move |mut line| std::iter::from_fn(|| splitter.next(&mut line)).collect())
}

#[derive(Default)]
struct Splitter {
    in_comment: bool,
}

impl Splitter {
    /// Comparisons in its place would make a list twice as slow to read.
    const ENDS_WORD: [bool; 256] = {
        let mut table = [false; 256];
        let ends = b" \t\r\x0c,;\"/#";
        let mut index = 0;
        while index < ends.len() {
            table[ends[index] as usize] = true;
            index += 1;
        }
        table
    };

    /// Takes the next word off `line`.
    #[inline]
    fn next<'a>(&mut self, line: &mut &'a [u8]) -> Option<&'a [u8]> {
        let ends_word = |byte: &u8| Self::ENDS_WORD[usize::from(*byte)];
        loop {
            if self.in_comment {
                *line = &line[memchr::memmem::find(line, b"*/")? + 2..];
                self.in_comment = false;
            }
            match *line {
                [] | [b'#', ..] | [b'/', b'/', ..] => return None,
                [b'/', b'*', rest @ ..] => (*line, self.in_comment) = (rest, true),
                [first, rest @ ..] if *first != b'/' && ends_word(first) => *line = rest,
                [_, rest @ ..] => {
                    let size = 1 + rest.iter().position(ends_word).unwrap_or(rest.len());
                    return line.split_off(..size);
                }
            }
        }
    }
}
