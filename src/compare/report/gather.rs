//! From a comparison's counters to its report.

use super::sums::{add_up, with_extra};
use super::{
    InterfaceEnergy, PhaseReport, REPORT_VERSION, Report, SchemeReport, Tally, WindowsReport,
};
use crate::compare::accounts::{Charge, Trial};
use crate::compare::defaults::baseline;
use crate::compare::intake::{ACCOUNTS, Tag};
use crate::compare::{Comparison, Direction};
use crate::cost::{CodecCost, Flow};
use crate::error::Result;
use crate::heap::{self, Boxed};
use crate::meter::{Counts, Energy, Si};

const PRICED: &str = "The codec's energy is an estimate from this traffic, beyond raw's.";
const UNPRICED: &str = "These are the wires alone: no encoder or decoder is priced.";
const ROUGH: &str =
    " It is rough in an FPGA, and for a scheme that is wider than those on which it was checked.";

const NO_COMMANDS: &str = "These beats come with no transfers, so no command is added to them, and any that they hold is coded as data.";

impl Comparison {
    /// The beats whose time the timeline spans. A command takes its time after that of its transfer.
    fn timed_beats(&self) -> u64 {
        self.beats + self.command_beats - self.command_beats / self.commands.max(1)
    }

    fn seconds(&self) -> f64 {
        let (timed, rate) = (self.timed_beats(), self.bus.rate());
        self.timeline.seconds(timed, rate) + (self.beats + self.command_beats - timed) as f64 / rate
    }

    /// What the batches that have run ask of the ends.
    pub(crate) fn flow(&self) -> Flow {
        let seconds = self.seconds();
        let (beats, ends) = (self.beats as f64, self.pricing.ends);
        let from_far = match (ends.is_address(), ends.is_read_only()) {
            (true, _) => 0.0,
            (_, true) => beats,
            _ => self.bursts.reads as f64,
        };
        // What is sent to a memory is read back.
        let is_read = from_far > 0.0 || ends.has_memory() && !ends.is_address();
        Flow {
            from_near: beats - from_far,
            from_far,
            idle_clocks: (seconds * self.bus.rate() - beats).round().max(0.0),
            bursts: self.bursts.count as f64,
            holds_lanes: self.pricing.holds_lanes,
            is_two_way: self.pricing.is_two_way || is_read && beats > from_far,
            parks: self.bus.parks(),
        }
    }
}

impl Report {
    pub(crate) fn of(comparison: &mut Comparison) -> Result<Self> {
        comparison.flush()?;
        let (beats, bus) = (comparison.timed_beats(), comparison.bus);
        let (seconds, complete) = (comparison.seconds(), comparison.complete);
        let address = comparison.address.as_mut().map(|lines| {
            let mut report = Self::over(&mut lines.comparison, seconds, None)?;
            report.complete &= complete;
            report.conclude(&lines.comparison)?;
            Boxed::new(report)
        });
        let mut report = Self::over(comparison, seconds, address.transpose()?)?;
        if comparison.is_part {
            return Ok(report);
        }
        if bus.serial().is_some() && beats > 0 && comparison.commands == 0 {
            heap::push(&mut report.warnings, heap::string(NO_COMMANDS)?)?;
        }
        if let Some(warning) = comparison.schedule.warning()? {
            heap::push(&mut report.warnings, warning)?;
        } else if let Some(needed) = comparison.timeline.rate_needed(beats, bus.rate()) {
            let (needed, rate) = (Si(needed, "T/s"), Si(bus.rate(), "T/s"));
            let warning = heap::string(format_args!(
                "The traffic does not fit the bus: its times need a rate of {needed}, and the rate is {rate}. Check the rate and the width."
            ))?;
            heap::push(&mut report.warnings, warning)?;
        }
        Ok(report)
    }

    /// The report of traffic that took `seconds`.
    fn over(
        comparison: &mut Comparison,
        seconds: f64,
        address: Option<Boxed<Self>>,
    ) -> Result<Self> {
        comparison.with_trials(|this, trials| Self::of_trials(trials, this, seconds, address))
    }

    fn of_trials(
        trials: &[Trial],
        comparison: &Comparison,
        seconds: f64,
        address: Option<Boxed<Self>>,
    ) -> Result<Self> {
        let Comparison { windows, bus, .. } = comparison;
        let in_use = address.as_ref().and_then(|address| address.schemes.first());
        let lines = in_use.map_or_else(InterfaceEnergy::default, |scheme| scheme.interface);
        let flow = comparison.flow();
        let row = |trial| Reporter::scheme(comparison, trial, &lines, flow);
        let schemes = heap::try_collect(trials.iter().map(row))?;
        let raw = trials.iter().position(|trial| trial.named.is_uncoded());
        let baseline = match (baseline(comparison.width, bus)?, raw) {
            // Raw is the same in lanes of any width.
            (own, Some(raw)) if own.is_uncoded() => heap::string(&trials[raw].named)?,
            (own, _) => heap::string(own)?,
        };
        let ends = comparison.pricing.ends;
        let (codec, scaled) = (
            if ends.is_priced() { PRICED } else { UNPRICED },
            ends.caveat(),
        );
        let is_rough = |row: &SchemeReport| row.codec.is_some_and(|cost| cost.rough);
        let rough = if schemes.iter().chain(in_use).any(is_rough) {
            ROUGH
        } else {
            ""
        };
        let warnings = comparison.warnings.iter().map(heap::string);
        let refusals = (trials.iter()).filter_map(|it| comparison.refusal(it).transpose());
        let misfits = (trials.iter()).filter_map(|it| comparison.misfit(&it.named));
        let mut report = Self {
            beats: comparison.beats,
            width: comparison.width,
            bus: heap::string(bus)?,
            prices: bus.prices(),
            caveat: heap::string(format_args!("{codec}{rough}{scaled}"))?,
            complete: comparison.complete,
            out_of_order_transfers: comparison.timeline.steps_back,
            window_beats: (!windows.timed).then_some(windows.length),
            window_seconds: window_seconds(comparison),
            schemes,
            summary: String::new(),
            seconds,
            utilization: if seconds > 0.0 {
                (comparison.beats + comparison.command_beats) as f64 / bus.rate() / seconds
            } else {
                0.0
            },
            warnings: heap::try_collect(warnings.chain(refusals).chain(misfits))?,
            address,
            codec: ends.near().map(heap::string).transpose()?,
            far_end: ends.far().map(heap::string).transpose()?,
            load_farads: bus.capacitance(),
            baseline,
            version: REPORT_VERSION,
            is_second_half: false,
            cache: comparison.cache_report(),
            command_beats: comparison.command_beats,
        };
        add_up(&mut report, raw);
        report.find_break_evens();
        Ok(report)
    }
}

fn window_seconds(comparison: &Comparison) -> Option<f64> {
    let windows = &comparison.windows;
    windows.timed.then(|| windows.length as f64 / 1e12)
}

/// Reads one scheme's counters. The sums and the ratios to raw are left to [`add_up`].
struct Reporter<'a> {
    comparison: &'a Comparison,
    trial: &'a Trial,
    /// The park after the last beat, which the counters do not hold.
    closing: Charge,
}

impl Reporter<'_> {
    fn scheme(
        comparison: &Comparison,
        trial: &Trial,
        lines: &InterfaceEnergy,
        flow: Flow,
    ) -> Result<SchemeReport> {
        let (wire_toggles, closing) = trial.close(&comparison.bus)?;
        let this = Reporter {
            comparison,
            trial,
            closing,
        };
        let (named, scheme) = (&trial.named, trial.scheme());
        let partial = trial.storage.as_ref().map(|storage| &storage.partial);
        let extra_beats = partial.map_or(0, |it| it.extra_beats(comparison.width));
        let is_refused = comparison.refusal(trial)?.is_some();
        let one_way = |direction| {
            let offset = Tag::offset(Some(direction));
            this.tally(|account| account % ACCOUNTS == offset)
        };
        let (reads, writes) = (one_way(Direction::Read), one_way(Direction::Write));
        let directed = reads.counts.beats + writes.counts.beats > 0;
        let phases = comparison.phases.iter().zip(1..).map(|(name, phase)| {
            Ok(PhaseReport {
                name: heap::string(name)?,
                tally: this.tally(|account| account / ACCOUNTS == phase),
            })
        });
        let histogram = trial.meter.histogram();
        let worst = histogram.iter().rposition(|&beats| beats > 0).unwrap_or(0);
        let histogram = &histogram[..=worst.max(scheme.toggle_bound() as usize)];
        let total = this.tally(|_| true);
        let (codec, ends) = (
            comparison.pricing.cost(trial, flow)?,
            comparison.pricing.ends,
        );
        Ok(SchemeReport {
            scheme: heap::string(named)?,
            wires: scheme.bus_wires(),
            toggle_bound: scheme.toggle_bound(),
            one_way_bound: scheme.one_way_bound(),
            memoryless: named.is_memoryless(),
            total,
            histogram: heap::collect(histogram.iter().copied())?,
            wire_toggles,
            reads: directed.then_some(reads),
            writes: directed.then_some(writes),
            phases: heap::try_collect(phases)?,
            windows: this.power()?,
            interface: this.interface(total.counts, extra_beats, codec, lines),
            break_even_farads: None,
            codec,
            storable: (ends.has_memory() || is_refused).then(|| ends.allow(named) && !is_refused),
            partial_transfers: partial.map(|partial| partial.count),
            extra_beats,
            needs_adapter: partial.is_some_and(|partial| partial.needs_adapter),
            command_toggles: this.command_edges().total_toggles,
        })
    }

    /// The one place where each part of the interface gets its price. Every total, ratio, table and
    /// ranking follows from what this returns.
    fn interface(
        &self,
        counts: Counts,
        extra_beats: u64,
        codec: Option<CodecCost>,
        lines: &InterfaceEnergy,
    ) -> InterfaceEnergy {
        let prices = self.comparison.bus.prices();
        let coupling = self.windows().map(|window| window.coupling).sum();
        let [low, high] = self
            .trial
            .idle_picoseconds
            .map(|time| time / 1e12 * self.comparison.bus.rate());
        let idle_joules = low * prices.low_joules + high * prices.high_joules;
        let more = with_extra(counts.beats, extra_beats);
        InterfaceEnergy {
            data_joules: more * Charge { counts, coupling }.joules(&prices) + idle_joules,
            idle_joules,
            address_joules: lines.data_joules,
            command_joules: more * prices.joules(&self.command_edges()),
            strobe_joules: more * self.strobe_joules(counts.beats),
            codec_joules: more * codec.map_or(0.0, |cost| cost.joules()) + lines.codec_joules,
            ..InterfaceEnergy::default()
        }
    }

    fn command_edges(&self) -> Counts {
        (self.trial.commands.as_ref()).map_or_else(Counts::default, |commands| commands.edges)
    }

    /// The clock runs through writes and commands too.
    fn strobe_joules(&self, beats: u64) -> f64 {
        let (bus, offset) = (&self.comparison.bus, Tag::offset(Some(Direction::Write)));
        let writes = self
            .tally(|account| account % ACCOUNTS == offset)
            .counts
            .beats;
        let (strobes, clock) = (bus.prices().strobe_joules, bus.clock_joules());
        strobes * beats as f64 + clock * self.comparison.command_beats as f64
            - (strobes - clock) * writes as f64
    }

    /// The sum of the accounts that `chosen` picks.
    fn tally(&self, chosen: impl Fn(usize) -> bool) -> Tally {
        let counters = &self.trial.counters;
        let accounts = counters.accounts.iter().enumerate();
        let mut counts = Counts::default();
        for (account, part) in accounts.chain([(counters.last.account, &self.closing.counts)]) {
            if chosen(account) {
                counts.add(part);
            }
        }
        Tally {
            counts,
            mean_toggles: counts.total_toggles as f64 / counts.beats.max(1) as f64,
            energy: Energy::of(
                &counts,
                self.trial.scheme(),
                &self.comparison.bus,
                self.trial.parks().min(counts.beats),
            ),
            energy_vs_raw: None,
        }
    }

    fn windows(&self) -> impl ExactSizeIterator<Item = Charge> {
        let counters = &self.trial.counters;
        counters
            .windows
            .iter()
            .copied()
            .enumerate()
            .map(|(index, mut window)| {
                if index == counters.last.window {
                    window.add(&self.closing);
                }
                window
            })
    }

    fn power(&self) -> Result<WindowsReport> {
        let (bus, length) = (&self.comparison.bus, window_seconds(self.comparison));
        let prices = bus.prices();
        let watts = |window: Charge| {
            let busy_seconds = window.counts.beats.max(1) as f64 / bus.rate();
            window.joules(&prices) / length.unwrap_or(busy_seconds)
        };
        Ok(WindowsReport {
            watts: heap::collect(self.windows().map(watts))?,
            peak_toggles: heap::collect(self.windows().map(|window| window.counts.peak_toggles))?,
        })
    }
}
