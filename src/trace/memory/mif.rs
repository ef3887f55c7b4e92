//! Quartus's memory initialization files. A later entry overrides an earlier one, so the memory is
//! filled first, and then sent from its lowest address.

use std::collections::VecDeque;

use crate::trace::number::{NumberParser, decimal};
use crate::trace::scanner::Scanner;
use crate::trace::{
    Base, BeatStream, Input, MAX_WIDTH, Output, ReadOptions, TraceResult, count, quoted, refuse,
};

const MAX_MIB: usize = 64;

/// How often ranges may fill the largest memory.
const MAX_FILLS: usize = 4;

const KEYS: [&str; 4] = ["WIDTH", "DEPTH", "ADDRESS_RADIX", "DATA_RADIX"];

/// Whether the first lines set a size, and then begin the content.
pub fn is_start(lines: &[&[u8]]) -> bool {
    let mut lexer = MifLexer::default();
    lines.iter().for_each(|line| lexer.feed(line));
    let tokens = lexer.ready.make_contiguous();
    let has = |pair: [&str; 2]| tokens.windows(2).any(|tokens| tokens == pair);
    (has(["WIDTH", "="]) || has(["DEPTH", "="])) && has(["CONTENT", "BEGIN"])
}

/// Cuts lines into words in upper case and marks, without `--` and `% %` comments.
#[derive(Default)]
struct MifLexer {
    ready: VecDeque<String>,
    in_comment: bool,
}

impl MifLexer {
    fn feed(&mut self, mut line: &[u8]) {
        let is_letter =
            |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii();
        while let Some((&first, rest)) = line.split_first() {
            let size = match first {
                _ if self.in_comment || first == b'%' || first.is_ascii_whitespace() => {
                    self.in_comment ^= first == b'%';
                    line = rest;
                    continue;
                }
                b'-' if rest.starts_with(b"-") => return,
                b'.' if rest.starts_with(b".") => 2,
                _ if first == b'-' || is_letter(&first) => {
                    1 + rest.iter().take_while(|byte| is_letter(byte)).count()
                }
                _ => 1,
            };
            self.ready
                .push_back(String::from_utf8_lossy(&line[..size]).to_ascii_uppercase());
            line = &line[size..];
        }
    }
}

struct MifReader {
    scanner: Scanner,
    lexer: MifLexer,
    width: u32,
    depth: Option<u64>,
    address_radix: Base,
    data_radix: Base,
}

pub fn open(input: Input, options: &ReadOptions) -> TraceResult<BeatStream> {
    let mut reader = MifReader {
        scanner: Scanner::new(input),
        lexer: MifLexer::default(),
        width: 0,
        depth: None,
        address_radix: Base::Hex,
        data_radix: Base::Hex,
    };
    reader
        .header()
        .map_err(|error| error.at_line(reader.scanner.line()))?;
    let width = options
        .word_width(Some(reader.width))
        .unwrap_or(reader.width);
    if width < reader.width {
        refuse!("its words have {} bits; leave out --width", reader.width);
    }
    Ok(BeatStream::new(width, move |output| {
        let mut memory = MifMemory::new(reader.width);
        let filled = reader.content(&mut memory);
        filled.map_err(|error| error.at_line(reader.scanner.line()))?;
        output.note(format!(
            "a {} word a beat, from the lowest address",
            reader.data_radix.name()
        ));
        if width > reader.width {
            output.note(format!(
                "zeros above the word's {}",
                count(reader.width.into(), "bit")
            ));
        }
        let sent = memory.send(width, output)?;
        if let Some(depth) = reader.depth.filter(|&depth| depth > sent) {
            output.note(format!(
                "no traffic for the {} not given",
                count(depth - sent, "word")
            ));
        }
        Ok(())
    }))
}

impl MifReader {
    fn try_next(&mut self) -> TraceResult<Option<String>> {
        while self.lexer.ready.is_empty() {
            match self.scanner.next_line()? {
                Some(line) => self.lexer.feed(line),
                None => break,
            }
        }
        Ok(self.lexer.ready.pop_front())
    }

    fn next(&mut self) -> TraceResult<String> {
        match self.try_next()? {
            Some(token) => Ok(token),
            None => refuse!("the file ends before `END;`, so it was cut short; write it again"),
        }
    }

    fn expect(&mut self, mark: &str) -> TraceResult<()> {
        match self.next()? {
            token if token == mark => Ok(()),
            token => refuse!("expected `{mark}`, but got {}; correct it", quoted(token)),
        }
    }

    /// Passes over what sets nothing, such as a title.
    fn header(&mut self) -> TraceResult<()> {
        let mut key = String::new();
        loop {
            let token = self.next()?;
            if key == "CONTENT" && token == "BEGIN" {
                break;
            }
            if token == "=" {
                self.setting(&key)?;
            }
            key = token;
        }
        if self.width == 0 {
            refuse!("there is no `WIDTH = 8;` or the like above the content; add it");
        }
        Ok(())
    }

    fn setting(&mut self, key: &str) -> TraceResult<()> {
        let value = self.next()?;
        let number = decimal(value.as_bytes());
        let radix = match &*value {
            "HEX" => Some(Base::Hex),
            "DEC" | "UNS" => Some(Base::Decimal),
            "OCT" => Some(Base::Octal),
            "BIN" => Some(Base::Binary),
            _ => None,
        };
        match (key, number, radix) {
            ("WIDTH", Some(width), _) if (1..=MAX_WIDTH.into()).contains(&width) => {
                self.width = width as u32
            }
            ("DEPTH", Some(depth), _) => self.depth = Some(depth),
            ("ADDRESS_RADIX", _, Some(radix)) => self.address_radix = radix,
            ("DATA_RADIX", _, Some(radix)) => self.data_radix = radix,
            _ => refuse!(
                "{} is no setting; there are {}, for 1 to {MAX_WIDTH} bits in HEX, DEC, UNS, OCT or BIN",
                quoted(format!("{key} = {value}")),
                KEYS.join(", ")
            ),
        }
        Ok(())
    }

    fn address(&self, token: &str) -> TraceResult<u64> {
        let digits = token
            .strip_prefix("0X")
            .filter(|_| self.address_radix == Base::Hex);
        let Ok(address) =
            u64::from_str_radix(digits.unwrap_or(token), self.address_radix.base().into())
        else {
            refuse!(
                "{} is no address in {}; correct it, or ADDRESS_RADIX",
                quoted(token),
                self.address_radix.name()
            );
        };
        if let Some(depth) = self.depth.filter(|&depth| address >= depth) {
            refuse!(
                "the address {} is beyond the DEPTH of {depth}; correct it, or ADDRESS_RADIX",
                quoted(token)
            );
        }
        Ok(address)
    }

    /// Entries such as `8 : a b c;` and `[0..f] : a b;`, whose words repeat.
    fn content(&mut self, memory: &mut MifMemory) -> TraceResult<()> {
        let mut numbers = NumberParser::stated(self.data_radix, self.width, "WIDTH and DATA_RADIX");
        loop {
            let (first, last) = match &*self.next()? {
                "END" => break,
                "[" => {
                    let first = self.next()?;
                    self.expect("..")?;
                    let last = self.next()?;
                    self.expect("]")?;
                    (self.address(&first)?, Some(self.address(&last)?))
                }
                token => (self.address(token)?, None),
            };
            self.expect(":")?;
            let mut words = Vec::new();
            loop {
                match &*self.next()? {
                    ";" => break,
                    mark @ (":" | "END") => refuse!("a `;` is missing before `{mark}`; add it"),
                    token => words.push(numbers.parse(token.as_bytes())?.map(<[u8]>::to_vec)),
                }
                memory.check_size(words.len() as u64)?;
            }
            let given = (words.len() as u64)
                .checked_sub(1)
                .and_then(|more| first.checked_add(more));
            let Some(last) = given
                .map(|end| last.unwrap_or(end))
                .filter(|&last| given <= Some(last))
            else {
                refuse!("the entry has no word, or more than its range has addresses; correct it");
            };
            if self.depth.is_some_and(|depth| last >= depth) {
                refuse!("the entry's words go beyond the DEPTH; correct it");
            }
            memory.fill(first, last, &words)?;
        }
        while let Some(token) = self.try_next()? {
            if !matches!(&*token, ";" | "\x1a") {
                refuse!(
                    "there is {} after `END;`; give one memory at a time",
                    quoted(token)
                );
            }
        }
        Ok(())
    }
}

struct MifMemory {
    size: usize,
    bytes: Vec<u8>,
    /// For each address that was given, whether its word is free of x and z.
    known: Vec<Option<bool>>,
    written: usize,
}

impl MifMemory {
    fn new(width: u32) -> Self {
        Self {
            size: width.div_ceil(8) as usize,
            bytes: Vec::new(),
            known: Vec::new(),
            written: 0,
        }
    }

    fn check_size(&self, last: u64) -> TraceResult<()> {
        if last >= ((MAX_MIB << 20) / self.size) as u64
            || self.written > (MAX_FILLS * MAX_MIB) << 20
        {
            refuse!(
                "the memory passes the limit of {MAX_MIB} MiB, or of {} MiB written; give a part of it",
                MAX_FILLS * MAX_MIB
            );
        }
        Ok(())
    }

    fn fill(&mut self, first: u64, last: u64, words: &[Option<Vec<u8>>]) -> TraceResult<()> {
        self.check_size(last)?;
        let addresses = first as usize..last as usize + 1;
        self.written += addresses.len() * self.size;
        self.known.resize(self.known.len().max(addresses.end), None);
        self.bytes.resize(self.known.len() * self.size, 0);
        for (address, word) in addresses.zip(words.iter().cycle()) {
            self.known[address] = Some(word.is_some());
            if let Some(word) = word {
                self.bytes[address * self.size..][..self.size].copy_from_slice(word);
            }
        }
        Ok(())
    }

    /// Returns how many addresses were given.
    fn send(&self, width: u32, output: &mut Output) -> TraceResult<u64> {
        let (mut beat, mut given) = (vec![0; width.div_ceil(8) as usize], 0);
        for ((word, known), index) in self.bytes.chunks(self.size).zip(&self.known).zip(0..) {
            if let Some(known) = known {
                output.seek_word(index)?;
                beat[..self.size].copy_from_slice(word);
                output.number(known.then_some(&beat))?;
                given += 1;
            }
        }
        Ok(given)
    }
}
