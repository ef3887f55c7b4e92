// The hardware of the demo: a processor and a DMA engine share a link to an off-chip memory.

#ifndef LPBUS_DEMO_PLATFORM_H
#define LPBUS_DEMO_PLATFORM_H

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <vector>

#include <lpbus/tlm_link.h>
#include <tlm_utils/passthrough_target_socket.h>
#include <tlm_utils/simple_initiator_socket.h>

namespace demo {

using sc_core::sc_time;

class memory : public sc_core::sc_module {
public:
    static constexpr std::size_t size = std::size_t{2} << 20;
    tlm_utils::passthrough_target_socket<memory> socket{"socket"};
    /// The workloads put their inputs here and check their results here, unseen by the link.
    std::vector<std::uint8_t> bytes = std::vector<std::uint8_t>(size);

    explicit memory(const sc_core::sc_module_name &name) : sc_module(name) {
        socket.register_b_transport(this, &memory::access);
        socket.register_transport_dbg(this, &memory::move); // a link's cache reads its fills here
    }

private:
    void access(tlm::tlm_generic_payload &payload, sc_time &delay) {
        payload.set_response_status(move(payload) > 0 ? tlm::TLM_OK_RESPONSE
                                                      : tlm::TLM_ADDRESS_ERROR_RESPONSE);
        delay += access_time_;
    }

    /// Returns the number of bytes moved.
    unsigned move(tlm::tlm_generic_payload &payload) {
        const unsigned length = payload.get_data_length();
        if (payload.get_address() + length > size) {
            return 0;
        }
        std::uint8_t *stored = &bytes[payload.get_address()];
        if (payload.is_write()) {
            std::memcpy(stored, payload.get_data_ptr(), length);
        } else {
            std::memcpy(payload.get_data_ptr(), stored, length);
        }
        return length;
    }

    sc_time access_time_{10, sc_core::SC_NS};
};

/// Joins the processor and the DMA engine to one socket.
class router : public sc_core::sc_module {
public:
    tlm_utils::passthrough_target_socket<router> from_cpu{"from_cpu"}, from_dma{"from_dma"};
    tlm_utils::simple_initiator_socket<router> out{"out"};

    explicit router(const sc_core::sc_module_name &name) : sc_module(name) {
        from_cpu.register_b_transport(this, &router::forward);
        from_dma.register_b_transport(this, &router::forward);
    }

private:
    void forward(tlm::tlm_generic_payload &payload, sc_time &delay) {
        out->b_transport(payload, delay);
    }
};

/// Runs ahead of simulated time until it is told to catch up.
class initiator : public sc_core::sc_module {
public:
    tlm_utils::simple_initiator_socket<initiator> socket{"socket"};

    explicit initiator(const sc_core::sc_module_name &name) : sc_module(name) {}

    void catch_up() {
        sc_core::wait(ahead_);
        ahead_ = sc_core::SC_ZERO_TIME;
    }

protected:
    void access(tlm::tlm_command command, std::size_t address, void *data, std::size_t length) {
        payload_.set_command(command);
        payload_.set_address(address);
        payload_.set_data_ptr(static_cast<unsigned char *>(data));
        payload_.set_data_length(static_cast<unsigned>(length));
        payload_.set_streaming_width(static_cast<unsigned>(length));
        payload_.set_response_status(tlm::TLM_INCOMPLETE_RESPONSE);
        socket->b_transport(payload_, ahead_);
        if (!payload_.is_response_ok()) {
            throw std::runtime_error(name() + (": " + payload_.get_response_string()));
        }
    }

private:
    tlm::tlm_generic_payload payload_;
    sc_time ahead_;
};

/// Every load and store of the processor reaches the link.
class processor : public initiator {
public:
    using initiator::initiator;

    template <typename Number>
    Number load(std::size_t address) {
        Number number = 0;
        access(tlm::TLM_READ_COMMAND, address, &number, sizeof number);
        return number;
    }

    template <typename Number>
    void store(std::size_t address, Number number) {
        access(tlm::TLM_WRITE_COMMAND, address, &number, sizeof number);
    }
};

class dma_engine : public initiator {
public:
    using initiator::initiator;

    void copy(std::size_t from, std::size_t to, std::size_t size) {
        std::uint8_t burst[64];
        for (std::size_t done = 0; done < size; done += sizeof burst) {
            const std::size_t length = std::min(sizeof burst, size - done);
            access(tlm::TLM_READ_COMMAND, from + done, burst, length);
            access(tlm::TLM_WRITE_COMMAND, to + done, burst, length);
        }
        catch_up();
    }
};

struct platform {
    processor cpu{"cpu"};
    dma_engine dma{"dma"};
    router interconnect{"interconnect"};
    lpbus::tlm_link<32> link;
    memory ram{"ram"};

    explicit platform(const lpbus::link_config &config) : link("link", config) {
        cpu.socket.bind(interconnect.from_cpu);
        dma.socket.bind(interconnect.from_dma);
        interconnect.out.bind(link.target_socket);
        link.initiator_socket.bind(ram.socket);
    }
};

} // namespace demo

#endif
