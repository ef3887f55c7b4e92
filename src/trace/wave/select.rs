//! Turns the names that the user gave into bits of the trace.

use std::collections::HashSet;

use super::signals::{Bit, Signal, Signals, numbered, split_range};
use super::suggest::{self, Role};
use super::unnamed;
use crate::trace::{MAX_WIDTH, ReadOptions, TraceResult, count, quoted, refuse};

/// One or more bits, least significant first, and their full name.
pub struct Wires {
    pub name: String,
    pub bits: Vec<Bit>,
}

pub struct Selection {
    pub data: Wires,
    pub address: Option<Wires>,
    pub clocks: Vec<Wires>,
    pub valid_high: Vec<Wires>,
    pub valid_low: Vec<Wires>,
    pub write: Option<Wires>,
    pub enables: Option<Wires>,
    /// Signals that the user did not name, and may have overlooked.
    pub possible_clocks: Vec<Wires>,
    pub possible_writes: Vec<Wires>,
    /// Bits that the user named as data, and that may be its clock.
    pub loose_bits: Vec<Wires>,
}

impl Selection {
    pub fn new(signals: &Signals, options: &ReadOptions) -> TraceResult<Self> {
        let controls = |flag: &str, names: &[String]| -> TraceResult<Vec<Wires>> {
            names
                .iter()
                .map(|name| control(signals, flag, name))
                .collect()
        };
        let clocks = controls("--clock", &options.clock)?;
        let valid_high = controls("--valid", &options.valid)?;
        let valid_low = controls("--valid-low", &options.valid_low)?;
        let optional = |names: Option<&String>| names.map(|it| bus(signals, it)).transpose();
        let address = optional(options.address.as_ref())?;
        let named_enables = options.enables.as_ref().or(options.enables_low.as_ref());
        let enables = optional(named_enables)?;
        let write = match (&options.write, &options.write_low) {
            // On some buses a write is a beat with any enable on.
            (Some(name), _) | (_, Some(name)) if Some(name) == named_enables => {
                optional(named_enables)?
            }
            (Some(name), _) => Some(control(signals, "--write", name)?),
            (_, Some(name)) => Some(control(signals, "--write-low", name)?),
            (None, None) => None,
        };
        let named = clocks.iter().chain(&valid_high).chain(&valid_low);
        let named = named.chain(&address).chain(&write).chain(&enables);
        let bits = named.flat_map(|wires| &wires.bits);
        let mut taken: HashSet<_> = bits.map(|bit| bit.source).collect();
        let data = match &options.signal {
            Some(names) => bus(signals, names)?,
            None => bus(signals, &suggest::only_bus(signals, &taken)?)?,
        };
        taken.extend(data.bits.iter().map(|bit| bit.source));
        let (possible_clocks, loose_bits) = match clocks.is_empty() && !options.changes {
            true => (
                unnamed::possible_clocks(signals, &data, &taken),
                unnamed::loose_bits(signals, &data),
            ),
            false => Default::default(),
        };
        let possible_writes = match write {
            None => unnamed::possible_writes(signals, &data, &taken),
            Some(_) => Vec::new(),
        };
        Ok(Self {
            data,
            address,
            clocks,
            valid_high,
            valid_low,
            write,
            enables,
            possible_clocks,
            possible_writes,
            loose_bits,
        })
    }
}

fn control(signals: &Signals, flag: &str, name: &str) -> TraceResult<Wires> {
    let role = if flag == "--clock" {
        Role::Clock
    } else {
        Role::Valid
    };
    let wires = required(signals, name, role)?;
    if wires.bits.len() != 1 {
        refuse!(
            "{flag} takes one bit, and {} has {}; pick one, as in NAME[0]",
            quoted(&wires.name),
            wires.bits.len()
        );
    }
    Ok(wires)
}

/// Parts with commas between, the most significant first.
fn bus(signals: &Signals, names: &str) -> TraceResult<Wires> {
    let parts = match lookup(signals, names)? {
        Some(whole) => vec![whole],
        None => {
            let parts = names.split(',').map(|name| part(signals, name.trim()));
            parts.collect::<TraceResult<_>>()?
        }
    };
    let bits = Vec::from_iter(parts.iter().rev().flat_map(|part| &part.bits).copied());
    let name = Vec::from_iter(parts.iter().map(|part| &*part.name)).join(",");
    if bits.len() > MAX_WIDTH as usize {
        refuse!(
            "{} has {} bits, and the limit is {MAX_WIDTH}; pick some, as in NAME[{}:0]",
            quoted(name),
            bits.len(),
            MAX_WIDTH - 1
        );
    }
    Ok(Wires { name, bits })
}

/// A name, or a series such as `D7..D0`, in which the highest number is the highest wire.
fn part(signals: &Signals, name: &str) -> TraceResult<Wires> {
    let Some(members) =
        series(name).filter(|_| split_range(name).is_none() || name.contains("].."))
    else {
        return required(signals, name, Role::Data);
    };
    let members = members
        .iter()
        .map(|name| required(signals, name, Role::Data));
    let members: Vec<Wires> = members.collect::<TraceResult<_>>()?;
    if let Some(wide) = members.iter().find(|member| member.bits.len() > 1) {
        refuse!(
            "{} is not one bit, as those of a series are; list the parts with commas",
            quoted(&wide.name)
        );
    }
    let lowest = name
        .split("..")
        .min_by_key(|end| numbered(end).map(|parts| parts.1.parse::<u32>().ok()));
    Ok(Wires {
        name: format!(
            "{}..{}",
            members[members.len() - 1].name,
            lowest.unwrap_or_default()
        ),
        bits: members.into_iter().flat_map(|member| member.bits).collect(),
    })
}

/// The names in a series, from the lowest number up.
fn series(name: &str) -> Option<Vec<String>> {
    let (first, last) = name.split_once("..")?;
    let (before, one, after) = numbered(first.trim())?;
    let (before_other, other, _) = numbered(last.trim())?;
    if !before
        .to_lowercase()
        .ends_with(&before_other.to_lowercase())
    {
        return None;
    }
    // `D07..D00` keeps its zeros.
    let digits = one.len().min(other.len());
    let (one, other) = (one.parse::<u32>().ok()?, other.parse::<u32>().ok()?);
    let numbers = (one.min(other)..=one.max(other)).take(MAX_WIDTH as usize + 1);
    Some(
        numbers
            .map(|number| format!("{before}{number:0digits$}{after}"))
            .collect(),
    )
}

fn required(signals: &Signals, name: &str, role: Role) -> TraceResult<Wires> {
    match lookup(signals, name)? {
        Some(wires) => Ok(wires),
        None => refuse!(
            "there is no signal {}{}",
            quoted(name),
            suggest::like(signals, name, role)
        ),
    }
}

/// A whole signal, or some of its bits.
fn lookup(signals: &Signals, name: &str) -> TraceResult<Option<Wires>> {
    if let Some(signal) = unique(signals, name)? {
        return Ok(Some(Wires {
            name: signal.path,
            bits: signal.bits.into_iter().map(|(_, bit)| bit).collect(),
        }));
    }
    let Some((base, left, right)) = split_range(name) else {
        return Ok(None);
    };
    let Some(Signal { path, bits }) = unique(signals, base)? else {
        return Ok(None);
    };
    let range = if left == right {
        format!("[{left}]")
    } else {
        format!("[{left}:{right}]")
    };
    let wanted = i64::from(left.min(right))..=i64::from(left.max(right));
    let inside = bits.iter().filter(|(index, _)| wanted.contains(index));
    let inside: Vec<Bit> = inside.map(|(_, bit)| *bit).collect();
    if inside.len() as u64 != u64::from(left.abs_diff(right)) + 1 {
        refuse!(
            "{} has {}, [{}:{}], and so not all of {range}; choose among those",
            quoted(path),
            count(bits.len() as u64, "bit"),
            bits[bits.len() - 1].0,
            bits[0].0
        );
    }
    Ok(Some(Wires {
        name: path + &range,
        bits: inside,
    }))
}

/// Names for the same bits, as a port has at each level of a design, are not ambiguous.
fn unique(signals: &Signals, name: &str) -> TraceResult<Option<Signal>> {
    let mut found = signals.find(name)?;
    found.sort_by_key(|signal| signal.path.len());
    let Some(first) = found.first() else {
        return Ok(None);
    };
    if found.iter().any(|signal| signal.bits != first.bits) {
        let choices = found
            .into_iter()
            .map(|signal| (signal.path, signal.bits.len() as u64));
        refuse!(
            "{} could be several signals; name one of these:{}",
            quoted(name),
            suggest::list(choices)
        );
    }
    if first.bits.is_empty() {
        refuse!(
            "{} holds real numbers, text or events, not bits; name another signal",
            quoted(&first.path)
        );
    }
    Ok(Some(found.swap_remove(0)))
}
