//! The functions for the bytes of one line.

use crate::generate::c::Header;
use crate::generate::c::syntax::{CType, join_bytes, mask, shifted_right};
use crate::scheme::Map;

/// A turn of the decoder's loop takes so many bits, if its beats are narrower. They share one load.
const LEAST_TURN_BITS: u32 = 32;

impl Header<'_> {
    pub(super) fn encode_line(&self) -> String {
        let (bus, size) = (self.bus_type(), self.scheme.bus_bits() / 8);
        let store = |byte| {
            format!(
                "stored[at + {byte}] = (uint8_t){};\n",
                shifted_right("w", 8 * byte)
            )
        };
        format!(
            "/* Encodes the @@_LINE bytes of a line, at any alignment. `stored` may be `bytes`. */
            static @@_INLINE void @_encode_line(const uint8_t *bytes, uint8_t *stored) {{
                @_state state;
                @_reset(&state);
                for (unsigned at = 0; at < @@_LINE; at += {size}) {{
                    {bus} w = @_encode(&state, (@_value)({}));
                    {}
                }}
            }}

            ",
            join_bytes(bus, (0..size).map(|byte| format!("bytes[at + {byte}]"))),
            (0..size).map(store).collect::<String>(),
        )
    }

    /// What a line remembers is in variables of its own, which the compiler can keep in registers.
    pub(super) fn decode_line(&self) -> String {
        let (plan, turn, stride) = (self.plan(), self.turn_bits(), self.plan().history());
        let (turn_type, size) = (CType::computing(turn), turn / 8);
        let mut start = match stride {
            0 => String::new(),
            _ if self.has_ring() => format!(
                "unsigned earlier[{stride}], oldest = 0;
                for (unsigned i = 0; i < {stride}; i++) earlier[i] = 0;\n"
            ),
            _ => (0..stride)
                .map(|at| format!("unsigned earlier{at} = 0;\n"))
                .collect(),
        };
        if plan.width().is_some() {
            let rest = if plan.invert { mask(turn) } else { "0".into() };
            start += &format!("{turn_type} wires = {rest};\n");
        }
        let beat_size = self.scheme.bus_bits() / 8;
        let beat = |first| {
            let stores: String = (0..beat_size)
                .map(|byte| self.store_byte(first, byte))
                .collect();
            format!("{{\n{}{stores}}}\n", self.decode_stored(turn, first))
        };
        let sent = (0..size).map(|at| format!("stored[{}]", self.sent_place(turn, 8 * at) / 8));
        format!(
            "/* Undoes @_encode_line, for any line of a memory. `bytes` may be `stored`. */
            static @@_INLINE void @_decode_line(const uint8_t *stored, uint8_t *bytes) {{
                const uint8_t *end = stored + @@_LINE;
                {start}
                do {{
                    {turn_type} w = {};
                    {}{}
                    stored += {size};
                    bytes += {size};
                }} while (stored != end);
            }}

            ",
            join_bytes(turn_type, sent),
            self.remove_groups(turn),
            (0..size)
                .step_by(beat_size as usize)
                .map(beat)
                .collect::<String>(),
        )
    }

    fn turn_bits(&self) -> u32 {
        (LEAST_TURN_BITS.min(8 * self.plan().line_bytes())).max(self.scheme.bus_bits())
    }

    /// Whether a lane of a turn finds its previous value in a different place each time.
    fn has_ring(&self) -> bool {
        !(self.turn_bits() / self.plan().bits).is_multiple_of(self.plan().stride)
    }

    /// Statements that store a `byte` of `data`, whose beat starts at byte `first` of the turn. The low bits
    /// of a sum depend on no higher ones, so the earlier values are never masked.
    fn store_byte(&self, first: u32, byte: u32) -> String {
        let (plan, place) = (self.plan(), format!("bytes[{}]", first + byte));
        let operator = match plan.map {
            Map::None | Map::Zigzag => {
                return format!("{place} = (uint8_t){};\n", shifted_right("data", 8 * byte));
            }
            Map::Xor => "^=",
            Map::Delta => "+=",
        };
        let lane = |bit: u32| {
            let (part, stride) = (shifted_right("data", bit), plan.stride);
            let (earlier, next) = match self.has_ring() {
                true => (
                    "earlier[oldest]".into(),
                    format!("if (++oldest == {stride}) oldest = 0;\n"),
                ),
                false => (
                    format!("earlier{}", (8 * first + bit) / plan.bits % stride),
                    String::new(),
                ),
            };
            format!("unsigned v{bit} = {earlier} {operator} (unsigned){part};\n{next}")
        };
        let [low, high] = [8 * byte, 8 * byte + 4];
        match plan.bits {
            8 => format!("{}{place} = (uint8_t)v{low};\n", lane(low)),
            _ => format!(
                "{}{}{place} = (uint8_t)((v{low} & 0xfu) | (v{high} << 4));\n",
                lane(low),
                lane(high)
            ),
        }
    }
}
