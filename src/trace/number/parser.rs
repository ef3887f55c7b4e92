//! Turns the numbers of one column or file into the bytes of beats.

use super::{DIGITS, Literal, UNKNOWN, could_be_binary, decimal};
use crate::compare::bytes::with_size;
use crate::trace::{Base, MAX_WIDTH, TraceError, TraceResult, count, quoted, refuse};

/// Fills at most 8 `bytes`. The usual sizes are one store.
#[inline(always)]
fn put_low_bytes(bytes: &mut [u8], number: u64) {
    with_size(
        bytes.len(),
        #[inline(always)]
        |size| bytes[..size].copy_from_slice(&number.to_le_bytes()[..size]),
    );
}

/// Reads the numbers of one column or file.
#[derive(Clone)]
pub struct NumberParser {
    /// With `None`, a word that could be hex or decimal is refused.
    pub radix: Option<Base>,
    width: u32,
    value: Vec<u8>,
    /// Where the file itself states the radix and the width, which no flag then changes.
    stated_by: Option<&'static str>,
}

impl NumberParser {
    pub fn new(radix: Option<Base>, width: u32) -> Self {
        Self {
            radix,
            width,
            value: vec![0; width.div_ceil(8) as usize],
            stated_by: None,
        }
    }

    pub fn stated(radix: Base, width: u32, by: &'static str) -> Self {
        Self {
            stated_by: Some(by),
            ..Self::new(Some(radix), width)
        }
    }

    /// The bytes of `word`, least significant first; or `None` if it has an x or z.
    #[inline(always)]
    pub fn parse(&mut self, word: &[u8]) -> TraceResult<Option<&[u8]>> {
        let is_read = match (word, self.radix) {
            ([b'0', b'x' | b'X', digits @ ..], _) | (digits, Some(Base::Hex)) => {
                self.parse_plain_hex(digits)
            }
            (digits, Some(Base::Decimal)) => self.parse_plain_decimal(digits),
            _ => false,
        };
        if is_read {
            return Ok(Some(&self.value));
        }
        self.parse_any(word)
    }

    #[inline(never)]
    fn parse_any(&mut self, word: &[u8]) -> TraceResult<Option<&[u8]>> {
        let literal = Literal::of(word, self.radix);
        let radix = literal.radix.or(self.radix).unwrap_or(Base::Hex);
        if !literal.is_in(radix) {
            refuse!(
                "{} is not a whole number in {}; correct it, or {}",
                quoted(word),
                radix.name(),
                match self.stated_by {
                    Some(by) => format!("check {by}"),
                    None => "give its base with --radix".to_owned(),
                }
            );
        }
        if literal.values().any(|value| value == UNKNOWN) {
            return Ok(None);
        }
        let is_rewritten = literal.is_float && word[0].is_ascii_digit();
        if self.radix == Some(Base::Hex) && is_rewritten && literal.values().nth(1).is_some() {
            refuse!(
                "{} stands among hex numbers, so a spreadsheet may have rewritten it; give the file as it was first saved",
                quoted(word)
            );
        }
        if self.radix.is_none() && literal.is_ambiguous() {
            let choices = match could_be_binary(word) {
                true => {
                    "hex, decimal or binary; add --radix hex, --radix decimal or --radix binary"
                }
                false => "hex or decimal; add --radix hex or --radix decimal",
            };
            refuse!("{} could be {choices}", quoted(word));
        }
        let fits = self.accumulate(&literal, radix) && (!literal.negative || self.negate());
        if !fits {
            return Err(self.too_wide(word, radix));
        }
        Ok(Some(&self.value))
    }

    /// The common case, quickly. Returns false for anything else.
    #[inline(always)]
    fn parse_plain_hex(&mut self, word: &[u8]) -> bool {
        if word.is_empty() || word.len() > 2 * self.value.len() {
            return false;
        }
        let mut seen = 0;
        let mut number = |digits: &[u8]| {
            digits.iter().fold(0u64, |number, &digit| {
                let digit = DIGITS[usize::from(digit)];
                seen |= digit;
                number << 4 | u64::from(digit)
            })
        };
        if self.value.len() <= 8 {
            put_low_bytes(&mut self.value, number(word));
        } else {
            let mut limbs = word.rchunks(16);
            for bytes in self.value.chunks_mut(8) {
                put_low_bytes(bytes, limbs.next().map_or(0, &mut number));
            }
        }
        seen < 16 && self.spare_bits() == 0
    }

    #[inline]
    fn parse_plain_decimal(&mut self, word: &[u8]) -> bool {
        let Some(mut number) = decimal(word) else {
            return false;
        };
        for byte in &mut self.value {
            (*byte, number) = (number as u8, number >> 8);
        }
        number == 0 && self.spare_bits() == 0
    }

    /// Returns whether the number fits.
    fn accumulate(&mut self, literal: &Literal, radix: Base) -> bool {
        self.value.fill(0);
        let mut used = 0;
        for digit in literal.values() {
            let mut carry = u16::from(digit);
            for byte in &mut self.value[..used] {
                let sum = u16::from(*byte) * u16::from(radix.base()) + carry;
                (*byte, carry) = (sum as u8, sum >> 8);
            }
            if carry > 0 {
                let Some(next) = self.value.get_mut(used) else {
                    return false;
                };
                *next = carry as u8;
                used += 1;
            }
        }
        self.spare_bits() == 0
    }

    /// Takes the two's complement, and returns whether the width can hold it.
    fn negate(&mut self) -> bool {
        let mut carry = true;
        for byte in &mut self.value {
            (*byte, carry) = (!*byte).overflowing_add(u8::from(carry));
        }
        let (top, sign) = (self.value.len() - 1, (self.width - 1) % 8);
        self.value[top] &= u8::MAX >> (7 - sign);
        carry || self.value[top] >> sign == 1
    }

    /// The bits of the top byte that are above the width.
    #[inline]
    fn spare_bits(&self) -> u8 {
        self.value[self.value.len() - 1] >> ((self.width - 1) % 8) >> 1
    }

    #[cold]
    fn too_wide(&self, word: &[u8], radix: Base) -> TraceError {
        let is_bytes = radix == Base::Hex && word.len() > 16 && word.len().is_multiple_of(2);
        let advice = match self.stated_by {
            Some(by) => format!("check {by}"),
            None => format!(
                "give the bus's width with --width (at most {MAX_WIDTH}), or {}",
                if is_bytes {
                    "use --format hex-bytes if it is a run of bytes"
                } else {
                    "check --radix and --format"
                }
            ),
        };
        TraceError::new(format!(
            "{}, read as {}, does not fit in {}; {advice}",
            quoted(word),
            radix.name(),
            count(self.width.into(), "bit")
        ))
    }
}
