//! The words that flags take for the library's types.

use clap::builder::PossibleValue;

use crate::compare::{AddressPer, BitOrder};
use crate::trace::{Base, ByteOrder, Edge, Format, Partial, Protocol};

/// Lets a flag take a type of a folder that knows no clap. A variant that is left out is an error.
macro_rules! flag_values {
    ($type:ty { $($variant:ident => $value:expr,)+ }) => {
        impl clap::ValueEnum for $type {
            fn value_variants<'a>() -> &'a [Self] {
                &[$(Self::$variant),+]
            }

            fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
                Some(match self {
                    $(Self::$variant => $value.into(),)+
                })
            }
        }
    };
}

impl clap::ValueEnum for Format {
    fn value_variants<'a>() -> &'a [Self] {
        Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()).help(self.help()))
    }
}

flag_values!(Base {
    Hex => PossibleValue::new(Base::Hex.name()).alias("16"),
    Decimal => PossibleValue::new(Base::Decimal.name()).aliases(["dec", "10"]),
    Octal => PossibleValue::new(Base::Octal.name()).aliases(["oct", "8"]),
    Binary => PossibleValue::new(Base::Binary.name()).aliases(["bin", "2"]),
});

flag_values!(ByteOrder {
    Little => "little",
    Big => "big",
});

flag_values!(BitOrder {
    LsbFirst => PossibleValue::new(BitOrder::LsbFirst.name()).aliases(["lsb", "little"]),
    MsbFirst => PossibleValue::new(BitOrder::MsbFirst.name()).aliases(["msb", "big"]),
});

flag_values!(Partial {
    Pad => "pad",
    Drop => "drop",
});

flag_values!(Edge {
    Rising => "rising",
    Falling => "falling",
    Both => "both",
});

flag_values!(AddressPer {
    Beat => AddressPer::Beat.name(),
    Transfer => AddressPer::Transfer.name(),
});

flag_values!(Protocol {
    SpiFlash => "spi-flash",
});
