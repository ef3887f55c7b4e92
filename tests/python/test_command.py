"""design, compare and recommend, and the command that the wheel installs."""

import array
import doctest
import json
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import lpbus

TREE = Path(__file__).parents[2]
COMMAND = Path(lpbus.__file__).parents[1] / "bin" / "lpbus"


def command(*arguments: str | Path, data: bytes = b"") -> subprocess.CompletedProcess[bytes]:
    return subprocess.run([COMMAND, *arguments], input=data, capture_output=True, check=False)


def raw(data: Any, **options: object) -> tuple[int, int, int]:
    """The beats, wires and toggles of `data` as it stands."""
    report = lpbus.compare(data, schemes=["raw"], **options)
    return report["beats"], report["schemes"][0]["wires"], report["schemes"][0]["total_toggles"]


def test_keywords_are_the_flags_of_the_command() -> None:
    trace = TREE / "tests/trace/fixtures/stream.fst"
    flags = "--signal data --clock clk --valid valid --capacitance 12pF --scheme gray:bits=4 --json"
    answer = lpbus.compare(
        trace,
        signal="data",
        clock="clk",
        valid=["valid"],
        capacitance=12e-12,
        schemes=["gray:bits=4"],
        changes=False,
        edge=None,
    )
    assert answer == json.loads(command("compare", trace, *flags.split()).stdout)
    printed = command("design", "--bits", "8", "--constant-weight", "--json").stdout
    assert lpbus.design(8, constant_weight=True) == json.loads(printed)


def test_bytes_are_a_raw_file_and_wider_numbers_are_beats() -> None:
    assert raw(b"ff\n0\n") == (5, 8, 16)
    assert raw(b"ff\n0\n", format="hex") == (2, 8, 16)
    assert raw(np.array([0xFF, 0, 0, 1], np.uint8), width=16) == (2, 16, 17)
    assert raw([0xFF, 0]) == raw(np.array([0xFF, 0]), width=8) == (2, 8, 16)
    assert raw([0xFF, 0], width=24) == (2, 24, 16)
    assert raw(np.array([-1, 1], np.int16)) == raw(array.array("H", [0xFFFF, 1])) == (2, 16, 31)
    report = lpbus.compare(np.array([1], ">u2"))
    assert report["schemes"][0]["wire_toggles"] == [1] + [0] * 15
    for data, width in [([256], 8), (np.array([4096], np.uint16), 12), (np.zeros(2, "u2"), 32)]:
        with pytest.raises(lpbus.Error, match="fit|cannot fill"):
            raw(data, width=width)


def test_failures_and_warnings_are_pythons(capfd: pytest.CaptureFixture[str]) -> None:
    with pytest.raises(lpbus.UsageError, match="--widht"):
        lpbus.compare(b"1", widht=8)
    with pytest.raises(lpbus.Error, match="^--no-such-trace: "):
        lpbus.compare("--no-such-trace")
    with pytest.raises(lpbus.Error, match="^data: it is empty"):
        lpbus.compare(b"")
    with pytest.warns(lpbus.Remark, match="^67 bits split") as caught:
        lpbus.compare(bytes(9), width=67)
    assert caught[0].filename == __file__
    assert capfd.readouterr() == ("", "")


def test_a_recommendation_can_be_run(tmp_path: Path) -> None:
    values = np.random.default_rng(1).choice(np.array([3, 12, 5, 10], np.uint8), 2000)
    profile = tmp_path / "profile"
    best = lpbus.recommend(values, max_wires=4, width=4, save_profile=profile)["schemes"][0]
    words = lpbus.Encoder(best["scheme"], profile).encode(values)
    assert np.array_equal(lpbus.Decoder(best["scheme"], profile).decode(words), values)
    report = lpbus.compare(values, width=4, schemes=[best["scheme"]], profiles=[profile])
    assert report["schemes"][0]["total_toggles"] < raw(values, width=4)[2]


def test_ctrl_c_stops_a_long_trace() -> None:
    # A shell starts a background job with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.05, os.kill, [os.getpid(), signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        lpbus.compare("/dev/zero", format="raw", schemes=["raw"])


def test_the_command_has_its_streams_and_statuses() -> None:
    assert command("encode", "optimal:bits=8,toggles=6", data=b"ff\n").stdout == b"822\n"
    assert command("--version").stdout.decode() == f"lpbus {lpbus.__version__}\n"
    assert [command(*words).returncode for words in (["table", "none"], ["none"])] == [1, 2]


def test_the_command_needs_no_numpy() -> None:
    script = "import runpy, sys; sys.modules['numpy'] = None; runpy.run_module('lpbus', run_name='__main__')"
    header = subprocess.check_output([sys.executable, "-c", script, "c", "gray:bits=8"])
    assert b"bus_encode_block" in header


def test_the_examples_in_the_documentation() -> None:
    results = [doctest.testmod(module) for module in (lpbus, sys.modules[lpbus.design.__module__])]
    results.append(doctest.testfile(str(TREE / "docs/python.md"), module_relative=False))
    assert all(result.attempted > 0 and result.failed == 0 for result in results)


def test_an_image_is_that_of_the_command(tmp_path: Path) -> None:
    scheme, plain = "stored:bits=4,lanes=8,width=4,line=32", bytes(range(40))
    ours, theirs, back = (tmp_path / name for name in ("ours.hex", "theirs.hex", "back.bin"))
    report = lpbus.image(scheme, plain, output=ours)
    assert (report["converted_bytes"], report["filled_bytes"]) == (64, 24)
    assert command("image", scheme, "-", "--output", theirs, data=plain).returncode == 0
    assert ours.read_bytes() == theirs.read_bytes()
    lpbus.image(lpbus.Scheme(scheme), ours, output=back, decode=True)
    assert back.read_bytes() == plain + 24 * b"\xff"
    with pytest.raises(lpbus.Error, match="name another"):
        lpbus.image(scheme, back, output=back)
