//! What a header is asked to do, and what the library or the Verilog answers.

use fastrand::Rng;
use lpbus::{Layout, Options, Port, Scheme};

use crate::case::Case;
use crate::program::Program;

/// In the order of `replay.h`.
#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    Encode,
    Decode,
    Refuse,
    EncodeBlock,
    DecodeBlock,
    Restart,
    Reset,
    Send,
    Receive,
    SetWires,
    /// One beat of a line of `stored`, which goes whole through the functions for bytes.
    Line,
}

#[derive(Clone, Copy)]
pub struct Step {
    pub action: Action,
    pub value: u64,
    pub word: u64,
    /// The lanes that a port uses, and those of them that it refuses.
    pub enables: u64,
    pub refused: u64,
}

impl Step {
    pub const RESET: Self = Self::new(Action::Reset, 0, 0);

    pub const fn new(action: Action, value: u64, word: u64) -> Self {
        Self {
            action,
            value,
            word,
            enables: 0,
            refused: 0,
        }
    }
}

pub fn mask(bits: u32) -> u64 {
    u64::MAX >> (64 - bits)
}

/// The bits of the C type that holds so many.
pub fn stored(bits: u32) -> u32 {
    bits.next_power_of_two().max(8)
}

pub fn unpacked(layout: Layout, beat: u64) -> Vec<u8> {
    let mut lanes = vec![0; layout.beat_size()];
    layout
        .unpack_bytes(&beat.to_le_bytes()[..layout.packed_size()], &mut lanes)
        .unwrap();
    lanes
}

pub fn packed(layout: Layout, lanes: &[u8]) -> u64 {
    let mut beat = [0; 8];
    layout.pack_bytes(lanes, &mut beat).unwrap();
    u64::from_le_bytes(beat)
}

/// A byte for each lane, as the library takes enables.
fn lane_bytes(scheme: &Scheme, lanes: u64) -> Vec<u8> {
    (0..scheme.lanes())
        .map(|lane| (lanes >> lane & 1) as u8)
        .collect()
}

/// The word that `port` sends for a beat that uses the lanes in `enables`.
pub fn send(port: &mut Port, value: u64, enables: u64) -> u64 {
    let scheme = port.scheme().clone();
    let values = unpacked(scheme.values(), value & mask(scheme.bus_bits()));
    let mut words = vec![0; scheme.words().beat_size()];
    port.send_bytes(&values, Some(&lane_bytes(&scheme, enables)), &mut words)
        .unwrap();
    packed(scheme.words(), &words)
}

pub fn set_wires(port: &mut Port, word: u64) {
    let levels = word & mask(port.scheme().bus_wires());
    port.set_wires_bytes(&unpacked(port.scheme().words(), levels))
        .unwrap();
}

/// One end of a half-duplex bus.
pub struct Library<'a> {
    case: &'a Case,
    port: Port<'a>,
    steps: Vec<Step>,
    rng: Rng,
}

impl<'a> Library<'a> {
    pub fn new(case: &'a Case) -> Self {
        let options = case.profile.clone().map(Options::from).unwrap_or_default();
        let port = Port::with_options(&case.scheme, options).unwrap();
        Self {
            case,
            port,
            steps: Vec::new(),
            rng: Rng::with_seed(1),
        }
    }

    /// Random lanes, with the extremes and small numbers well represented.
    fn value(&mut self) -> u64 {
        let bits = self.case.scheme.bits();
        let lane = |lane| {
            let value = match self.rng.u8(..8) {
                0 => u64::MAX,
                1 | 2 => self.rng.u64(..) >> self.rng.u32(64 - bits..64),
                _ => self.rng.u64(..),
            };
            (value & mask(bits)) << (lane * bits)
        };
        (0..self.case.scheme.lanes()).map(lane).sum()
    }

    fn send(&mut self, value: u64) -> u64 {
        send(&mut self.port, value, u64::MAX)
    }

    /// Gives the step that decodes `word` by `action`, or else refuses it.
    fn receive(&mut self, action: Action, word: u64) -> Step {
        let scheme = &self.case.scheme;
        let levels = word & mask(scheme.bus_wires());
        let words = unpacked(scheme.words(), levels);
        let mut values = vec![0; scheme.values().beat_size()];
        if levels == word && self.port.receive_bytes(&words, None, &mut values).is_ok() {
            return Step::new(action, packed(scheme.values(), &values), word);
        }
        self.port.skip_bytes(&words, None).unwrap();
        Step::new(Action::Refuse, 1, word)
    }

    fn receive_lanes(&mut self, word: u64, enables: u64) -> Step {
        let scheme = &self.case.scheme;
        let words = unpacked(scheme.words(), word & mask(scheme.bus_wires()));
        let (used, mut refused) = (lane_bytes(scheme, enables), lane_bytes(scheme, 0));
        let mut values = vec![0; scheme.values().beat_size()];
        self.port
            .receive_lanes_bytes(&words, Some(&used), &mut values, &mut refused)
            .unwrap();
        Step {
            enables,
            refused: (0..)
                .zip(refused)
                .map(|(lane, bit)| u64::from(bit) << lane)
                .sum(),
            ..Step::new(Action::Receive, packed(scheme.values(), &values), word)
        }
    }

    /// Flips one of the lowest `bits` bits, or two, which can keep a word's weight.
    fn damaged(&mut self, word: u64, bits: u32) -> u64 {
        (0..self.rng.u8(1..=2)).fold(word, |word, _| word ^ 1 << self.rng.u32(..bits))
    }

    /// Runs of beats in both directions, with damaged words, restarts and resets among them.
    pub fn traffic(mut self, beats: usize) -> Vec<Step> {
        let scheme = &self.case.scheme;
        let (mut far_end, mut action) = (Self::new(self.case), Action::Encode);
        for _ in 0..beats {
            if self.rng.u8(..5) == 0 {
                let actions = [
                    Action::Encode,
                    Action::Decode,
                    Action::EncodeBlock,
                    Action::DecodeBlock,
                ];
                action = self.rng.choice(actions).unwrap();
            }
            let (value, luck) = (self.value(), self.rng.u8(..60));
            let step = if luck == 0 {
                self.port.reset();
                far_end.port.reset();
                Step::RESET
            } else if luck == 1 {
                self.port.restart();
                far_end.port.restart();
                Step::new(Action::Restart, 0, 0)
            } else if matches!(action, Action::Encode | Action::EncodeBlock) {
                let spare = mask(stored(scheme.bus_bits())) ^ mask(scheme.bus_bits());
                let value = value | self.rng.u64(..) & spare;
                far_end.send(value);
                Step::new(action, value, self.send(value))
            } else if luck < 15 {
                // Both ends see the damage, so that they stay in step.
                let last = self.steps.last().map_or(0, |step| step.word);
                let word =
                    self.damaged(last & mask(scheme.bus_wires()), stored(scheme.bus_wires()));
                far_end.receive(action, word);
                self.receive(action, word)
            } else {
                self.receive(action, far_end.send(value))
            };
            self.steps.push(step);
        }
        self.steps
    }

    /// The same for a port, with held lanes and with wires that something else drives. Values, words
    /// and enables have noise in the spare bits of their types.
    pub fn port_traffic(mut self, beats: usize) -> Vec<Step> {
        let scheme = &self.case.scheme;
        let [bits, wires, lanes] = [scheme.bus_bits(), scheme.bus_wires(), scheme.lanes()];
        let (mut far_end, mut steps) = (Self::new(self.case), vec![Step::RESET]);
        for _ in 0..beats {
            let [noise, more_noise] = [(); 2].map(|()| self.rng.u64(..));
            let noisy = |number: u64, bits| (number | noise & !mask(bits)) & mask(stored(bits));
            let value = noisy(self.value(), bits);
            let enables = (more_noise | self.rng.u64(..)) & mask(stored(lanes));
            let last = steps[steps.len() - 1].word;
            steps.push(match self.rng.u8(..40) {
                0 => {
                    self.port.restart();
                    far_end.port.restart();
                    Step::new(Action::Restart, 0, 0)
                }
                1..8 => {
                    let levels = [0, u64::MAX, last, self.damaged(last, wires), noise];
                    let word = noisy(self.rng.choice(levels).unwrap(), wires);
                    set_wires(&mut self.port, word);
                    set_wires(&mut far_end.port, word);
                    Step::new(Action::SetWires, 0, word)
                }
                8..20 => {
                    send(&mut far_end.port, value, enables);
                    let word = send(&mut self.port, value, enables);
                    Step {
                        enables,
                        ..Step::new(Action::Send, value, word)
                    }
                }
                20..27 => {
                    let word = noisy(self.damaged(last, wires), wires);
                    far_end.receive_lanes(word, enables);
                    self.receive_lanes(word, enables)
                }
                _ => {
                    let word = send(&mut far_end.port, value, enables);
                    self.receive_lanes(noisy(word, wires), enables)
                }
            });
        }
        steps
    }

    /// Every word on the wires and on one bit above them, in both phases if there are two.
    pub fn every_word(mut self) -> Vec<Step> {
        let scheme = &self.case.scheme;
        let bits = (scheme.bus_wires() + 1).min(stored(scheme.bus_wires()));
        let phases = if scheme.is_memoryless() { 1 } else { 2 };
        let words = (0..phases << bits).map(|count| count / phases);
        words
            .map(|word| self.receive(Action::Decode, word))
            .collect()
    }
}

/// The steps of an encoder and then of a decoder, with the answers of the Verilog in Icarus.
pub fn of_verilog(case: &Case, beats: usize) -> Vec<Step> {
    let (bits, wires) = (case.scheme.bus_bits(), case.scheme.bus_wires());
    let mut library = Library::new(case);
    let beat = |_| {
        let value = library.value();
        let word = library.send(value);
        (
            value,
            if library.rng.u8(..5) == 0 {
                library.damaged(word, wires)
            } else {
                word
            },
        )
    };
    let inputs: Vec<_> = (0..beats).map(beat).collect();
    let lines: String = inputs
        .iter()
        .map(|(value, word)| format!("0 1 {value:x} {word:x}\n"))
        .collect();

    let bench = Program::new("verilog");
    bench.write("inputs.txt", &format!("1 0 0 0\n{lines}"));
    bench.write("replay.v", include_str!("../rtl/replay.v"));
    bench.write("codec.v", &case.verilog());
    let compile = format!("iverilog -Preplay.BITS={bits} -Preplay.WIRES={wires} replay.v codec.v");
    let printed = bench
        .tool(&format!("{compile} -o bench && vvp -n bench"))
        .unwrap();

    let (mut sent, mut received) = (Vec::new(), vec![Step::RESET]);
    for (&(value, word), line) in inputs.iter().zip(printed.lines().skip(1)) {
        let outputs: Vec<_> = line
            .split(' ')
            .map(|number| u64::from_str_radix(number, 16).unwrap())
            .collect();
        sent.push(Step::new(Action::Encode, value, outputs[0]));
        let action = if outputs[2] == 1 {
            Action::Refuse
        } else {
            Action::DecodeBlock
        };
        received.push(Step::new(action, outputs[1], word));
    }
    assert_eq!(sent.len(), beats, "{printed}");
    [sent, received].concat()
}
