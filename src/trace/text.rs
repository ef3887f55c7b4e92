//! Turns bytes into plain lines of text, and tells text from binary data.

use std::io::{self, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;

const ESCAPE: u8 = 0x1b;

/// Plain lines from UTF-8, or from UTF-16 with a mark. Bytes of any other encoding pass unchanged,
/// which does a comment no harm.
pub fn decode(reader: impl Read) -> impl Read {
    let mut decoder = DecodeReaderBytesBuilder::new();
    PlainLines::new(decoder.utf8_passthru(true).strip_bom(true).build(reader))
}

pub fn decode_all(bytes: &[u8]) -> Vec<u8> {
    let mut text = Vec::new();
    // Reading from memory cannot fail.
    let _ = decode(bytes).read_to_end(&mut text);
    text
}

/// Ends every line in LF alone, and drops a terminal's colour codes. It never reads ahead.
pub struct PlainLines<R> {
    reader: R,
    after: After,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum After {
    Text,
    Return,
    Escape,
    /// `ESC [`, and any numbers.
    Parameters,
}

impl<R> PlainLines<R> {
    pub fn new(reader: R) -> Self {
        let after = After::Text;
        Self { reader, after }
    }

    /// What stands in the text for `byte`.
    fn plain(&mut self, byte: u8) -> Option<u8> {
        let (after, plain) = match (self.after, byte) {
            (After::Return, b'\n') => (After::Text, None),
            (_, b'\r') => (After::Return, Some(b'\n')),
            (_, ESCAPE) => (After::Escape, None),
            (After::Escape, b'[') | (After::Parameters, b'0'..=b'?') => (After::Parameters, None),
            (After::Parameters, b'm' | b'K') => (After::Text, None),
            // Any other code may have moved the cursor, so it is left for a reader to refuse.
            (After::Escape | After::Parameters, b'!'..) => (After::Text, Some(ESCAPE)),
            _ => (After::Text, Some(byte)),
        };
        self.after = after;
        plain
    }
}

impl<R: Read> Read for PlainLines<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let size = self.reader.read(buffer)?;
            let is_plain = memchr::memchr2(b'\r', ESCAPE, &buffer[..size]).is_none();
            if size == 0 || (is_plain && self.after == After::Text) {
                return Ok(size);
            }
            let mut kept = 0;
            for index in 0..size {
                if let Some(byte) = self.plain(buffer[index]) {
                    buffer[kept] = byte;
                    kept += 1;
                }
            }
            if kept > 0 {
                return Ok(kept);
            }
        }
    }
}

/// Binary data has many control characters for each newline, and text in any encoding has none.
/// A few are allowed, since a damaged file must be refused, and not sent as raw data.
pub fn is_text(text: &[u8]) -> bool {
    let (mut lines, mut strays) = (0, 0);
    for run in text.chunk_by(u8::eq) {
        lines += usize::from(run[0] == b'\n');
        strays += usize::from(run[0].is_ascii_control() && !run[0].is_ascii_whitespace());
    }
    let is_typed = match lines {
        0 => text.is_ascii() && !text.is_empty(),
        1 => text.iter().take(4).all(u8::is_ascii) || str::from_utf8(text).is_ok(),
        _ => true,
    };
    is_typed && strays * 2 <= lines
}

pub fn split_lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|&byte| byte == b'\n')
}

/// Without a last line that has no newline.
pub fn whole_lines(text: &[u8]) -> &[u8] {
    &text[..memchr::memrchr(b'\n', text).map_or(0, |last| last + 1)]
}

/// Whether `word` is one of the `choices`, in any letter case.
#[inline]
pub fn is_any_of<'a>(word: &[u8], choices: impl IntoIterator<Item = &'a str>) -> bool {
    (choices.into_iter()).any(|choice| word.eq_ignore_ascii_case(choice.as_bytes()))
}
