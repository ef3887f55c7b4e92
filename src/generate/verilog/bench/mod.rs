//! A self-checking bench, whose expected outputs come from the library.
//!
//! Transactions, random or from a trace, drive a model of the interface. The model turns each into
//! clocks, and the bench has a line for each clock.

mod combinational;
mod duplex;
mod pair;
mod pins;
mod stimulus;
mod traffic;
mod vectors;

use super::loadable::ROWS;
use super::{Circuit, CircuitInterface};
use crate::codec::Options;
use crate::error::{Cause, Result};
use pins::Pins;
use stimulus::Transaction;
pub(crate) use traffic::{MAX_REPLAYED_BEATS, Traffic};
use vectors::TestVectors;

/// The library, behind the ports and the timing of one interface.
trait Model {
    /// The modules under test, and what joins them.
    fn instances(&self, circuit: &Circuit) -> String;
    /// Writes the clocks that carry out `step`. After a reset, the model is not used again.
    fn follow(&mut self, step: &Transaction, vectors: &mut TestVectors) -> Result<()>;
}

impl<'a> Circuit<'a> {
    /// A bench for the file that [`Self::modules`] gives, which replays `traffic` if there is any.
    pub(crate) fn testbench(&self, traffic: Option<&Traffic>) -> Result<String> {
        let (mut model, mut vectors) = (self.model()?, TestVectors::new(self));
        let instances = self.load_task() + &model.instances(self);
        let follow = &mut |step: &Transaction| {
            model.follow(step, &mut vectors)?;
            if step.rst {
                model = self.model()?;
            }
            Ok(())
        };
        let mut first = Transaction::idle(self.scheme);
        first.rst = true;
        follow(&first)?;
        first.rst = false;
        // Toggles are counted once the wires are at rest, or parked.
        let level = traffic
            .and_then(Traffic::parked_level)
            .filter(|_| self.set_wires);
        let parking = level.map_or(0, |_| self.latency());
        first.wait(parking, level, follow)?;
        match traffic {
            Some(traffic) => self.replay(traffic, level, follow)?,
            None => self.stress(follow)?,
        }
        let beats = traffic.map(|traffic| traffic.beats.len());
        Ok(vectors.print(self, &instances, self.latency().min(1) + parking, beats))
    }

    /// The modules after a reset.
    fn model(&self) -> Result<Box<dyn Model + 'a>> {
        Ok(match self.interface {
            CircuitInterface::Plain => Box::new(pair::Plain(pair::Pair::new(self)?)),
            CircuitInterface::Stream => Box::new(pair::Stream(pair::Pair::new(self)?)),
            CircuitInterface::Combinational => Box::new(combinational::Combinational::new(self)?),
            CircuitInterface::Axi => {
                let advice = "the AXI adapter has no generated bench; --interface stream has one for the same codec";
                return Err(Cause::Unsupported(advice).into());
            }
            CircuitInterface::Duplex => Box::new(duplex::Ports::new(self)?),
        })
    }

    fn options(&self) -> Options<'a> {
        self.profile.cloned().map(Options::from).unwrap_or_default()
    }

    fn wires_at_rest(&self) -> Pins {
        let rest = self.scheme.rest();
        Pins::new(self.scheme.words(), |_, wire| rest.is_high(wire))
    }

    /// The write port's nets and the task that writes to it, if there is one.
    fn load_task(&self) -> String {
        let nets = self
            .load_signals()
            .map(|(name, shape)| format!("reg {shape}{name} = 0;\n"));
        let task = "task write(input is_reset, input integer address, input integer entry);
    begin
        {load_rst, load, load_data} = {is_reset, !is_reset, entry[3:0]};
        load_address = address[TOP:0];
        #(PERIOD / 2) load_clk = 1'b1;
        #(PERIOD / 2) load_clk = 1'b0;
    end
endtask

";
        let task = task.replace("TOP", &self.control_address().ilog2().to_string());
        nets.chain(self.is_loadable().then_some(task)).collect()
    }

    /// The statements that load the profile, or with none the tables that change nothing.
    fn loading(&self) -> String {
        let entry = |address: u32| {
            let (lane, value) = ((address / ROWS) as usize, (address % ROWS) as u8);
            (self.profile).map_or(value, |profile| {
                profile.table(lane, false)[usize::from(value)]
            })
        };
        let control = self.control_address();
        let entries = (0..control).map(|address| (0, address, entry(address)));
        let writes = [(1, 0, 0)]
            .into_iter()
            .chain(entries)
            .chain([(0, control, 1)]);
        let line = |(rst, address, entry)| format!("        write({rst}, {address}, {entry});\n");
        match self.is_loadable() {
            true => writes.map(line).collect(),
            false => String::new(),
        }
    }

    /// The connections that every module with a clock has.
    fn controls(&self) -> String {
        self.load_connections()
            + match self.set_wires {
                true => ".clk(clk), .rst(rst), .set_wires(set_wires), .level(level),",
                false => ".clk(clk), .rst(rst),",
            }
    }
}
