//! Passes over the titles above a trace, and never over its data.

use super::hex_text::word_rows;
use super::scanner::is_spreadsheet_error;
use super::{TraceError, TraceResult, quoted, split_lines};

/// The lines of data with which a title is compared.
const SAMPLE_LINES: usize = 8;

/// Refuses `text` if one of its first `titles` lines is a line of data with a fault.
pub fn check(text: &[u8], titles: usize) -> TraceResult<()> {
    let rows = split_lines(text).zip(word_rows(split_lines(text)));
    let mut lines = rows.map(|(line, words)| match line {
        [b';', ..] => (line, Vec::new()),
        _ if is_spreadsheet_error(line) => (line, line.to_vec()),
        _ => (line, words.join(&b' ')),
    });
    let above: Vec<_> = lines.by_ref().take(titles).collect();
    let below = lines.map(|line| line.1).filter(|words| !words.is_empty());
    let below: Vec<_> = below.take(SAMPLE_LINES).collect();
    let below: Vec<_> = below.iter().map(Vec::as_slice).collect();
    let Some(index) = above.iter().position(|line| holds_data(&line.1, &below)) else {
        return Ok(());
    };
    let message = format!(
        "{} seems to hold data, but is not written as the lines below it are; correct it, or put \
         # before it if it is a title",
        quoted(above[index].0)
    );
    Err(TraceError::new(message).at_line(index as u64 + 1))
}

/// Whether `title` is mostly runs of digits, of the lengths that one of the lines `below` has.
pub fn holds_data(title: &[u8], below: &[&[u8]]) -> bool {
    let is_letter = |letter: &char| letter.is_alphanumeric() || *letter == '\u{fffd}';
    let letters = String::from_utf8_lossy(title)
        .chars()
        .filter(is_letter)
        .count();
    let own = runs(title);
    // A dump may have its columns numbered above it.
    let is_ruler = own
        .windows(4)
        .any(|four| four == [b"00", b"01", b"02", b"03"]);
    below.iter().any(|line| {
        let mut lengths: Vec<_> = runs(line).iter().map(|run| run.len()).collect();
        let digits: usize = lengths.iter().sum();
        let mut shared = 0;
        for run in own.iter().take(256) {
            if let Some(index) = lengths.iter().position(|&length| length == run.len()) {
                shared += lengths.swap_remove(index);
            }
        }
        // A word such as `addr` is mostly hex digits by chance.
        let is_most = shared * 2 > letters && title.iter().any(u8::is_ascii_digit);
        let is_alike = shared == digits || (shared * 3 >= digits * 2 && !is_ruler);
        shared > 0 && is_alike && (is_most || shared == letters)
    })
}

fn runs(line: &[u8]) -> Vec<&[u8]> {
    let runs = line.split(|byte| !byte.is_ascii_hexdigit());
    runs.filter(|run| !run.is_empty()).collect()
}
