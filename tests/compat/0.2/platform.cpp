// A SystemC platform written against release 0.2. It uses the C++ port too.

#include <lpbus.hpp>
#include <lpbus/pins.h>
#include <lpbus/tlm_link.h>
#include <tlm_utils/simple_initiator_socket.h>
#include <tlm_utils/simple_target_socket.h>

struct platform : sc_core::sc_module {
    tlm_utils::simple_initiator_socket<platform> cpu{"cpu"};
    tlm_utils::simple_target_socket<platform> memory{"memory"};
    lpbus::tlm_link<32> link{"link", config()};

    static lpbus::link_config config() {
        lpbus::link_config config;
        config.schemes = {"raw"};
        config.width = 4;
        config.msb_first = true;
        config.address_bits = 8;
        config.address_scheme = "gray";
        config.address_per_beat = false;
        config.recording_version = 0;
        config.codec = "logic";
        config.far_end = "memory";
        return config;
    }

    explicit platform(const sc_core::sc_module_name &name) : sc_module(name) {
        cpu.bind(link.target_socket);
        link.initiator_socket.bind(memory);
        memory.register_b_transport(this, &platform::accept);
    }

    void accept(tlm::tlm_generic_payload &payload, sc_core::sc_time &) {
        payload.set_response_status(tlm::TLM_OK_RESPONSE);
    }

    void write(unsigned char byte) {
        tlm::tlm_generic_payload payload;
        payload.set_write();
        payload.set_data_ptr(&byte);
        payload.set_data_length(1);
        sc_core::sc_time delay;
        cpu->b_transport(payload, delay);
    }
};

int sc_main(int, char **) {
    const char *scheme = "optimal:bits=8,toggles=6";
    platform top{"top"};
    sc_core::sc_signal<bool> clk, low, send, error;
    sc_core::sc_signal<sc_dt::sc_bv<1>> enables;
    sc_core::sc_signal<sc_dt::sc_bv<8>> data_in, data_out;
    sc_core::sc_signal<sc_dt::sc_bv<12>> wires;
    lpbus::pin_port<8, 12, 1> pins{"pins", scheme};
    pins.clk(clk);
    pins.rst(low);
    pins.restart(low);
    pins.send(send);
    pins.receive(low);
    pins.enables(enables);
    pins.data_in(data_in);
    pins.wires_in(wires);
    pins.wires_out(wires);
    pins.data_out(data_out);
    pins.error(error);

    send.write(true);
    enables.write(1);
    data_in.write(0xff);
    sc_core::sc_start(1, sc_core::SC_NS);
    clk.write(true);
    sc_core::sc_start(1, sc_core::SC_NS);
    const std::uint16_t words[] = {static_cast<std::uint16_t>(wires.read().to_uint())};
    std::uint8_t values[1] = {};
    lpbus::port port = lpbus::port::create(scheme).or_throw();
    const bool arrived = port.restart() && port.receive(words, values) && values[0] == 0xff;

    top.write(0xf0);
    const std::string json = top.link.report_json();
    const bool reported = json.find("\"total_toggles\":8") != std::string::npos &&
                          json.find("gray:bits=8") != std::string::npos &&
                          !top.link.report_brief().empty();
    return arrived && reported ? 0 : 1;
}
