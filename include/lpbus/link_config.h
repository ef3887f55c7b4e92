// What an lpbus::tlm_link measures, and where it puts the results.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef LPBUS_LINK_CONFIG_H
#define LPBUS_LINK_CONFIG_H

#include <cstdint>
#include <string>
#include <vector>

#include <systemc>

namespace lpbus {

/// Every key has a default. Later releases may add keys, so set them by name.
struct link_config {
    /// The schemes to run side by side. With none, the library picks a spread that suits the bus.
    std::vector<std::string> schemes;
    /// Also runs those of raw, bus-invert and the bus's DBI that `schemes` lacks.
    bool baselines = false;
    /// The profiles that the schemes name by checksum, as bytes or in files, in any order.
    std::vector<std::vector<std::uint8_t>> profiles;
    std::vector<std::string> profile_files;

    /// The data bits of the off-chip bus: 1, 2, 4 or a multiple of 8 up to 1024, or 0 for that
    /// of a serial memory's `bus`, and otherwise the socket's.
    unsigned width = 0;
    /// The energy preset, with any of its figures overridden, as in "ddr4:rate=2400MT/s".
    std::string bus = "lvcmos";
    /// Added to a transaction's delay for each of its beats. In the report, a beat lasts no less
    /// than the bus's rate allows.
    sc_core::sc_time beat_time;
    /// Added once to the delay of a transaction that has beats, for the encoder and the decoder.
    sc_core::sc_time latency;

    /// Only the transactions that start at these addresses, or between them, cross the bus.
    std::uint64_t first_address = 0;
    std::uint64_t last_address = UINT64_MAX;
    /// Whether DMI, which bypasses the link, is allowed at first. See tlm_link::allow_dmi.
    bool allow_dmi = false;

    /// Reports power in windows of this length. With zero, the windows divide the beats evenly.
    sc_core::sc_time power_window;
    /// Where to write the final report as JSON; nowhere if empty.
    std::string json_file;
    /// Where to write every scheme's wires, for a waveform viewer.
    std::string vcd_file;
    /// Where to record the bus and its traffic, for `lpbus compare`.
    std::string recording_file;

    /// The address lines to meter, up to 64. They carry the byte address over the bus's bytes.
    unsigned address_bits = 0;
    /// Their scheme. A name alone, such as "gray", is one lane of all the lines.
    std::string address_scheme = "raw";
    /// Whether each beat has an address, as on an SRAM, or only a transfer's first.
    bool address_per_beat = true;
    /// On a bus of 1, 2 or 4 bits, whether a byte's highest bits go first. On a serial memory's
    /// `bus` they always do.
    bool msb_first = false;
    /// 1 records beats. With 0 or 2 it records transfers, which replay at any width.
    unsigned recording_version = 0;

    /// The encoder and the decoder at both ends, as in "logic:node=65nm,voltage=1.2V" or
    /// "software:instruction=100pJ". If empty, they are logic at a process that suits the bus.
    /// "none" prices the wires alone.
    std::string codec;
    /// Another codec for the end that sends the reads, or "memory", which stores the words and
    /// costs nothing. If empty, it is a memory on a memory's bus, and otherwise as `codec`.
    std::string far_end;

    /// The most threads that run the schemes, the simulation's among them, so 1 starts none. The
    /// results are the same.
#ifdef _WIN32
    // Windows ends a program's other threads before it runs the destructors of a DLL.
    unsigned threads = 1;
#else
    unsigned threads = 2;
#endif

    /// A cache before the bus, as in "size=8KiB,line=32,ways=4", or none if empty. Its fills and
    /// write-backs are metered in place of the accesses. The targets need debug transport.
    std::string cache;
};

} // namespace lpbus

#endif
