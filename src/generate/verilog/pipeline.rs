//! Cuts a lane into stages of about equal delay, and prints it with the registers between them.

use std::collections::HashMap;

use super::loadable::ROWS;
use super::netlist::{Driver, Net, Netlist, part};
use super::syntax::{comment, indent, range};

/// The name of the signal `name` after it has been carried from the first stage into `stage`.
pub(super) fn carried(name: &str, stage: u32) -> String {
    match stage {
        0 => name.into(),
        _ => format!("{name}_s{stage}"),
    }
}

/// The signal that is high when `stage` holds a beat.
pub(super) fn valid(stage: u32) -> String {
    carried("valid", stage)
}

/// A place where an expression reads a net.
struct NetRead {
    net: usize,
    /// Where the name ends in the expression.
    end: usize,
    /// The highest and lowest bit, if not the whole net.
    bits: Option<(u32, u32)>,
}

/// A lane, and the stage in which each of its nets is computed.
pub(super) struct Pipeline<'a> {
    nets: &'a [Net],
    numbers: HashMap<&'a str, usize>,
    stages: Vec<u32>,
    last: u32,
}

impl<'a> Pipeline<'a> {
    /// Finds the shortest clock period with which the lane fits `cuts` + 1 stages.
    pub(super) fn new(lane: &'a Netlist, cuts: u32) -> Self {
        let names = lane.nets.iter().map(|net| net.name.as_str());
        let mut pipeline = Self {
            nets: &lane.nets,
            numbers: names.zip(0..).collect(),
            stages: Vec::new(),
            last: cuts,
        };
        let inputs = |net| pipeline.all_reads(net).map(|read| read.net).collect();
        let inputs: Vec<Vec<usize>> = lane.nets.iter().map(inputs).collect();
        let delays = lane.nets.iter().map(|net| net.delay);
        let periods: Vec<_> = (delays.clone().max().unwrap_or(0)..=delays.sum()).collect();
        let too_short = |&period: &u32| {
            let stages = pipeline.schedule(&inputs, period);
            stages.iter().any(|&stage| stage > cuts)
        };
        pipeline.stages = pipeline.schedule(&inputs, periods[periods.partition_point(too_short)]);
        pipeline
    }

    /// Puts every net in the earliest stage in which it settles within `period`.
    fn schedule(&self, inputs: &[Vec<usize>], period: u32) -> Vec<u32> {
        let mut settled: Vec<(u32, u32)> = Vec::new();
        for (net, inputs) in self.nets.iter().zip(inputs) {
            let earliest = match net.driver {
                Driver::Feedback(_)
                | Driver::Output(_)
                | Driver::Earlier {
                    is_feedback: true, ..
                } => (self.last, 0),
                _ => (0, 0),
            };
            let inputs = inputs.iter().map(|&input| settled[input]);
            let (stage, time) = inputs.fold(earliest, Ord::max);
            let is_memory = matches!(net.driver, Driver::Memory { .. });
            settled.push(if is_memory || time + net.delay > period {
                (stage + 1, net.delay)
            } else {
                (stage, time + net.delay)
            });
        }
        settled.into_iter().map(|(stage, _)| stage).collect()
    }

    fn all_reads(&self, net: &'a Net) -> impl Iterator<Item = NetRead> {
        let expressions = net.driver.expressions().iter();
        expressions.flat_map(|expression| self.reads(expression))
    }

    fn reads(&self, expression: &str) -> impl Iterator<Item = NetRead> {
        let between = |c: char| !(c.is_ascii_alphanumeric() || c == '_' || c == '\'');
        let mut start = 0;
        expression.split(between).filter_map(move |token| {
            let end = start + token.len();
            start = end + 1;
            let net = *self.numbers.get(token)?;
            let bits = selected_bits(&expression[end..]);
            Some(NetRead { net, end, bits })
        })
    }

    /// What a net is called in `stage`.
    fn name(&self, net: usize, stage: u32) -> String {
        let is_own = stage == self.stages[net];
        carried(&self.nets[net].name, if is_own { 0 } else { stage })
    }

    /// `expression`, reading each net as it is in `stage`.
    fn in_stage(&self, expression: &str, stage: u32) -> String {
        let (mut text, mut done) = (String::new(), 0);
        for NetRead { net, end, .. } in self.reads(expression) {
            text += &expression[done..end - self.nets[net].name.len()];
            text += &self.name(net, stage);
            done = end;
        }
        text + &expression[done..]
    }

    /// The body of the lane's generate block.
    pub(super) fn print(&self) -> String {
        let mut uses = vec![Vec::new(); self.nets.len()];
        for (net, &stage) in self.nets.iter().zip(&self.stages) {
            // A memory takes its key in the stage before its own.
            let stage = stage - u32::from(matches!(net.driver, Driver::Memory { .. }));
            for read in self.all_reads(net) {
                uses[read.net].push((stage, read.bits));
            }
        }
        let last_use = |net: usize| uses[net].iter().map(|&(stage, _)| stage).max();
        let last_uses: Vec<_> = (0..self.nets.len())
            .map(|net| last_use(net).unwrap_or(self.stages[net]))
            .collect();
        let mut text = String::new();
        for stage in 0..=self.last {
            if stage > 0 {
                text += &self.registers(stage, &last_uses);
            }
            for (net, _) in (self.nets.iter().zip(&self.stages)).filter(|(_, at)| **at == stage) {
                text += &self.definition(net, stage);
            }
        }
        let unused = last_uses.iter().enumerate().flat_map(|(net, &last)| {
            let uses = uses[net].iter().filter(|(stage, _)| *stage == last);
            self.unused_bits(net, last, uses.map(|&(_, bits)| bits).collect())
        });
        let unused: Vec<_> = unused.collect();
        if !unused.is_empty() {
            let lines: Vec<_> = unused.chunks(5).map(|line| line.join(", ")).collect();
            text +=
                "\n// Linters take this name to mean that these bits are left over on purpose.\n";
            text += &format!("wire unused = &{{1'b0, {}}};\n", lines.join(",\n    "));
        }
        text
    }

    /// The registers at the start of `stage`. They hold without a beat, so that nothing switches.
    fn registers(&self, stage: u32, last_uses: &[u32]) -> String {
        let (mut declarations, mut loads) = (String::new(), String::new());
        for (number, net) in self.nets.iter().enumerate() {
            if self.stages[number] < stage && stage <= last_uses[number] {
                let name = self.name(number, stage);
                declarations += &format!("reg {}{name};\n", shape(net));
                loads += &format!("    {name} <= {};\n", self.name(number, stage - 1));
            }
        }
        if !loads.is_empty() {
            let valid = valid(stage - 1);
            declarations += &format!("always @(posedge clk) if ({valid}) begin\n{loads}end\n");
        }
        format!("\n// ---- Stage {stage} ----\n{declarations}")
    }

    fn definition(&self, net: &Net, stage: u32) -> String {
        let (name, shape) = (&net.name, shape(net));
        let definition = match &net.driver {
            Driver::Logic(logic) | Driver::Feedback(logic) => {
                format!("wire {shape}{name} = {};\n", self.in_stage(logic, stage))
            }
            Driver::Output(logic) => {
                let target = part(name, net.width.unwrap_or(1));
                format!("assign {target} = {};\n", self.in_stage(logic, stage))
            }
            Driver::Loadable {
                key,
                when,
                row,
                entry,
            } => format!(
                "reg {shape}rows[0:{}];\nalways @(posedge load_clk) if ({when}) rows[{row}] <= {entry};\n\
                 wire {shape}{name} = rows[{}];\n",
                ROWS - 1,
                self.in_stage(key, stage)
            ),
            Driver::Wiring(logic) => {
                let width = net.width.unwrap_or(1);
                let [given, taken] = ["before_wiring", "after_wiring"].map(|it| part(it, width));
                let logic = self.in_stage(logic, stage);
                format!("assign {given} = {logic};\nwire {shape}{name} = {taken};\n")
            }
            Driver::Earlier { stored, nearer, .. } => match nearer {
                None => format!("wire {shape}{name} = {stored};\n"),
                Some((first, nearer)) => format!(
                    "wire {shape}{name};\n\
                     if (lane < {first}) begin : from_history assign {name} = {stored}; end\n\
                     else begin : from_beat assign {name} = {nearer}; end\n"
                ),
            },
            Driver::EachLane(logic) => {
                let assign =
                    |logic: &String| format!("assign {name} = {};", self.in_stage(logic, stage));
                let cases = each_lane(name, logic.iter().map(assign).collect());
                format!("wire {shape}{name};\n{cases}")
            }
            Driver::Memory {
                key,
                size,
                has_gaps,
                contents,
            } => {
                let fill = |rows: &String| format!("initial begin\n{}end\n", indent(rows, 1));
                format!(
                    "(* rom_style = \"block\" *) reg {shape}rows[0:{}];\nreg {shape}{name};\n\
                     always @(posedge clk) if ({}) {name} <= rows[{}];\n{}{}",
                    size - 1,
                    valid(stage - 1),
                    self.in_stage(key, stage - 1),
                    if *has_gaps { "integer row;\n" } else { "" },
                    each_lane(name, contents.iter().map(fill).collect()),
                )
            }
        };
        match &net.note {
            Some(note) => format!("\n{}{definition}", comment(note)),
            None => definition,
        }
    }

    /// The runs of a net's bits that `uses`, those of its last stage, leave unread.
    fn unused_bits(&self, net: usize, stage: u32, uses: Vec<Option<(u32, u32)>>) -> Vec<String> {
        let name = self.name(net, stage);
        let width = match self.nets[net] {
            Net {
                driver: Driver::Output(_),
                ..
            } => return Vec::new(),
            _ if uses.is_empty() => return vec![name],
            Net { width, .. } => width.unwrap_or(1),
        };
        let covers =
            |bits: &Option<_>, bit| bits.is_none_or(|(high, low)| (low..=high).contains(&bit));
        let unread = |&bit: &u32| !uses.iter().any(|bits| covers(bits, bit));
        let unread: Vec<_> = (0..width).filter(unread).collect();
        let runs = unread.chunk_by(|low, high| low + 1 == *high);
        runs.map(|run| format!("{name}[{}:{}]", run[run.len() - 1], run[0]))
            .collect()
    }
}

/// Gives the lanes `items` in turn, each in a block named after `name`.
fn each_lane(name: &str, items: Vec<String>) -> String {
    if let [item] = &items[..] {
        return item.clone();
    }
    let case = |(lane, item): (usize, &String)| {
        format!("{lane}: begin : {name}{lane}\n{}end\n", indent(item, 1))
    };
    let cases: String = items.iter().enumerate().map(case).collect();
    format!(
        "case (lane % {})\n{}endcase\n",
        items.len(),
        indent(&cases, 1)
    )
}

/// What stands before a net's name in its declaration.
fn shape(net: &Net) -> String {
    net.width.map_or(String::new(), |width| range(width) + " ")
}

/// The highest and lowest bit of the `[7:4]` or `[3]` with which `text` starts.
fn selected_bits(text: &str) -> Option<(u32, u32)> {
    let (bits, _) = text.strip_prefix('[')?.split_once(']')?;
    let (high, low) = bits.split_once(':').unwrap_or((bits, bits));
    Some((high.parse().ok()?, low.parse().ok()?))
}
