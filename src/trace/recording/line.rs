//! The parts that several kinds of line have.

use crate::compare::Direction;
use crate::trace::scanner::{Scanner, first_word};
use crate::trace::{TraceResult, is_any_of, quoted, refuse};

pub(super) fn direction(word: &[u8]) -> Option<Direction> {
    match word {
        b"w" | b"W" => Some(Direction::Write),
        b"r" | b"R" => Some(Direction::Read),
        _ => None,
    }
}

/// Reads the line of the setting `key`, whose value is as `expected` if `parse` takes it.
pub(super) fn setting<T>(
    scanner: &mut Scanner,
    key: &str,
    expected: &str,
    parse: impl FnOnce(&[u8]) -> Option<T>,
) -> TraceResult<T> {
    let line = scanner.next_line()?.unwrap_or_default();
    let (word, rest) = first_word(line);
    match parse(rest) {
        Some(value) if word.eq_ignore_ascii_case(key.as_bytes()) => Ok(value),
        _ => refuse!(
            "expected `{key}` and {expected}, but got {}; record it again",
            quoted(line)
        ),
    }
}

/// A setting that is one of two.
pub(super) fn choice<T: Copy>(
    scanner: &mut Scanner,
    key: &str,
    both: [(&str, T); 2],
) -> TraceResult<T> {
    let parse = |text: &[u8]| Some(both.iter().find(|it| is_any_of(text, [it.0]))?.1);
    setting(scanner, key, &both.map(|it| it.0).join(" or "), parse)
}

/// The JSON string that follows the first word of a line like `example`.
pub(super) fn string(line: &[u8], example: &str) -> TraceResult<String> {
    match serde_json::from_slice(first_word(line).1) {
        Ok(text) => Ok(text),
        Err(_) => refuse!("{} is not like `{example}`; record it again", quoted(line)),
    }
}
