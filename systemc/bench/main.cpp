// What a link with one scheme adds to a blocking transfer, beside a bare pass-through.
// Usage: lpbus_link_bench [SCHEME]...

#include <algorithm>
#include <cstdio>
#include <cstring>
#include <ctime>
#include <deque>
#include <random>

#include <lpbus/tlm_link.h>
#include <tlm_utils/passthrough_target_socket.h>
#include <tlm_utils/simple_initiator_socket.h>

#include "../tests/check.h"

namespace {

using sc_core::sc_time;

constexpr std::size_t memory_size = std::size_t{1} << 14;
constexpr unsigned transfers = 1 << 14;
constexpr int rounds = 60;

struct traffic {
    const char *name;
    unsigned size;
    /// The direction changes after this many transfers.
    unsigned run;
};

constexpr traffic kinds[] = {
    {"64 bytes, in turn", 64, 1},
    {"4 bytes, in runs", 4, 256},
    {"4 bytes, in turn", 4, 1},
    {"1 byte, in turn", 1, 1},
};

double thread_nanoseconds() {
    timespec now{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return 1e9 * double(now.tv_sec) + double(now.tv_nsec);
}

/// An initiator and a memory of random bytes, to be bound through whatever is measured.
class ends : public sc_core::sc_module {
public:
    tlm_utils::simple_initiator_socket<ends> out{"out"};
    tlm_utils::passthrough_target_socket<ends> in{"in"};
    /// The least nanoseconds a transfer so far, for each kind of traffic.
    std::vector<double> best = std::vector<double>(std::size(kinds), 1e9);

    explicit ends(const sc_core::sc_module_name &name) : sc_module(name) {
        std::generate(memory_.begin(), memory_.end(), std::mt19937(1));
        source_ = memory_;
        in.register_b_transport(this, &ends::serve);
    }

    void time_round() {
        for (std::size_t kind = 0; kind < best.size(); ++kind) {
            const double start = thread_nanoseconds();
            send(kinds[kind]);
            best[kind] = std::min(best[kind], (thread_nanoseconds() - start) / transfers);
        }
        CHECK(memory_ == source_);
    }

private:
    void send(const traffic &traffic) {
        tlm::tlm_generic_payload payload;
        payload.set_data_length(traffic.size);
        payload.set_streaming_width(traffic.size);
        sc_time delay;
        for (unsigned i = 0; i < transfers; ++i) {
            const std::size_t address = std::size_t{i} * traffic.size % memory_size;
            payload.set_command((i & traffic.run) != 0 ? tlm::TLM_WRITE_COMMAND
                                                       : tlm::TLM_READ_COMMAND);
            payload.set_address(address);
            payload.set_data_ptr(&source_[address]);
            out->b_transport(payload, delay);
        }
    }

    void serve(tlm::tlm_generic_payload &payload, sc_time &) {
        unsigned char *stored = &memory_[payload.get_address()], *data = payload.get_data_ptr();
        std::memcpy(payload.is_write() ? stored : data, payload.is_write() ? data : stored,
                    payload.get_data_length());
        payload.set_response_status(tlm::TLM_OK_RESPONSE);
    }

    std::vector<unsigned char> memory_ = std::vector<unsigned char>(memory_size), source_;
};

struct pass_through : sc_core::sc_module {
    tlm_utils::passthrough_target_socket<pass_through> target_socket{"target_socket"};
    tlm_utils::simple_initiator_socket<pass_through> initiator_socket{"initiator_socket"};

    explicit pass_through(const sc_core::sc_module_name &name) : sc_module(name) {
        target_socket.register_b_transport(this, &pass_through::forward);
    }

    void forward(tlm::tlm_generic_payload &payload, sc_time &delay) {
        initiator_socket->b_transport(payload, delay);
    }
};

template <typename Middle>
void bind_through(ends &ends, Middle &middle) {
    ends.out.bind(middle.target_socket);
    middle.initiator_socket.bind(ends.in);
}

void print_row(const std::string &name, const ends &measured, const ends *less) {
    std::printf("%-44s", name.c_str());
    for (std::size_t kind = 0; kind < measured.best.size(); ++kind) {
        std::printf(" %18.1f", measured.best[kind] - (less != nullptr ? less->best[kind] : 0));
    }
    std::printf("\n");
}

} // namespace

int sc_main(int argc, char *argv[]) {
    std::vector<std::string> schemes = {"raw", "bus-invert:bits=8", "optimal:bits=8,toggles=6",
                                        "limited-weight:bits=8,wires=9,map=delta",
                                        "optimal:bits=32,wires=40"};
    if (argc > 1) {
        schemes.assign(argv + 1, argv + argc);
    }
    ends direct("direct"), passed("passed");
    pass_through bare("bare");
    direct.out.bind(direct.in);
    bind_through(passed, bare);
    std::deque<ends> linked;
    std::deque<lpbus::tlm_link<32>> links;
    for (const std::string &scheme : schemes) {
        linked.emplace_back(sc_core::sc_gen_unique_name("ends"));
        lpbus::link_config config;
        config.schemes = {scheme};
        config.threads = 1;
        links.emplace_back(sc_core::sc_gen_unique_name("link"), config);
        bind_through(linked.back(), links.back());
    }
    sc_core::sc_start(sc_core::SC_ZERO_TIME);

    double beats = 0;
    for (int round = 0; round < rounds; ++round) {
        direct.time_round();
        passed.time_round();
        std::for_each(linked.begin(), linked.end(), [](ends &each) { each.time_round(); });
        for (const traffic &kind : kinds) {
            beats += transfers * std::max(kind.size / 4, 1U);
        }
    }

    std::printf("Nanoseconds a transfer on a 32-bit bus: thread time, best of %d rounds.\n%-44s",
                rounds, "Reads and writes of");
    for (const traffic &kind : kinds) {
        std::printf(" %18s", kind.name);
    }
    std::printf("\n");
    print_row("sockets bound directly", direct, nullptr);
    print_row("a pass-through adds", passed, &direct);
    std::printf("a link adds to that, with\n");
    for (std::size_t i = 0; i < schemes.size(); ++i) {
        CHECK_EQUAL(test::json(links[i].report_json()).number("beats"), beats);
        print_row("  " + schemes[i], linked[i], &passed);
    }
    return 0;
}
