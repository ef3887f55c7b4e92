//! Tells prose, programs and logs from lists and tables of numbers.

use super::hex_text;
use super::scanner::words;

/// Whether text is a book or a program, and not numbers or a table that may be damaged.
pub fn is_prose(text: &[u8], lines: &[&[u8]]) -> bool {
    let (numbers, words) = hex_text::count_numbers(text);
    words >= 4 && numbers * 4 < words && !has_columns(lines)
}

/// Whether most of the later lines have the same number of cells.
fn has_columns(lines: &[&[u8]]) -> bool {
    // A statement's semicolon has no cell after it.
    let inner = lines.iter().filter_map(|line| Some(line.split_last()?.1));
    // A table in Markdown is part of its prose.
    let inner: Vec<_> = inner.filter(|line| !line.starts_with(b"|")).collect();
    let later = &inner[inner.len() / 2..];
    b",;\t|".iter().any(|&separator| {
        let counts = later
            .iter()
            .map(|line| memchr::memchr_iter(separator, line).count());
        commonest(counts.filter(|&count| count > 0)).1 * 5 > later.len() * 3
    })
}

/// Whether a lone line is neither numbers nor a phrase, as the test pattern 0x55 is not.
pub fn is_run_of_letters(line: &[u8]) -> bool {
    let is_numeric = |byte: &&u8| byte.is_ascii_hexdigit() || b" \t,;_x@".contains(byte);
    let is_phrase = line.len() < 256 && line.iter().any(|byte| b" \t,;".contains(byte));
    !is_phrase && line.iter().filter(is_numeric).count() * 4 < line.len() * 3
}

/// Whether a line opens a block or a list, as in C.
pub fn is_program(lines: &[&[u8]]) -> bool {
    hex_text::word_rows(lines.iter().copied()).any(|words| {
        words.last().is_some_and(|word| word.ends_with(b"{"))
            || words
                .windows(2)
                .any(|pair| pair[0].ends_with(b"=") && pair[1].starts_with(b"{"))
    })
}

/// Whether nearly all of the later lines have a number, and as many words as each other.
pub fn is_log(lines: &[&[u8]]) -> bool {
    let filled: Vec<_> = lines.iter().filter(|line| !line.is_empty()).collect();
    // It takes two lines to be alike.
    let later = &filled[(filled.len() / 2).min(filled.len().saturating_sub(2))..];
    let numbered = later
        .iter()
        .filter(|line| line.iter().any(u8::is_ascii_digit));
    let (_, alike) = commonest(numbered.map(|line| words(line).count()));
    alike > 1 && alike * 10 > later.len() * 9 && !is_program(lines)
}

/// The commonest of `counts`, and how often it occurs.
pub fn commonest(counts: impl Iterator<Item = usize>) -> (usize, usize) {
    let mut counts: Vec<_> = counts.collect();
    counts.sort_unstable();
    let runs = counts.chunk_by(usize::eq).map(|run| (run[0], run.len()));
    runs.max_by_key(|run| run.1).unwrap_or_default()
}
