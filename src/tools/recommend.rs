//! The scheme that uses the least energy on some traces, within limits.

use super::{Error, Format, Limits, Recommendation, Result, Setup, Source, Trace};
use crate::meter::{Bus, Si};
use crate::recommend::{Capture, Search};

/// Two clocks are of one bus if their rates are within this ratio.
const SAME_RATE: f64 = 1.05;

/// Searches for one scheme for all the traces, which are of one bus, and trains its profile. Each
/// source is taken only when the one before has been read.
pub fn recommend(
    sources: impl IntoIterator<Item = Result<Source>, IntoIter: ExactSizeIterator>,
    setup: &Setup,
    limits: Limits,
) -> Result<Recommendation> {
    search(sources, setup, limits, None)
}

/// Trains new tables for a `scheme` whose hardware exists. If one of the setup's profiles is the
/// scheme's own, its wiring stays, and so do its tables unless the new ones clearly beat them.
pub fn retrain(
    sources: impl IntoIterator<Item = Result<Source>, IntoIter: ExactSizeIterator>,
    setup: &Setup,
    scheme: &str,
) -> Result<Recommendation> {
    search(sources, setup, Limits::default(), Some(scheme))
}

fn search(
    sources: impl IntoIterator<Item = Result<Source>, IntoIter: ExactSizeIterator>,
    setup: &Setup,
    limits: Limits,
    retrained: Option<&str>,
) -> Result<Recommendation> {
    let mut sources = sources.into_iter();
    let count = sources.len();
    let first = sources
        .next()
        .ok_or(Error::new("recommend needs a trace"))?;
    let (first, bus, _) = setup.open(first?)?;
    let (width, name) = (first.width(), first.name.clone());
    let is_guessed = first.reader.format() == Format::Hex && setup.read_options()?.width.is_none();
    let (mut named, address) = setup.named(width, retrained)?;
    let old = retrained.and_then(|_| named.pop());
    let search = |bus| {
        let search = Search::new(width, bus, setup.ends(&bus)?, limits, named.clone());
        let search = search.and_then(|search| match old.clone() {
            Some(old) => search.for_tables(old),
            None => Ok(search),
        });
        search.map_err(|error| match is_guessed {
            true => Error::new(format_args!(
                "{error}. The bus's {width} bits are from the file's numbers, so add --width if it has fewer"
            )),
            false => Error::new(error),
        })
    };
    // Limits that no scheme meets are refused before the reading, unless the bus may yet change.
    let is_settled = count == 1 || setup.bus.is_named() || first.bus().is_some();
    let early = is_settled.then(|| search(bus)).transpose()?;

    let (mut capture, mut descriptions) = (Capture::new(width, count), Vec::new());
    capture.address_lines = address;
    (capture.order, capture.line) = (first.reader.order, first.reader.line);
    let mut shared = SharedBus::default();
    let others = sources.map(|source| Trace::open(source?, &setup.read_options()?));
    for trace in [Ok(first)].into_iter().chain(others) {
        let trace = trace?;
        if trace.width() != width {
            let cause = format!(
                "it has {} data bits, and the first trace has {width}; give traces of one bus, or set --width",
                trace.width()
            );
            return Err(Error::at(&trace.name, cause));
        }
        if width < 8 && trace.reader.order != capture.order {
            let cause = "it splits bytes in another order than the first trace; give --bit-order";
            return Err(Error::at(&trace.name, cause));
        }
        capture.line = capture.line.and(trace.reader.line);
        let recorded = trace.bus().map(|bus| setup.bus.over(Some(bus)));
        let mut description = trace.send(&mut capture)?;
        let added = shared.add(recorded.transpose()?, capture.rate.take());
        added.map_err(|cause| Error::at(&description.file, cause))?;
        let sampled = capture.end_trace();
        let sampled = sampled.map_err(|error| Error::in_trace(&description.file, &error))?;
        description.notes.extend(sampled);
        descriptions.push(description);
    }
    capture.rate = shared.rate;
    let search = early.map_or_else(|| search(shared.recorded.unwrap_or(bus)), Ok)?;
    (search.run(capture, descriptions)).map_err(|error| Error::in_trace(&name, &error))
}

/// What the traces so far say of their bus, beneath what the options say.
#[derive(Default)]
struct SharedBus {
    recorded: Option<Bus>,
    rate: Option<f64>,
}

impl SharedBus {
    /// Takes a recording's bus or the rate of a capture's clock, unless an earlier trace says otherwise.
    fn add(
        &mut self,
        recorded: Option<Bus>,
        clock: Option<f64>,
    ) -> std::result::Result<(), String> {
        self.recorded = self.recorded.or(recorded);
        if let Some((own, earlier)) = recorded.zip(self.recorded).filter(|it| it.0 != it.1) {
            return Err(format!(
                "its bus is \"{own}\", and an earlier trace's is \"{earlier}\"; give traces of one bus, or set --bus"
            ));
        }
        let Some(rate) = clock.or(recorded.map(|bus| bus.rate())) else {
            return Ok(());
        };
        let earlier = self.rate.unwrap_or(rate);
        self.rate = Some(rate.max(earlier));
        match rate.max(earlier) > SAME_RATE * rate.min(earlier) {
            true => Err(format!(
                "it runs at {}, and an earlier trace at {}; give traces of one bus, or set --rate",
                Si(rate, "T/s"),
                Si(earlier, "T/s")
            )),
            false => Ok(()),
        }
    }
}

impl Recommendation {
    /// The answer as one self-contained HTML page.
    pub fn page(&self) -> Result<String> {
        crate::html::page(self).map_err(Error::new)
    }
}
