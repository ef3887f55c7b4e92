//! Moving a word to and from any bits of a GPIO port.

use std::str::FromStr;

use super::syntax::{CType, hex, move_bits};

const MAX_PIN: u32 = 63;
/// A register that sets pins with its low half and clears them with its high half serves so many.
const HALF_REGISTER: u32 = 16;

/// The port's bit for each wire, from wire 0 up. No two are the same.
#[derive(Clone, Debug)]
pub(crate) struct PortPins(Vec<u32>);

impl FromStr for PortPins {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut pins = Vec::new();
        for item in text.split(',') {
            let number = |text: &str| {
                text.trim().parse().ok().filter(|&pin| pin <= MAX_PIN).ok_or_else(|| {
                    format!("expected a pin from 0 to {MAX_PIN} or a range of them, as in 0-7,12,15-13; got {item:?}")
                })
            };
            let (first, last) = item.split_once('-').unwrap_or((item, item));
            let (first, last): (u32, u32) = (number(first)?, number(last)?);
            for step in 0..=first.abs_diff(last) {
                let pin = if first <= last {
                    first + step
                } else {
                    first - step
                };
                if let Some(wire) = pins.iter().position(|&earlier| earlier == pin) {
                    return Err(format!(
                        "pin {pin} is given to both wire {wire} and wire {}",
                        pins.len()
                    ));
                }
                pins.push(pin);
            }
        }
        Ok(Self(pins))
    }
}

impl PortPins {
    pub(crate) fn count(&self) -> u32 {
        self.0.len() as u32
    }

    pub(super) fn functions(&self) -> String {
        let all = self.0.iter().fold(0, |all, pin| all | 1u64 << pin);
        let port = CType::holding(all.max(u32::MAX.into()));
        let pins = self.0.iter().copied();
        let scatter = move_bits("w", "pins", (0..).zip(pins.clone()));
        let gather = move_bits("port", "w", pins.zip(0..));
        let list: Vec<_> = self.0.iter().map(u32::to_string).collect();
        let list: Vec<_> = list.chunks(16).map(|line| line.join(", ")).collect();
        let mut text = format!(
            "/* The levels of a GPIO port. From wire 0 up, the bus is on its pins
            * {}. */
            typedef {port} @_pins;
            #define @@_PINS ((@_pins){})

            /* The pins that are high for a word: what to write to a register that sets pins. */
            static @@_INLINE @_pins @_pins_high(@_word word) {{
                @_pins w = word, pins = 0;
                {scatter}
                return pins;
            }}

            /* The pins that are low for a word: what to write to a register that clears pins. */
            static @@_INLINE @_pins @_pins_low(@_word word) {{
                return @_pins_high(word) ^ @@_PINS;
            }}

            /* The word that a port carries. Its other pins are ignored. */
            static @@_INLINE @_word @_from_pins(@_pins port) {{
                @_pins w = 0;
                {gather}
                return (@_word)w;
            }}

            ",
            list.join(",\n* "),
            hex(all),
        );
        if all >> HALF_REGISTER == 0 {
            text += &format!(
                "/* Both in one write, for a register whose low half sets pins and whose high half clears them. */
                static @@_INLINE uint32_t @_pins_set_clear(@_word word) {{
                    @_pins high = @_pins_high(word);
                    return high | ((high ^ @@_PINS) << {HALF_REGISTER});
                }}

                "
            );
        }
        text
    }
}
