//! The bytes that `objcopy -O binary` takes from an ELF file: its sections, by load address.

use object::elf::{FileHeader32, FileHeader64, PT_LOAD, SHF_ALLOC};
use object::read::elf::{FileHeader, ProgramHeader, SectionHeader};
use object::{Endianness, FileKind};

use crate::trace::bytes::Packer;
use crate::trace::input::read_whole;
use crate::trace::{
    BeatStream, Entry, Input, ReadOptions, TraceError, TraceResult, count, error, refuse,
};

/// A section, or in a file with no table of them a segment.
struct Part<'a> {
    /// Where it is loaded, which for initialised data is not where it runs.
    address: u64,
    bytes: &'a [u8],
    /// A gap before it that is no longer than this is the linker's padding, and is sent as zeros.
    padding: u64,
}

pub fn open(input: Input, options: &ReadOptions) -> BeatStream {
    let mut packer = Packer::new(options);
    BeatStream::new(packer.width, move |output| {
        let file = read_whole(input, "strip it")?;
        let (entry, mut parts) = match FileKind::parse(&*file) {
            Ok(FileKind::Elf32) => parts::<FileHeader32<Endianness>>(&file)?,
            Ok(FileKind::Elf64) => parts::<FileHeader64<Endianness>>(&file)?,
            _ => refuse!("it does not start as an ELF file does; check --format"),
        };
        if entry != 0 {
            output.set_entry(Entry::Linear(entry));
        }
        parts.retain(|part| !part.bytes.is_empty());
        parts.sort_by_key(|part| part.address);
        let (mut end, mut sent) = (None, 0u64);
        for part in &parts {
            let address = part.address;
            let gap = end.and_then(|end| address.checked_sub(end));
            let zeros = gap.filter(|&gap| gap <= part.padding).unwrap_or(0);
            sent += zeros + part.bytes.len() as u64;
            if sent > 2 * file.len() as u64 {
                return Err(damaged("its sections repeat each other"));
            }
            packer.push_at(address - zeros, &vec![0; zeros as usize], output)?;
            packer.push_at(address, part.bytes, output)?;
            end = address.checked_add(part.bytes.len() as u64);
        }
        packer.finish(output)?;
        output.note(format!(
            "{} by load address",
            count(parts.len() as u64, "section")
        ));
        output.note("gaps and zeroed memory are no traffic");
        Ok(())
    })
}

/// The program's start address, or 0, and its parts.
fn parts<H: FileHeader<Endian = Endianness>>(file: &[u8]) -> TraceResult<(u64, Vec<Part<'_>>)> {
    let header = H::parse(file).map_err(damaged)?;
    let endian = header.endian().map_err(damaged)?;
    let segments = header
        .program_headers(endian, file)
        .map_err(damaged)?
        .iter();
    let segments: Vec<_> = segments
        .filter(|segment| segment.p_type(endian) == PT_LOAD)
        .collect();
    if segments.is_empty() {
        refuse!(
            "it has no segment to load, as an object file has none; link it first, or use --format raw to send its bytes as they are"
        );
    }
    // Some linkers state no load addresses at all.
    let is_unstated = segments
        .iter()
        .all(|segment| segment.p_paddr(endian).into() == 0);
    let address_of = |segment: &H::ProgramHeader| match is_unstated && segments.len() > 1 {
        true => segment.p_vaddr(endian).into(),
        false => segment.p_paddr(endian).into(),
    };

    let with_entry = |parts: TraceResult<_>| Ok((header.e_entry(endian).into(), parts?));
    let sections = header.section_headers(endian, file).map_err(damaged)?;
    if sections.is_empty() {
        let whole = |segment: &&H::ProgramHeader| match (
            segment.file_range(endian),
            segment.data(endian, file),
        ) {
            ((0, 1..), _) => refuse!(
                "it has no table of sections to tell its code from its headers; give the file before it was stripped, or use --format raw to send all of it"
            ),
            (_, Ok(bytes)) => Ok(Part {
                address: address_of(segment),
                bytes,
                padding: 0,
            }),
            (_, Err(_)) => Err(damaged("a segment lies beyond its end")),
        };
        return with_entry(segments.iter().map(whole).collect());
    }
    let part = |section: &H::SectionHeader| {
        let bytes = section.data(endian, file).map_err(damaged)?;
        let offset: u64 = section.sh_offset(endian).into();
        let place = segments.iter().find_map(|segment| {
            let (start, size) = segment.file_range(endian);
            let within = offset.checked_sub(start).filter(|&within| within < size)?;
            Some((within.wrapping_add(address_of(segment)), within))
        });
        let (address, within) = place.unwrap_or((section.sh_addr(endian).into(), 0));
        let alignment: u64 = section.sh_addralign(endian).into();
        Ok(Part {
            address,
            bytes,
            padding: within
                .max(alignment.saturating_sub(1))
                .min(file.len() as u64),
        })
    };
    let loaded = sections
        .iter()
        .filter(|section| section.sh_flags(endian).contains(SHF_ALLOC));
    with_entry(loaded.map(part).collect())
}

fn damaged(cause: impl std::fmt::Display) -> TraceError {
    error::damaged("the ELF file", cause, "link or copy it again")
}
