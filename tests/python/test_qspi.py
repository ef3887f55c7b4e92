"""The preset qspi, against the pins of picosoc's own controller and flash model."""

import subprocess
from pathlib import Path

import pytest
import pythondata_cpu_picorv32

import lpbus

PICOSOC = Path(pythondata_cpu_picorv32.data_location) / "picosoc"
XIP = Path(__file__).parents[2] / "examples" / "xip"
HEADER = "lpbus-recording 2\nwidth 4\nbit-order msb-first\naddress-per beat\n"


@pytest.mark.parametrize("continuous", [False, True])
def test_the_clocks_and_toggles_are_those_of_the_pins(tmp_path, continuous):
    link = ["riscv64-unknown-elf-gcc", "-march=rv32im", "-mabi=ilp32", "-O2", "-ffreestanding"]
    link += ["-nostdlib", "-T", XIP / "flash.ld", XIP / "start.S", XIP / "program.c", "-lgcc"]
    subprocess.run(link, cwd=tmp_path, check=True)
    copy = ["riscv64-unknown-elf-objcopy", "-O", "binary", "a.out", "code"]
    subprocess.run(copy, cwd=tmp_path, check=True)
    code = (tmp_path / "code").read_bytes()
    (tmp_path / "firmware.hex").write_text((code * 3)[:9000].hex("\n"))
    bench = Path(__file__).with_name("qspi_pins.v")
    sources = [bench, PICOSOC / "spimemio.v", PICOSOC / "spiflash.v"]
    build = ["iverilog", f"-Pqspi_pins.CONTINUOUS={int(continuous)}", "-o", "pins", *sources]
    subprocess.run(build, cwd=tmp_path, check=True)
    output = subprocess.check_output(["vvp", "-n", "pins"], cwd=tmp_path, text=True, timeout=60)
    lines = [line.split() for line in output.splitlines()]
    reads = [f"r 0 0 {line[1]} 0 {line[2]}\n" for line in lines if line[0] == "read"]
    [(clocks, toggles)] = [(int(line[1]), int(line[3])) for line in lines if line[0] == "clocks"]
    recording = tmp_path / "reads.recording"
    recording.write_text(f"{HEADER}{''.join(reads)}end {len(reads)}\n")

    bus = f"qspi:latency=8,continuous={continuous}"
    report = lpbus.compare(recording, bus=bus, schemes=["raw"])
    raw = report["schemes"][0]
    assert len(reads) == 40
    assert report["beats"] + report["command_beats"] == clocks
    assert raw["total_toggles"] + raw["command_toggles"] == pytest.approx(toggles, rel=0.02)
