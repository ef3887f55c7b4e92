//! Recognises a trace's format by its content.

use super::prose::{is_log, is_program, is_prose, is_run_of_letters};
use super::text::{self, is_text};
use super::{
    Description, Format, Input, ReadOptions, TraceResult, container, dram, dump, hex_text, list,
    memory, quoted, recording, refuse, sound, split_lines, table, tensors, titles, wave,
};

/// The most lines of title or banner above a trace.
const MAX_TITLE_LINES: usize = 100;

/// The most lines of comment and settings above the data of a `.coe` or `.mif` file.
const MAX_HEADER_LINES: usize = 1000;

const EXTRACT: &str = "write its values one to a line, as `grep -oi '0x[0-9a-f]*' FILE` may";

/// Returns the format, and the input: if it is text, in UTF-8 with no titles.
pub fn detect(
    mut input: Input,
    extension: Option<&str>,
    options: &ReadOptions,
    description: &mut Description,
) -> TraceResult<(Format, Input)> {
    if input.head().is_empty() {
        refuse!("it is empty; check the step that wrote it");
    }

    let mut format = match options.format {
        Some(Format::Rstl) => Format::Dramsys,
        Some(format) => format,
        None => recognise(input.head(), extension, options, description)?,
    };
    if format.is_text() {
        input = input.into_text()?;
        // Read as a plain list, it would lose a number that shares the keyword's line.
        if format == Format::Hex
            && memory::coe::is_start(&first_lines(input.head(), MAX_TITLE_LINES))
        {
            format = Format::Coe;
        }
        skip_titles(&mut input, format, extension, options, description)?;
    }
    if format == Format::Hex && options.format.is_none() {
        list::check_columns(input.head_text(), options, description)?;
        if hex_text::is_plain_dump(input.head_text(), options) {
            format = Format::HexBytes;
        }
    }
    Ok((format, input))
}

fn skip_titles(
    input: &mut Input,
    format: Format,
    extension: Option<&str>,
    options: &ReadOptions,
    description: &mut Description,
) -> TraceResult<()> {
    let lines = first_lines(input.head(), MAX_TITLE_LINES);
    let mut titles = start_of(format, &lines).unwrap_or(0);
    // These two start with a keyword, and have no data above it.
    if !matches!(format, Format::Vcd | Format::Recording) {
        titles::check(input.head_text(), titles)?;
    }
    if format == Format::Hex {
        let is_named_table = matches!(extension, Some("csv" | "tsv"));
        let text = input.head_text();
        titles = list::after_heading(text, titles, is_named_table, options, description)?;
    }
    let lines = split_lines(input.head()).take(titles);
    let skipped = lines.filter(|line| !line.trim_ascii().is_empty()).count();
    description.note_titles(skipped);
    input.blank_lines(titles);
    Ok(())
}

/// Whether a file that starts with `head` is binary data, or text that is named or laid out as a
/// trace. One that would be refused for a fault or a doubt counts too.
#[cfg(feature = "cli")]
pub fn is_plainly_a_trace(head: &[u8], name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let extension = extension(&name);
    if head.is_empty() {
        return false;
    }
    let text = text::decode_all(head);
    if is_named_trace(extension) || is_named_raw(extension) || !is_text(&text) {
        return true;
    }
    let lines = first_lines(&text, MAX_TITLE_LINES);
    let options = ReadOptions::default();
    match recognise_text(&text, extension, &options) {
        Ok(Format::Raw) => flags_of_log(&text).is_some(),
        // A lone word may be a hex number by chance.
        Ok(Format::Hex) => hex_text::count_numbers(&text).1 > 1,
        other => other.is_ok() || dram::check_has_data(&lines).is_err(),
    }
}

/// `name` is in lower case.
pub fn extension(name: &str) -> Option<&str> {
    Some(name.trim_end_matches(".gz").rsplit_once('.')?.1)
}

fn recognise(
    head: &[u8],
    extension: Option<&str>,
    options: &ReadOptions,
    description: &mut Description,
) -> TraceResult<Format> {
    if let Some(format) = recognise_binary(head, extension) {
        return Ok(format);
    }
    container::check_mark(head, extension)?;
    let text = text::decode_all(head);
    // Text may be damaged further on, or may open with one long line.
    let has_text = !container::looks_like_text(head)
        && (is_text(&text[..text.len().min(4096)]) || is_text(&text));
    if is_report(&text) && !is_named_raw(extension) {
        refuse!(
            "it is a saved report, and not a trace; give the trace or the recording that it is about, or use --format raw to send its characters as bytes"
        );
    }
    if has_text {
        let format = recognise_text(&text, extension, options)?;
        if format != Format::Raw {
            return Ok(format);
        }
    }
    container::check_name(extension)?;
    match container::warning(head, extension) {
        Some(warning) => description.warn(warning),
        None if has_text => check_raw_text(&text, extension, description)?,
        None => check_raw_binary(&text, extension, options, description)?,
    }
    Ok(Format::Raw)
}

pub fn is_report(text: &[u8]) -> bool {
    let has = |key: &str| memchr::memmem::find(text, key.as_bytes()).is_some();
    text.trim_ascii_start().starts_with(b"{") && has("\"beats\"") && has("\"bus\"")
}

fn recognise_binary(head: &[u8], extension: Option<&str>) -> Option<Format> {
    Some(match extension {
        _ if wave::fst_blocks::is_start(head) => Format::Fst,
        _ if wave::sigrok::is_start(head) => Format::Sr,
        Some("npy") => Format::Npy,
        Some("safetensors") => Format::Safetensors,
        // An image of a flash may hold such a file as it is.
        _ if is_named_raw(extension) => return None,
        _ if tensors::npy::is_start(head) => Format::Npy,
        _ if tensors::safetensors::is_start(head) => Format::Safetensors,
        _ if infer::app::is_elf(head) => Format::Elf,
        _ if sound::is_start(head) => Format::Wav,
        _ => return None,
    })
}

fn is_named_trace(extension: Option<&str>) -> bool {
    matches!(
        extension,
        Some("csv" | "tsv" | "hex" | "mem" | "vmem" | "vcd" | "stl" | "rstl" | "coe" | "mif")
    )
}

pub fn is_named_raw(extension: Option<&str>) -> bool {
    matches!(extension, Some("bin" | "raw" | "u8"))
}

/// Raw bytes are seldom what is meant by a file that is named as a trace, or is one in wide letters.
fn check_raw_binary(
    text: &[u8],
    extension: Option<&str>,
    options: &ReadOptions,
    description: &mut Description,
) -> TraceResult<()> {
    let start = &text[..text.len().min(1 << 16)];
    let is_ascii = |byte: &u8| (1..0x80).contains(byte);
    let narrow: Vec<u8> = start.iter().copied().filter(is_ascii).collect();
    let is_wide =
        memchr::memchr_iter(0, start).count() * 3 > start.len() && !is_named_raw(extension);
    let narrow = text::decode_all(&narrow);
    if is_wide
        && narrow.contains(&b'\n')
        && is_text(&narrow)
        && recognise_text(&narrow, extension, options).is_ok_and(|format| format != Format::Raw)
    {
        refuse!(
            "it seems to be text in UTF-32, or in UTF-16 with no byte-order mark; save it as UTF-8, \
             or use --format raw to send its bytes as they are"
        );
    }
    if is_named_trace(extension) {
        description.warn("it is named as a trace in text, but is none, so its bytes were sent; check the file, or use --format raw if that is meant");
    }
    Ok(())
}

/// Nor are they often meant by text.
fn check_raw_text(
    text: &[u8],
    extension: Option<&str>,
    description: &mut Description,
) -> TraceResult<()> {
    const NAMED_RAW: &str = "named as raw bytes";
    let has_words = text.contains(&b'\n') || text.contains(&b' ');
    if !has_words || (is_named_raw(extension) && !text.is_ascii()) {
        return check_raw_binary(text, extension, &ReadOptions::default(), description);
    }
    let is_list = || hex_text::start(&first_lines(text, MAX_TITLE_LINES)).is_some();
    let (cause, otherwise) = match flags_of_log(text) {
        _ if is_named_raw(extension) && is_list() => (NAMED_RAW, "--format hex for the numbers"),
        _ if is_named_raw(extension) => (NAMED_RAW, "name its format with --format"),
        Some(flags) => refuse!(
            "it seems to be a log; name its column of data, as in {flags}, or use --format raw to \
             send its characters as bytes"
        ),
        None => ("text with few numbers", EXTRACT),
    };
    let note = format!("{cause}, so its characters are the data");
    description.notes.push(note);
    description.warn(format!(
        "it is text, and its characters were sent, not the numbers that they spell; use --format raw if that is meant, or {otherwise}"
    ));
    Ok(())
}

/// The flags that pick a column of numbers from lines that are all alike.
fn flags_of_log(text: &[u8]) -> Option<String> {
    is_log(&first_lines(text, MAX_TITLE_LINES))
        .then(|| table::likely_flags(text, &ReadOptions::default()))?
}

fn recognise_text(
    text: &[u8],
    extension: Option<&str>,
    options: &ReadOptions,
) -> TraceResult<Format> {
    let header = first_lines(text, MAX_HEADER_LINES);
    let lines = &header[..header.len().min(MAX_TITLE_LINES + 1)];
    let marked = [
        Format::Recording,
        Format::Vcd,
        Format::Ihex,
        Format::Srec,
        Format::Dramsys,
        Format::Drampower,
        Format::Dump,
    ];
    let starts = marked.map(|format| Some((start_of(format, lines)?, format)));
    let earliest = starts.into_iter().flatten().min_by_key(|start| start.0);
    match earliest {
        // A table of the user's may have a column of commands, or of addresses, too.
        Some((_, Format::Drampower | Format::Dump)) if options.signal.is_some() => {
            return Ok(Format::Csv);
        }
        Some((_, Format::Dump)) if is_named_raw(extension) => return Ok(Format::Raw),
        Some((_, format)) => return Ok(format),
        None if memory::coe::is_start(&header) => return Ok(Format::Coe),
        None if memory::mif::is_start(&header) => return Ok(Format::Mif),
        None => {}
    }
    if options.signal.is_some() || table::modelsim::start(lines).is_some() {
        return Ok(Format::Csv);
    }
    if is_named_raw(extension) {
        return Ok(Format::Raw);
    }
    dram::check_has_data(lines)?;
    if !is_named_trace(extension) && is_prose(text, lines) {
        return Ok(Format::Raw);
    }
    if is_program(lines) {
        refuse!(
            "it seems to be source code; {EXTRACT}, or use --format raw to send its characters as bytes"
        );
    }
    recognise_unmarked(text, lines)
}

/// For what looks like text and has no mark of a format. Raw bytes may happen to be letters.
fn recognise_unmarked(text: &[u8], lines: &[&[u8]]) -> TraceResult<Format> {
    if lines.len() == 1 && text.is_ascii() && is_run_of_letters(text) && !text.contains(&b'/') {
        return Ok(Format::Raw);
    }
    if hex_text::start(lines).is_some() {
        return Ok(Format::Hex);
    }
    if !is_text(text) || (lines.len() == 1 && is_run_of_letters(text)) {
        return Ok(Format::Raw);
    }
    if table::is_table(text) {
        return Ok(Format::Csv);
    }
    if !text.is_ascii() && lines.len() > 2 && hex_text::count_numbers(text).0 == 0 {
        return Ok(Format::Raw);
    }
    let Some(first) = lines.iter().find(|line| !line.is_empty()) else {
        refuse!("it holds only blanks; check the step that wrote it");
    };
    refuse!(
        "it is text, starting with {}, but holds no data in a known format; name the format with \
         --format, or use --format raw to send its characters as bytes",
        quoted(first)
    )
}

fn first_lines(text: &[u8], above: usize) -> Vec<&[u8]> {
    let lines = split_lines(text).map(<[u8]>::trim_ascii);
    lines.take(above + 1).collect()
}

/// The index of the first line that is in `format`.
fn start_of(format: Format, lines: &[&[u8]]) -> Option<usize> {
    let is_start = match format {
        Format::Recording => recording::is_start,
        Format::Vcd => wave::vcd::is_start,
        Format::Ihex => memory::records::is_intel,
        Format::Srec => memory::records::is_motorola,
        Format::Dramsys => dram::is_dramsys,
        Format::Drampower => dram::is_drampower,
        Format::Hex | Format::HexBytes => return hex_text::start(lines),
        Format::Dump => return dump::start(lines),
        _ => return None,
    };
    let start = lines.iter().position(|line| is_start(line))?;
    // A line that begins as the first good one does is a damaged record, not a title.
    let kind = |line: &[u8]| match line {
        [b'0'..=b'9', ..] => Some(b'0'),
        [b'S' | b's', b'0'..=b'9', ..] => Some(b'S'),
        [mark @ (b':' | b'$'), ..] => Some(*mark),
        _ => None,
    };
    let record = kind(lines[start]);
    let damaged = lines[..start]
        .iter()
        .position(|line| record.is_some() && kind(line) == record);
    Some(damaged.unwrap_or(start))
}
