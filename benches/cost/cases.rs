//! The lines that `measure.sh` prints, with the terms of each.

use std::fs;
use std::path::Path;

use lpbus::fitting::{Flow, Terms};
use lpbus::{Profile, Scheme};

use crate::Outcome;

/// The circuits of each are built on those before it.
#[derive(Clone, Copy, PartialEq)]
pub enum Family {
    Lanes,
    Stored,
    Loadable,
}

pub struct Case {
    pub is_held_out: bool,
    /// The scheme as the table names it, and its traffic.
    pub name: String,
    pub traffic: String,
    pub scheme: Scheme,
    /// Each is the encoder's, and then the decoder's; or the near port's, and then the far port's.
    pub measured: [f64; 2],
    pub terms: [Terms; 2],
}

impl Case {
    pub fn read_all(table: &Path, work: &Path, measure: &str) -> Outcome<Vec<Self>> {
        let place = table.display();
        let text = fs::read_to_string(table).map_err(|error| format!("{place}: {error}"))?;
        let read = |line| {
            Self::read(line, work, measure)
                .map_err(|error| format!("{place}: {line}: {error}").into())
        };
        text.lines().map(read).collect()
    }

    pub fn family(&self) -> Family {
        match self.scheme.name() {
            _ if self.name.contains("profile=loaded") => Family::Loadable,
            "stored" => Family::Stored,
            _ => Family::Lanes,
        }
    }

    fn read(line: &str, work: &Path, measure: &str) -> Outcome<Self> {
        let [role, name, traffic, encoder, decoder] = line.split(' ').collect::<Vec<_>>()[..]
        else {
            return Err("a line has five fields".into());
        };
        let (plain, trained) = name.split_once(",profile=").unwrap_or((name, ""));
        let mut scheme: Scheme = plain.parse()?;
        let file = work.join(format!(
            "{trained}-{}-{}.lpbp",
            scheme.bits(),
            scheme.lanes()
        ));
        let bytes = (!trained.is_empty()).then(|| fs::read(file)).transpose()?;
        let profile = bytes.as_deref().map(Profile::new).transpose()?;
        if let Some(profile) = &profile {
            scheme = format!("{plain},profile={}", profile.checksum()).parse()?;
        }
        let (data, flow) = match traffic.contains('+') {
            true => recorded(&work.join(format!("{traffic}-{}.rec", scheme.bus_bits())))?,
            false => (
                fs::read(work.join(format!("{traffic}.bin")))?,
                Flow::default(),
            ),
        };
        let is_loadable = trained.starts_with("loaded");
        let beats = (data.get(..BEATS * scheme.values().packed_size()))
            .ok_or("the traffic is too short")?;
        Ok(Self {
            is_held_out: role == "held",
            name: name.into(),
            traffic: traffic.into(),
            measured: [encoder.parse()?, decoder.parse()?],
            terms: lpbus::fitting::terms(
                measure,
                &scheme,
                profile.as_ref(),
                is_loadable,
                beats,
                flow,
            )?,
            scheme,
        })
    }
}

/// The beats of a recording that `timing.awk` wrote, and their flow as shares of one beat.
fn recorded(file: &Path) -> Outcome<(Vec<u8>, Flow)> {
    let (mut data, mut flow, mut last) = (Vec::new(), Flow::default(), None);
    let share = 1.0 / BEATS as f64;
    for line in fs::read_to_string(file)?.lines() {
        let [direction, time, word, enables] = line.split(' ').collect::<Vec<_>>()[..] else {
            continue;
        };
        let (clock, bytes) = (time.parse::<u32>()? / 10_000, word.len() / 2);
        data.extend(&u64::from_str_radix(word, 16)?.to_le_bytes()[..bytes]);
        flow.from_near += share * f64::from(direction == "w");
        flow.from_far += share * f64::from(direction == "r");
        flow.holds_lanes |= u8::from_str_radix(enables, 16)? != (1 << bytes) - 1;
        flow.idle_clocks += share * f64::from(last.map_or(0, |(_, next)| clock - next));
        flow.bursts += share * f64::from(last != Some((direction, clock)));
        last = Some((direction, clock + 1));
    }
    Ok((data, flow))
}

/// Those that `measure.sh` runs.
const BEATS: usize = 200;
