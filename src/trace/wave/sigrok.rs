//! sigrok's session files: a zip archive of `metadata` and the samples, in numbered parts.

use std::fmt::Display;
use std::io::{BufRead, BufReader, Cursor, Read};

use zip::ZipArchive;

use super::level::Level;
use super::sampler::Sampler;
use super::select::Selection;
use super::signals::{Kind, Signals};
use crate::meter::RATE;
use crate::trace::input::read_whole;
use crate::trace::{BeatStream, Input, ReadOptions, TraceError, TraceResult, error, refuse};

const MAX_METADATA: u64 = 1 << 20;
const MAX_SAMPLE_SIZE: usize = 1 << 11;

type Archive = ZipArchive<Cursor<Vec<u8>>>;

/// A zip archive has each member's name in the clear.
pub fn is_start(head: &[u8]) -> bool {
    let has = |name: &[u8]| memchr::memmem::find(head, name).is_some();
    head.starts_with(b"PK\x03\x04") && has(b"metadata") && (has(b"logic-1") || has(b"analog-1-"))
}

pub fn open(input: Input, options: &ReadOptions) -> TraceResult<BeatStream> {
    let file = read_whole(input, "pipe it through `sigrok-cli -i FILE -O vcd`")?;
    let mut archive = Archive::new(Cursor::new(file)).map_err(damaged)?;
    let mut metadata = Vec::new();
    let member = archive.by_name("metadata").map_err(damaged)?;
    member
        .take(MAX_METADATA)
        .read_to_end(&mut metadata)
        .map_err(damaged)?;
    let device = Device::parse(&String::from_utf8_lossy(&metadata))?;
    let parts = device.parts(&archive)?;
    let mut sampler = Sampler::new(Selection::new(&device.signals, options)?, true, options)?;
    let used: Vec<usize> = (0..8 * device.size)
        .filter(|&bit| sampler.uses(bit))
        .collect();
    let period = options.time_unit.or(device.rate.map(f64::recip));
    sampler.set_sample_period(period);
    Ok(BeatStream::new(sampler.width(), move |output| {
        let (mut sample, mut before) = (Vec::new(), Vec::new());
        let mut samples = 0u64;
        for part in parts {
            let mut reader = BufReader::new(archive.by_name(&part).map_err(damaged)?);
            while !reader.fill_buf().map_err(damaged)?.is_empty() {
                sample.resize(device.size, 0);
                reader.read_exact(&mut sample).map_err(damaged)?;
                if let Some(period) = period {
                    output.set_time(samples as f64 * period);
                }
                samples += 1;
                if sample == before {
                    sampler.repeat_step(output)?;
                    continue;
                }
                for &bit in &used {
                    let is_high = sample[bit / 8] >> (bit % 8) & 1 == 1;
                    sampler.set(bit, |_| if is_high { Level::High } else { Level::Low });
                }
                sampler.end_step(output)?;
                std::mem::swap(&mut sample, &mut before);
            }
        }
        sampler.finish(output)
    }))
}

struct Device {
    /// The start of the names of the members that hold samples.
    capture: String,
    /// The bytes of a sample. Channel n is its bit n - 1.
    size: usize,
    /// Samples a second.
    rate: Option<f64>,
    signals: Signals,
}

impl Device {
    fn parse(metadata: &str) -> TraceResult<Self> {
        let settings = || {
            let pairs = metadata.lines().filter_map(|line| line.split_once('='));
            pairs.map(|(key, value)| (key.trim(), value.trim()))
        };
        let all = |wanted: &'static str| {
            settings()
                .filter(move |(key, _)| *key == wanted)
                .map(|(_, value)| value)
        };
        let capture = match all("capturefile").collect::<Vec<_>>()[..] {
            [] => refuse!("the session has no logic channel; capture the bus again"),
            [only] => only.to_owned(),
            _ => refuse!("the session has several devices; save the bus's alone"),
        };
        let size = all("unitsize").next().and_then(|size| size.parse().ok());
        let Some(size) = size.filter(|size| (1..=MAX_SAMPLE_SIZE).contains(size)) else {
            return Err(damaged("it has no samples, or no size for them"));
        };
        let mut signals = Signals::default();
        for (key, name) in settings() {
            let name = unescaped(name);
            let channel = |kind| {
                key.strip_prefix(kind)?
                    .parse::<usize>()
                    .ok()?
                    .checked_sub(1)
            };
            if let Some(bit) = channel("probe").filter(|&bit| bit < 8 * size) {
                signals.declare(&name, 1, bit, Kind::Bits)?;
            } else if channel("analog").is_some() {
                signals.declare(&name, 0, 8 * size, Kind::Other)?;
            }
        }
        Ok(Self {
            capture,
            size,
            rate: all("samplerate").next().and_then(sample_rate),
            signals,
        })
    }

    /// The first version has one member, and the second has `-1`, `-2` and so on.
    fn parts(&self, archive: &Archive) -> TraceResult<Vec<String>> {
        if archive.index_for_name(&self.capture).is_some() {
            return Ok(vec![self.capture.clone()]);
        }
        let start = format!("{}-", self.capture);
        let names = archive
            .file_names_raw()
            .filter(|name| name.starts_with(start.as_bytes()));
        let parts: Vec<_> = (1..=names.count())
            .map(|number| format!("{start}{number}"))
            .collect();
        match parts
            .iter()
            .find(|part| archive.index_for_name(part).is_none())
        {
            Some(part) => Err(damaged(format!("{part} is missing"))),
            None => Ok(parts),
        }
    }
}

/// Samples a second, as in `20 MHz`, `20M` or `20000000`.
pub fn sample_rate(text: &str) -> Option<f64> {
    RATE.read(text).or_else(|| RATE.read(&format!("{text}Hz")))
}

/// A value of GLib's key files, in which `\\s` is a backslash and an `s`, and `\s` is a blank.
fn unescaped(value: &str) -> String {
    let parts = value.split(r"\\");
    Vec::from_iter(parts.map(|part| part.replace(r"\s", " ").replace(r"\t", "\t"))).join(r"\")
}

fn damaged(cause: impl Display) -> TraceError {
    error::damaged("the sigrok session", cause, "save it again")
}
