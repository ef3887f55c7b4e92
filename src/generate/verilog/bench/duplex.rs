//! The bench of two ports on shared wires. The near one sends writes, and the far one reads.

use super::{Circuit, Model, Pins, TestVectors, Transaction};
use crate::codec::Port;
use crate::error::Result;

const ENDS: [&str; 2] = ["near", "far"];

pub(super) struct Ports<'a> {
    ends: [End<'a>; 2],
    /// The step of the clock before, which now reaches the end that did not give it.
    arriving: Option<Transaction>,
    /// The end that drives the wires.
    driver: usize,
}

struct End<'a> {
    port: Port<'a>,
    data_in: Pins,
    wires_out: Pins,
    data_out: Pins,
    error: bool,
}

impl<'a> Ports<'a> {
    pub(super) fn new(circuit: &Circuit<'a>) -> Result<Self> {
        let end = || -> Result<_> {
            Ok(End {
                port: Port::with_options(circuit.scheme, circuit.options())?,
                data_in: Pins::low(circuit.scheme.values()),
                wires_out: circuit.wires_at_rest(),
                data_out: Pins::low(circuit.scheme.values()),
                error: false,
            })
        };
        Ok(Self {
            ends: [end()?, end()?],
            arriving: None,
            driver: 0,
        })
    }

    fn clock(&mut self, step: &Transaction, vectors: &mut TestVectors) -> Result<()> {
        let arriving = self.arriving.replace(step.clone());
        let source = usize::from(step.is_read);
        self.ends[source].data_in.clone_from(&step.data);
        let flips = &arriving.as_ref().unwrap_or(step).flips;
        let wires = self.ends[self.driver].wires_out.clone();
        vectors.input("flips", flips);
        vectors.output("wires", &wires);
        for (index, (end, name)) in self.ends.iter_mut().zip(ENDS).enumerate() {
            let own = Some(step).filter(|_| index == source);
            let other = (arriving.as_ref()).filter(|step| index != usize::from(step.is_read));
            let restart = own.iter().chain(&other).any(|step| step.restart);
            let (sent, received) = (own.filter(|it| it.valid), other.filter(|it| it.valid));
            let enables = &received.unwrap_or(step).enables;
            vectors.input(&format!("{name}_restart"), &restart.into());
            vectors.input(&format!("{name}_send"), &sent.is_some().into());
            vectors.input(&format!("{name}_receive"), &received.is_some().into());
            vectors.input(&format!("{name}_enables"), enables);
            vectors.input(&format!("{name}_data_in"), &end.data_in);
            vectors.output(&format!("{name}_wires_out"), &end.wires_out);
            vectors.output(&format!("{name}_data_out"), &end.data_out);
            vectors.output(&format!("{name}_error"), &end.error.into());
            end.error = false;
            if restart {
                end.port.restart();
            }
            if sent.is_some() {
                end.send(&enables.lanes)?;
            }
            if received.is_some() {
                end.receive(&wires.xor(flips), &enables.lanes)?;
            }
            if let Some(level) = step.park {
                end.wires_out = Pins::new(wires.layout, |_, _| level);
                end.port.set_wires_bytes(&end.wires_out.lanes)?;
            }
        }
        vectors.end_clock(step, arriving.as_ref().is_some_and(|step| step.valid));
        if step.valid {
            self.driver = source;
        }
        Ok(())
    }
}

impl End<'_> {
    fn send(&mut self, enables: &[u8]) -> Result<()> {
        let mut sent = self.wires_out.clone();
        (self.port).send_bytes(&self.data_in.lanes, Some(enables), &mut sent.lanes)?;
        self.wires_out.take(&sent, |lane| enables[lane] == 1);
        Ok(())
    }

    fn receive(&mut self, wires: &Pins, enables: &[u8]) -> Result<()> {
        let (mut found, mut refused) = (self.data_out.clone(), vec![0; enables.len()]);
        let port = &mut self.port;
        port.receive_lanes_bytes(&wires.lanes, Some(enables), &mut found.lanes, &mut refused)?;
        self.wires_out.take(wires, |lane| enables[lane] == 1);
        (self.data_out).take(&found, |lane| enables[lane] == 1 && refused[lane] == 0);
        self.error = refused.contains(&1);
        Ok(())
    }
}

impl Model for Ports<'_> {
    fn instances(&self, circuit: &Circuit) -> String {
        let (prefix, controls, [_, wires]) = (circuit.prefix, circuit.controls(), circuit.ranges());
        let port = |end| {
            format!(
                "{prefix}_port {end} (
    {controls} .wires_in(wires_in),
    .restart({end}_restart), .send({end}_send), .receive({end}_receive),
    .enables({end}_enables), .data_in({end}_data_in),
    .wires_out({end}_wires_out), .data_out({end}_data_out), .error({end}_error)
);
"
            )
        };
        format!(
            "// The end that sent last drives the wires, and both ends see them.
reg far_drives;
always @(posedge clk) far_drives <= !rst && !near_send && (far_send || far_drives);
assign wires = far_drives ? far_wires_out : near_wires_out;
wire {wires} wires_in = wires ^ flips;
{}",
            ENDS.map(port).concat()
        )
    }

    fn follow(&mut self, step: &Transaction, vectors: &mut TestVectors) -> Result<()> {
        let turns = |before: &&Transaction| before.valid && before.is_read != step.is_read;
        if let Some(mut idle) = self.arriving.as_ref().filter(turns).cloned() {
            (idle.valid, idle.restart, idle.park) = (false, false, None);
            self.clock(&idle, vectors)?;
        }
        self.clock(step, vectors)
    }
}
