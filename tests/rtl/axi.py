"""Tests the AXI4 adapter of codec.v, with cocotbext-axi at both sides.

Run it with a pattern for the tests' names, in a directory that has plan.json and the memory's bytes
as the files `plain` and `stored`. Each test leaves its own there for the next.
"""

import json
import logging
import random
import sys
from collections.abc import Awaitable, Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import cocotb
from cocotb.clock import Clock
from cocotb.handle import HierarchyObject
from cocotb.triggers import ClockCycles, FallingEdge, RisingEdge, gather
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from cocotbext.axi import AxiBus, AxiMaster, AxiRam, AxiResp
from cocotbext.axi import axi_channels as channels

PLAN = json.loads(Path("plan.json").read_text())
PAGE = 4096
CODED = range(*(PLAN["coded"] or [0, 2 * PAGE]))
FIXED, INCR, WRAP = range(3)
# The channels that are watched, and signals of each, which may not change while it is stalled.
PAYLOADS = {
    "m_axi_ar": ["addr", "len", "size", "burst", "prot"],
    "m_axi_aw": ["addr", "len", "size", "burst", "prot"],
    "m_axi_w": ["data", "strb", "last"],
    "s_axi_r": ["id", "data", "resp", "last"],
    "s_axi_b": ["id", "resp"],
    "s_axi_ar": [],
    "s_axi_w": [],
    "m_axi_r": ["last"],
    "m_axi_b": [],
}


class Burst(NamedTuple):
    address: int
    beats: int
    size: int
    kind: int

    def ranges(self) -> Iterator[range]:
        """The bytes of each beat."""
        address, step = self.address, 1 << self.size
        for _ in range(self.beats):
            end = address - address % step + step
            yield range(address, end)
            if self.kind == WRAP and end % (self.beats * step) == 0:
                address = end - self.beats * step
            elif self.kind != FIXED:
                address = end

    def is_coded(self) -> bool:
        return any(beat.start in CODED for beat in self.ranges())


def pauses(seed: float) -> Iterator[bool]:
    """Runs of every length, so that the queues both fill and drain."""
    rng = random.Random(seed)
    while True:
        yield from [rng.random() < 0.3] * rng.choice([1, 1, 1, 2, 3, 12])


class Bench:
    """The adapter in front of a RAM, and the bytes that a master must find there."""

    def __init__(self, dut: HierarchyObject) -> None:
        logging.getLogger(f"cocotb.{dut._name}").setLevel(logging.ERROR)
        self.dut, self.bus = dut, AxiBus.from_prefix(dut, "s_axi")
        self.rng = random.Random(1)
        self.word = len(dut.s_axi_wstrb)
        self.line = max(self.word, PLAN["grain"])
        self.plain = bytearray(Path("plain").read_bytes())
        self.ram = AxiRam(AxiBus.from_prefix(dut, "m_axi"), dut.clk, dut.rst, size=len(self.plain))
        self.ram.write(0, Path("stored").read_bytes())
        # For each channel, the clock and the payload of each handshake.
        self.seen: dict[str, list[tuple[int, list]]] = {name: [] for name in PAYLOADS}
        # The coded lines of each read and each write that the memory has not finished.
        self.open: dict[str, list[set[int]]] = {"m_axi_ar": [], "m_axi_aw": []}

    def follow(self, channel: str, payload: list) -> None:
        """A memory may order reads and writes as it likes, so they must never share a line."""
        if channel in self.open:
            address, length, size, kind, _ = map(int, payload)
            beats = Burst(address, length + 1, size, kind).ranges()
            self.open[channel].append({it.start // self.line for it in beats if it.start in CODED})
            read, written = (set().union(*bursts) for bursts in self.open.values())
            assert not read & written, "a line was read while it was written"
        elif channel == "m_axi_b" or (channel == "m_axi_r" and payload[0]):
            self.open["m_axi_aw" if channel == "m_axi_b" else "m_axi_ar"].pop(0)

    async def watch(self) -> None:
        signals = {
            name: [getattr(self.dut, name + end) for end in ["valid", "ready", *PAYLOADS[name]]]
            for name in self.seen
        }
        stalled, clock = {}, 0
        while True:
            await RisingEdge(self.dut.clk)
            clock += 1
            for name, (valid, ready, *payload) in signals.items():
                now = [signal.value for signal in payload] if valid.value else None
                assert stalled.pop(name, now) == now, f"{name} changed while it was stalled"
                if now is not None and ready.value:
                    self.seen[name].append((clock, now))
                    self.follow(name, now)
                elif now is not None:
                    stalled[name] = now

    def forget(self) -> None:
        for handshakes in self.seen.values():
            handshakes.clear()

    def clocks(self, channel: str) -> list[int]:
        return [clock for clock, _ in self.seen[channel]]

    def stall(self, *ends: object) -> None:
        """Adds random back-pressure to the RAM's channels, and to those of `ends`."""
        for end in (self.ram.read_if, self.ram.write_if, *ends):
            for name, channel in vars(end).items():
                if name.endswith("_channel"):
                    channel.set_pause_generator(pauses(self.rng.random()))

    async def load(self, writes: Iterable[tuple[int, int]], is_reset: bool = False) -> None:
        dut = self.dut
        for address, entry in writes:
            await FallingEdge(dut.load_clk)
            dut.load_address.value, dut.load_data.value = address, entry
            dut.load.value, dut.load_rst.value = not is_reset, is_reset
            await RisingEdge(dut.load_clk)
        dut.load.value = dut.load_rst.value = 0

    def master(self) -> AxiMaster:
        return AxiMaster(self.bus, self.dut.clk, self.dut.rst)

    async def read(self, master: AxiMaster, address: int, length: int, **options: int) -> None:
        answer = await master.read(address, length, **options)
        assert answer.resp == AxiResp.OKAY, "wrong response"
        assert answer.data == self.plain[address : address + length], "read other bytes"

    async def write(self, master: AxiMaster, address: int, length: int, **options: int) -> None:
        data = self.rng.randbytes(length)
        answer = await master.write(address, data, **options)
        assert answer.resp == AxiResp.OKAY, "wrong response"
        self.plain[address : address + length] = data


class Channels:
    """A master of single bursts, which unlike AxiMaster can wrap, stay and leave out any strobes."""

    def __init__(self, bench: Bench) -> None:
        self.bench, clocking = bench, (bench.dut.clk, bench.dut.rst)
        self.aw_channel = channels.AxiAWSource(bench.bus.write.aw, *clocking)
        self.w_channel = channels.AxiWSource(bench.bus.write.w, *clocking)
        self.b_channel = channels.AxiBSink(bench.bus.write.b, *clocking)
        self.ar_channel = channels.AxiARSource(bench.bus.read.ar, *clocking)
        self.r_channel = channels.AxiRSink(bench.bus.read.r, *clocking)

    @staticmethod
    def request(channel: str, burst: Burst, tag: int) -> dict[str, int]:
        fields = [burst.address, burst.beats - 1, burst.size, burst.kind, tag % 8, tag]
        names = [*PAYLOADS["m_axi_ar"], "id"]
        return {channel + name: field for name, field in zip(names, fields, strict=True)}

    async def read(self, bursts: list[Burst]) -> None:
        word, plain = self.bench.word, self.bench.plain
        for tag, burst in enumerate(bursts):
            self.ar_channel.send_nowait(channels.AxiARTransaction(**self.request("ar", burst, tag)))
        for tag, burst in enumerate(bursts):
            for count, beat in enumerate(burst.ranges(), 1):
                got = await self.r_channel.recv()
                assert (got.rid, got.rresp, got.rlast) == (tag, 0, count == burst.beats), burst
                data = int(got.rdata).to_bytes(word, "little")
                assert all(data[at % word] == plain[at] for at in beat), f"{burst} read other bytes"

    async def write(self, bursts: list[Burst]) -> None:
        word, rng = self.bench.word, self.bench.rng
        refused = [PLAN["read_only"] and burst.is_coded() for burst in bursts]
        for tag, burst in enumerate(bursts):
            self.aw_channel.send_nowait(channels.AxiAWTransaction(**self.request("aw", burst, tag)))
            share = rng.choice([1, 1, 0.97, 0.5, 0])
            for count, beat in enumerate(burst.ranges(), 1):
                data, kept = rng.randbytes(word), [at for at in beat if rng.random() < share]
                for at in [] if refused[tag] else kept:
                    self.bench.plain[at] = data[at % word]
                self.w_channel.send_nowait(
                    channels.AxiWTransaction(
                        wdata=int.from_bytes(data, "little"),
                        wstrb=sum(1 << at % word for at in kept),
                        wlast=count == burst.beats,
                    )
                )
        for tag, is_refused in enumerate(refused):
            got = await self.b_channel.recv()
            assert (got.bid, got.bresp) == (tag, 2 * is_refused), "wrong response"
        assert self.w_channel.idle(), "a response came before its data"


def test(body: Callable[[Bench], Awaitable[None]]) -> object:
    async def run(dut: HierarchyObject) -> None:
        Clock(dut.clk, 10, "ns").start()
        dut.rst.value = 1
        bench = Bench(dut)
        for name in ("awvalid", "wvalid", "arvalid", "rready", "bready"):
            getattr(dut, "s_axi_" + name).value = 0
        await ClockCycles(dut.clk, 2)
        if PLAN["writes"]:
            Clock(dut.load_clk, 10, "ns").start()
            await bench.load([(0, 0)] * 2, is_reset=True)
            if body.__name__ != "it_boots_in_bypass":
                await bench.load(enumerate(PLAN["writes"]))
        dut.rst.value = 0
        await ClockCycles(dut.clk, 2)
        cocotb.start_soon(bench.watch())
        await body(bench)
        await ClockCycles(dut.clk, 10)
        assert not dut.s_axi_rvalid.value and not dut.s_axi_bvalid.value, "an answer came twice"
        Path("plain").write_bytes(bench.plain)
        Path("stored").write_bytes(bench.ram.read(0, len(bench.plain)))

    return cocotb.test(name=body.__name__, timeout_time=50 * PLAN["rounds"], timeout_unit="us")(run)


def random_burst(bench: Bench, near: int) -> Burst:
    rng, widest = bench.rng, bench.word.bit_length() - 1
    size, kind = rng.choice([widest, rng.randint(0, widest)]), rng.choice([FIXED, INCR, INCR, WRAP])
    address = (near + rng.randrange(-2 * bench.line, 2 * bench.line)) % len(bench.plain)
    if kind == WRAP:
        return Burst(address >> size << size, rng.choice([2, 4, 8, 16]), size, kind)
    room = (PAGE >> size) - (address % PAGE >> size)
    return Burst(address, min(rng.choice([1, 1, 2, 3, 8, 13]), room), size, kind)


async def it_boots_in_bypass(bench: Bench) -> None:
    master, stored = bench.master(), bench.ram.read(1024, 2 * bench.line)
    assert (await master.read(1025, bench.line)).data == stored[1 : bench.line + 1]
    await master.write(1025, b"raw")
    assert bench.ram.read(1024, len(stored)) == stored[:1] + b"raw" + stored[4:]
    *entries, control = enumerate(PLAN["writes"])
    await bench.load(entries)
    # A burst that has begun in bypass ends in it.
    mending = cocotb.start_soon(master.write(1024, stored))
    await RisingEdge(bench.dut.m_axi_wvalid)
    await bench.load([control])
    await mending
    await bench.read(master, 1025, bench.line)


if PLAN["writes"]:
    it_boots_in_bypass = test(it_boots_in_bypass)


@test
async def bursts_of_every_shape(bench: Bench) -> None:
    master = Channels(bench)
    bench.stall(master)
    for _ in range(PLAN["rounds"]):
        near = bench.rng.choice([CODED.start, CODED.stop, PAGE, 1024])
        writes, reads = ([random_burst(bench, near) for _ in range(count)] for count in (3, 5))
        bench.forget()
        await master.write(writes)
        await master.read(reads + writes)
        # A peripheral outside the coded range must see its own bursts.
        for channel, bursts in [("aw", writes), ("ar", reads + writes)]:
            passed = [
                [int(field) for field in fields] for _, fields in bench.seen["m_axi_" + channel]
            ]
            for tag, burst in enumerate(bursts):
                fields = list(master.request(channel, burst, tag).values())[:-1]
                assert burst.is_coded() or fields in passed, f"{burst} was changed"
    # With its lead, this is longer than a burst can be.
    if bench.word <= 8:
        await master.read([Burst(1024 + bench.word, 256, bench.word.bit_length() - 1, INCR)])


@test
async def masters_work_beside_each_other_in_one_line(bench: Bench) -> None:
    master, rng, share = bench.master(), bench.rng, bench.line * 3 // 8 + 1
    bench.stall(master.read_if, master.write_if)

    async def work(tag: int) -> None:
        for _ in range(PLAN["rounds"]):
            offset = rng.randrange(share)
            place = (1024 + tag * share + offset, rng.randint(1, share - offset))
            size = rng.randrange(bench.word.bit_length())
            if tag % 2 == 0 and not PLAN["read_only"]:
                await bench.write(master, *place, awid=tag, size=size)
            await bench.read(master, *place, arid=tag, size=size)
            await ClockCycles(bench.dut.clk, rng.randrange(1, 12))

    await gather(*map(work, range(4)))


@test
async def whole_lines_pass_at_a_beat_a_clock(bench: Bench) -> None:
    master, length = bench.master(), max(4 * bench.line, 16 * bench.word)
    words = length // bench.word
    if not PLAN["read_only"]:
        await bench.write(master, 1024, length)
        assert not bench.seen["m_axi_ar"], "a whole line was read first"
        taken, sent = bench.clocks("s_axi_w"), bench.clocks("m_axi_w")
        wait = bench.line // bench.word + PLAN["latency"] + 1
        assert sent[0] - taken[0] == wait
        # Lines of one word wait for their responses, of which only four may be outstanding.
        if bench.line >= 4 * bench.word:
            assert sent == [taken[0] + wait + word for word in range(words)]
    lines = range(1024, 1024 + length, length // 4)
    await gather(*(bench.read(master, at, length // 4, arid=at // bench.line % 16) for at in lines))
    given = bench.clocks("m_axi_r")
    assert bench.clocks("m_axi_ar")[0] == bench.clocks("s_axi_ar")[0] + PLAN["request_clocks"]
    assert given == list(range(given[0], given[0] + words))
    assert bench.clocks("s_axi_r") == [clock + PLAN["latency"] for clock in given]


@test
async def a_read_that_carries_on_fetches_nothing_extra(bench: Bench) -> None:
    master, word = bench.master(), bench.word
    depth = min(3 * word, bench.line - word)
    lead = depth // word if PLAN["has_history"] else min(depth // word, 1)
    places = [(at, word) for at in range(1024 + depth, 1024 + 2 * bench.line + word, word)]
    places += [(places[-1][0] + offset, 1) for offset in {0, word - 1}]
    for place in places:
        await bench.read(master, *place)
    assert len(bench.seen["m_axi_r"]) == lead + len(places), "fetched other words"
    # A write makes what the decoder remembers stale.
    if not PLAN["read_only"]:
        await bench.write(master, 1024 + 2 * bench.line, bench.line)
    await bench.read(master, places[-1][0] // word * word + word, word)


@test
async def an_error_reaches_all_that_it_spoils(bench: Bench) -> None:
    master, word, line = bench.master(), bench.word, bench.line
    broken = {"read": 1024, "write": None}

    async def read(address: int, length: int) -> bytes:
        if address == broken["read"]:
            raise OSError
        return bench.ram.read(address, length)

    async def write(address: int, data: bytes) -> None:
        if address // line * line == broken["write"]:
            raise OSError
        bench.ram.write(address, data)

    bench.ram.read_if._read, bench.ram.write_if._write = read, write
    second = 1024 + word % line
    for address in (1024, second):
        assert (await master.read(address, word)).resp == AxiResp.SLVERR, "wrong response"
    await bench.read(master, 1024 + line, word)
    if not PLAN["read_only"] and PLAN["grain"] > 1:
        # A line whose old bytes are lost stays as it is. The next is written, and the error is kept.
        data = bench.rng.randbytes(2 * line - 1)
        assert (await master.write(1025, data)).resp == AxiResp.SLVERR, "wrong response"
        bench.plain[1024 + line : 1024 + 2 * line] = data[-line:]
    assert (await master.read(second, word)).resp == AxiResp.SLVERR, "wrong response"
    broken = {"read": None, "write": 1024}
    await bench.read(master, second, word)
    same = bytes(bench.plain[1024 : 1024 + 2 * line])
    assert (await master.write(1024, same)).resp == AxiResp.SLVERR, "wrong response"
    await bench.read(master, 1024, 2 * line)


if __name__ == "__main__":
    parameters = {"ADDR_WIDTH": 16}
    if PLAN["coded"]:
        parameters |= {"CODED_FROM": CODED.start, "CODED_TO": CODED.stop}
    runner = get_runner("icarus")
    runner.build(
        sources=["codec.v"], hdl_toplevel="lpbus_axi", parameters=parameters, build_dir="."
    )
    results = runner.test(test_module="axi", hdl_toplevel="lpbus_axi", test_filter=sys.argv[1])
    tests, failures = get_results(results)
    sys.exit(tests != (5 + bool(PLAN["writes"]) if sys.argv[1] == "." else 1) or failures > 0)
