//! Firmware, assets and weights, encoded for a memory or decoded again.

#![allow(
    rustdoc::broken_intra_doc_links,
    reason = "the comments are the command's help too"
)]

use std::fmt::{self, Display};
use std::io::BufWriter;
use std::ops::Range;
use std::path::Path;

use atomic_write_file::AtomicWriteFile;
use serde::Serialize;

use super::generate::with_profile;
use super::{ByteOrder, Description, Error, Format, ReadOptions, Result, Source};
use crate::compare::wrap;
use crate::image::{Encoding, LineCodec, LineCoder, Words, Writer, convert};
use crate::pool::without_signals;
use crate::scheme::{MAX_BUS_BITS, Profile, Scheme};
use crate::trace::{Trace, count, extension, printable};

/// Which way an image is converted, which part of it, and how it is read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[non_exhaustive]
pub struct ImageOptions {
    /// Turn an encoded image back into the plain one
    #[cfg_attr(feature = "cli", arg(long))]
    pub decode: bool,
    /// Convert only these addresses, as in 0x1000..0x80000 or 0x1000..; TO is the first that stays as it is
    #[cfg_attr(feature = "cli", arg(long, value_name = "FROM..TO", value_parser = range))]
    pub range: Option<Range<u64>>,
    /// The input's format [default: recognised by content]
    #[cfg_attr(
        feature = "cli",
        arg(long, ignore_case = true, hide_possible_values = true)
    )]
    pub format: Option<Format>,
    /// The bits of a word in $readmemh, COE and MIF files [default: as the input shows, or 8]
    #[cfg_attr(feature = "cli", arg(long, value_name = "BITS"))]
    pub width: Option<u32>,
    /// Which end of such a word has the lowest address [default: little]
    #[cfg_attr(feature = "cli", arg(long, value_name = "ORDER", ignore_case = true))]
    pub byte_order: Option<ByteOrder>,
    /// The base of the input's numbers [default: hex, if the name or the digits show it]
    #[cfg_attr(feature = "cli", arg(long, ignore_case = true))]
    pub radix: Option<super::Base>,
    /// In a safetensors file, the tensors to take, such as layers.0 or '*.weight' [default: all]
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAME"))]
    pub signal: Option<String>,
}

/// What became of an image. It prints as two paragraphs.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ImageReport {
    /// How the input was read, with any warnings.
    pub source: Description,
    /// The bytes that were encoded or decoded, in whole lines.
    pub converted_bytes: u64,
    /// Those of them that the input did not give, and that were taken as 0xFF.
    pub filled_bytes: u64,
    /// The bytes outside the range, which stayed as they were.
    pub kept_bytes: u64,
    /// The output's lowest address, which for a binary is that of its first byte.
    pub first_address: u64,
    #[serde(skip)]
    text: String,
}

/// Encodes the image at `input` so that a memory can store it, or decodes it. The ending of `output`
/// says whether that is binary, Intel HEX, S-records or for `$readmemh`. It is written whole or not at
/// all, and never over the input. The scheme need not name the profile.
///
/// ```
/// use lpbus::tools::{self, Format, ImageOptions};
///
/// let scheme = "stored:bits=4,lanes=8,width=4,line=32".parse()?;
/// let mut options = ImageOptions::default();
/// options.format = Some(Format::Raw);
/// # let folder = tempfile::tempdir()?;
/// # let folder = folder.path();
/// let report = tools::image(&scheme, None, "LICENSE-MIT", folder.join("asset.bin"), &options)?;
/// assert_eq!(report.converted_bytes % 32, 0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn image(
    scheme: &Scheme,
    profile: Option<&Profile>,
    input: impl AsRef<Path>,
    output: impl AsRef<Path>,
    options: &ImageOptions,
) -> Result<ImageReport> {
    let (input, output) = (input.as_ref(), output.as_ref());
    // Opening a named pipe would wait for its other end.
    let are_files = input.is_file() && output.is_file();
    if are_files && same_file::is_same_file(input, output).unwrap_or(false) {
        return Err(Error::at(
            output.display(),
            "this is the input; name another file",
        ));
    }
    options.run(scheme, profile, Source::file(input)?, output)
}

impl ImageOptions {
    /// [`image`], for a caller that knows that `output` is not its `source`.
    pub(crate) fn run(
        &self,
        scheme: &Scheme,
        profile: Option<&Profile>,
        source: Source,
        output: &Path,
    ) -> Result<ImageReport> {
        let scheme = with_profile(scheme, profile)?;
        let codec = self.codec(&scheme, profile)?;
        let (line, range) = (codec.line, self.range_in_lines(codec.line)?);
        let (input, name) = (source.name.clone(), printable(&output.to_string_lossy()));
        let trace = self.open(source)?;
        let order = self.byte_order.unwrap_or(ByteOrder::Little);
        let size = u64::from(self.width.unwrap_or(trace.width()) / 8);
        let ending = output
            .extension()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        let lower_input = input.to_lowercase();
        let input_ending = extension(&lower_input).unwrap_or_default();
        let Some(encoding) =
            Encoding::named(&ending, &trace, input_ending, Words { size, order }, line)
        else {
            let cause = "that format cannot be written; end the name in .bin, .hex, .srec, or .mem for $readmemh";
            return Err(Error::at(name, cause));
        };
        if output.exists() && !output.is_file() {
            return Err(Error::at(
                name,
                "this is no regular file, so it cannot be written whole; name one",
            ));
        }

        let target = output.canonicalize().unwrap_or_else(|_| output.into());
        let mut file = AtomicWriteFile::open(target).map_err(|error| Error::at(&name, error))?;
        let writer = Writer::new(
            BufWriter::with_capacity(1 << 16, &mut file),
            &name,
            encoding,
        );
        let converted = convert(trace, order, LineCoder::new(codec, range.clone(), writer));
        let (mut source, totals) = converted.map_err(|error| Error::in_trace(&input, &error))?;
        let Range { start, end } = totals.span;
        if totals.converted == 0 {
            let cause = format!(
                "no byte of the image is in it; {input} lies at {start:#x}..{end:#x}, and a binary's addresses count from its first byte"
            );
            return Err(Error::at("--range", cause));
        }
        // The new file has a temporary name just before it takes its own, so signals wait.
        without_signals(|| file.commit()).map_err(|error| Error::at(&name, error))?;

        if source.unknown_cycles > 0 {
            let words = count(source.unknown_cycles, "word");
            source.warn(format!("a gap was left for {words} with x or z"));
        }
        if totals.kept == 0 && (1..start).contains(&range.start) {
            source.warn(format!(
                "--range leaves nothing out, as it takes addresses, and this image starts at {start:#x}"
            ));
        }
        let mut text = format!(
            "{} {} in lines of {line}, with {scheme}.",
            if self.decode { "Decoded" } else { "Encoded" },
            count(totals.converted, "byte"),
        );
        if totals.filled > 0 && self.decode {
            let missing = count(totals.filled, "byte");
            source.warn(format!(
                "an encoded image has whole lines, but this lacks {missing}, for which 0xFF was taken; check the scheme and --range, and that it was not cut short"
            ));
        } else if totals.filled > 0 {
            text += &format!(
                " To fill them, 0xFF stands for {}.",
                count(totals.filled, "byte")
            );
        }
        if totals.kept > 0 {
            text += &format!(
                " Left {} outside the range unchanged.",
                count(totals.kept, "byte")
            );
        }
        text += &format!(" Wrote {name} as {encoding}, for the addresses {start:#x}..{end:#x}.");
        Ok(ImageReport {
            source,
            converted_bytes: totals.converted,
            filled_bytes: totals.filled,
            kept_bytes: totals.kept,
            first_address: start,
            text,
        })
    }

    /// The codec, if the scheme suits an image.
    fn codec(&self, scheme: &Scheme, profile: Option<&Profile>) -> Result<LineCodec> {
        if let Some(obstacle) = LineCodec::obstacle(scheme) {
            let advice = "`lpbus recommend --read-only` finds a scheme that a memory can store, such as `stored`";
            return Err(Error::at(scheme, format!("{obstacle}; {advice}")));
        }
        Ok(LineCodec::new(scheme, profile, self.decode)?)
    }

    /// The addresses to convert, if both their ends start a line of so many bytes.
    fn range_in_lines(&self, line: u64) -> Result<Range<u64>> {
        let range = self.range.clone().unwrap_or(0..u64::MAX);
        if range.is_empty() {
            return Err(Error::at("--range", "TO must be above FROM"));
        }
        let is_inside = |end: &u64| *end != u64::MAX && !end.is_multiple_of(line);
        if let Some(end) = [range.start, range.end].into_iter().find(is_inside) {
            let below = end - end % line;
            let cause = format!(
                "{end:#x} is not the start of a line of {line} bytes; the nearest are {below:#x} and {:#x}",
                below.saturating_add(line)
            );
            return Err(Error::at("--range", cause));
        }
        Ok(range)
    }

    fn open(&self, Source { name, reader }: Source) -> Result<Trace> {
        let is_whole = |bits: u32| (8..=MAX_BUS_BITS).contains(&bits) && bits.is_multiple_of(8);
        if let Some(bits) = self.width.filter(|&bits| !is_whole(bits)) {
            let cause = format!("a word is whole bytes, up to {MAX_BUS_BITS} bits; got {bits}");
            return Err(Error::at("--width", cause));
        }
        let options = ReadOptions {
            format: self.format,
            width: self.width,
            radix: self.radix,
            signal: self.signal.clone(),
            is_image: true,
            ..ReadOptions::default()
        };
        let trace = Trace::open(reader, &name, &options);
        let trace = trace.map_err(|error| Error::in_trace(&name, &error))?;
        match trace.width() {
            bits if is_whole(bits) => Ok(trace),
            bits => Err(Error::at(
                name,
                format!(
                    "its words seem to have {bits} bits, which is not whole bytes; give their size with --width"
                ),
            )),
        }
    }
}

impl Display for ImageReport {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.source.fmt(out)?;
        wrap(out, &self.text)
    }
}

/// Reads `FROM..TO`, of which either may be left out.
#[cfg(feature = "cli")]
fn range(text: &str) -> std::result::Result<Range<u64>, &'static str> {
    let address = |text: &str, default| match text.trim().to_lowercase().replace('_', "") {
        text if text.is_empty() => Some(default),
        text if text.starts_with("0x") => u64::from_str_radix(&text[2..], 16).ok(),
        // A leading zero suggests hex.
        text => text
            .parse()
            .ok()
            .filter(|&it| it == 0 || !text.starts_with('0')),
    };
    let ends = text.split_once("..");
    let range = ends.and_then(|(from, to)| Some(address(from, 0)?..address(to, u64::MAX)?));
    range.ok_or("expected two addresses, as in 0x1000..0x8000 or 4096..32768")
}
