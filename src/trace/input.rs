//! A stream whose start can be looked at first, and the layers that unwrap one: gzip and text.
//! Nothing here seeks, so a pipe is as good as a file.

use std::io::{self, Read};

use flate2::read::MultiGzDecoder;

use super::error::damaged;
use super::{TraceResult, refuse, text};

/// How much of a stream decides its format, layout and radix.
const HEAD: usize = 1 << 20;

/// The most bytes of a file that must be held in memory.
pub const MAX_WHOLE: u64 = 4 << 30;

/// For a format that needs random access. `advice` says what to do with a larger file.
pub fn read_whole(reader: impl Read, advice: &str) -> TraceResult<Vec<u8>> {
    let mut bytes = Vec::new();
    if reader.take(MAX_WHOLE + 1).read_to_end(&mut bytes)? as u64 > MAX_WHOLE {
        refuse!(
            "it passes the limit of {} GiB for its format; {advice}",
            MAX_WHOLE >> 30
        );
    }
    Ok(bytes)
}

/// Passes over at most `size` bytes, and returns how many there were.
pub fn skip(reader: impl Read, size: u64) -> io::Result<u64> {
    io::copy(&mut reader.take(size), &mut io::sink())
}

pub struct Input {
    head: Vec<u8>,
    /// Bytes of `head` that have been read.
    taken: usize,
    rest: Box<dyn Read>,
}

impl Input {
    pub fn new(mut rest: Box<dyn Read>) -> io::Result<Self> {
        let mut head = Vec::new();
        rest.by_ref().take(HEAD as u64).read_to_end(&mut head)?;
        Ok(Self {
            head,
            taken: 0,
            rest,
        })
    }

    pub fn head(&self) -> &[u8] {
        &self.head
    }

    /// Whether the head is all of the stream.
    pub fn is_short(&self) -> bool {
        self.head.len() < HEAD
    }

    /// The head without a last line, or failing that a last word, that may go on beyond it.
    pub fn head_text(&self) -> &[u8] {
        if self.is_short() {
            return &self.head;
        }
        let end = memchr::memrchr(b'\n', &self.head)
            .or_else(|| memchr::memrchr3(b' ', b',', b'\t', &self.head));
        &self.head[..end.unwrap_or(HEAD)]
    }

    /// Empties the first `count` lines, so that the others keep their numbers.
    pub fn blank_lines(&mut self, count: usize) {
        let lines = self.head.split_mut(|&byte| byte == b'\n');
        lines.take(count).for_each(|line| line.fill(b' '));
    }

    pub fn is_gzip(&self) -> bool {
        matches!(self.head[..], [0x1f, 0x8b, 8, flags, ..] if flags < 0x20)
    }

    pub fn gunzip(self) -> io::Result<Self> {
        Self::new(Box::new(Gunzip(MultiGzDecoder::new(self))))
    }

    pub fn into_text(self) -> io::Result<Self> {
        Self::new(Box::new(text::decode(self)))
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.taken < self.head.len() {
            let size = (&self.head[self.taken..]).read(buffer)?;
            self.taken += size;
            Ok(size)
        } else if self.is_short() {
            // A terminal would wait for a second end of input.
            Ok(0)
        } else {
            self.rest.read(buffer)
        }
    }
}

struct Gunzip(MultiGzDecoder<Input>);

impl Read for Gunzip {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| {
            let damage = damaged("the gzip data", &error, "copy or compress the file again");
            io::Error::new(error.kind(), damage.to_string())
        })
    }
}
