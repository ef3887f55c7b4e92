//! The formats of traces, and what each can hold.

/// Declares [`Format`] from one list of variants, names and descriptions.
macro_rules! formats {
    ($($variant:ident $name:literal $help:literal,)+) => {
        /// A kind of trace file.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Format {
            $(#[doc = $help] $variant,)+
        }

        impl Format {
            #[cfg(feature = "cli")]
            pub(crate) const ALL: &[Self] = &[$(Self::$variant),+];

            /// The word that `--format` takes.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }

            #[cfg(feature = "cli")]
            pub(crate) fn help(self) -> &'static str {
                match self {
                    $(Self::$variant => $help,)+
                }
            }
        }
    };
}

formats! {
    Raw "raw" "Binary, beat after beat",
    Hex "hex" "Text with a number for each beat, as $readmemh reads",
    HexBytes "hex-bytes" "Text with two hex digits for each byte, as `xxd -p` writes",
    Ihex "ihex" "Intel HEX",
    Srec "srec" "Motorola S-record",
    Vcd "vcd" "Value change dump",
    Fst "fst" "GTKWave's Fast Signal Trace",
    Csv "csv" "A table from sigrok, Saleae, Vivado ILA, ModelSim or a spreadsheet",
    Dramsys "dramsys" "DRAMSys STL",
    Drampower "drampower" "DRAMPower's command list",
    Recording "recording" "A recording by the SystemC link",
    Coe "coe" "Xilinx's coefficient file",
    Mif "mif" "Quartus's memory initialization file",
    Dump "dump" "A hex dump with offsets, as `xxd` and `hexdump -C` write",
    Sr "sr" "sigrok's session file",
    Elf "elf" "The bytes that objcopy takes from an ELF file",
    Wav "wav" "The samples of a WAV file",
    Npy "npy" "A NumPy array",
    Safetensors "safetensors" "Tensors, such as a model's weights",
    Rstl "rstl" "DRAMSys's relative STL, in a file whose name does not end in .rstl",
}

impl Format {
    pub(super) fn is_text(self) -> bool {
        use Format::*;
        !matches!(self, Raw | Fst | Sr | Elf | Wav | Npy | Safetensors)
    }

    /// Whether it holds a memory's contents, as against what crossed a bus.
    pub(super) fn is_image(self) -> bool {
        self.is_bytes() || matches!(self, Self::Hex | Self::Coe | Self::Mif)
    }

    /// Whether it holds bytes, which are packed into beats.
    pub(super) fn is_bytes(self) -> bool {
        use Format::*;
        matches!(
            self,
            Raw | HexBytes | Ihex | Srec | Dump | Elf | Wav | Npy | Safetensors
        )
    }
}
