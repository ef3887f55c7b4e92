//! The functions of a header for `stored`: those for beats that every header has, and two for the bytes
//! of a line. It has no port.

mod line;
mod steps;
mod tables;

use super::Header;
use super::fragment::REFUSE;
use super::state::State;

impl Header<'_> {
    pub(super) fn stored_functions(&self) -> String {
        let (load, save) = (self.load_state(State::Beats), self.save_state(State::Beats));
        let (bus, count) = (self.bus_type(), self.count_beat(State::Beats));
        format!(
            "/* The bytes of a line, which decodes by itself. */
            #define @@_LINE {line}

            {tables}/* A place in a line. */
            {state}/* The word to store. Bits of `value` above the lowest @@_BITS are ignored. */
            static @@_INLINE @_word @_encode(@_state *state, @_value value) {{
                {load}{bus} data = value;
                {encode}{save}{count}
                return (@_word)w;
            }}

            /* Returns 0. For a word with ones above the lowest @@_WIRES it returns 1, and leaves *value. */
            static @@_INLINE int @_decode(@_state *state, @_word word, @_value *value) {{
                {load}{decode}{save}{count}
                return 0;
            }}

            {encode_line}{decode_line}/* @_encode for each of `beats` values. */
            static @@_INLINE void @_encode_block(@_state *state, const @_value *values, @_word *words, size_t beats) {{
                for (; beats != 0; beats--) *words++ = @_encode(state, *values++);
            }}

            /* Returns the number of beats done. It stops before a refused word. */
            static @@_INLINE size_t @_decode_block(@_state *state, const @_word *words, @_value *values, size_t beats) {{
                {decode_block}
            }}

            ",
            line = self.plan().line_bytes(),
            tables = self.stored_tables(),
            state = self.state_functions(State::Beats),
            encode = self.encode_stored(),
            decode = self.decode_word("word", "*value").replace(REFUSE, "return 1"),
            encode_line = self.encode_line(),
            decode_line = self.decode_line(),
            decode_block = self.decode_block(),
        )
    }

    /// Statements that assign the value of `word` to `value`.
    fn decode_word(&self, word: &str, value: &str) -> String {
        let bits = self.scheme.bus_bits();
        let mut text = format!("{} w = {word};\n", self.bus_type());
        if self.has_spare_bits() {
            text += &format!("if ((w >> {bits}) != 0) {REFUSE};\n");
        }
        text += &(self.reverse_bytes() + &self.remove_groups(bits) + &self.decode_stored(bits, 0));
        if self.plan().map.remembers() {
            text += &self.each_lane(|value, lane| {
                let v = self.variable("v", lane);
                format!("unsigned {v} = {value};\n{}", self.put_back_previous(lane))
            });
        }
        text + &format!("{value} = (@_value)data;\n")
    }

    /// With a `line`, beats fill their type, and so lie as its bytes do on a little-endian processor.
    fn decode_block(&self) -> String {
        let Some(beats) = self.plan().restart else {
            let beat = self.decode_word("*words++", "*values++");
            return format!(
                "(void)state;
                for (size_t left = beats; left != 0; left--) {{
                    {}
                }}
                return beats;",
                beat.replace(REFUSE, "return beats - left")
            );
        };
        format!(
            "const @_word little_endian = 1;
            for (size_t left = beats; left != 0;) {{
                if (*(const uint8_t *)&little_endian == 1 && state->beats_left == {beats}u && left >= {beats}u) {{
                    @_decode_line((const uint8_t *)words, (uint8_t *)values);
                    words += {beats}u;
                    values += {beats}u;
                    left -= {beats}u;
                }} else {{
                    @_decode(state, *words++, values++);
                    left--;
                }}
            }}
            return beats;"
        )
    }
}
