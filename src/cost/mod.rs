//! What a scheme's encoder and decoder cost, estimated with no synthesis tool or compiler.
//!
//! A [`Sample`] of the `traffic` gives each lane's `activity`. From that, `logic`, `port` and
//! `software` count the `terms` of an end, and `weights` prices each. `make cost-fit` writes the weights from
//! simulated gates and counted instructions.

mod activity;
mod codec;
mod diagram;
mod ends;
mod listing;
mod logic;
mod port;
mod sample;
mod software;
mod stored;
mod terms;
mod traffic;
#[rustfmt::skip]
mod weights;

#[cfg(feature = "dev-cost")]
pub mod fitting;

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::scheme::{Profile, Scheme};
use activity::Activities;
pub(crate) use codec::Codec;
use codec::Core;
pub(crate) use ends::Ends;
use listing::Listing;
pub(crate) use listing::Tables;
use logic::Circuit;
pub(crate) use sample::Sample;
use stored::Crossing;
pub(crate) use stored::after_wiring;
pub(crate) use terms::Side;
use traffic::LaneTraffic;
#[cfg(feature = "tools")]
pub(crate) use {
    listing::{LOADABLE_BITS, has_code, look_up},
    port::PortGate,
};

/// Of a bus with more lanes, only so many are looked at.
const MOST_LANES: u32 = 32;

/// An FPGA's energy over that of the simulated cells. Kuon and Rose (IEEE TCAD 26(2), 2007) found 14
/// times the dynamic power of standard cells at 90 nm. Those are scaled from 180 nm, and taken at 1.2 V.
const FPGA_SCALE: f64 = 14.0 * (90.0 / 180.0) * (1.2 / 1.8) * (1.2 / 1.8);

/// An estimate of what a scheme asks of the two ends of its bus, beyond what raw asks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct CodecCost {
    /// The end that sends the writes, and the beats that have no direction.
    pub near: EndCost,
    /// The end that sends the reads.
    pub far: EndCost,
    /// Whether the scheme is wider than those on which the estimate was checked.
    pub rough: bool,
}

/// One end's part of a [`CodecCost`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct EndCost {
    /// Whether it needs an encoder for this traffic.
    pub encodes: bool,
    /// Whether it needs a decoder.
    pub decodes: bool,
    /// What they use on all the beats.
    pub joules: f64,
    /// Their four-input LUTs, if the end is logic.
    pub luts: Option<u32>,
    /// Their mean instructions a beat, if the end is software.
    pub instructions: Option<f64>,
}

/// What the traffic asks of the two ends, besides its data.
#[derive(Clone, Copy, Default)]
pub struct Flow {
    /// The beats that the near end sends.
    pub from_near: f64,
    /// The beats that the far end sends.
    pub from_far: f64,
    /// The clocks in which there is no beat.
    pub idle_clocks: f64,
    /// The runs of beats that go one way, with no idle clock between them.
    pub bursts: f64,
    /// Whether some beat leaves a byte unused.
    pub holds_lanes: bool,
    /// Whether the ends must send and receive, whichever way these beats go.
    pub is_two_way: bool,
    /// Whether the wires park between bursts.
    pub parks: bool,
}

impl Flow {
    /// Whether only the ports of `--interface duplex` carry this traffic.
    pub(crate) fn needs_ports(&self) -> bool {
        self.holds_lanes || self.is_two_way || self.from_near > 0.0 && self.from_far > 0.0
    }

    /// `stored` works on whole beats before they reach the wires, so it holds no lane and sees no park.
    fn seen_by(mut self, scheme: &Scheme) -> Self {
        self.holds_lanes &= !scheme.plan.is_stored;
        self.parks &= !scheme.plan.is_stored;
        self
    }

    /// Whether a codec must be told of each park to send and read the right words.
    pub(crate) fn needs_set_wires(&self, scheme: &Scheme) -> bool {
        let plan = &scheme.plan;
        let loses_phase = plan.rule.alternates() && !plan.parity;
        self.parks && (self.holds_lanes || plan.reads_wires() || loses_phase)
    }
}

impl CodecCost {
    /// The cost of `flow`, whose data is like the sample's. The profile must be the scheme's.
    /// Both count the scheme's own beats, which for `stored` need not be the bus's.
    pub(crate) fn of(
        scheme: &Scheme,
        profile: Option<&Profile>,
        ends: &Ends,
        sample: &Sample,
        flow: Flow,
    ) -> Result<Self> {
        if scheme.is_uncoded() {
            return Ok(Self::default());
        }
        let flow = flow.seen_by(scheme);
        let lane = mean_activity(scheme, profile, sample, flow)?;
        Ok(Self::at(
            ends,
            End::both(scheme, Tables::of(profile, ends.is_loadable()), &lane, flow),
        ))
    }

    fn at(ends: &Ends, [near, far]: [End; 2]) -> Self {
        let is_rough = |codec: Option<Codec>| match codec {
            Some(Codec::Logic { .. }) => {
                logic::is_rough(near.scheme) || near.tables == Tables::Loadable && near.is_port()
            }
            Some(Codec::Fpga) => true,
            Some(Codec::Software { .. }) => software::is_rough(near.scheme),
            Some(Codec::Memory) | None => false,
        };
        Self {
            near: near.cost(ends.near()),
            far: far.cost(ends.far()),
            rough: is_rough(ends.near()) || is_rough(ends.far()),
        }
    }

    /// The energy of both ends.
    pub fn joules(&self) -> f64 {
        self.near.joules + self.far.joules
    }

    /// The LUTs of both ends, if either is logic.
    pub fn luts(&self) -> Option<u32> {
        let ends = self.near.luts.into_iter();
        ends.chain(self.far.luts).reduce(u32::saturating_add)
    }

    /// The mean instructions a beat of both ends, if either is software.
    pub fn instructions(&self) -> Option<f64> {
        let ends = self.near.instructions.into_iter();
        ends.chain(self.far.instructions).reduce(|a, b| a + b)
    }
}

/// What one end's codec has to do.
struct End<'a> {
    scheme: &'a Scheme,
    tables: Tables,
    /// The average lane.
    lane: &'a Activities,
    flow: Flow,
    /// The beats that it encodes, and those that it decodes.
    beats: [f64; 2],
}

impl<'a> End<'a> {
    /// The near end and the far end.
    fn both(scheme: &'a Scheme, tables: Tables, lane: &'a Activities, flow: Flow) -> [Self; 2] {
        let (near, far) = (flow.from_near, flow.from_far);
        [[near, far], [far, near]].map(|beats| Self {
            scheme,
            tables,
            lane,
            flow,
            beats,
        })
    }

    /// Whether it is a port. For `stored`, an encoder and a decoder stand side by side instead.
    fn is_port(&self) -> bool {
        self.flow.needs_ports() && !self.scheme.plan.is_stored
    }

    fn needs(&self, side: Side) -> bool {
        self.beats[side as usize] > 0.0 || self.flow.is_two_way
    }

    /// One side, on beats that come back to back.
    fn circuit(&self, side: Side) -> Circuit<'a> {
        Circuit::new(&self.scheme.plan, self.tables, &self.lane.running, side)
    }

    /// So much `of` the flow for each of its beats.
    fn per_beat(&self, of: f64) -> f64 {
        of / (self.beats[0] + self.beats[1]).max(f64::MIN_POSITIVE)
    }

    fn cost(&self, codec: Option<Codec>) -> EndCost {
        let in_logic = |scale| (self.picojoules() * 1e-12 * scale, Some(self.luts()), None);
        let (joules, luts, instructions) = match codec {
            None | Some(Codec::Memory) => return EndCost::default(),
            Some(Codec::Logic { process }) => in_logic(process.scale()),
            Some(Codec::Fpga) => in_logic(FPGA_SCALE),
            Some(Codec::Software { joules, core }) => {
                let all = self.instructions(core);
                (all * joules, None, Some(self.per_beat(all)))
            }
        };
        let [encodes, decodes] = Side::BOTH.map(|side| self.needs(side));
        EndCost {
            encodes,
            decodes,
            joules,
            luts,
            instructions,
        }
    }

    fn luts(&self) -> u32 {
        let is_built = |&side: &Side| self.is_port() || self.needs(side);
        let luts = |side: Side| side.price(weights::luts, |add| self.circuit(side).count_luts(add));
        let built = Side::BOTH.into_iter().filter(is_built);
        built.map(luts).sum::<f64>().round() as u32
    }

    /// Those of all the beats.
    fn instructions(&self, core: Core) -> f64 {
        let weights = match core {
            Core::M0 => weights::m0,
            Core::M3 => weights::m3,
        };
        let of_side = |side: Side| {
            let each = side.price(weights, |add| self.count_instructions(side, add));
            self.beats[side as usize] * (each + self.port_instructions())
        };
        of_side(Side::Encoder) + of_side(Side::Decoder)
    }
}

/// The activity of the average lane.
fn mean_activity(
    scheme: &Scheme,
    profile: Option<&Profile>,
    sample: &Sample,
    flow: Flow,
) -> Result<Activities> {
    let (plan, lanes) = (&scheme.plan, scheme.lanes());
    let looked_at = lanes.min(MOST_LANES);
    // A prime step falls in with no pattern of the lanes, such as the bytes of each word.
    let step = if lanes.is_multiple_of(37) { 41 } else { 37 };
    let (crossing, tabled) = (
        Crossing::new(scheme, profile, sample)?,
        after_wiring(plan, profile),
    );
    let list = |lane| Listing::new(&tabled, profile.map(|it| it.table(lane, false)));
    let (mut mean, mut listing) = (Activities::default(), list(0)?);
    for lane in (0..looked_at).map(|index| (index * step % lanes) as usize) {
        if lane > 0 && profile.is_some() {
            listing = list(lane)?;
        }
        let traffic = LaneTraffic::new(plan, &crossing, sample, lane, flow)?;
        mean.add(
            &traffic.activities(&tabled, &listing),
            1.0 / f64::from(looked_at),
        );
    }
    Ok(mean)
}

/// Prices candidates for one lane's table of a profile, on traffic that it reads once.
#[cfg(feature = "tools")]
pub(crate) struct TableCost {
    scheme: Scheme,
    tabled: crate::scheme::Plan,
    traffic: LaneTraffic,
    ends: Ends,
}

#[cfg(feature = "tools")]
impl TableCost {
    /// The scheme has lanes of at most 8 bits, and need not name a profile. For `stored`, a `trained`
    /// one gives the wiring and the tables of the other lanes.
    pub(crate) fn new(
        scheme: &Scheme,
        trained: Option<&Profile>,
        ends: &Ends,
        sample: &Sample,
        lane: usize,
        flow: Flow,
    ) -> Result<Self> {
        let scheme = trained.map_or_else(|| scheme.clone(), |profile| scheme.naming(profile));
        let (crossing, flow) = (
            Crossing::new(&scheme, trained, sample)?,
            flow.seen_by(&scheme),
        );
        Ok(Self {
            tabled: after_wiring(&scheme.plan, trained),
            traffic: LaneTraffic::new(&scheme.plan, &crossing, sample, lane, flow)?,
            scheme,
            ends: *ends,
        })
    }

    /// The lane's share of the codec's joules, if each mapped value becomes its entry here.
    pub(crate) fn joules(&self, permutation: &[u8]) -> Result<f64> {
        let (scheme, plan) = (&self.scheme, &self.tabled);
        let lane = (self.traffic).activities(plan, &Listing::new(plan, Some(permutation))?);
        let tables = match self.ends.is_loadable() && plan.bits == LOADABLE_BITS {
            true => Tables::Loadable,
            false => Tables::Fixed,
        };
        let ends = End::both(scheme, tables, &lane, self.traffic.flow);
        Ok(CodecCost::at(&self.ends, ends).joules() / f64::from(plan.lanes))
    }
}
