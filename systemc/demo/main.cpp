// Runs real work on a small virtual platform. With a parallel bus, it prints what each scheme does
// there, and records the traffic if LPBUS_DEMO_RECORDING names a file. With --serial, the memory is
// a quad SPI PSRAM behind a cache, and the traffic is recorded for `lpbus recommend`.

#define SC_INCLUDE_DYNAMIC_PROCESSES
#include <cstdlib>
#include <functional>
#include <iostream>

#include "workloads.h"

namespace {

using demo::input_file;
using demo::platform;
using software = std::function<void(platform &)>;

lpbus::link_config parallel_bus(const std::string &json_file) {
    lpbus::link_config config;
    config.schemes = {"raw",
                      "bus-invert:bits=8",
                      "optimal:bits=8,toggles=6",
                      "limited-weight:bits=4,wires=5",
                      "limited-weight:bits=8,wires=12",
                      "limited-weight:bits=8,wires=9,map=delta"};
    config.beat_time = sc_core::sc_time(10, sc_core::SC_NS);
    config.address_bits = 19; // 2 MiB of 32-bit words
    config.json_file = json_file;
    if (const char *path = std::getenv("LPBUS_DEMO_RECORDING")) {
        config.recording_file = path;
    }
    return config;
}

lpbus::link_config serial_memory(const std::string &recording_file) {
    lpbus::link_config config;
    config.schemes = {"raw"};
    config.bus = "qspi";
    config.cache = "size=8KiB,line=32,ways=4";
    config.beat_time = sc_core::sc_time(12.5, sc_core::SC_NS);
    config.latency = 34 * config.beat_time; // the commands of a write-back and of a fill
    config.recording_file = recording_file;
    return config;
}

void simulate(platform &soc, const software &work) {
    std::string failure;
    sc_core::sc_spawn([&] {
        try {
            work(soc);
        } catch (const std::runtime_error &error) {
            failure = error.what();
        }
    });
    sc_core::sc_start();
    demo::require(failure.empty(), failure);
    soc.link.finish();
}

void run(const std::string &option, const std::string &output, const software &work) {
    const bool serial = option == "--serial";
    platform soc(serial ? serial_memory(output) : parallel_bus(output));
    simulate(soc, work);
    if (serial) {
        std::cout << "\n2. A SERIAL MEMORY: the same work, on up to 256 KiB a file, with a cache "
                     "and a quad SPI PSRAM.\n";
    } else {
        std::cout << "1. A PARALLEL BUS: a processor and a DMA engine share 32 bits. The paper's "
                     "code is `optimal`.\n"
                  << (option == "--phases" ? soc.link.report_table() : soc.link.report_brief());
    }
}

void run_on_files(const std::string &option, const std::string &output,
                  const std::vector<std::string> &paths) {
    // `recommend` holds all of a recording in memory.
    const std::size_t most = option == "--serial" ? 256 * 1024UL : SIZE_MAX;
    input_file first(paths[0]);
    if (paths.size() == 1) {
        run(option, output, [&](platform &soc) {
            soc.link.phase("DMA copy of your file");
            demo::copy_file(soc, first, most);
        });
        return;
    }
    input_file text(paths[1]), numbers(paths[0]);
    run(option, output, [&](platform &soc) {
        soc.link.phase("DMA copy of machine code");
        demo::copy_file(soc, first, most);
        soc.link.phase("DMA copy of text");
        demo::copy_file(soc, text, most);
        soc.link.phase("heapsort of 32-bit numbers");
        demo::sort_file(soc, numbers);
        soc.link.phase("blur of a drawn 8-bit image");
        demo::filter_image(soc);
    });
}

} // namespace

int sc_main(int argc, char *argv[]) {
    std::vector<std::string> words(argv + 1, argv + argc);
    std::string option;
    if (!words.empty() && (words[0] == "--phases" || words[0] == "--serial")) {
        option = words[0];
        words.erase(words.begin());
    }
    if (words.size() != 2 && words.size() != 3) {
        std::cerr << "usage: lpbus_demo [--phases] REPORT.json (FILE | PROGRAM TEXT)\n"
                  << "       lpbus_demo --serial RECORDING (FILE | PROGRAM TEXT)\n";
        return 2;
    }
    try {
        run_on_files(option, words[0], {words.begin() + 1, words.end()});
    } catch (const std::exception &error) {
        std::cerr << "lpbus_demo: " << error.what() << '\n';
        return 1;
    }
    return 0;
}
