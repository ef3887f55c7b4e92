//! One scheme's part of a comparison: encode, decode, check and meter.

use std::ops::Range;

use super::commands::Commands;
use super::counters::{Charge, Counters, Cursor};
use super::coupling::Neighbours;
use super::parking::Parking;
use super::storage::Storage;
use crate::codec::{Options, Port};
use crate::compare::defaults::on_the_wires;
use crate::compare::intake::{BATCH_BEATS, Beats, Request};
use crate::compare::{BitOrder, Comparison};
use crate::error::{Cause, Result};
use crate::heap;
use crate::kernel::{cells, passes, with_int};
use crate::meter::{Bus, Idle, Meter};
use crate::scheme::{Layout, Profile, Scheme};

pub(crate) struct Trial {
    /// The scheme as it was added. See [`Trial::scheme`].
    pub named: Scheme,
    codec: BothEnds,
    pub profile: Option<Profile<'static>>,
    pub meter: Meter<'static>,
    pub counters: Counters,
    /// Under `stored`, what turns the data into the bytes that the bus then carries.
    pub storage: Option<Storage>,
    /// Each is there only if the bus asks for it.
    neighbours: Option<Neighbours>,
    parking: Option<Parking>,
    pub commands: Option<Commands>,
    /// The picoseconds that wires have spent low, and high, while the bus was idle.
    pub idle_picoseconds: [f64; 2],
    /// Room for a batch's values, words and enables.
    values: Vec<u8>,
    words: Vec<u8>,
    enables: Vec<u8>,
}

/// Both ends of the bus. A port's state is the same whichever way a beat goes, so one may always send.
struct BothEnds {
    sender: Port<'static>,
    receiver: Port<'static>,
    decoded: Vec<u8>,
}

impl BothEnds {
    /// The values of held lanes must be 0.
    fn send(&mut self, values: &[u8], enables: Option<&[u8]>, words: &mut [u8]) -> Result<()> {
        let decoded = &mut self.decoded[..values.len()];
        self.sender.send_bytes(values, enables, words)?;
        if self
            .receiver
            .receive_bytes(words, enables, decoded)
            .is_err()
            || decoded != values
        {
            return Err(Cause::SelfCheck("a beat did not decode to the value sent").into());
        }
        Ok(())
    }
}

impl Trial {
    /// A trial on the bus of `comparison`.
    pub(crate) fn new(
        named: &Scheme,
        profile: Option<&Profile>,
        comparison: &Comparison,
    ) -> Result<Self> {
        let Comparison { width, ref bus, .. } = *comparison;
        let storage = (named.plan.is_stored)
            .then(|| Storage::new(named, profile, width, comparison.pricing.stretches));
        let storage = storage.transpose()?;
        let scheme = &match on_the_wires(named, width, bus)? {
            raw if raw.is_uncoded() && (bus.parks() || storage.is_some()) && width > 8 => {
                let bits = 1 << width.trailing_zeros().min(3);
                Scheme::for_width(&heap::string(format_args!("raw:bits={bits}"))?, width)?
            }
            other => other,
        };
        let own_profile = profile.filter(|_| storage.is_none());
        let options = || -> Result<Options<'static>> {
            Ok(own_profile
                .map(Profile::to_static)
                .transpose()?
                .map(Options::from)
                .unwrap_or_default())
        };
        let room = |size: usize| heap::zeros(BATCH_BEATS * size);
        let (values, words) = (scheme.values(), scheme.words());
        let mut trial = Self {
            named: named.clone(),
            idle_picoseconds: [0.0; 2],
            codec: BothEnds {
                sender: Port::with_options(scheme, options()?)?,
                receiver: Port::with_options(scheme, options()?)?,
                decoded: room(values.beat_size())?,
            },
            profile: profile.map(Profile::to_static).transpose()?,
            meter: Meter::new(scheme)?,
            counters: Counters::new(scheme.bus_wires()),
            storage,
            neighbours: None,
            parking: None,
            commands: (bus.serial().map(|it| Commands::new(it, width, words))).transpose()?,
            values: room(values.beat_size())?,
            words: room(words.beat_size())?,
            enables: room(values.beat_size())?,
        };
        if bus.parks() {
            trial.parking = Some(Parking::new(words, bus.idle() == Idle::High)?);
            trial.follow_park()?;
        }
        if bus.prices().coupling_joules > 0.0 {
            trial.neighbours = Some(Neighbours::new(words, trial.meter.levels())?);
        }
        trial.set_bit_order(comparison.bit_order);
        Ok(trial)
    }

    pub(crate) fn set_bit_order(&mut self, order: BitOrder) {
        (self.storage.iter_mut()).for_each(|storage| storage.lines.order = order);
    }

    /// The scheme on the wires. Raw wires leave a park byte by byte, however they were named, and a
    /// memory's bytes are used one by one, so there raw runs in lanes that lie within bytes.
    pub(crate) fn scheme(&self) -> &Scheme {
        self.meter.scheme()
    }

    /// The words of one beat of the batch last processed.
    pub(crate) fn words(&self, beat: usize) -> &[u8] {
        let size = self.scheme().words().beat_size();
        &self.words[beat * size..][..size]
    }

    /// One beat with every wire parked, if the bus parks.
    pub(crate) fn parked_words(&self) -> Option<&[u8]> {
        self.parking.as_ref().map(|parking| &*parking.words)
    }

    /// How often the wires leave the scheme's words: for a command, or to park, as after the last beat.
    pub(crate) fn parks(&self) -> u64 {
        self.parking.as_ref().map_or(0, |parking| parking.parks + 1)
            + self.commands.as_ref().map_or(0, |commands| commands.count)
    }

    /// The toggles of each wire, and the cost of the park after the last beat. That park is not
    /// counted, as the next beat may follow at once.
    pub(crate) fn close(&self, bus: &Bus) -> Result<(Vec<u64>, Charge)> {
        let mut wire_toggles = heap::collect(self.meter.wire_toggles().iter().copied())?;
        let Some(parking) = &self.parking else {
            return Ok((wire_toggles, Charge::default()));
        };
        let (layout, levels) = (self.scheme().words(), self.meter.levels());
        let mut last = Parking::new(layout, bus.idle() == Idle::High)?;
        let neighbours = (self.neighbours.as_ref()).map(|_| Neighbours::new(layout, levels));
        let charge = last.enter(levels, neighbours.transpose()?.as_mut())?;
        for (wire, toggles) in wire_toggles.iter_mut().enumerate() {
            *toggles += parking.wire_toggles[wire] + last.wire_toggles[wire];
        }
        Ok((wire_toggles, charge))
    }

    pub(crate) fn process(&mut self, beats: &Beats) -> Result<()> {
        let Some(mut storage) = self.storage.take() else {
            return self.run(beats);
        };
        let result = (storage.encode(beats)).and_then(|data| self.run(&Beats { data, ..*beats }));
        self.storage = Some(storage);
        result
    }

    /// Runs the beats in bursts, each of which ends at a gap or a command, or fills a batch.
    fn run(&mut self, beats: &Beats) -> Result<()> {
        let mut cursor = self.counters.open(beats)?;
        let size = self.scheme().values().packed_size();
        let (mut start, end) = (0, beats.data.len() / size);
        let mut requests = self.commands.as_ref().map_or(&[][..], |_| beats.requests);
        while start < end {
            let (idle, later) = (beats.idle.get(start), beats.idle.get(start + 1..));
            if let Some(&picoseconds @ 1..) = idle {
                self.wait(picoseconds)?;
            }
            if let [(beat, request), rest @ ..] = requests
                && *beat == start
            {
                self.command(*request)?;
                requests = rest;
            }
            let most = requests.first().map_or(end, |next| next.0) - start;
            let gap = later.and_then(|later| later.iter().take(most - 1).position(|&it| it > 0));
            let count = gap.map_or(BATCH_BEATS.min(most), |before| before + 1);
            let bytes = start * size..(start + count) * size;
            let place = start % BATCH_BEATS..start % BATCH_BEATS + count;
            let used = beats.used.map(|used| &used[bytes.clone()]);
            self.send(&beats.data[bytes], place.clone(), used)?;
            self.tally(place, &mut cursor)?;
            start += count;
        }
        Ok(())
    }

    /// The bus is idle for so long.
    fn wait(&mut self, picoseconds: u64) -> Result<()> {
        if let Some(parking) = &mut self.parking {
            let charge = parking.enter(self.meter.levels(), self.neighbours.as_mut())?;
            self.counters.add_park(&charge);
            self.follow_park()?;
        }
        let high: u32 = self.meter.levels().iter().map(|it| it.count_ones()).sum();
        let wires = [self.scheme().bus_wires() - high, high];
        for (time, wires) in self.idle_picoseconds.iter_mut().zip(wires) {
            *time += f64::from(wires) * picoseconds as f64;
        }
        Ok(())
    }

    fn command(&mut self, request: Request) -> Result<()> {
        let Some((commands, is_read)) = self.commands.as_mut().zip(request.reads()) else {
            return Ok(());
        };
        let levels = commands.send(request, is_read, self.meter.levels())?;
        self.meter.set_levels(levels);
        (self.neighbours.iter_mut()).try_for_each(|it| it.count(levels).map(drop))
    }

    fn follow_park(&mut self) -> Result<()> {
        let Some(Parking { words, .. }) = &self.parking else {
            return Ok(());
        };
        self.meter.set_levels(words);
        self.codec.sender.set_wires_bytes(words)?;
        self.codec.receiver.set_wires_bytes(words)
    }

    /// Fills the `place` in `words`. A lane sends only in the beats that use it, and holds its
    /// wires in the others.
    fn send(&mut self, data: &[u8], place: Range<usize>, used: Option<&[u8]>) -> Result<()> {
        let beats = place.len();
        let (input, output) = (self.scheme().values(), self.scheme().words());
        let words =
            &mut self.words[place.start * output.beat_size()..place.end * output.beat_size()];
        let values = &mut self.values[..beats * input.beat_size()];
        match (input.is_packed(), used) {
            (true, None) => return self.codec.send(data, None, words),
            (true, Some(_)) => values.copy_from_slice(data),
            (false, _) => drop(input.unpack_bytes(data, values)?),
        }
        let Some(used) = used else {
            return self.codec.send(values, None, words);
        };
        let enables = enables(input, used, &mut self.enables)?;
        passes::clear(input.lane_size(), enables, values);
        self.codec.send(values, Some(enables), words)
    }

    /// Meters the beats at `place` in `words`, and counts them where their tags say.
    fn tally(&mut self, place: Range<usize>, cursor: &mut Cursor) -> Result<()> {
        let size = self.scheme().words().beat_size();
        let words = &self.words[place.start * size..];
        let mut coupling = match &mut self.neighbours {
            Some(neighbours) => neighbours.count(&words[..place.len() * size])?,
            None => &[],
        };
        self.meter.scan(words, place.len(), |edges, beats| {
            let coupling = coupling.split_off(..beats).unwrap_or_default();
            self.counters.add(edges, coupling, beats, cursor);
        });
        // No bound covers the way out of a park or a command.
        if self.parks() == 0 && self.counters.peak_toggles > self.scheme().toggle_bound() {
            return Err(Cause::SelfCheck("a beat passed its scheme's bound").into());
        }
        Ok(())
    }
}

/// For each value of some beats, a byte that is 0 if its lane is held. `room` is as large as the values.
fn enables<'a>(layout: Layout, used: &'a [u8], room: &'a mut [u8]) -> Result<&'a [u8]> {
    if layout.bits() == 8 {
        return Ok(used);
    }
    let values = layout.unpack_bytes(used, room)? * layout.lanes() as usize;
    if layout.lane_size() > 1 {
        with_int!(layout.lane_size(), T => for value in 0..values {
            room[value] = u8::from({ cells::<T>(room)[value].0 } != 0);
        });
    }
    Ok(&room[..values])
}
