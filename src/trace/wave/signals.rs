//! The variables that a trace declares, and the buses that they make up.

use std::collections::{BTreeMap, HashSet};

use crate::trace::{TraceResult, refuse};

const MAX_DEPTH: usize = 1000;
const MAX_DECLARATIONS: usize = 1 << 24;
const MAX_NAME: usize = 1 << 14;

/// The nearest parts of a bus among which a new one looks for an overlap.
const MAX_OVERLAPS: usize = 64;

/// The widest variable of which a part may be sampled.
const MAX_VARIABLE_WIDTH: u32 = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Bits,
    /// A time, a sample number or a parameter: it can be chosen, but is never suggested.
    Incidental,
    /// A column of words such as `read` and `write`, which is high in a write.
    Direction,
    /// A real number, a string or an event.
    Other,
}

/// One bit of one stream of values. Several variables may share a source.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Bit {
    pub source: usize,
    /// From the least significant bit.
    pub offset: u32,
}

struct Scope {
    parent: Option<u32>,
    name: Box<str>,
}

pub struct WaveVariable {
    pub scope: Option<u32>,
    /// Without its range.
    pub name: Box<str>,
    /// The indices of the most and the least significant bit.
    pub range: Option<(i32, i32)>,
    pub width: u32,
    pub source: usize,
    pub kind: Kind,
    /// Whether a simulator dumped it as one bit of a vector, which it does from the left.
    is_bit_of_vector: bool,
}

impl WaveVariable {
    fn index_of(&self, offset: u32) -> i64 {
        match self.range {
            Some((left, right)) if left < right => i64::from(right) - i64::from(offset),
            Some((_, right)) => i64::from(right) + i64::from(offset),
            None => offset.into(),
        }
    }
}

/// All the variables of one name.
pub struct Signal {
    pub path: String,
    /// Each bit with its index, least significant first.
    pub bits: Vec<(i64, Bit)>,
}

#[derive(Default)]
pub struct Signals {
    scopes: Vec<Scope>,
    open: Vec<u32>,
    pub variables: Vec<WaveVariable>,
}

impl Signals {
    pub fn enter_scope(&mut self, name: &str) -> TraceResult<()> {
        self.check_limits(name)?;
        if self.open.len() == MAX_DEPTH {
            refuse!("scopes nest deeper than the limit of {MAX_DEPTH}; dump a part of the design");
        }
        let parent = self.open.last().copied();
        self.open.push(self.scopes.len() as u32);
        self.scopes.push(Scope {
            parent,
            name: unescaped(name).into(),
        });
        Ok(())
    }

    pub fn leave_scope(&mut self) {
        self.open.pop();
    }

    /// `reference` is a name, perhaps with a range or the index of a single bit.
    pub fn declare(
        &mut self,
        reference: &str,
        width: u32,
        source: usize,
        kind: Kind,
    ) -> TraceResult<()> {
        self.check_limits(reference)?;
        let (mut name, mut range) = match split_range(reference) {
            // `memory[3]` with many bits is a word of an array.
            Some((_, left, right)) if left == right && width > 1 => (reference, None),
            Some((name, left, right)) => (name, Some((left, right))),
            None => (reference, None),
        };
        if range
            .is_some_and(|(left, right)| u64::from(left.abs_diff(right)) + 1 != u64::from(width))
        {
            // A packed array, `[3:0][7:0]`, is one vector.
            range = None;
            while let Some((outer, ..)) = split_range(name).filter(|(_, left, right)| left != right)
            {
                name = outer;
            }
        }
        self.variables.push(WaveVariable {
            scope: self.open.last().copied(),
            name: unescaped(name).into(),
            range,
            width,
            source,
            kind: if width == 0 { Kind::Other } else { kind },
            is_bit_of_vector: false,
        });
        Ok(())
    }

    /// For a waveform, in which `d [0]` is a bit of the vector `d`, and `d[0]` may be any net.
    pub fn declare_dumped(
        &mut self,
        reference: &str,
        width: u32,
        source: usize,
        kind: Kind,
    ) -> TraceResult<()> {
        self.declare(reference, width, source, kind)?;
        if let Some(variable) = self.variables.last_mut() {
            variable.is_bit_of_vector =
                width == 1 && variable.range.is_some() && reference.contains(" [");
        }
        Ok(())
    }

    fn check_limits(&self, name: &str) -> TraceResult<()> {
        if name.len() > MAX_NAME {
            refuse!("a name is longer than the limit of {MAX_NAME} bytes; shorten it");
        }
        if self.scopes.len() + self.variables.len() >= MAX_DECLARATIONS {
            refuse!("there are more than {MAX_DECLARATIONS} variables; dump a part of the design");
        }
        Ok(())
    }

    /// The names of the variable's scopes, from the innermost.
    pub fn scopes_of(&self, variable: &WaveVariable) -> impl Iterator<Item = &str> {
        let scope = |index: Option<u32>| index.map(|index| &self.scopes[index as usize]);
        let scopes = std::iter::successors(scope(variable.scope), move |inner| scope(inner.parent));
        scopes
            .map(|scope| &*scope.name)
            .filter(|name| !name.is_empty())
    }

    /// The variable's name after those of its scopes, with dots between.
    pub fn path(&self, variable: &WaveVariable) -> String {
        let mut names: Vec<&str> = self.scopes_of(variable).collect();
        names.reverse();
        names.push(&variable.name);
        names.join(".")
    }

    /// The signals that fit `name` best: there are several if it is ambiguous.
    pub fn find(&self, name: &str) -> TraceResult<Vec<Signal>> {
        let found = self.find_spelt(name)?;
        // `d#2` is the second of several that have one path.
        let Some((base, _)) = name.rsplit_once('#').filter(|_| found.is_empty()) else {
            return Ok(found);
        };
        let mut found = self.find_spelt(base)?;
        found.retain(|signal| signal.path.ends_with(&name[base.len()..]));
        Ok(found)
    }

    fn find_spelt(&self, name: &str) -> TraceResult<Vec<Signal>> {
        let name = unescaped(name);
        let mut found = self.find_path(&name)?;
        if found.is_empty() && name.contains(".\\") {
            found = self.find_path(&name.replace(".\\", ".").replace(" .", "."))?;
        }
        if found.is_empty() && name.parse::<u32>().is_ok() {
            found = self.find_path(&format!("Channel {name}"))?;
        }
        if !found.is_empty() || !name.contains('/') {
            return Ok(found);
        }
        // Simulators show a path as /top/cpu/data.
        self.find_path(&name.trim_start_matches('/').replace('/', "."))
    }

    fn find_path(&self, name: &str) -> TraceResult<Vec<Signal>> {
        let mut fits: BTreeMap<(u8, String), Vec<&WaveVariable>> = BTreeMap::new();
        for variable in &self.variables {
            if same_ending(&variable.name, name) {
                let path = self.path(variable);
                if let Some(rank) = rank(&path, name) {
                    fits.entry((rank, path)).or_default().push(variable);
                }
            }
        }
        let best = fits.keys().next().map(|key| key.0);
        let best_fits = fits
            .into_iter()
            .take_while(|((rank, _), _)| Some(*rank) == best);
        let mut found = Vec::new();
        for ((_, path), variables) in best_fits {
            let namesakes = namesakes(&variables);
            for (parts, number) in namesakes.iter().zip(1..) {
                let path = if namesakes.len() > 1 {
                    format!("{path}#{number}")
                } else {
                    path.clone()
                };
                found.push(assemble(path, parts)?);
            }
        }
        Ok(found)
    }
}

/// Splits `name[7:0]`, `name [3]` or `name(7 downto 0)` into the name and two indices.
pub fn split_range(reference: &str) -> Option<(&str, i32, i32)> {
    let brackets = [('[', ']'), ('(', ')'), ('<', '>')];
    let (name, range) = brackets
        .iter()
        .find_map(|&(open, close)| reference.strip_suffix(close)?.rsplit_once(open))?;
    let ends = [":", " downto ", " to ", ".."]
        .iter()
        .find_map(|between| range.split_once(between));
    let (left, right) = ends.unwrap_or((range, range));
    let name = Some(name.trim_end()).filter(|name| !name.is_empty())?;
    Some((name, left.trim().parse().ok()?, right.trim().parse().ok()?))
}

/// Splits a name around its last number.
pub fn numbered(name: &str) -> Option<(&str, &str, &str)> {
    let (start, after) = name.split_at(name.rfind(|c: char| c.is_ascii_digit())? + 1);
    let before = start.trim_end_matches(|c: char| c.is_ascii_digit());
    Some((before, &start[before.len()..], after))
}

/// Without Verilog's escape, or a blank before an index.
fn unescaped(name: &str) -> String {
    name.trim().trim_start_matches('\\').replace(" [", "[")
}

/// Whether the shorter of two names ends the longer, in any letter case.
fn same_ending(one: &str, other: &str) -> bool {
    let mut pairs = one.bytes().rev().zip(other.bytes().rev());
    pairs.all(|(one, other)| one.eq_ignore_ascii_case(&other))
}

/// How well `name` fits `path`, if it does; less is better.
fn rank(path: &str, name: &str) -> Option<u8> {
    let (before, end) = path.split_at_checked(path.len().checked_sub(name.len())?)?;
    let boundary = match before.chars().next_back() {
        None => 0,
        Some('.') => 1,
        // Netlists flatten their hierarchy into names.
        Some('|' | '/') => 2,
        Some(_) => return None,
    };
    end.eq_ignore_ascii_case(name)
        .then_some(boundary + if end == name { 0 } else { 3 })
}

/// Divides variables of one path into signals. Parts that claim the same bits for different
/// sources belong to different signals, but a vector may also be dumped bit by bit.
fn namesakes<'a>(variables: &[&'a WaveVariable]) -> Vec<Vec<&'a WaveVariable>> {
    let mut signals: Vec<Vec<&WaveVariable>> = vec![Vec::new()];
    let mut seen = HashSet::new();
    // How many signals have claimed each single bit, and each span of a vector.
    let mut claims: BTreeMap<(bool, i64, i64), usize> = BTreeMap::new();
    for &part in variables.iter().filter(|part| part.kind != Kind::Other) {
        let ends = [part.index_of(0), part.index_of(part.width - 1)];
        let is_single = part.width == 1 && part.range.is_some();
        let span = (is_single, ends[0].min(ends[1]), ends[0].max(ends[1]));
        if !seen.insert((span, part.source)) {
            continue;
        }
        let from = if is_single {
            span
        } else {
            (false, i64::MIN, 0)
        };
        let rivals = claims
            .range(from..=(is_single, span.2, i64::MAX))
            .rev()
            .take(MAX_OVERLAPS);
        let rivals = rivals.filter(|((.., high), _)| *high >= span.1);
        let index = rivals.map(|(_, claimed)| *claimed).max().unwrap_or(0);
        claims.insert(span, index + 1);
        signals.resize(signals.len().max(index + 1), Vec::new());
        signals[index].push(part);
    }
    signals
}

/// Joins the parts of a split bus by their indices. A bit that is declared twice counts once.
fn assemble(path: String, variables: &[&WaveVariable]) -> TraceResult<Signal> {
    let is_dumped_ascending = variables.len() > 1
        && variables.iter().all(|part| part.is_bit_of_vector)
        && variables.is_sorted_by_key(|part| part.range);
    let mut parts = variables.to_vec();
    parts.sort_by_key(|part| std::cmp::Reverse(part.width));
    let mut bits = BTreeMap::new();
    for part in &parts {
        if part.width.max(bits.len() as u32) > MAX_VARIABLE_WIDTH {
            refuse!(
                "a signal is wider than the limit of {MAX_VARIABLE_WIDTH} bits; dump the bus alone"
            );
        }
        for offset in 0..part.width {
            let source = part.source;
            bits.entry(part.index_of(offset))
                .or_insert(Bit { source, offset });
        }
    }
    let mut bits: Vec<_> = bits.into_iter().collect();
    // The leftmost bit of a vector is its most significant, however it is numbered.
    if is_dumped_ascending
        || parts
            .first()
            .and_then(|part| part.range)
            .is_some_and(|(left, right)| left < right)
    {
        bits.reverse();
    }
    Ok(Signal { path, bits })
}
