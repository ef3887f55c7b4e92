//! Numbers of any width, as tools and people write them, and the radix and width that they show.

use std::collections::HashSet;

use super::{Base, MAX_WIDTH, ReadOptions, TraceResult, quoted, refuse};

mod parser;

pub use parser::NumberParser;

/// In [`DIGITS`]: x, z, or VHDL's u.
const UNKNOWN: u8 = 0x10;
const SPACER: u8 = 0x20;
const NO_DIGIT: u8 = 0x40;

/// So many different hex numbers would have a digit from a to f.
const MANY_NUMBERS: usize = 32;

const DIGITS: [u8; 256] = {
    let mut digits = [NO_DIGIT; 256];
    let mut byte = 0u8;
    while byte < 0x80 {
        digits[byte as usize] = match byte.to_ascii_lowercase() {
            digit @ b'0'..=b'9' => digit - b'0',
            letter @ b'a'..=b'f' => letter - b'a' + 10,
            b'x' | b'z' | b'u' | b'?' => UNKNOWN,
            b'_' => SPACER,
            _ => NO_DIGIT,
        };
        byte += 1;
    }
    digits
};

impl Base {
    const ALL: [Self; 4] = [Self::Hex, Self::Decimal, Self::Octal, Self::Binary];

    /// The letter that Verilog and analysers put before its digits.
    fn letter(self) -> u8 {
        self.name().as_bytes()[0]
    }

    pub(super) fn base(self) -> u8 {
        match self {
            Self::Hex => 16,
            Self::Decimal => 10,
            Self::Octal => 8,
            Self::Binary => 2,
        }
    }
}

/// A whole number in decimal.
pub fn decimal(digits: &[u8]) -> Option<u64> {
    if digits.is_empty() {
        return None;
    }
    digits.iter().try_fold(0u64, |number, digit| {
        let digit = digit.is_ascii_digit().then(|| u64::from(digit - b'0'))?;
        number.checked_mul(10)?.checked_add(digit)
    })
}

/// A whole number in hex, with or without `0x`.
pub fn hex(word: &[u8]) -> Option<u64> {
    u64::from_str_radix(str::from_utf8(without_hex_prefix(word)).ok()?, 16).ok()
}

pub fn without_hex_prefix(word: &[u8]) -> &[u8] {
    match word {
        [b'0', b'x' | b'X', digits @ ..] if !digits.is_empty() => digits,
        _ => word,
    }
}

/// Replaces `bytes` by those that `digits` spell, two to a byte, first pair first.
pub fn hex_pairs(digits: &[u8], bytes: &mut Vec<u8>) -> TraceResult<()> {
    if let Some(bad) = digits.iter().find(|digit| !digit.is_ascii_hexdigit()) {
        refuse!(
            "{} in {} is no hex digit; correct it",
            quoted([*bad]),
            quoted(digits)
        );
    }
    let (pairs, []) = digits.as_chunks() else {
        refuse!(
            "{} ends in half a byte; check that it was not cut short",
            quoted(digits)
        );
    };
    let value = |digit: u8| DIGITS[usize::from(digit)];
    bytes.clear();
    bytes.extend(
        pairs
            .iter()
            .map(|&[high, low]| value(high) << 4 | value(low)),
    );
    Ok(())
}

/// A word, taken apart.
struct Literal<'a> {
    negative: bool,
    /// The radix that the word itself states.
    radix: Option<Base>,
    digits: &'a [u8],
    /// Whether it has a point or an exponent, as a spreadsheet may write any whole number.
    is_float: bool,
}

impl<'a> Literal<'a> {
    /// `0b`, `b` and `d` mark a radix only where the radix cannot be hex, in which they are digits.
    #[inline(always)]
    fn of(word: &'a [u8], usual: Option<Base>) -> Self {
        let is_mark = |byte: &u8| {
            matches!(byte, b'\'' | b'.' | b'+')
                || (usual == Some(Base::Binary) && byte | 0x20 == b'e')
        };
        let float = |radix, text| Self {
            negative: word.starts_with(b"-"),
            radix: Some(radix),
            digits: whole_part(text),
            is_float: true,
        };
        let (radix, digits) = match word {
            [b'0', b'x' | b'X', digits @ ..] if !digits.is_empty() => (Some(Base::Hex), digits),
            [b'0', b'b' | b'B', digits @ ..] if usual.is_some_and(|r| r != Base::Hex) => {
                (Some(Base::Binary), digits)
            }
            [b'h' | b'H', digits @ ..] | [digits @ .., b'h' | b'H'] if goes_with_h(digits) => {
                (Some(Base::Hex), digits)
            }
            [digits @ .., b'b' | b'B'] if usual == Some(Base::Binary) => (usual, digits),
            [letter, digits @ ..]
                if usual.is_some_and(|it| it.letter() == letter.to_ascii_lowercase()) =>
            {
                (usual, digits)
            }
            [b'-' | b'+', digits @ ..] => return float(Base::Decimal, digits),
            _ if !word.iter().any(is_mark) => (None, word),
            _ => match (verilog_literal(word), usual) {
                (Some(literal), _) => literal,
                // A spreadsheet takes such digits for a decimal number, and keeps them.
                (None, Some(radix @ (Base::Binary | Base::Octal))) => return float(radix, word),
                (None, _) => return float(Base::Decimal, word),
            },
        };
        Self {
            negative: false,
            radix,
            digits,
            is_float: false,
        }
    }

    fn values(&self) -> impl DoubleEndedIterator<Item = u8> {
        // `whole_part` leaves a point only where it means nothing.
        let is_point = |digit: u8| digit == b'.' && self.is_float;
        let digits = self.digits.iter().filter(move |&&digit| !is_point(digit));
        let values = digits.map(|&digit| DIGITS[usize::from(digit)]);
        values.filter(|&value| value != SPACER)
    }

    fn is_number(&self) -> bool {
        self.values().next().is_some() && self.values().all(|value| value != NO_DIGIT)
    }

    /// Its size, roughly, with its digits read in `base`.
    fn size(&self, base: Base) -> f64 {
        let append = |sum, digit| sum * f64::from(base.base()) + f64::from(digit);
        self.values().fold(0.0, append)
    }

    /// Whether it is a number whose digits all belong to `radix`.
    fn is_in(&self, radix: Base) -> bool {
        self.is_number() && self.values().all(|it| it < radix.base() || it == UNKNOWN)
    }

    fn has_letter(&self) -> bool {
        self.values().any(|value| (10..16).contains(&value))
    }

    /// Whether it is one number in hex and another in decimal.
    fn is_ambiguous(&self) -> bool {
        let mut significant = self.values().skip_while(|&value| value == 0);
        self.radix.is_none()
            && significant.nth(1).is_some()
            && self.values().all(|value| value < 10)
    }
}

/// Whether an `h` beside these marks them as hex, and is no part of a word such as `head` or `each`.
fn goes_with_h(digits: &[u8]) -> bool {
    let is_word = digits.len() % 2 == 1 && !digits.iter().any(u8::is_ascii_digit);
    !is_word && !digits.is_empty() && digits.iter().all(u8::is_ascii_hexdigit)
}

/// The digits of `12.0`, or of NumPy's `1.200e+01`; otherwise none, which is no number. `12.000` may
/// be twelve thousand, and `1.2e+05` has lost digits.
fn whole_part(word: &[u8]) -> &[u8] {
    let Some(mark) = word.iter().position(|byte| b"eE".contains(byte)) else {
        let whole = word
            .strip_suffix(b".0")
            .or(word.strip_suffix(b".00"))
            .unwrap_or(word);
        return if whole.contains(&b'.') { &[] } else { whole };
    };
    let whole = || {
        let (mantissa, exponent) = (&word[..mark], &word[mark + 1..]);
        let exponent = exponent.strip_prefix(b"+").unwrap_or(exponent);
        let places = usize::try_from(decimal(exponent)?).ok()?;
        let [_, b'.', fraction @ ..] = mantissa else {
            return (mantissa.len() == 1 && places == 0).then_some(mantissa);
        };
        let is_whole = fraction.get(places..)?.iter().all(|&digit| digit == b'0');
        (is_whole && !fraction.contains(&b'.')).then(|| &mantissa[..2 + places])
    };
    whole().unwrap_or_default()
}

/// `8'hff`, or `'b101`.
fn verilog_literal(word: &[u8]) -> Option<(Option<Base>, &[u8])> {
    let size = word.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let [b'\'', letter, digits @ ..] = &word[size..] else {
        return None;
    };
    let radix = (Base::ALL.into_iter()).find(|it| it.letter() == letter.to_ascii_lowercase())?;
    (!digits.contains(&b'.')).then_some((Some(radix), digits))
}

/// Whether `word` is a number in some radix, perhaps with unknown digits.
pub fn is_number(word: &[u8]) -> bool {
    Literal::of(word, None).is_number()
}

/// Whether `word` is one number in hex and another in decimal.
pub fn is_ambiguous(word: &[u8]) -> bool {
    Literal::of(word, None).is_ambiguous()
}

pub fn digits(word: &[u8]) -> usize {
    Literal::of(word, None).values().count()
}

/// The size of a number, roughly, with plain digits taken as hex; for the order of numbers.
pub fn magnitude(word: &[u8]) -> Option<f64> {
    let literal = Literal::of(word, None);
    if literal.is_float {
        return str::from_utf8(word).ok()?.parse().ok();
    }

    let is_known = literal.is_number() && literal.values().all(|value| value != UNKNOWN);
    is_known.then(|| literal.size(literal.radix.unwrap_or(Base::Hex)))
}

/// The bits of a number with unknown digits, as `0`, `1` and `x`, the highest first.
pub fn levels(word: &[u8], radix: Option<Base>) -> Vec<u8> {
    let literal = Literal::of(word, radix);
    let Some(radix) = literal.radix.or(radix).filter(|&it| it != Base::Decimal) else {
        return vec![b'x'];
    };
    let bits = |digit: u8| {
        let level = move |bit| {
            if digit == UNKNOWN {
                b'x'
            } else {
                b'0' + (digit >> bit & 1)
            }
        };
        (0..radix.base().ilog2()).rev().map(level)
    };
    literal.values().flat_map(bits).collect()
}

/// The 6 of `6'h3f`.
pub fn stated_size(word: &[u8]) -> Option<u32> {
    let size = decimal(&word[..word.iter().position(|&byte| byte == b'\'')?])?;
    u32::try_from(size)
        .ok()
        .filter(|size| (1..=MAX_WIDTH).contains(size))
}

/// Whether every digit of `word` is one that binary has.
pub fn could_be_binary(word: &[u8]) -> bool {
    Literal::of(word, None)
        .values()
        .all(|value| value < 2 || value == UNKNOWN)
}

/// Whether `word` is just so many binary digits, or one `x` for them all.
pub fn is_binary_of(word: &[u8], bits: u32) -> bool {
    let is_bit = |&digit: &u8| matches!(DIGITS[usize::from(digit)], 0 | 1 | UNKNOWN);
    word.eq_ignore_ascii_case(b"x") || (word.len() == bits as usize && word.iter().all(is_bit))
}

/// The radix whose letter marks every known word, as in `b0101` and `0101b`. Hex numbers may all
/// start with `d`, but then they are few and of one length. Bytes may end in `b`.
fn lettered_radix(sample: &[&[u8]]) -> Option<Base> {
    let is_known = |word: &&&[u8]| word.iter().any(u8::is_ascii_hexdigit) && is_number(word);
    let known = Vec::from_iter(sample.iter().filter(is_known));
    let first = known.first()?;
    let are_long = known.iter().any(|word| word.len() > 2);
    let are_varied = || {
        known.iter().any(|word| word.len() != first.len())
            || HashSet::<_>::from_iter(&known).len() >= MANY_NUMBERS
    };
    Base::ALL.into_iter().find(|&radix| {
        let fits = |word: &&&[u8]| {
            let is_letter = |byte: u8| byte.to_ascii_lowercase() == radix.letter();
            let has_suffix = radix == Base::Binary && are_long && is_letter(word[word.len() - 1]);
            (is_letter(word[0]) || has_suffix) && Literal::of(word, Some(radix)).is_in(radix)
        };
        known.iter().all(fits) && (radix != Base::Decimal || are_varied())
    })
}

/// The radix of the words that have no prefix, if a sample of them leaves no doubt.
pub fn evident_radix(sample: &[&[u8]]) -> Option<Base> {
    if let Some(radix) = lettered_radix(sample) {
        return Some(radix);
    }
    let (mut lettered, mut ambiguous, mut signed, mut binary) = (0, 0, 0, 0);
    for word in sample {
        let literal = Literal::of(word, None);
        if !literal.is_number() {
            continue;
        }
        match word {
            [b'0', b'b' | b'B', bits @ ..] if !bits.is_empty() && could_be_binary(bits) => {
                binary += 1
            }
            _ if literal.radix.is_none() && literal.has_letter() => lettered += 1,
            _ if literal.is_ambiguous() => ambiguous += 1,
            _ if literal.negative => signed += 1,
            _ => {}
        }
    }
    if binary > 0 && lettered + ambiguous == 0 {
        Some(Base::Binary)
    } else if signed > 0 {
        (lettered == 0).then_some(Base::Decimal)
    } else {
        // One `1e3` among hundreds of decimals proves nothing.
        (lettered > 0 && (lettered + binary) * 20 >= ambiguous).then_some(Base::Hex)
    }
}

/// The width that a sample suggests: that of its digits, or whole bytes for decimals. It is `None`
/// if a number is negative, since the wires then depend on the width.
pub fn evident_width(sample: &[&[u8]], radix: Option<Base>) -> Option<u32> {
    let mut widest = 1;
    for word in sample {
        let literal = Literal::of(word, radix);
        if !literal.is_number() {
            continue;
        }
        if literal.negative {
            return None;
        }
        let bits = match literal.radix.or(radix).unwrap_or(Base::Hex) {
            Base::Decimal => {
                let number = literal.size(Base::Decimal);
                ((number.max(1.0).log2() / 8.0) as usize).min(MAX_WIDTH as usize) * 8 + 8
            }
            radix => literal.values().count() * radix.base().ilog2() as usize,
        };
        widest = widest.max(bits);
    }
    Some(widest.min(MAX_WIDTH as usize) as u32)
}

/// The width of a list of numbers, and the phrases that say how it is read.
pub fn list_width(
    sample: &[&[u8]],
    radix: Option<Base>,
    options: &ReadOptions,
) -> TraceResult<(u32, Vec<String>)> {
    let evident = evident_width(sample, radix);
    // Numbers that are not padded show only the least that a word may have.
    let is_padded =
        radix != Some(Base::Decimal) && sample.iter().all(|it| it.len() == sample[0].len());
    let own = evident.filter(|&bits| is_padded || Some(bits) > options.width);
    let Some(width) = options.word_width(own).or(evident) else {
        refuse!(
            "it has negative numbers, whose wires depend on the bus; give its width with --width"
        );
    };
    let mut notes = vec![match radix {
        Some(radix) => format!("a {} number a beat", radix.name()),
        None => "a number a beat".to_owned(),
    }];
    if options.width != Some(width) {
        notes.push("width from the longest number".to_owned());
    }
    Ok((width, notes))
}
