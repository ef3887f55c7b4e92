//! Files that are known by their first bytes or their name, and are no trace as they stand.

use infer::MatcherType;

use super::tensors::{npy, safetensors};
use super::{TraceResult, refuse};

const WLF: &str = "a WLF waveform of ModelSim or Questa; convert it with `wlf2vcd -o out.vcd FILE`";
const VPD: &str = "a VPD waveform of VCS; convert it with `vpd2vcd FILE out.vcd`";
const FSDB: &str = "an FSDB waveform of Verdi; convert it with `fsdb2vcd FILE -o out.vcd`";
const LXT: &str = "an LXT waveform; export VCD from GTKWave, or simulate again with `vvp SIM -fst`";
const LXT2: &str = "an LXT2 waveform; convert it with `lxt2vcd FILE > out.vcd`";
const VZT: &str = "a VZT waveform; convert it with `vzt2vcd FILE > out.vcd`";
const GHW: &str = "a GHW waveform; run GHDL again with `--vcd=out.vcd` or `--fst=out.fst`";
const WDB: &str =
    "a WDB waveform of Vivado or ISim; simulate again with `open_vcd`, `log_vcd` and `close_vcd`";
const SHM: &str =
    "an SHM waveform of Xcelium; convert it with `simvisdbutil FILE -vcd -output out.vcd`";
const SALEAE: &str = "a capture in Saleae's own format; export CSV from Logic";
const CAPTURE: &str = "a capture in an analyser's or an oscilloscope's own format; export CSV or VCD from its software";

/// Files that hold a trace, but would be nonsense as raw data.
const REFUSED: &[(&[u8], &str)] = &[
    (b"GHDLwave\n", GHW),
    (b"xV4\x12VCD+", VPD),
    (b"\x13\x80\0\x01\x40", LXT2),
    (b"\x13\x80\0\x01\x20", LXT2),
    (b"\x01\x38\0\x04", LXT),
    (b"VZ\0\x01\x20", VZT),
    (b"Xilinx WAVE DATABASE", WDB),
    (b"\xef\x49\xbd\x87\x40\xa6\x39\x3e", WDB),
    (b"<SALEAE>", SALEAE),
    (b"Sigma Test File\0", CAPTURE),
    (b"trace32 power integrator data", CAPTURE),
    (b"trace32 iprobe data", CAPTURE),
];

/// Some makers publish no mark, so the name of a binary file counts too.
const REFUSED_NAMES: &[(&str, &str)] = &[
    ("wlf", WLF),
    ("vpd", VPD),
    ("fsdb", FSDB),
    ("lxt", LXT),
    ("lxt2 lx2", LXT2),
    ("vzt", VZT),
    ("ghw", GHW),
    ("wdb", WDB),
    ("trn dsn", SHM),
    ("logicdata sal", SALEAE),
    (
        "kvdat dsl stf kdt kd1 lpf ala tla alc tdc wfm isf trc psdata dwf3work",
        CAPTURE,
    ),
];

/// A word in the header of a binary file, which suggests its writer and proves nothing.
const WRITERS: [(&str, &str); 6] = [
    ("ModelSim", WLF),
    ("Questa", WLF),
    ("FSDB", FSDB),
    ("Verdi", FSDB),
    ("Novas", FSDB),
    ("VCD+", VPD),
];

const MODEL_NAMES: &str = "onnx ort tflite gguf ggml pt pth pte ckpt pb h5 keras mlmodel";

/// The marks of these are so short that counters and samples often start with them.
const UNSURE_KINDS: &str = "obj ico ttf bc der jxl mpg aac cpio Z ps";

const PICTURE: &str = "for its pixels, convert it with ImageMagick's `convert FILE rgb:pixels.bin`";
const EXPORT: &str = "export the data itself, as raw bytes or CSV";

/// Files of this field that `infer` does not know: the mark, the kind, and what to do.
const OTHERS: &[(&[u8], &str, &str)] = &[
    (
        b"UF2\nWQ]\x9e",
        "a UF2 program",
        "give the .bin or .hex that it was made from",
    ),
    (b"MATLAB ", "a MATLAB file", EXPORT),
    (b"\x89HDF\r\n\x1a\n", "an HDF5 file", EXPORT),
    (b"\xd4\xc3\xb2\xa1", "a capture of packets", EXPORT),
    (b"\n\r\r\n", "a capture of packets", EXPORT),
];

fn is_one_of(word: Option<&str>, words: &str) -> bool {
    words.split(' ').any(|other| Some(other) == word)
}

fn header_has(head: &[u8], size: usize, word: &str) -> bool {
    memchr::memmem::find(&head[..head.len().min(size)], word.as_bytes()).is_some()
}

fn refusal(what: &str) -> TraceResult<()> {
    refuse!("it is {what}, or use --format raw to send its bytes as they are")
}

/// Refuses a file whose mark shows that it must be converted.
pub fn check_mark(head: &[u8], extension: Option<&str>) -> TraceResult<()> {
    if let Some((_, what)) = REFUSED.iter().find(|(mark, _)| head.starts_with(mark)) {
        return refusal(what);
    }
    refusal(match head {
        [0x7f, ..] if header_has(head, 32, "Data save") => SALEAE,
        _ if is_model(head, extension) => return Ok(()),
        _ if infer::archive::is_zip(head) => {
            check_name(extension)?;
            "a zip archive, as .npz, .ila and .xlsx are; unpack it, or export CSV or VCD from it"
        }
        _ if infer::archive::is_msi(head) => "an Excel workbook or the like; export CSV from it",
        _ if infer::archive::is_zst(head) => "compressed by zstd; pipe it through zstdcat",
        _ if infer::archive::is_xz(head) => "compressed by xz; pipe it through xzcat",
        _ if infer::archive::is_bz2(head) => "compressed by bzip2; pipe it through bzcat",
        _ => return Ok(()),
    })
}

/// Refuses a binary file whose name shows that it must be converted.
pub fn check_name(extension: Option<&str>) -> TraceResult<()> {
    let mut all = REFUSED_NAMES.iter();
    let found = all.find(|(names, _)| is_one_of(extension, names));
    found.map_or(Ok(()), |(_, what)| refusal(&format!("by its name {what}")))
}

/// Whether it is a neural network in a format that is not read.
fn is_model(head: &[u8], extension: Option<&str>) -> bool {
    match head {
        [b'G', b'G', b'U', b'F', ..] | [_, _, _, _, b'T', b'F', b'L', b'3', ..] => true,
        // ONNX starts with its version and the name of its writer.
        [8, 1..=20, 0x12, 4..=40, name @ ..] if name.iter().take(4).all(u8::is_ascii_graphic) => {
            true
        }
        [b'P', b'K', ..] if header_has(head, 256, "/data.pkl") => true,
        _ => is_one_of(extension, MODEL_NAMES),
    }
}

fn is_netpbm(head: &[u8]) -> bool {
    matches!(
        head,
        [b'P', b'4'..=b'6', b'\n' | b' ', b'#' | b'1'..=b'9', ..]
    )
}

/// Whether it is a container that may have little but text in it.
pub fn looks_like_text(head: &[u8]) -> bool {
    (infer::archive::is_tar(head) && head[..257].contains(&0))
        || (is_netpbm(head) && !head.is_ascii())
}

/// What a binary file is, and how to get at its data.
fn identify(head: &[u8], extension: Option<&str>) -> Option<(String, &'static str)> {
    if is_model(head, extension) {
        let advice = "for the weights alone, save them as .safetensors or .npy";
        return Some(("a model's file".into(), advice));
    }
    if npy::is_start(head) {
        return Some(("a NumPy file".into(), "add --format npy for its data alone"));
    }
    if safetensors::is_start(head) {
        let advice = "add --format safetensors for its data alone";
        return Some(("a safetensors file".into(), advice));
    }
    if is_netpbm(head) {
        return Some(("a Netpbm picture".into(), PICTURE));
    }
    if let Some((_, what, advice)) = OTHERS.iter().find(|other| head.starts_with(other.0)) {
        return Some(((*what).into(), advice));
    }
    let kind = infer::get(head).filter(|kind| !is_one_of(Some(kind.extension()), UNSURE_KINDS))?;
    let (what, advice) = match (kind.extension(), kind.matcher_type()) {
        ("elf", _) => (
            "a program",
            "add --format elf for the bytes that are loaded",
        ),
        ("wav", _) => ("sound", "add --format wav for its samples alone"),
        (_, MatcherType::App) => ("a program", "take its code out with `objcopy -O binary`"),
        (_, MatcherType::Audio) => (
            "sound",
            "for its samples, convert it with `sox FILE plain.wav`",
        ),
        (_, MatcherType::Image) => ("a picture", PICTURE),
        (_, MatcherType::Video) => ("video", EXPORT),
        (_, MatcherType::Text) => return None,
        _ => ("an archive or a document", "take the data out of it"),
    };
    Some((
        format!("{what} ({})", kind.extension().to_uppercase()),
        advice,
    ))
}

/// What to say of a file that is about to be read as raw bytes, if it is of a known kind.
pub fn warning(head: &[u8], extension: Option<&str>) -> Option<String> {
    let message = match identify(head, extension) {
        Some((what, advice)) => {
            format!("it is {what}, and all its bytes were sent, headers too; {advice}")
        }
        None => {
            let is_binary = header_has(head, 1024, "\0");
            let mut writers = WRITERS.iter();
            let (_, what) = writers.find(|(word, _)| is_binary && header_has(head, 1024, word))?;
            format!("its bytes were sent, but it may be {what}")
        }
    };
    Some(message + ", or use --format raw if that is meant")
}
