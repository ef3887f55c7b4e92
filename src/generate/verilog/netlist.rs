//! One lane's circuit as a list of named nets, before it is cut into pipeline stages.
//!
//! An expression is plain Verilog that names earlier nets.

use super::syntax::{Function, width_of};

/// The logic of one lane, in an order in which every net follows those that it reads.
pub(super) struct Netlist {
    pub nets: Vec<Net>,
    /// The functions that the nets call.
    pub functions: Vec<Function>,
    /// Where the module keeps the lane's phase.
    phase: &'static str,
    /// The comment for the next net.
    note: Option<String>,
}

pub(super) struct Net {
    pub name: String,
    /// `None` for a scalar.
    pub width: Option<u32>,
    pub driver: Driver,
    /// An estimate of its delay in two-input gates, by which stages are balanced.
    pub delay: u32,
    pub note: Option<String>,
}

pub(super) enum Driver {
    Logic(String),
    /// An expression for each lane.
    EachLane(Vec<String>),
    /// The lane's previous value.
    Earlier {
        /// Its part of the module's history.
        stored: String,
        /// The first lane whose previous value is in the same beat, and that value.
        nearer: Option<(u32, String)>,
        /// Whether the history belongs to the last stage, and not the first.
        is_feedback: bool,
    },
    /// A table of `size` rows, which is read on the edge that starts the net's stage.
    Memory {
        key: String,
        size: usize,
        /// Whether the contents use the counter `row`, to fill the rows that they do not list.
        has_gaps: bool,
        /// The statements that fill `rows`, for each lane or once for all.
        contents: Vec<String>,
    },
    /// A table in registers, which is read at `key`. With the condition `when`, `entry` is written at `row`.
    Loadable {
        key: String,
        when: String,
        row: &'static str,
        entry: &'static str,
    },
    /// Drives this lane's part of `before_wiring`, and is its part of `after_wiring`.
    Wiring(String),
    /// Reads the module's output register, and so belongs to the last stage.
    Feedback(String),
    /// Drives this lane's part of the module's vector of the same name, in the last stage.
    Output(String),
}

impl Driver {
    pub(super) fn expressions(&self) -> &[String] {
        match self {
            Self::EachLane(expressions) => expressions,
            Self::Earlier { .. } => &[],
            Self::Logic(expression)
            | Self::Wiring(expression)
            | Self::Loadable {
                key: expression, ..
            }
            | Self::Feedback(expression)
            | Self::Output(expression)
            | Self::Memory {
                key: expression, ..
            } => std::slice::from_ref(expression),
        }
    }
}

/// The delay of a balanced tree of gates over `inputs` inputs.
pub(super) fn tree_delay(inputs: u32) -> u32 {
    width_of(inputs.saturating_sub(1).into())
}

/// The delay of an adder.
pub(super) fn adder_delay(width: u32) -> u32 {
    2 * tree_delay(width) + 1
}

/// This lane's `width` bits of the module's vector `name`.
pub(super) fn part(name: &str, width: u32) -> String {
    format!("{name}[{width} * lane +: {width}]")
}

/// Adds the net `name` of a port, which is `operand` while the lane is in use and the input
/// `direction` is high. Otherwise it is 0, so that the logic behind it is still.
pub(super) fn isolate(
    lane: &mut Netlist,
    direction: &str,
    name: &str,
    width: u32,
    operand: &str,
) -> String {
    lane.note(format!(
        "Without {direction}, the logic that follows is held still."
    ));
    let logic = format!("{operand} & {{{width}{{{direction} && enables[lane]}}}}");
    lane.vector(name, width, 1, logic)
}

impl Netlist {
    /// `may_hold` says that lanes can be held, so that each has a phase of its own.
    pub(super) fn new(may_hold: bool) -> Self {
        Self {
            nets: Vec::new(),
            functions: Vec::new(),
            phase: if may_hold { "phases[lane]" } else { "phase" },
            note: None,
        }
    }

    /// Puts a comment above the next net.
    pub(super) fn note(&mut self, note: impl Into<String>) {
        self.note = Some(note.into());
    }

    /// Adds a net, and returns its name.
    pub(super) fn add(
        &mut self,
        name: &str,
        width: Option<u32>,
        delay: u32,
        driver: Driver,
    ) -> String {
        self.nets.push(Net {
            name: name.into(),
            width,
            driver,
            delay,
            note: self.note.take(),
        });
        name.into()
    }

    pub(super) fn vector(&mut self, name: &str, width: u32, delay: u32, logic: String) -> String {
        self.add(name, Some(width), delay, Driver::Logic(logic))
    }

    pub(super) fn scalar(&mut self, name: &str, delay: u32, logic: String) -> String {
        self.add(name, None, delay, Driver::Logic(logic))
    }

    /// The scalar that is high on the lane's beats 1, 3, … after a reset.
    pub(super) fn odd(&mut self) -> String {
        self.scalar("odd", 0, self.phase.into())
    }

    /// Adds a net that is `function` of `argument`.
    pub(super) fn call(
        &mut self,
        name: &str,
        delay: u32,
        function: Function,
        argument: &str,
    ) -> String {
        let (width, logic) = (function.width, format!("{}({argument})", function.name));
        self.functions.push(function);
        self.vector(name, width, delay, logic)
    }
}
