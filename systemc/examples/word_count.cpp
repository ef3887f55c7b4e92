// A small platform with a link: a processor with a cache copies a text to a quad SPI PSRAM, and
// counts its words there.
// Usage: word_count TEXT RECORDING

#include <cstring>
#include <fstream>
#include <iostream>
#include <iterator>

#include <lpbus/tlm_link.h>
#include <tlm_utils/simple_initiator_socket.h>
#include <tlm_utils/simple_target_socket.h>

namespace {

constexpr std::uint64_t counters = 0x8000, memory_size = 0x10000;

lpbus::link_config link_config(const std::string &recording) {
    lpbus::link_config config;
    config.bus = "qspi";
    config.cache = "size=1KiB,line=32,ways=2";
    config.beat_time = sc_core::sc_time(20, sc_core::SC_NS);
    config.recording_file = recording;
    return config;
}

class platform : public sc_core::sc_module {
public:
    platform(const sc_core::sc_module_name &name, const std::string &recording)
        : sc_module(name), link_("link", link_config(recording)) {
        cpu_.bind(link_.target_socket);
        link_.initiator_socket.bind(psram_);
        psram_.register_b_transport(this, &platform::serve);
        psram_.register_transport_dbg(this, &platform::move); // the cache reads its fills here
    }

    /// Returns the number of words.
    unsigned run(std::string text) {
        text.resize(std::min<std::size_t>(text.size(), counters));
        access(tlm::TLM_WRITE_COMMAND, 0, text.data(), text.size());
        unsigned words = 0;
        std::uint32_t hash = 0;
        for (std::uint64_t address = 0; address < text.size(); ++address) {
            unsigned char letter = 0;
            access(tlm::TLM_READ_COMMAND, address, &letter, 1);
            if (std::isalpha(letter) != 0) {
                hash = hash * 31 + letter;
            } else if (hash != 0) {
                count(counters + std::uint64_t{4} * (hash % 1024));
                hash = 0;
                ++words;
            }
        }
        link_.finish();
        return words;
    }

private:
    void count(std::uint64_t address) {
        std::uint32_t seen = 0;
        access(tlm::TLM_READ_COMMAND, address, &seen, sizeof seen);
        ++seen;
        access(tlm::TLM_WRITE_COMMAND, address, &seen, sizeof seen);
    }

    void access(tlm::tlm_command command, std::uint64_t address, void *data, std::size_t size) {
        tlm::tlm_generic_payload payload;
        payload.set_command(command);
        payload.set_address(address);
        payload.set_data_ptr(static_cast<unsigned char *>(data));
        payload.set_data_length(static_cast<unsigned>(size));
        payload.set_streaming_width(static_cast<unsigned>(size));
        cpu_->b_transport(payload, delay_);
        delay_ += sc_core::sc_time(10, sc_core::SC_NS); // the processor's own work
    }

    void serve(tlm::tlm_generic_payload &payload, sc_core::sc_time &) {
        move(payload);
        payload.set_response_status(tlm::TLM_OK_RESPONSE);
    }

    unsigned move(tlm::tlm_generic_payload &payload) {
        unsigned char *cells = &bytes_.at(payload.get_address());
        if (payload.is_write()) {
            std::memcpy(cells, payload.get_data_ptr(), payload.get_data_length());
        } else {
            std::memcpy(payload.get_data_ptr(), cells, payload.get_data_length());
        }
        return payload.get_data_length();
    }

    tlm_utils::simple_initiator_socket<platform> cpu_{"cpu"};
    tlm_utils::simple_target_socket<platform> psram_{"psram"};
    lpbus::tlm_link<32> link_;
    std::vector<unsigned char> bytes_ = std::vector<unsigned char>(memory_size);
    sc_core::sc_time delay_;
};

} // namespace

int sc_main(int argc, char *argv[]) {
    std::ifstream file(argc == 3 ? argv[1] : "");
    const std::string text(std::istreambuf_iterator<char>(file), {});
    if (text.empty()) {
        std::cerr << "usage: word_count TEXT RECORDING\n";
        return 2;
    }
    platform top("top", argv[2]);
    sc_core::sc_start(sc_core::SC_ZERO_TIME);
    std::cout << top.run(text) << " words\n";
    return 0;
}
