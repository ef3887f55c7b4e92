"""Times the link or `compare` beside release 0.1's, and prints the ratios as Markdown.

The programs take turns, the best run of each counts, and their toggles must agree.
"""

import argparse
import gzip
import json
import os
import random
import resource
import struct
import subprocess
import tempfile
import time
import zlib
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
ACCESSES = 400_000
RAW_BYTES = 64_000_000
CSV_ROWS = 2_000_000

ONE = ["optimal:bits=8,toggles=6"]
# Those of `make demo`.
SIX = [
    "raw",
    "bus-invert:bits=8",
    "optimal:bits=8,toggles=6",
    "optimal:bits=8,toggles=4",
    "limited-weight:bits=8,wires=12",
    "limited-weight:bits=8,wires=9,map=delta",
]
# Each family of schemes, by the bits and the wires of a lane.
FAMILIES = {
    "`limited-weight`": "limited-weight:bits={bits},wires={wires}",
    "`limited-weight`, profile": "limited-weight:bits={bits},wires={wires},profile={checksum}",
    "`limited-weight`, `delta`": "limited-weight:bits={bits},wires={wires},map=delta",
    "`bus-invert`": "bus-invert:bits={bits}",
}


class Result(NamedTuple):
    time: float
    toggles: list[int]
    # The part of the time that is not lpbus's.
    baseline: float = 0


Run = Callable[[], Result]


def output(*command: str | Path) -> str:
    quiet = {**os.environ, "SYSTEMC_DISABLE_COPYRIGHT_MESSAGE": "1"}
    return subprocess.check_output(command, text=True, env=quiet)


def best_of(runs: Sequence[Run], turns: int) -> list[tuple[float, list[int]]]:
    """For each run, its least time less its least baseline, and its toggles."""
    results = [[run() for run in runs] for _ in range(turns)]
    return [
        (min(column).time - min(it.baseline for it in column), column[0].toggles)
        for column in zip(*results, strict=True)
    ]


def print_row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def print_heading(*names: str) -> None:
    print()
    print_row(*names)
    print("|---|" + "--:|" * (len(names) - 1))


def print_ratio(label: str, old: Run, new: Run, turns: int) -> None:
    (before, expected), (now, toggles) = best_of([old, new], turns)
    if toggles != expected:
        raise SystemExit(f"{label}: {toggles} toggles, and release 0.1 counted {expected}")
    print_row(label, f"{before:.1f}", f"{now:.1f}", f"{before / now:.2f}")


def write_profile(folder: Path, bits: int) -> tuple[Path, int]:
    """A random profile for 32 bits, and its checksum."""
    body = b"LPBP" + struct.pack("<HHI", 1, bits, 32 // bits)
    values = range(1 << bits)
    for _ in range(32 // bits):
        images = random.sample(values, len(values))
        body += bytes(images) + bytes(map(images.index, values))
    path, checksum = folder / f"{bits}.lpbp", zlib.crc32(body)
    path.write_bytes(body + struct.pack("<I", checksum))
    return path, checksum


def print_lanes(folder: Path, run: Callable[[str, list[str]], Result], turns: int) -> None:
    """`run` takes a scheme, and the file of its profile if it has one."""
    print_heading("Time over that of byte lanes", "4 bits", "2 bits")
    for label, pattern in FAMILIES.items():
        runs = []
        for bits in (8, 4, 2):
            path, checksum = write_profile(folder, bits)
            scheme = pattern.format(bits=bits, wires=bits + 1, checksum=checksum)
            runs.append(partial(run, scheme, [str(path)] if "profile" in scheme else []))
        whole, *narrow = (result[0] for result in best_of(runs, turns))
        print_row(label, *(f"{each / whole:.2f}" for each in narrow))


def made_up_accesses() -> str:
    """Fetches from a small program, with a load or a store after a fifth of them."""
    program = [random.getrandbits(32) for _ in range(4096)]
    rows, counter = ["kind,address,bytes,data"], 0
    while len(rows) <= ACCESSES:
        counter = (counter + 1 if random.random() < 0.85 else random.getrandbits(12)) % 4096
        rows.append(f"fetch,{4 * counter:#010x},4,{program[counter]:#010x}")
        if random.random() < 0.2:
            kind, size = random.choice(["read", "write"]), random.choice([1, 2, 4, 4, 4, 4, 4])
            address = 0x3F0000 + size * random.getrandbits(10)
            rows.append(f"{kind},{address:#010x},{size},{random.getrandbits(8 * size):#010x}")
    return "\n".join(rows) + "\n"


def build_replay(checkout: Path, program: Path, *flags: str) -> Path:
    systemc = output("pkg-config", "--cflags", "--libs", "systemc").split()
    source, library = ROOT / "systemc/bench/replay.cpp", checkout / "build/lib/liblpbus.a"
    compiler = ["c++", "-std=c++17", "-O2", f"-I{checkout}/include", *flags]
    output(*compiler, source, library, *systemc, "-lpthread", "-ldl", "-o", program)
    return program


def bench_link(release: Path, folder: Path, accesses: Path, turns: int) -> None:
    old = build_replay(release, folder / "old", "-DRELEASE_0_1")
    new = build_replay(ROOT, folder / "new")

    def run(program: Path, address_bits: int, threads: int, words: list[str]) -> Result:
        printed = output(program, accesses, str(address_bits), str(threads), *words)
        linked, direct, *toggles = printed.split()
        return Result(float(linked), [int(count) for count in toggles], float(direct))

    print_heading("Nanoseconds that the link adds to an access", "0.1", "now", "times as fast")
    for address_bits, threads, remark in [
        (0, 2, ", two threads"),
        (22, 2, ", two threads, 22 address lines"),
        (0, 1, ", one thread"),
    ]:
        for label, schemes in [("one scheme", ONE), ("six schemes", SIX)]:
            runs = [partial(run, it, address_bits, threads, schemes) for it in (old, new)]
            print_ratio(label + remark, runs[0], runs[1], turns)
    print_lanes(folder, lambda scheme, profile: run(new, 0, 1, [scheme, *profile]), turns)


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def bench_compare(
    release: Path, folder: Path, accesses: Path, turns: int, clock: Callable[[], float]
) -> None:
    raw, table = folder / "raw", folder / "table.csv"
    raw.write_bytes(random.randbytes(RAW_BYTES))
    rows = (f"{row},{random.getrandbits(32):08x},1\n" for row in range(CSV_ROWS))
    table.write_text("cycle,data,valid\n" + "".join(rows))

    def run(checkout: Path, trace: Path, flags: list[str]) -> Result:
        start = clock()
        report = output(checkout / "target/release/lpbus", "compare", "--json", trace, *flags)
        milliseconds = 1e3 * (clock() - start)
        return Result(milliseconds, [row["total_toggles"] for row in json.loads(report)["schemes"]])

    print_heading("Milliseconds of `compare`", "0.1", "now", "times as fast")
    one, wide = ["--scheme", *ONE], ["--width", "32"]
    for label, trace, flags in [
        ("raw bytes, default schemes", raw, []),
        ("raw bytes, one scheme", raw, one),
        ("raw, 32 bits, default schemes", raw, wide),
        ("raw, 32 bits, one scheme", raw, wide + one),
        ("CSV, default schemes", table, ["--signal", "data", "--valid", "valid"]),
        ("CSV, one scheme", table, ["--signal", "data", "--valid", "valid", *one]),
        ("CSV of the accesses, default schemes", accesses, ["--signal", "data"]),
    ]:
        runs = [partial(run, checkout, trace, flags) for checkout in (release, ROOT)]
        print_ratio(label, runs[0], runs[1], turns)

    def run_lanes(scheme: str, profile: list[str]) -> Result:
        profile_flags = ["--profile", *profile] if profile else []
        return run(ROOT, raw, [*wide, "--scheme", scheme, *profile_flags])

    print_lanes(folder, run_lanes, turns)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["link", "compare"])
    parser.add_argument("release", type=Path, help="the folder that scripts/build-release prints")
    parser.add_argument(
        "--accesses", type=Path, help="see systemc/bench/replay.cpp; may be gzipped"
    )
    parser.add_argument("--turns", type=int, default=11)
    parser.add_argument(
        "--busy", action="store_true", help="time `compare` by its processor time, not by the clock"
    )
    args = parser.parse_args()
    random.seed(1)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        accesses = folder / "accesses.csv"
        text = args.accesses.read_bytes() if args.accesses else made_up_accesses().encode()
        accesses.write_bytes(gzip.decompress(text) if text.startswith(b"\x1f\x8b") else text)
        if args.what == "link":
            bench_link(args.release, folder, accesses, args.turns)
        else:
            clock = processor_seconds if args.busy else time.perf_counter
            bench_compare(args.release, folder, accesses, args.turns, clock)


if __name__ == "__main__":
    main()
