//! C's types, numbers and arrays, and the layout of the finished text.

use std::collections::BTreeMap;
use std::fmt;

use crate::code::low_mask;

const LINE_WIDTH: usize = 100;
const INDENT: &str = "    ";

/// An unsigned type, and the bits that it has on every compiler.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct CType {
    name: &'static str,
    pub bits: u32,
}

impl CType {
    /// The smallest type for so many bits in memory.
    pub fn storing(bits: u32) -> Self {
        let (name, bits) = match bits {
            0..=8 => ("uint8_t", 8),
            9..=16 => ("uint16_t", 16),
            17..=32 => ("uint32_t", 32),
            _ => ("uint64_t", 64),
        };
        Self { name, bits }
    }

    /// A type for arithmetic on so many bits, which is never promoted to a signed one.
    pub fn computing(bits: u32) -> Self {
        match bits {
            0..=16 => Self {
                name: "unsigned",
                bits: 16,
            },
            _ => Self::storing(bits),
        }
    }

    /// The smallest type in memory for numbers up to `most`.
    pub fn holding(most: u64) -> Self {
        Self::storing(u64::BITS - most.leading_zeros())
    }

    /// `operand`, which has the type `from`, as this type.
    pub fn cast(self, from: Self, operand: &str) -> String {
        match self == from {
            true => operand.into(),
            false => format!("({self}){operand}"),
        }
    }

    /// All ones if `bit`, which has this type, is 1, and 0 if it is 0.
    pub fn spread(self, bit: &str) -> String {
        match self.bits {
            // SDCC 4.2 can negate 64 bits wrongly.
            64 => format!("({bit}) != 0 ? {} : 0u", mask(64)),
            _ => format!("0u - ({bit})"),
        }
    }

    /// The `bits` bits from number `shift` up of `variable`, which has the type `from`.
    pub fn field(self, from: Self, variable: &str, shift: u32, bits: u32) -> String {
        let shifted = shifted_right(variable, shift);
        format!("{} & {}", self.cast(from, &shifted), mask(bits))
    }
}

impl fmt::Display for CType {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.name)
    }
}

/// C gives such a constant the first unsigned type that holds it.
pub(super) fn hex(number: u64) -> String {
    format!("{number:#x}u")
}

pub(super) fn mask(bits: u32) -> String {
    hex(low_mask(bits))
}

pub(super) fn shifted_left(operand: &str, shift: u32) -> String {
    match shift {
        0 => operand.into(),
        _ => format!("({operand} << {shift})"),
    }
}

pub(super) fn shifted_right(operand: &str, shift: u32) -> String {
    match shift {
        0 => operand.into(),
        _ => format!("({operand} >> {shift})"),
    }
}

/// The `number` that some bytes make, lowest first.
pub(super) fn join_bytes(number: CType, bytes: impl Iterator<Item = String>) -> String {
    let placed = |(byte, at): (String, u32)| shifted_left(&format!("({number}){byte}"), 8 * at);
    bytes.zip(0..).map(placed).collect::<Vec<_>>().join(" | ")
}

/// Statements that add bits of the variable `from` to `to`, for each pair of their places there. Those
/// that move the same distance move together.
pub(super) fn move_bits(from: &str, to: &str, places: impl Iterator<Item = (u32, u32)>) -> String {
    let mut moves = BTreeMap::<i32, u64>::new();
    for (old, new) in places {
        *moves.entry(new as i32 - old as i32).or_default() |= 1 << old;
    }
    let statement = |(distance, bits): (i32, u64)| match distance {
        0 => format!("{to} |= {from} & {};\n", hex(bits)),
        1.. => format!("{to} |= ({from} & {}) << {distance};\n", hex(bits)),
        _ => format!("{to} |= ({from} & {}) >> {};\n", hex(bits), -distance),
    };
    moves.into_iter().map(statement).collect()
}

/// One dimension of an array: its length, and the expression that indexes it.
pub(super) type Dimension<'a> = (usize, &'a str);

/// A constant array. Outer axes of length 1 are left out.
pub(super) struct Array {
    pub definition: String,
    /// The array with every index but the last.
    pub row: String,
}

impl Array {
    pub fn new(comment: &str, name: &str, outer: &[Dimension], entries: &[u64]) -> Self {
        let outer: Vec<_> = outer.iter().filter(|(length, _)| *length > 1).collect();
        let mut lengths: Vec<_> = outer.iter().map(|(length, _)| *length).collect();
        lengths.push(entries.len() / lengths.iter().product::<usize>());
        let most = entries.iter().copied().max().unwrap_or(0);
        let shape: String = lengths.iter().map(|length| format!("[{length}]")).collect();
        let indices: String = outer
            .iter()
            .map(|(_, index)| format!("[{index}]"))
            .collect();
        Self {
            definition: format!(
                "/* {comment} */\nstatic const {} @_{name}{shape} = {{\n{}}};\n\n",
                CType::holding(most),
                initializer(&lengths, entries, most),
            ),
            row: format!("@_{name}{indices}"),
        }
    }
}

fn initializer(lengths: &[usize], entries: &[u64], most: u64) -> String {
    if let [length, inner @ ..] = lengths
        && !inner.is_empty()
    {
        let rows = entries.chunks(entries.len() / length);
        return rows
            .map(|row| format!("{{\n{}}},\n", initializer(inner, row, most)))
            .collect();
    }
    let width = format!("{most:#x}").len();
    let per_line = 1 << ((LINE_WIDTH - 3 * INDENT.len()) / (width + 2)).ilog2();
    let line = |entries: &[u64]| {
        let entries: Vec<_> = entries
            .iter()
            .map(|entry| format!("{entry:#0width$x},"))
            .collect();
        entries.join(" ") + "\n"
    };
    entries.chunks(per_line).map(line).collect()
}

/// `if`, `else if` and so on, for conditions and their statements. The last needs no condition.
pub(super) fn chain(branches: &[(String, String)]) -> String {
    match branches {
        [] => String::new(),
        [(_, only)] => format!("{only}\n"),
        [earlier @ .., (_, last)] => {
            let branch = |(condition, body): &(String, String)| {
                format!("if ({condition}) {{ {body} }}\nelse ")
            };
            format!(
                "{}{{ {last} }}\n",
                earlier.iter().map(branch).collect::<String>()
            )
        }
    }
}

/// Puts in the header's name, and indents each line by the braces around it.
pub(super) fn finish(text: &str, name: &str) -> String {
    let named = text.replace("@@", &name.to_uppercase()).replace('@', name);
    let (mut finished, mut depth, mut is_blank) = (String::new(), 0, false);
    for line in named.trim_end().lines().map(str::trim) {
        // A part that a scheme does not need leaves an empty line, which only the top level keeps.
        if line.is_empty() {
            is_blank = depth == 0;
            continue;
        }
        if std::mem::take(&mut is_blank) {
            finished.push('\n');
        }
        depth -= usize::from(line.starts_with('}'));
        let comment = if line.starts_with("* ") { " " } else { "" };
        finished += &format!("{}{comment}{line}\n", INDENT.repeat(depth));
        depth += usize::from(line.ends_with('{'));
    }
    finished
}
