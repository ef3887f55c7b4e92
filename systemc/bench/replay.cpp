// The nanoseconds of an access with a link, those without, and each scheme's toggles.
// benches/against.py builds this with today's link and, as RELEASE_0_1, with that release's. Usage:
// replay TRACE ADDRESS_BITS THREADS [SCHEME | PROFILE.lpbp]... A row of TRACE is
// `kind,address,bytes,data`, as in `write,0x3fff58,4,0x40c38800`, after a heading.

#include <algorithm>
#include <chrono>
#include <cstdio>

#include <lpbus/tlm_link.h>
#include <tlm_utils/passthrough_target_socket.h>
#include <tlm_utils/simple_initiator_socket.h>

#include "../tests/check.h"

namespace {

constexpr int rounds = 7;

struct access_row {
    std::uint64_t address;
    std::uint32_t data;
    std::uint16_t size;
    bool is_write;
};

std::vector<access_row> read_trace(const std::string &path) {
    std::ifstream file(path);
    std::string line;
    CHECK(!std::getline(file, line).fail());
    std::vector<access_row> rows;
    while (std::getline(file, line)) {
        const std::size_t comma = line.find(',');
        CHECK(std::count(line.begin(), line.end(), ',') == 3);
        char *next = &line[comma];
        const auto cell = [&] { return std::strtoull(next + 1, &next, 0); };
        const auto address = cell(), size = cell(), data = cell();
        CHECK(size > 0 && address % 4 + size <= 4);
        rows.push_back({address, static_cast<std::uint32_t>(data), static_cast<std::uint16_t>(size),
                        line.compare(0, comma, "write") == 0});
    }
    CHECK(!rows.empty());
    return rows;
}

/// A processor, and a target that only answers: the data of a read is in its payload already.
class ends : public sc_core::sc_module {
public:
    tlm_utils::simple_initiator_socket<ends> out{"out"};
    tlm_utils::passthrough_target_socket<ends> in{"in"};

    explicit ends(const sc_core::sc_module_name &name) : sc_module(name) {
        in.register_b_transport(this, &ends::serve);
    }

    void replay(std::vector<access_row> &rows) {
        const sc_core::sc_time cycle(10, sc_core::SC_NS);
        tlm::tlm_generic_payload payload;
        for (access_row &row : rows) {
            payload.set_command(row.is_write ? tlm::TLM_WRITE_COMMAND : tlm::TLM_READ_COMMAND);
            payload.set_address(row.address);
            payload.set_data_ptr(reinterpret_cast<unsigned char *>(&row.data));
            payload.set_data_length(row.size);
            payload.set_streaming_width(row.size);
            delay_ += cycle;
            out->b_transport(payload, delay_);
        }
    }

private:
    void serve(tlm::tlm_generic_payload &payload, sc_core::sc_time &) {
        payload.set_response_status(tlm::TLM_OK_RESPONSE);
    }

    sc_core::sc_time delay_;
};

/// The nanoseconds that `work` takes, by the clock.
template <typename Work>
double time_of(Work work) {
    using clock = std::chrono::steady_clock;
    const clock::time_point start = clock::now();
    work();
    return std::chrono::duration<double, std::nano>(clock::now() - start).count();
}

} // namespace

int sc_main(int argc, char *argv[]) {
    CHECK(argc > 4);
    std::vector<access_row> rows = read_trace(argv[1]);
    lpbus::link_config config;
#ifndef RELEASE_0_1
    config.address_bits = static_cast<unsigned>(std::stoul(argv[2]));
    config.threads = static_cast<unsigned>(std::stoul(argv[3]));
#endif
    for (const std::string &word : std::vector<std::string>(argv + 4, argv + argc)) {
        (word.find(".lpbp") == std::string::npos ? config.schemes : config.profile_files)
            .push_back(word);
    }
    ends direct("direct"), linked("linked");
    lpbus::tlm_link<32> link("link", config);
    direct.out.bind(direct.in);
    linked.out.bind(link.target_socket);
    link.initiator_socket.bind(linked.in);
    sc_core::sc_start(sc_core::SC_ZERO_TIME);

    const auto rounds_of = [&](ends &platform) {
        return time_of([&] {
            for (int round = 0; round < rounds; ++round) {
                platform.replay(rows);
            }
        });
    };
    const double without = rounds_of(direct);
    double with = rounds_of(linked);
    // The first report waits for the beats that another thread still has, and the others do not.
    const auto time_of_report = [&] { return time_of([&] { link.report_json(); }); };
    with += time_of_report();
    const double reporting = time_of_report();
    test::json report(link.report_json());
    const auto accesses = double(rounds * rows.size());
    CHECK_EQUAL(report.number("beats"), accesses);
    std::printf("%.3f %.3f", with / accesses, (without + reporting) / accesses);
    for (std::size_t scheme = 0; scheme < config.schemes.size(); ++scheme) {
        report = report.after("scheme");
        std::printf(" %.0f", report.number("total_toggles"));
    }
    std::printf("\n");
    return 0;
}
