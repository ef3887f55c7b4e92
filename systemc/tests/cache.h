// The cache before the bus, against a model of lists that shares no code with it, and `stored`.

#ifndef LPBUS_TESTS_CACHE_H
#define LPBUS_TESTS_CACHE_H

#include <list>
#include <random>

#include "model.h"
#include "rig.h"

namespace test {

/// Calls `use` with the place in the data, and the address, of each byte that an access enables.
template <typename Use>
void each_byte(const payload &payload, Use use) {
    const unsigned length = payload.get_data_length(), enables = payload.get_byte_enable_length();
    for (unsigned at = 0; at < length; ++at) {
        if (enables == 0 || payload.get_byte_enable_ptr()[at % enables] != 0) {
            use(at, payload.get_address() + at % payload.get_streaming_width());
        }
    }
}

/// A memory that takes 7 ns, and ends each debug read after 12 bytes, as an interconnect may.
class memory_rig : public rig {
public:
    std::uint64_t debug_end = sizeof memory;
    bool debug_throws = false;

    memory_rig(const sc_core::sc_module_name &name, const lpbus::link_config &config)
        : rig(name, config) {
        for (std::size_t at = 0; at < sizeof memory; ++at) {
            memory[at] = static_cast<unsigned char>(at + at * at / 2048);
        }
    }

    void b_transport(payload &payload, sc_time &delay) override {
        delay += ns(7);
        if (payload.get_address() >= sizeof memory) {
            return payload.set_response_status(tlm::TLM_ADDRESS_ERROR_RESPONSE);
        }
        each_byte(payload, [&](unsigned at, std::uint64_t address) {
            unsigned char &data = payload.get_data_ptr()[at], &cell = memory[address];
            payload.is_write() ? cell = data : data = cell;
        });
        payload.set_response_status(tlm::TLM_OK_RESPONSE);
    }

    unsigned transport_dbg(payload &payload) override {
        if (debug_throws) {
            throw std::out_of_range("the target's own");
        }
        const std::uint64_t start = payload.get_address();
        unsigned got = 0;
        for (; got < std::min(payload.get_data_length(), 12U) && start + got < debug_end; ++got) {
            payload.get_data_ptr()[got] = memory[start + got];
        }
        payload.set_address(0);
        return got;
    }

    /// Returns the delay.
    sc_time send(bool write, std::uint64_t address, void *data, unsigned size) {
        payload payload;
        sc_time delay;
        fill(payload, write, address, data, size);
        out->b_transport(payload, delay);
        return delay;
    }

    void read_words(unsigned count) {
        for (std::uint32_t word = 0, at = 0; at < count; ++at) {
            send(false, std::uint64_t{4} * at % sizeof memory, &word, sizeof word);
        }
    }
};

/// It keeps no lines, only the bytes that the program sees, and the order of each set's line
/// numbers.
struct cache_model {
    unsigned line, ways, sets;
    std::vector<unsigned char> bytes;
    std::map<std::uint64_t, std::list<std::uint64_t>> newest_first = {};
    std::map<std::uint64_t, bool> dirty = {};
    unsigned hits = 0, misses = 0, write_backs = 0;
    std::string recording = {};

    void access(const payload &payload, std::uint64_t ps) {
        std::pair<unsigned, std::uint64_t> last = {~0U, 0};
        each_byte(payload, [&](unsigned at, std::uint64_t address) {
            const std::pair now = {at / payload.get_streaming_width(), address / line};
            if (std::exchange(last, now) != now) {
                look_up(address / line, ps);
            }
            if (payload.is_write()) {
                bytes[address] = payload.get_data_ptr()[at];
                dirty[address / line] = true;
            } else {
                CHECK(payload.get_data_ptr()[at] == bytes[address]);
            }
        });
    }

    void look_up(std::uint64_t number, std::uint64_t ps) {
        std::list<std::uint64_t> &set = newest_first[number % sets];
        const bool is_hit = std::count(set.begin(), set.end(), number) == 1;
        set.remove(number);
        set.push_front(number);
        if (set.size() > ways) {
            if (dirty.erase(set.back()) == 1) {
                ++write_backs;
                record('w', set.back(), ps);
            }
            set.pop_back();
        }
        ++(is_hit ? hits : misses);
        if (!is_hit) {
            record('r', number, ps);
        }
    }

    void record(char kind, std::uint64_t number, std::uint64_t ps) {
        std::ostringstream text;
        text << kind << ' ' << ps << " 0 " << std::hex << number * line << " 0 "
             << std::setfill('0');
        for (unsigned at = 0; at < line; ++at) {
            text << std::setw(2) << unsigned{bytes[number * line + at]};
        }
        recording += text.str() + '\n';
    }
};

inline void send_random_accesses(memory_rig &soc, cache_model &model) {
    std::mt19937 rng(model.line);
    const auto below = [&](unsigned end) { return static_cast<unsigned>(rng() % end); };
    for (unsigned turn = 0; turn < 1500; ++turn) {
        std::vector<unsigned char> data(1 + below(below(8) == 0 ? 300 : 8)),
            enables(below(2) == 0 ? 0 : below(40));
        std::generate(data.begin(), data.end(), [&] { return below(256); });
        std::generate(enables.begin(), enables.end(), [&] { return below(3) == 0 ? 0xff : 0; });
        payload payload;
        const auto size = static_cast<unsigned>(data.size());
        fill(payload, below(3) == 0, below(below(4) == 0 ? 3700 : 200), data.data(), size);
        payload.set_streaming_width(below(4) == 0 ? 1 + below(std::min(size, 48U)) : size);
        payload.set_byte_enable_ptr(enables.empty() ? nullptr : enables.data());
        payload.set_byte_enable_length(static_cast<unsigned>(enables.size()));
        const sc_time start = ns(1e4 * turn);
        sc_time delay = start;
        tlm::tlm_phase phase = tlm::BEGIN_REQ;
        if (below(2) == 0) {
            soc.out->b_transport(payload, delay);
        } else {
            soc.out->nb_transport_fw(payload, phase, delay);
        }
        CHECK_EQUAL(delay, start + ns(7));
        model.access(payload, (payload.is_write() ? start : delay).value());
    }
}

inline void the_cache_matches_the_model() {
    const std::pair<const char *, cache_model> shapes[] = {
        {"size=1KiB", {32, 4, 8, {}}},
        {"Ways = 1, LINE=16, size=64 B", {16, 1, 4, {}}},
        {"size=384,line=64,ways=2", {64, 2, 3, {}}},
        {"size=128,line=4,ways=32", {4, 32, 1, {}}},
    };
    std::list<memory_rig> socs;
    for (const auto &[text, model] : shapes) {
        lpbus::link_config config = raw_only();
        config.cache = text;
        config.recording_file = "cache" + std::to_string(model.line);
        socs.emplace_back(config.recording_file.c_str(), config);
    }
    elaborate();
    auto soc = socs.begin();
    for (auto [text, model] : shapes) {
        model.bytes.assign(std::begin(soc->memory), std::end(soc->memory));
        send_random_accesses(*soc, model);
        soc->link.finish();
        CHECK(std::equal(model.bytes.begin(), model.bytes.end(), soc->memory));
        const unsigned lines = model.misses + model.write_backs;
        CHECK(model.hits > 100 && model.write_backs > 100);
        CHECK_SAME_TEXT(recorded_traffic("cache" + std::to_string(model.line)),
                        model.recording + "end " + std::to_string(lines) + '\n');
        const json report(soc->link.report_json()), cache = report.after("cache");
        CHECK_EQUAL(report.number("beats"), lines * model.line / 4);
        CHECK_EQUAL(cache.number("hits"), model.hits);
        CHECK_EQUAL(cache.number("misses"), model.misses);
        CHECK_EQUAL(cache.number("hit_rate"), 1.0 * model.hits / (model.hits + model.misses));
        CHECK_EQUAL(cache.number("write_backs"), model.write_backs);
        CHECK_EQUAL(cache.number("dirty_lines"), model.dirty.size());
        CHECK_CONTAINS(soc++->link.report_json(), "\"complete\":true");
    }
}

inline lpbus::link_config cached(const char *cache = "size=1KiB") {
    lpbus::link_config config = raw_only();
    config.cache = cache;
    return config;
}

inline void only_a_miss_takes_the_time_of_beats() {
    lpbus::link_config config = cached("size=32,ways=1");
    config.beat_time = ns(10);
    config.latency = ns(1);
    memory_rig soc("soc", config);
    elaborate();
    std::uint32_t word = 0;
    CHECK_EQUAL(soc.send(false, 4, &word, 4), ns(7 + 81));
    CHECK_EQUAL(soc.send(true, 8, &word, 4), ns(7));
    CHECK_EQUAL(soc.send(true, 32, &word, 4), ns(7 + 161));
    CHECK_EQUAL(soc.send(false, 5000, &word, 4), ns(7));
    CHECK_CONTAINS(soc.link.report_brief(), "Cache: hit rate 33");
    CHECK_CONTAINS(soc.link.report_table(),
                   "fills 2, write-backs 1, lines left dirty and not metered 1.");
}

inline void a_cache_needs_debug_transport() {
    memory_rig read("read", cached()), written("written", cached()), cut("cut", cached());
    memory_rig thrower("thrower", cached());
    elaborate();
    read.debug_end = written.debug_end = 0;
    CHECK_CONTAINS(error_of([&] { read.read_words(1); }),
                   "read.link: cache: a debug read at 0x0 gave no bytes");
    CHECK_CONTAINS(error_of([&] { written.write(0x4c, 1); }), "at 0x40 gave no bytes");
    CHECK_CONTAINS(written.link.report_json(), "\"complete\":false");

    // Neither a memory that ends within a line nor a write to nowhere shows that it is missing.
    cut.debug_end = 20;
    cut.write(5000, 1);
    cut.read_words(5);
    CHECK_CONTAINS(cut.link.report_json(), "the cache took zeros");

    thrower.debug_throws = true;
    try {
        thrower.read_words(1);
        CHECK(false);
    } catch (const std::out_of_range &error) {
        CHECK_EQUAL(std::string(error.what()), "the target's own");
    }
}

inline void a_bad_cache_names_its_fault() {
    const std::pair<const char *, const char *> cases[] = {
        {"8KiB", "\"8KiB\" is not of the form"},
        {"size=8KiB,sets=2", "\"sets\" is not size, line or ways"},
        {"size=1.5KiB", "\"1.5KiB\" is not a whole number"},
        {"line=32", "a cache needs a size"},
        {"size=100", "a multiple of line times ways"},
        {"size=99999999999999MiB", "up to 64 MiB"},
        {"size=96,line=24", "a power of two"},
        {"size=1KiB,ways=0", "1 to 1024 ways"},
    };
    for (const auto &[text, fault] : cases) {
        const lpbus::link_config config = cached(text);
        const std::string error = error_of([&] { const lpbus::tlm_link<32> link("link", config); });
        CHECK_CONTAINS(error, "link: cache: ");
        CHECK_CONTAINS(error, fault);
    }
}

inline void stored_takes_lines_from_a_cache_or_a_burst_and_refuses_words() {
    lpbus::link_config config;
    config.bus = "qspi";
    config.schemes = {"raw", "stored:bits=8,lanes=2,width=4,line=32,map=delta,stride=1"};
    memory_rig words("words", config), bursts("bursts", config);
    config.cache = "size=1KiB";
    lpbus::link_config unnamed = config;
    unnamed.schemes.clear();
    memory_rig by_default("by_default", unnamed);
    // `make test-systemc` replays the one, and compares it with the other.
    config.recording_file = "cached.rec";
    config.json_file = "cached.json";
    memory_rig behind_cache("behind_cache", config);
    config.width = 32;
    CHECK_CONTAINS(error_of([&] { const lpbus::tlm_link<32> link("link", config); }),
                   "width: \"qspi\" cannot have 32 data wires; with 0 it has 4");
    elaborate();
    words.read_words(1024);
    behind_cache.read_words(1024);
    by_default.read_words(64);
    CHECK_CONTAINS(by_default.link.report_json(),
                   "stored:bits=8,lanes=1,width=4,line=32,map=delta");
    for (unsigned char line[32], number = 0; number < 128; ++number) {
        bursts.send(false, number * sizeof line, line, sizeof line);
    }
    CHECK_CONTAINS(words.link.report_json(), "\"storable\":false");
    CHECK_CONTAINS(words.link.report_json(), "Put a cache with such lines before the memory");

    behind_cache.link.finish();
    const std::string report = behind_cache.link.report_json();
    const auto before_cache = [](const std::string &text) {
        return text.substr(0, text.find(",\"cache\""));
    };
    CHECK_EQUAL(before_cache(report) + '}',
                bursts.link.report_json().substr(0, before_cache(report).size() + 1));
    CHECK_CONTAINS(report, "\"warnings\":[]");
    const json raw = json(report).after("scheme");
    CHECK_EQUAL(json(report).number("width"), 4);
    CHECK_EQUAL(json(report).number("command_beats"), 128 * 20);
    CHECK(raw.after("scheme").number("total_toggles") < raw.number("total_toggles"));
}

} // namespace test

#endif
