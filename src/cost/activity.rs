//! How busy each signal of a lane is.

macro_rules! activity {
    ($($(#[$about:meta])* $name:ident,)*) => {
        /// Toggles a beat, unless a field says otherwise.
        #[derive(Clone, Copy, Default)]
        pub(super) struct Activity {
            $($(#[$about])* pub $name: f64,)*
        }

        impl Activity {
            pub(super) fn add(&mut self, other: &Self, share: f64) {
                $(self.$name += other.$name * share;)*
            }
        }
    };
}

activity! {
    value,
    /// The carries of `map=delta`.
    carry,
    /// The value less, or XOR, its previous value.
    change,
    /// Bits of the change whose two inputs both toggle, and so may glitch.
    change_races,
    /// What the rule takes: the change after the zigzag and the profile.
    number,
    /// The share of the beats in which that differs at all, and the mean place of its top toggle.
    moves,
    reach,
    /// The rule's word.
    word,
    /// Its mean weight.
    ones,
    /// If the rule alternates, the share of words in the last layer, which alone differs by phase.
    heaviest,
    /// The wire above the data's, which is the flag of a rule that has one.
    flag,
    wires,
    /// The nodes of the encoder's and the decoder's table: their toggles, and how many there are.
    encoder_toggles,
    decoder_toggles,
    encoder_nodes,
    decoder_nodes,
}

/// The activity of a lane, and of a side that goes to rest whenever it has no beat.
#[derive(Clone, Copy, Default)]
pub(super) struct Activities {
    /// From each beat to the next.
    pub running: Activity,
    /// The same for each side, if a held lane is at rest.
    pub in_burst: [Activity; 2],
    /// For each side, the mean of a move from rest to a beat and of the move back.
    pub waking: [Activity; 2],
}

impl Activities {
    pub(super) fn add(&mut self, other: &Self, share: f64) {
        self.running.add(&other.running, share);
        for side in 0..2 {
            self.in_burst[side].add(&other.in_burst[side], share);
            self.waking[side].add(&other.waking[side], share);
        }
    }
}
