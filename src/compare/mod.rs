//! Beats in, every scheme run, checked and metered, and a report out.
//!
//! Beats pass through `intake`, `accounts` and `report` in turn, and `files` writes them down on
//! the way. Every allocation here can fail with an error, because C callers must never be aborted.

mod accounts;
mod defaults;
mod ends;
mod files;
mod intake;
mod report;

use crate::cost::{Ends, Sample};
use crate::error::{Cause, Result, check_range};
use crate::heap::{self, Boxed};
use crate::meter::Bus;
use crate::scheme::{MAX_BUS_BITS, Profile, Scheme};
use accounts::{Pricing, Trial, Trials};
use files::Files;
pub(crate) use intake::Schedule;
#[cfg(any(feature = "ffi", feature = "tools"))]
pub(crate) use intake::address_scheme;
pub use intake::{AddressPer, BitOrder, Direction, Transfer};
use intake::{Backlog, Bursts, Timeline, Windows};
pub use report::{InterfaceEnergy, PhaseReport, Report, SchemeReport, Tally, WindowsReport};
#[cfg(feature = "tools")]
pub(crate) use {
    accounts::PartialLines, defaults::baseline, defaults::lane_bits, defaults::on_the_wires,
    defaults::stored, defaults::yardsticks, intake::DEFAULT_LINE, intake::Request, intake::bytes,
    intake::carries_bytes, intake::least_gap, report::DOUBT, report::REPORT_VERSION,
    report::add_up, report::figures::Approximate, report::paragraph::wrap, report::verdict::Choice,
};
#[cfg(feature = "cli")]
pub(crate) use {files::write_whole, report::codec_table::CodecCells};

/// The most schemes of one comparison.
const MAX_SCHEMES: usize = 256;
/// The most distinct phases of one comparison.
const MAX_PHASES: usize = 4096;

/// Runs several schemes side by side on the same beats. Each beat is encoded, metered, decoded
/// and checked.
///
/// ```
/// use lpbus::{Bus, Comparison, Scheme};
///
/// let mut comparison = Comparison::new(8, Bus::default())?;
/// comparison.add(&Scheme::for_width("optimal:bits=8,toggles=6", 8)?, None)?;
/// comparison.add_baselines()?;
/// comparison.push(&[0x00, 0xff, 0x00, 0xff])?;
/// let report = comparison.report()?;
/// assert_eq!(report.schemes[0].total.counts.peak_toggles, 3);
/// assert_eq!(report.schemes[1].scheme, "raw:bits=8,lanes=1");
/// # Ok::<(), lpbus::Error>(())
/// ```
pub struct Comparison {
    width: u32,
    bus: Bus,
    trials: Trials,
    /// Beats wait here, so that the batch kernels do the work.
    pending: Backlog,
    beats: u64,
    /// Where in the memory the next beat that is pushed lies, in beats from address 0.
    position: u64,
    /// A serial memory's commands in the batches that have run, and the beats that those took.
    commands: u64,
    command_beats: u64,
    /// The names of phases 1, 2, …; phase 0 is the time before the first.
    phases: Vec<String>,
    phase: usize,
    windows: Windows,
    files: Files,
    timeline: Timeline,
    schedule: Schedule,
    bursts: Bursts,
    bit_order: BitOrder,
    /// The bytes of a line of the memory, if that was said.
    line: Option<u32>,
    /// Whether some beat came by itself, with a time or a direction.
    has_captured_beats: bool,
    address: Option<Boxed<AddressLines>>,
    #[cfg(feature = "ffi")]
    cache: Option<intake::Cache>,
    pricing: Pricing,
    /// False until the bus's own inversion is known to be among the trials.
    has_baseline: bool,
    /// Whether it sees only a part of some traffic, of which a search has judged the whole.
    is_part: bool,
    complete: bool,
    /// Why it is not complete, as far as that was said.
    warnings: Vec<String>,
}

/// The address lines, which are a comparison of their own.
struct AddressLines {
    comparison: Comparison,
    per: AddressPer,
}

impl Comparison {
    /// Starts a comparison on a bus of `width` data bits, from 1 to 1,024. Each scheme's codec is
    /// priced as logic, unless [`Comparison::set_codec`] says otherwise. A bus with an inversion of
    /// its own always runs that too, after the schemes that are added.
    pub fn new(width: u32, bus: Bus) -> Result<Self> {
        bus.check_width(width)?;
        let mut comparison = Self::with_no_gaps(width, bus)?;
        if bus.serial().is_some() {
            comparison.bit_order = BitOrder::MsbFirst;
            comparison.pending.keep_requests(1)?;
        }
        comparison.watch_for_gaps()?;
        Ok(comparison)
    }

    fn with_no_gaps(width: u32, bus: Bus) -> Result<Self> {
        check_range("the bus's width", width, 1, MAX_BUS_BITS)?;
        Ok(Self {
            width,
            bus,
            trials: Trials::default(),
            pending: Backlog::new(width)?,
            beats: 0,
            position: 0,
            commands: 0,
            command_beats: 0,
            phases: Vec::new(),
            phase: 0,
            windows: Windows::by_beats(),
            files: Files::default(),
            timeline: Timeline::new(),
            schedule: Schedule::default(),
            bursts: Bursts::new(bus.rate()),
            bit_order: BitOrder::default(),
            line: None,
            has_captured_beats: false,
            address: None,
            #[cfg(feature = "ffi")]
            cache: None,
            pricing: Pricing::new(Ends::new(&bus, None)?, width, Sample::STRETCHES)?,
            complete: true,
            warnings: Vec::new(),
            is_part: false,
            has_baseline: bus.inversion().is_none(),
        })
    }

    /// Adds a scheme of the bus's width, with the profile that it names, before the first beat.
    ///
    /// The beat of `stored` may have any width. It takes the addresses of transfers, and beats that are
    /// pushed lie from address 0. If the traffic does not suit its lines, the report marks it and says why.
    pub fn add(&mut self, scheme: &Scheme, profile: Option<&Profile>) -> Result<()> {
        self.check_unstarted()?;
        if scheme.bus_bits() != self.width && !scheme.plan.is_stored {
            let (bits, lanes) = (scheme.bits(), Some(scheme.lanes()));
            return Err(Cause::WrongWidth {
                bits,
                lanes,
                width: self.width,
            }
            .into());
        }
        self.pricing.ends.check(scheme)?;
        if self.files.waveform.is_some() {
            return Err(Cause::Argument("schemes must be added before the VCD starts").into());
        }
        if self.trials.count() == MAX_SCHEMES {
            return Err(Cause::Argument("a comparison takes at most 256 schemes").into());
        }
        let trial = Trial::new(scheme, profile, self)?;
        if scheme.plan.is_stored {
            let group = scheme.bus_bits().div_ceil(self.width);
            self.pending.keep_requests(group as usize)?;
        }
        self.trials.add(trial)
    }

    /// Reports power in windows of this many picoseconds, by the times of the transfers. Without
    /// this, the windows divide the beats evenly. Call it before the first beat.
    pub fn set_window(&mut self, picoseconds: u64) -> Result<()> {
        self.check_unstarted()?;
        if picoseconds == 0 {
            return Err(Cause::Argument("a window must be at least 1 ps long").into());
        }
        self.set_windows(Windows::by_time(picoseconds));
        Ok(())
    }

    /// For traffic that turns out to have no times: windows of time become as many beats.
    #[cfg(feature = "tools")]
    pub(crate) fn count_windows_in_beats(&mut self) {
        if self.windows.timed && self.beats == 0 {
            let beats = self.windows.length as f64 / 1e12 * self.bus.rate();
            self.set_windows(Windows::of_beats((beats.round() as u64).max(1)));
        }
    }

    /// Runs the bus at the rate of a capture's clock. Call it before the first beat.
    #[cfg(feature = "tools")]
    pub(crate) fn set_rate(&mut self, rate: f64) -> Result<()> {
        self.check_unstarted()?;
        self.bus = self.bus.at_rate(rate);
        if let Some(lines) = &mut self.address {
            (lines.comparison.bus, lines.comparison.bursts) = (self.bus.bare(), Bursts::new(rate));
        }
        self.bursts = Bursts::new(rate);
        self.watch_for_gaps()
    }

    /// Gaps matter where the wires park, and where a level draws current.
    fn watch_for_gaps(&mut self) -> Result<()> {
        match self.bus.parks() || self.bus.is_terminated() {
            true => self.pending.find_gaps(self.bus.rate()),
            false => Ok(()),
        }
    }

    fn set_windows(&mut self, windows: Windows) {
        if let Some(lines) = &mut self.address {
            lines.comparison.windows = windows.clone();
        }
        self.windows = windows;
    }

    /// Lets this many threads run the schemes, the caller's among them. The default is 1, which starts
    /// none, and 0 means the same. The results do not change. The others start once there is enough
    /// traffic, and work while the caller goes on, unless a VCD is being written.
    pub fn set_threads(&mut self, threads: usize) {
        // The report still says that it is incomplete.
        let _ = self.try_set_threads(threads);
    }

    /// The same, with any error that the threads have met and not yet told.
    pub(crate) fn try_set_threads(&mut self, threads: usize) -> Result<()> {
        let result = self.trials.set_threads(threads);
        self.complete &= result.is_ok();
        result
    }

    /// Counts the beats from here on under `name` too. Wires and state carry on, and a name that
    /// comes again adds to its earlier counts.
    pub fn phase(&mut self, name: &str) -> Result<()> {
        let known = self.phases.iter().position(|phase| phase == name);
        if known.is_none() && self.phases.len() == MAX_PHASES {
            return Err(Cause::Argument("a comparison takes at most 4096 distinct phases").into());
        }
        if self.files.recording.is_some() {
            self.run_batch()?;
        }
        // Nothing may fail once the address lines have changed their phase.
        let new = known.is_none().then(|| heap::string(name)).transpose()?;
        self.phases.try_reserve(1)?;
        if let Some(lines) = &mut self.address {
            lines.comparison.phase(name)?;
        }
        self.phases.extend(new);
        self.pending.close();
        self.phase = known.map_or(self.phases.len(), |index| index + 1);
        if let Some(recording) = &mut self.files.recording {
            recording.phase(name);
        }
        Ok(())
    }

    /// Makes the report say that some traffic went round the comparison.
    pub fn mark_incomplete(&mut self) {
        self.complete = false;
    }

    /// The same, with a sentence for the report's warnings. It is given once, however often it comes.
    pub fn mark_incomplete_because(&mut self, reason: &str) -> Result<()> {
        self.mark_incomplete();
        if self.warnings.iter().any(|warning| warning == reason) {
            return Ok(());
        }
        heap::push(&mut self.warnings, heap::string(reason)?)
    }

    /// The results so far. More beats may follow.
    pub fn report(&mut self) -> Result<Report> {
        let mut report = self.figures()?;
        report.conclude(self)?;
        Ok(report)
    }

    /// The same with no verdict.
    pub(crate) fn figures(&mut self) -> Result<Report> {
        Report::of(self)
    }

    /// Only C puts a cache before the bus.
    fn cache_report(&self) -> Option<report::CacheReport> {
        #[cfg(feature = "ffi")]
        return self.cache.as_ref().map(|cache| cache.report);
        #[cfg(not(feature = "ffi"))]
        None
    }

    /// Lends the trials, with every beat so far in their counters, to `read`.
    fn with_trials<T>(&mut self, read: impl FnOnce(&Self, &[Trial]) -> Result<T>) -> Result<T> {
        self.flush()?;
        let mut trials = std::mem::take(&mut self.trials);
        let result = trials.gather().and_then(|all| read(self, all));
        self.trials = trials;
        result
    }

    /// A recording's first lines state how transfers become beats.
    fn check_unrecorded(&self) -> Result<()> {
        if self.beats > 0 || self.files.recording.is_some() {
            let rule = "the bit order and the address lines must be set before the first beat or recording";
            return Err(Cause::Argument(rule).into());
        }
        Ok(())
    }

    fn check_unstarted(&self) -> Result<()> {
        if self.beats > 0 {
            return Err(Cause::Argument(
                "schemes, windows and files must be set before the first beat",
            )
            .into());
        }
        Ok(())
    }
}

impl std::fmt::Debug for Comparison {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let schemes = self.trials.count();
        write!(
            formatter,
            "Comparison({schemes} schemes, {} beats)",
            self.beats
        )
    }
}
