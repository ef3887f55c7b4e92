//! The signals that the user is likely to mean.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::signals::{Kind, Signals, WaveVariable, numbered, split_range};
use crate::trace::{TraceResult, count, printable, refuse};

const MOST: usize = 12;

/// The most variables that are joined into buses and series.
const SHORTLIST: usize = 2048;

/// What stands between the parts of a path.
const SEPARATORS: [char; 3] = ['.', '|', '/'];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Data,
    Clock,
    Valid,
}

impl Role {
    fn usual_names(self) -> &'static [&'static str] {
        match self {
            Self::Data => &["data", "dq", "bus", "dout", "din", "instr"],
            Self::Clock => &["clk", "clock", "sck", "dqs", "strobe"],
            Self::Valid => &["valid", "ready", "en", "cs", "ack", "stb"],
        }
    }
}

/// What `--signal` would take, and its width.
type Suggestion = (String, u64);

/// The name of the only signal that is not among the `taken` sources.
pub fn only_bus(signals: &Signals, taken: &HashSet<usize>) -> TraceResult<String> {
    let free = || suggestible(signals).filter(|variable| !taken.contains(&variable.source));
    let Some(first) = free().next() else {
        refuse!("no signal holds bits or whole numbers, as a data bus does; record that too");
    };
    let path = signals.path(first);
    if free().all(|other| other.source == first.source || signals.path(other) == path) {
        return Ok(path);
    }
    let buses = ranked(signals, "", Role::Data);
    let mut clocks = ranked(signals, "", Role::Clock);
    clocks.retain(|(path, _)| is_usual(path, Role::Clock));
    clocks.truncate(MOST / 2);
    let clocks = match clocks.is_empty() || !taken.is_empty() {
        true => String::new(),
        false => format!("\nand likely signals for --clock:{}", list(clocks)),
    };
    refuse!(
        "name the data bus with --signal; likely signals:{}{clocks}",
        list(buses)
    )
}

/// The end of a message about a `name` that is not there.
pub fn like(signals: &Signals, name: &str, role: Role) -> String {
    let name = split_range(name).map_or(name, |parts| parts.0);
    let choices = ranked(signals, name, role);
    match choices.is_empty() {
        true => ", nor any other that would do; record it too".to_owned(),
        false => format!("; likely signals:{}", list(choices)),
    }
}

/// One choice a line.
pub fn list(choices: impl IntoIterator<Item = Suggestion>) -> String {
    let mut choices = choices.into_iter();
    let line =
        |(path, width): Suggestion| format!("\n  {} ({})", printable(&path), count(width, "bit"));
    let mut text: String = choices.by_ref().take(MOST).map(line).collect();
    if choices.next().is_some() {
        text += "\n  and more";
    }
    text
}

fn suggestible(signals: &Signals) -> impl Iterator<Item = &WaveVariable> {
    signals
        .variables
        .iter()
        .filter(|variable| variable.kind == Kind::Bits)
}

fn ranked(signals: &Signals, wanted: &str, role: Role) -> Vec<Suggestion> {
    let wanted = wanted.trim_start_matches(['/', '\\']).to_lowercase();
    let mut choices = all_signals(signals, shortlist(signals, &wanted, role));
    if role == Role::Data {
        choices = with_series(choices);
    } else {
        choices.retain(|(_, width)| *width == 1);
    }
    choices.sort_by_cached_key(|(path, width)| {
        let likeness = likeness(&path.to_lowercase(), &wanted);
        let depth = path.replace("..", "").matches(['.', '|']).count();
        (
            Reverse(likeness),
            *width == 1,
            !is_usual(path, role),
            depth,
            Reverse(*width),
        )
    });
    choices
}

/// The variables that are worth ranking. A large design repeats its names, so each name and each
/// scope is judged once.
fn shortlist<'a>(signals: &'a Signals, wanted: &str, role: Role) -> Vec<&'a WaveVariable> {
    let outer = wanted.rsplit_once(SEPARATORS).map_or("", |parts| parts.0);
    let (mut names, mut scopes) = (HashMap::new(), HashMap::new());
    let fits = |variable: &&WaveVariable| role == Role::Data || variable.width == 1;
    let mut variables = Vec::from_iter(suggestible(signals).filter(fits));
    variables.sort_by_cached_key(|&variable| {
        let name = &*variable.name;
        let (own, is_usual) = *names.entry(name).or_insert_with(|| {
            (
                likeness(&name.to_lowercase(), wanted).0,
                is_usual(name, role),
            )
        });
        let (scope, depth) = *scopes.entry(variable.scope).or_insert_with(|| {
            let path = signals.path(variable);
            let scope = path[..path.len() - name.len()].trim_end_matches('.');
            (
                likeness(&scope.to_lowercase(), outer).0,
                signals.scopes_of(variable).count(),
            )
        });
        (own == 0, Reverse(own + scope), !is_usual, depth)
    });
    variables.truncate(SHORTLIST);
    variables
}

/// With the parts of a split bus counted together.
fn all_signals(signals: &Signals, variables: Vec<&WaveVariable>) -> Vec<Suggestion> {
    let mut parts: BTreeMap<String, BTreeSet<_>> = BTreeMap::new();
    for variable in variables {
        let part = (variable.range, u64::from(variable.width));
        parts
            .entry(signals.path(variable))
            .or_default()
            .insert(part);
    }
    let width = |parts: BTreeSet<(_, u64)>| {
        let widths = parts.iter().map(|part| part.1);
        let singles = widths.clone().filter(|&width| width == 1).count() as u64;
        singles.max(widths.filter(|&width| width > 1).sum())
    };
    parts
        .into_iter()
        .map(|(path, parts)| (path, width(parts)))
        .collect()
}

/// Replaces single bits `D0`, `D1`, `D2` by `D2..D0`.
fn with_series(choices: Vec<Suggestion>) -> Vec<Suggestion> {
    let mut series: BTreeMap<(String, String), BTreeMap<u32, String>> = BTreeMap::new();
    let mut joined = Vec::new();
    for (path, width) in choices {
        let parts = numbered(&path).filter(|parts| width == 1 && !parts.2.contains('.'));
        match parts.and_then(|(before, number, after)| Some((before, number.parse().ok()?, after)))
        {
            Some((before, number, after)) => {
                let key = (before.to_owned(), after.to_owned());
                series.entry(key).or_default().insert(number, path);
            }
            None => joined.push((path, width)),
        }
    }
    for members in series.into_values() {
        let members: Vec<_> = members.into_iter().collect();
        for run in members.chunk_by(|lower, higher| lower.0 + 1 == higher.0) {
            let name = match run {
                [(_, lowest), .., (_, highest)] => format!(
                    "{highest}..{}",
                    lowest.rsplit(['.', '|']).next().unwrap_or(lowest)
                ),
                _ => run[0].1.clone(),
            };
            joined.push((name, run.len() as u64));
        }
    }
    joined
}

/// The last part of a path.
pub fn leaf(path: &str) -> &str {
    path.rsplit(SEPARATORS).next().unwrap_or(path)
}

pub fn is_usual(path: &str, role: Role) -> bool {
    let name = leaf(path).to_lowercase();
    role.usual_names().iter().any(|usual| name.contains(usual))
}

/// From 0, for names that have little in common, upwards. The last parts must be alike.
fn likeness(path: &str, wanted: &str) -> (u8, u8) {
    if wanted.is_empty() {
        return (0, 0);
    }
    // Longer names cost time, and say no more. Only as many parts count as were given.
    let parts = wanted.split(SEPARATORS).count();
    let end = |name: &str| -> String {
        let letters = name
            .rsplit(SEPARATORS)
            .take(parts)
            .flat_map(|part| part.chars().rev().chain(['.']));
        letters.take(100).collect()
    };
    let percent = |one: &str, other: &str| {
        let (one, other) = (end(one), end(other));
        let length = one.chars().count().max(other.chars().count()).max(2) - 1;
        100usize.saturating_sub((100 * strsim::osa_distance(&one, &other)).div_ceil(length)) as u8
    };
    let contains = if leaf(path).contains(leaf(wanted)) {
        60
    } else {
        0
    };
    match percent(leaf(path), leaf(wanted)).max(contains) {
        0..50 => (0, 0),
        alike if parts > 1 => (percent(path, wanted).max(1), alike),
        alike => (alike, 0),
    }
}
