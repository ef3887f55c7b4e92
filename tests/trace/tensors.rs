//! NumPy's arrays, and safetensors.

use crate::run::{compare, gzip, read, read_named, refused, scratch_file};

fn npy(dtype: &str, order: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': {dtype}, 'fortran_order': {order}, 'shape': {shape}, }}  \n");
    let size = (header.len() as u16).to_le_bytes();
    [b"\x93NUMPY\x01\0", &size[..], header.as_bytes(), data].concat()
}

/// Each tensor is its name, type, elements and bytes. The header lists the last one first.
fn safetensors(tensors: &[(&str, &str, usize, &[u8])]) -> Vec<u8> {
    let (mut header, mut data) = (r#""__metadata__":{"format":"pt"}"#.to_owned(), Vec::new());
    for (name, dtype, elements, bytes) in tensors {
        let range = [data.len(), data.len() + bytes.len()];
        header = format!(
            r#""{name}":{{"dtype":"{dtype}","shape":[{elements}],"data_offsets":{range:?}}},{header}"#
        );
        data.extend_from_slice(bytes);
    }
    let size = (header.len() as u64 + 2).to_le_bytes();
    [&size[..], b"{", header.as_bytes(), b"}", &data].concat()
}

fn model() -> Vec<u8> {
    safetensors(&[
        ("layers.1.weight", "BF16", 2, &[1, 2, 3, 4]),
        ("layers.1.bias", "BF16", 1, &[5, 6]),
        ("layers.10.weight", "BF16", 1, &[7, 8]),
        ("weight", "I8", 1, &[9]),
    ])
}

#[test]
fn an_array_is_sent_as_it_lies_in_memory() {
    let data = [1, 2, 3, 4, 5, 6, 7, 8];
    let halves = [0x0201, 0x0403, 0x0605, 0x0807];
    for (dtype, order) in [
        ("'<f2'", "False"),
        ("'>i2'", "True"),
        ("[('a', '|u1'), ('b', '|i1')]", "False"),
    ] {
        let file = npy(dtype, order, "(2, 2)", &data);
        read(&file, "")
            .in_format("npy")
            .gives(16, &halves)
            .warns_of_nothing();
        read(gzip(&file), "--width 32").gives(32, &[0x0403_0201, 0x0807_0605]);
    }
    read(npy("'<c8'", "False", "()", &data), "").gives(64, &[0x0807_0605_0403_0201]);
    let first = npy("'|u1'", "False", "(2,)", &[3, 9]);
    let second = [b"\x93NUMPY\x02\0", &first[8..10], &[0, 0], &first[10..]].concat();
    read(second, "")
        .gives(8, &[3, 9])
        .says("2 elements of type |u1");
}

#[test]
fn an_image_of_a_flash_may_hold_a_whole_file() {
    let array = npy("|u1", "False", "(2,)", &[1, 2]);
    let packed = gzip(&[0; 1000]);
    for (file, warning) in [
        (&array, "--format npy"),
        (&model(), "--format safetensors"),
        (&packed, "GZ"),
    ] {
        let run = read_named("whole.bin", file, "")
            .in_format("raw")
            .warns(warning);
        assert_eq!(run.report["beats"], file.len());
    }
    let named = read_named("whole.bin", &packed, "--format raw");
    assert_eq!(named.report["beats"], packed.len());
    let beats = |flags| read(&packed, flags).report["beats"].clone();
    assert_eq!(beats("--format raw"), 1000);
    assert_eq!(beats("--format raw --read-only"), packed.len());
}

#[test]
fn a_bad_array_is_refused() {
    let array = |dtype: &str, shape: &str| npy(dtype, "False", shape, &[1, 2, 3, 4]);
    let bad = [
        (array("'<i2'", "(3,)"), "4 of the 6 bytes"),
        (array("'<i2'", "(1,)"), "past the 2 bytes"),
        (array("'|O'", "(1,)"), "Python objects"),
        (array("'<q9'", "(1,)"), "damaged"),
        (array("'|V200'", "(1,)"), "--width"),
        (array("'<i8'", "(4294967296, 1073741824)"), "too large"),
        (array("'<i8'", "(4294967296, 4294967296)"), "too large"),
        (array(&"[".repeat(60_000), "(1,)"), "limit of 8"),
        (array("'<i2'", "(2,)")[..20].to_vec(), "cut short"),
        (
            b"\x93NUMPY\x02\0\xff\xff\xff\xff{".to_vec(),
            "limit of 64 KiB",
        ),
    ];
    for (file, cause) in bad {
        refused(file, "", &[cause]);
    }
}

#[test]
fn all_tensors_are_sent_in_the_files_order() {
    for file in [model(), gzip(&model())] {
        read(file, "")
            .in_format("safetensors")
            .gives(16, &[0x0201, 0x0403, 0x0605, 0x0807, 9])
            .says("4 tensors, mostly of type BF16");
    }
    read(safetensors(&[("w", "F4", 4, &[0x21, 0x43])]), "").gives(4, &[1, 2, 3, 4]);
}

#[test]
fn a_signal_picks_tensors() {
    let picks: [(&str, &[u128]); 5] = [
        ("layers.1.bias", &[0x0605]),
        ("layers.1", &[0x0201, 0x0403, 0x0605]),
        ("Layers.*.weight", &[0x0201, 0x0403, 0x0807]),
        ("layers.10.weight,bias", &[0x0605, 0x0807]),
        ("bias,layers.1.bias", &[0x0605]),
    ];
    for (names, values) in picks {
        read(model(), &format!("--signal {names}")).gives(16, values);
    }
    read(model(), "--signal weight")
        .gives(8, &[9])
        .says("1 of its 4 tensors");
    refused(
        model(),
        "--signal layers.1.bais",
        &["names are `layers.1.bias`"],
    );
}

#[test]
fn bad_tensors_are_refused() {
    let file = model();
    refused(
        &file[..file.len() - 1],
        "--signal bias",
        &["8 of the 9 bytes"],
    );
    refused(&file[..40], "", &["header", "cut short"]);
    refused(safetensors(&[("w", "F32", 2, &[1, 2])]), "", &["damaged"]);
    refused(safetensors(&[]), "", &["no tensor"]);
    let pointer = scratch_file("pointer.safetensors", "version 1\nsize 269060552\n");
    compare(&pointer, "", b"").fails(1, "does not start as a safetensors file");
}

#[test]
#[cfg(target_os = "linux")]
fn tensors_stream_through_less_memory_than_they_have() {
    let header = r#"{"a":{"dtype":"U8","shape":[400000000],"data_offsets":[0,400000000]},"b":{"dtype":"U8","shape":[5],"data_offsets":[400000000,400000005]}}"#;
    let start = [&(header.len() as u64).to_le_bytes(), header.as_bytes()].concat();
    let script = "ulimit -v 300000; { cat \"$1\"; head -c 400000005 /dev/zero; } | \"$0\" compare - --signal b --json";
    let mut shell = std::process::Command::new("sh");
    shell.args([
        "-c",
        script,
        env!("CARGO_BIN_EXE_lpbus"),
        &scratch_file("large header", start),
    ]);
    assert_eq!(
        crate::rig::Run::of(shell.output().unwrap()).json()["beats"],
        5
    );
}
