//! Tables in registers: their write port, and the bypass in which they start.
//!
//! The port takes a profile's own entries, and works out the zigzag and the rule once for all lanes.
//! So an encoder's table and a decoder's are each one look-up.

use super::syntax::{Function, number, range, width_of};
use super::{Circuit, CircuitInterface, CircuitStyle};
use crate::code::Word;
use crate::cost::{LOADABLE_BITS, Tables};

/// The entries of a lane's table.
pub(super) const ROWS: u32 = 1 << LOADABLE_BITS;

pub(super) const ONLY: &str =
    "only lanes of 4 bits with no wiring can be loaded; `recommend --loadable` finds such a scheme";

const ABOUT: &str = "
After load_rst, data passes unchanged. At a rising edge of load_clk with load, address 16 * i + v sets
what lane i's profile makes of the mapped value v. Writing 1 to address CONTROL then starts coding,
and 0 stops it. load_clk is clk, which may be stopped between loads.";

/// A C function called `name`, which makes the writes that load `profile`.
#[cfg(feature = "cli")]
pub(crate) fn loader(profile: &crate::scheme::Profile, name: &str) -> Result<String, &'static str> {
    if profile.bits() != LOADABLE_BITS || profile.has_wiring() {
        return Err(ONLY);
    }
    let row = |lane| {
        let entries = profile.table(lane, false).iter();
        format!(
            "       {}\n",
            String::from_iter(entries.map(|entry| format!(" {entry:2},")))
        )
    };
    let (lanes, control) = (profile.lanes(), ROWS * profile.lanes());
    Ok(format!(
        "/* Loads profile {} into {lanes} lanes of `lpbus rtl --style loadable`, and starts coding.
 * port[i] must be the write port's address i. Neither this function nor its stack and
 * constants may lie in the coded memory. It is your own, to use under any licence. */
#include <stdint.h>

static inline void {name}(volatile uint32_t *port) {{
    static const uint8_t entries[{control}] = {{
{}    }};
    port[{control}] = 0;
    for (unsigned i = 0; i < {control}; i++) port[i] = entries[i];
    port[{control}] = 1;
}}
",
        profile.checksum(),
        String::from_iter((0..lanes as usize).map(row))
    ))
}

impl Circuit<'_> {
    pub(super) fn is_loadable(&self) -> bool {
        self.style == CircuitStyle::Loadable
    }

    /// Whether the lanes pass data unchanged unless `coding` is high. An adapter goes round its codec.
    pub(super) fn has_bypass(&self) -> bool {
        self.is_loadable() && self.interface != CircuitInterface::Axi
    }

    /// `coded`, or in bypass `plain`.
    pub(super) fn unless_bypassed(&self, coded: String, plain: &str) -> String {
        match self.has_bypass() {
            true => format!("coding ? {coded} : {plain}"),
            false => coded,
        }
    }

    /// The address that switches the bypass, which follows the tables.
    pub(super) fn control_address(&self) -> u32 {
        ROWS * self.own_lanes
    }

    /// The name and the declared range of each input of the write port, if there is one.
    pub(super) fn load_signals(&self) -> impl Iterator<Item = (&'static str, String)> {
        let address = range(width_of(self.control_address().into())) + " ";
        let controls = ["load_clk", "load_rst", "load"].map(|name| (name, String::new()));
        let vectors = [
            ("load_address", address),
            ("load_data", range(LOADABLE_BITS) + " "),
        ];
        (controls.into_iter().chain(vectors)).filter(|_| self.is_loadable())
    }

    pub(super) fn load_ports(&self) -> impl Iterator<Item = String> {
        (self.load_signals()).map(|(name, shape)| format!("input wire {shape}{name}"))
    }

    /// What joins the write port to nets of the same names, at the start of an instance's ports.
    pub(super) fn load_connections(&self) -> String {
        (self
            .load_signals()
            .map(|(name, _)| format!(".{name}({name}), ")))
        .collect()
    }

    pub(super) fn about_loading(&self) -> String {
        match self.is_loadable() {
            true => ABOUT.replace("CONTROL", &self.control_address().to_string()),
            false => String::new(),
        }
    }

    /// `loads`, which has a bit for each table, and the register `coding`.
    pub(super) fn load_control(&self) -> String {
        let (lanes, top) = (self.own_lanes, width_of(self.control_address().into()) - 1);
        format!(
            "wire [{lanes}:0] loads = {{{}, load}} << load_address[{top}:{LOADABLE_BITS}];
reg coding;
always @(posedge load_clk)
    if (load_rst) coding <= 1'b0;
    else if (loads[{lanes}]) coding <= load_data[0];
wire unused_loading = &{{loads, coding}};
",
            number(lanes, 0)
        )
    }

    /// That, and the two ends of the entry that is loaded: `load_key` before the table, and `load_word`
    /// after it.
    pub(super) fn load_logic(&self) -> String {
        if !self.is_loadable() {
            return String::new();
        }
        let (plan, shape) = (&self.scheme.plan, range(LOADABLE_BITS));
        let function = |name, image: &dyn Fn(u64) -> u64| {
            let row = |key: u64| (key.into(), number(LOADABLE_BITS, image(key).into()));
            Function::table(
                name,
                (LOADABLE_BITS, LOADABLE_BITS),
                (0..ROWS.into()).map(row),
            )
        };
        let key = function("key_of", &|mapped| {
            plan.map.undo(mapped, 0, (ROWS - 1).into())
        });
        let word = function("word_of", &|entry| match Tables::Loadable.hold_rule(plan) {
            true => plan.word(entry, Word::default(), false).limbs()[0],
            false => entry,
        });
        format!(
            "{}\n{}wire {shape} load_key = key_of(load_address{shape});\n\n\
             {}wire {shape} load_word = word_of(load_data);\n\n",
            self.load_control(),
            key.about("A mapped value before any zigzag, which the tables take in.")
                .text,
            word.about("The word of a profile's entry, if the tables hold the code.")
                .text
        )
    }
}
