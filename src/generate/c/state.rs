//! What a header remembers between beats, and the statements that keep it.

use super::Header;
use super::syntax::{CType, mask};

/// The two types in which a header keeps one end of the bus.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    /// For beats that use every lane. It has only what the scheme reads, and one phase.
    Beats,
    /// It always has the wires, and a phase for each lane.
    Port,
}

impl State {
    /// The type's name, and the start of its functions' names.
    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Beats => ("@_state", "@"),
            Self::Port => ("@_port", "@_port"),
        }
    }
}

/// A member of the state that a function keeps in a local of the same name while it runs. A store to
/// a buffer of bytes could be a store to the state, so the compiler cannot do that by itself.
struct Register {
    name: &'static str,
    comment: &'static str,
    stored: CType,
    local: CType,
    at_rest: &'static str,
}

/// Where the earlier values of `xor` and `delta` are kept.
#[derive(Clone, Copy, PartialEq, Eq)]
enum History {
    None,
    /// One value, in a register.
    Single,
    /// An array in which each lane has a fixed place, since the stride divides the lanes.
    Fixed,
    /// An array, and the place of its oldest value.
    Ring,
}

impl Header<'_> {
    fn history(&self) -> History {
        let plan = self.plan();
        match plan.history() {
            0 => History::None,
            1 if plan.restart.is_none() => History::Single,
            stride if plan.lanes.is_multiple_of(stride) => History::Fixed,
            _ => History::Ring,
        }
    }

    /// The type in memory of an index of the earlier values.
    fn index_type(&self) -> CType {
        CType::holding(self.plan().stride.into())
    }

    fn registers(&self, state: State) -> Vec<Register> {
        let (plan, small) = (self.plan(), CType::computing(1));
        let register = |name, comment, stored, local, at_rest| Register {
            name,
            comment,
            stored,
            local,
            at_rest,
        };
        let mut registers = Vec::new();
        if plan.reads_wires() || plan.width().is_some() || state == State::Port {
            let stored = CType::storing(self.scheme.bus_wires());
            registers.push(register(
                "wires",
                "what the wires carry",
                stored,
                self.bus_type(),
                "@@_REST",
            ));
        }
        match self.history() {
            History::None | History::Fixed => {}
            History::Single => {
                let stored = CType::storing(plan.bits);
                registers.push(register(
                    "previous",
                    "the last value",
                    stored,
                    self.lane_type(),
                    "0",
                ));
            }
            History::Ring => {
                let stored = self.index_type();
                registers.push(register(
                    "oldest",
                    "an index of `earlier`",
                    stored,
                    small,
                    "0",
                ));
            }
        }
        if plan.rule.alternates() {
            let (bits, comment) = match state {
                State::Beats => (1, "1 if the next beat is odd"),
                State::Port => (plan.lanes, "the lanes whose next beat is odd"),
            };
            let (stored, local) = (CType::storing(bits), CType::computing(bits));
            registers.push(register("odd", comment, stored, local, "0"));
        }
        registers
    }

    /// The state's type, and the functions that restart and reset it.
    pub(super) fn state_functions(&self, state: State) -> String {
        let (plan, (type_name, prefix)) = (self.plan(), state.names());
        let (mut members, mut reset, mut restart) = (String::new(), String::new(), String::new());
        for Register {
            name,
            comment,
            stored,
            at_rest,
            ..
        } in self.registers(state)
        {
            members += &format!("{stored} {name}; /* {comment} */\n");
            reset += &format!("state->{name} = {at_rest};\n");
        }
        match self.history() {
            History::None => restart += "(void)state;\n",
            History::Single => restart += "state->previous = 0;\n",
            History::Fixed | History::Ring => {
                let (stored, stride) = (CType::storing(plan.bits), plan.stride);
                members +=
                    &format!("{stored} earlier[{stride}]; /* the last values of the lanes */\n");
                restart += &match stride {
                    // SDCC 4.2 crashes on a loop that runs once.
                    1 => "state->earlier[0] = 0;\n".into(),
                    _ => {
                        format!("for (unsigned i = 0; i < {stride}; i++) state->earlier[i] = 0;\n")
                    }
                };
            }
        }
        if plan.width().is_some() {
            restart += "state->wires = @@_REST;\n";
        }
        if let Some(beats) = plan.restart {
            let stored = CType::holding(beats.get().into());
            members += &format!("{stored} beats_left; /* until the next restart */\n");
            restart += &format!("state->beats_left = {beats}u;\n");
        }
        if plan.restart.is_some() || matches!(self.history(), History::Fixed | History::Ring) {
            reset += &format!("{prefix}_restart(state);\n");
        }
        if members.is_empty() {
            members += "uint8_t unused; /* this scheme remembers nothing */\n";
            reset += "state->unused = 0;\n";
        }
        let (restart_note, reset_note) = match plan.is_stored {
            true => ("Starts a new line.", "Call this first."),
            false => (
                "Makes every earlier value count as 0. Both ends call it between the same two beats.",
                "Call this first, with the wires at @@_REST.",
            ),
        };
        format!(
            "typedef struct {type_name} {{
                {members}
            }} {type_name};

            /* {restart_note} */
            static @@_INLINE void {prefix}_restart({type_name} *state) {{
                {restart}
            }}

            /* {reset_note} */
            static @@_INLINE void {prefix}_reset({type_name} *state) {{
                {reset}
            }}

            "
        )
    }

    /// Statements that move every lane on past `word`, whose values are lost.
    pub(super) fn skip(&self) -> String {
        let plan = self.plan();
        let mut text = match plan.reads_wires() {
            true => format!("state->wires = word & {};\n", mask(self.scheme.bus_wires())),
            false => "(void)state;\n(void)word;\n".into(),
        };
        if self.history() == History::Ring {
            let (step, stride) = (plan.lanes % plan.stride, plan.stride);
            text += &format!(
                "unsigned oldest = state->oldest + {step}u; /* the lost values count as their previous ones */
                state->oldest = ({})(oldest < {stride} ? oldest : oldest - {stride});
                ",
                self.index_type()
            );
        }
        if plan.rule.alternates() {
            text += "state->odd = !state->odd;\n";
        }
        text + &self.count_beat(State::Beats)
    }

    pub(super) fn load_state(&self, state: State) -> String {
        let load = |Register { name, local, .. }| format!("{local} {name} = state->{name};\n");
        let text: String = self.registers(state).into_iter().map(load).collect();
        if text.is_empty() && self.plan().restart.is_none() {
            "(void)state;\n".into()
        } else {
            text
        }
    }

    pub(super) fn save_state(&self, state: State) -> String {
        let save =
            |Register {
                 name,
                 stored,
                 local,
                 ..
             }| format!("state->{name} = {};\n", stored.cast(local, name));
        self.registers(state).into_iter().map(save).collect()
    }

    /// The previous value of a lane whose lower lanes have had [`Self::next_value`].
    pub(super) fn previous_value(&self, lane: u32) -> String {
        match self.history() {
            History::None => "0".into(),
            History::Single => "previous".into(),
            History::Fixed => format!("state->earlier[{}]", lane % self.plan().stride),
            History::Ring => "state->earlier[oldest]".into(),
        }
    }

    /// Puts a lane's `value` in the place of its previous value.
    pub(super) fn keep_value(&self, lane: u32, value: &str) -> String {
        let (plan, place) = (self.plan(), self.previous_value(lane));
        let narrow = CType::storing(plan.bits).cast(self.lane_type(), value);
        match self.history() {
            History::None => String::new(),
            History::Single => format!("{place} = {value};\n"),
            History::Fixed | History::Ring => format!("{place} = {narrow};\n"),
        }
    }

    /// What follows each lane of a beat, whether or not its value was sent.
    pub(super) fn next_value(&self) -> String {
        match self.history() {
            History::None | History::Single | History::Fixed => String::new(),
            History::Ring => format!("if (++oldest == {}) oldest = 0;\n", self.plan().stride),
        }
    }

    /// What a beat that is sent or received does last.
    pub(super) fn end_beat(&self, state: State) -> String {
        let phase = match state {
            _ if !self.plan().rule.alternates() => "",
            State::Beats => "odd ^= 1u;\n",
            State::Port => "odd ^= enables;\n",
        };
        format!("{phase}{}", self.count_beat(state))
    }

    pub(super) fn count_beat(&self, state: State) -> String {
        let (_, prefix) = state.names();
        match self.plan().restart {
            Some(_) => format!("if (--state->beats_left == 0) {prefix}_restart(state);\n"),
            None => String::new(),
        }
    }
}
