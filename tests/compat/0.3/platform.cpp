// A SystemC platform written against release 0.3, with a cache and a serial memory.

#include <algorithm>

#include <lpbus/tlm_link.h>
#include <tlm_utils/simple_initiator_socket.h>
#include <tlm_utils/simple_target_socket.h>

struct platform : sc_core::sc_module {
    tlm_utils::simple_initiator_socket<platform> cpu{"cpu"};
    tlm_utils::simple_target_socket<platform> memory{"memory"};
    lpbus::tlm_link<32> link{"link", config()};

    static lpbus::link_config config() {
        lpbus::link_config config;
        config.schemes = {"stored:bits=4,lanes=8,width=4,line=32"};
        config.bus = "qspi";
        config.cache = "size=1KiB,line=32,ways=2";
        config.codec = "fpga";
        return config;
    }

    explicit platform(const sc_core::sc_module_name &name) : sc_module(name) {
        cpu.bind(link.target_socket);
        link.initiator_socket.bind(memory);
        memory.register_b_transport(this, &platform::serve);
        memory.register_transport_dbg(this, &platform::peek);
    }

    unsigned peek(tlm::tlm_generic_payload &payload) {
        std::fill_n(payload.get_data_ptr(), payload.get_data_length(), 0x0f);
        return payload.get_data_length();
    }

    void serve(tlm::tlm_generic_payload &payload, sc_core::sc_time &) {
        peek(payload);
        payload.set_response_status(tlm::TLM_OK_RESPONSE);
    }

    void read(sc_dt::uint64 address) {
        unsigned char word[4];
        tlm::tlm_generic_payload payload;
        payload.set_read();
        payload.set_address(address);
        payload.set_data_ptr(word);
        payload.set_data_length(sizeof word);
        sc_core::sc_time delay;
        cpu->b_transport(payload, delay);
    }
};

int sc_main(int, char **) {
    platform top{"top"};
    sc_core::sc_start(1, sc_core::SC_NS);
    for (sc_dt::uint64 address = 0; address < 16; address += 4) top.read(address);
    const std::string json = top.link.report_json();
    for (const char *part : {"\"beats\":64", "\"command_beats\":20", "\"hit_rate\":0.75", "\"storable\":true"})
        if (json.find(part) == std::string::npos) return 1;
    return 0;
}
