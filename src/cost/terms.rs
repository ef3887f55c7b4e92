//! An estimate is a sum of terms: how much there is of something, times what one of it costs.
//!
//! `weights` matches on every term, so one that has no weight does not compile. Give a new term any
//! weight there, and run `make cost-fit`, which writes a weight only for the terms that some case has.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Encoder,
    Decoder,
}

impl Side {
    pub(super) const BOTH: [Self; 2] = [Self::Encoder, Self::Decoder];

    /// [`price`], where each term has a weight for each side.
    pub(super) fn price<T>(self, weights: fn(T) -> [f64; 2], count: impl FnOnce(Tally<T>)) -> f64 {
        price(|term| weights(term)[self as usize], count)
    }
}

/// Takes the amount of each term that is there.
pub(super) type Tally<'a, T> = &'a mut dyn FnMut(T, f64);

/// The sum of the terms that `count` finds, each times its weight.
pub(super) fn price<T>(weight: impl Fn(T) -> f64, count: impl FnOnce(Tally<T>)) -> f64 {
    let mut sum = 0.0;
    count(&mut |term, amount| sum += weight(term) * amount);
    sum
}

/// Of an encoder's or a decoder's picojoules a beat, beyond raw's registers.
#[derive(Clone, Copy, Debug)]
#[rustfmt::skip]
pub(super) enum Energy {
    FlipFlops, StoredToggles, TogglesBeyondTheData, TransitionWord, Inversion, XorValue, XorChange,
    DeltaValue, DeltaChange, DeltaCarries, Zigzag, MapChainedLanes, MapLateChange, SmallTableNodes,
    SmallTableFanOut, SmallTableRaces, TableNodes, TableFanOut, TableRaces,
    TableOutputs, TableMoves, Parity, Gray, FlagWord, FlagFlips, FlagInputs,
    FlagAdders, FlagDeepAdders, FlagGlitches, FlagLateInputs, CompactNumber, CompactWord,
    CompactRaces, CompactCarries, CodeWord, CodeSteps, CodeReach, CodeGlitches,
    CodeRaces, CodeComparators, CodeCarries, CodeWideCarries, CodeShiftedLayer, CodePhases,
    RefusalRaces, RefusalHeavyWords, GroupWord, GroupWires, GroupChain, LastGroup,
    LoadedInputs, LoadedMoves, LoadedRaces, Bypass,
}

/// Of its LUTs.
#[derive(Clone, Copy, Debug)]
#[rustfmt::skip]
pub(super) enum Size {
    Counter, Transition, Xor, Delta, Parity, Refusal, TableOneLutAnOutput, SmallTableNodes,
    TableNodes, Gray, FlagBits, FlagAdders, Compact, CodeWires, CodeSums, CodeBits, Groups,
    LastGroup, LoadedTable, LoadPort,
}

/// Of its instructions a beat, in the block functions.
#[derive(Clone, Copy, Debug)]
#[rustfmt::skip]
pub(super) enum Instructions {
    Beat, Transition, Restart, Stride, Phase, Lane, LaneOfABusOver32Wires, LaneWithItsOwnTable,
    PreviousValue, PreviousValueOfMany, Zigzag, Profile, Parity, Table, TableCheck,
    TableCheckOfMany, TableHash, Gray, Flag, FlagReadsTheWires, FlagWideCount, Walk,
    WalkOnes, WalkWiresToTheLastOne, StoredBeat, StoredByte, StoredWiring,
    StoredGroups, StoredReversal, StoredPreviousValue, StoredRing,
}

/// Of a port's picojoules, beyond a raw port's. Most amounts are picojoules of [`Energy`].
#[derive(Clone, Copy, Debug)]
#[rustfmt::skip]
pub(super) enum Port {
    FlipFlops, Bursts, Controls, NarrowLanes, StoredToggles, TogglesBeyondTheData,
    TransitionWord, GateRows, EncoderMap, DecoderMap, IdleDecoderMap, Encoder(Logic),
    WakingEncoder, Decoder(Logic), WakingDecoder, IdleDecoder,
}

/// What stands between the map and the wires. Each kind glitches in its own way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Logic {
    Flag,
    SmallTable,
    Table,
    Gates,
}
