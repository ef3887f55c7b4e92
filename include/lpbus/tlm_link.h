// A TLM-2.0 interconnect that measures what bus codes would do to the traffic through it.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
//     lpbus::tlm_link<32> link{"link", {"raw", "optimal:bits=8,toggles=6"}};
//     cpu.socket.bind(link.target_socket);
//     link.initiator_socket.bind(memory.socket);
//     sc_core::sc_start();
//     std::cout << link.report_table();

#ifndef LPBUS_TLM_LINK_H
#define LPBUS_TLM_LINK_H

#include <initializer_list>

#include <lpbus/detail/off_chip_bus.h>
#include <lpbus/link_config.h>

namespace lpbus {

/// Forwards every call of the base protocol. Each beat of data is also encoded, metered, decoded
/// and checked under every scheme. Of a payload it changes only the DMI hint.
///
/// Errors go to sc_report with the message type "lpbus".
template <unsigned int BUSWIDTH = 32, typename TYPES = tlm::tlm_base_protocol_types>
class tlm_link : public sc_core::sc_module,
                 public tlm::tlm_fw_transport_if<TYPES>,
                 public tlm::tlm_bw_transport_if<TYPES> {
public:
    tlm::tlm_target_socket<BUSWIDTH, TYPES> target_socket;
    tlm::tlm_initiator_socket<BUSWIDTH, TYPES> initiator_socket;

    explicit tlm_link(const sc_core::sc_module_name &name, const link_config &config = {})
        : sc_module(name), target_socket("target_socket"), initiator_socket("initiator_socket"),
          bus_(this->name(), config, BUSWIDTH,
               [this](std::uint64_t address, unsigned char *bytes, unsigned size) {
                   return debug_read(address, bytes, size);
               }),
          dmi_allowed_(config.allow_dmi) {
        target_socket.bind(*this);
        initiator_socket.bind(*this);
    }

    tlm_link(const sc_core::sc_module_name &name, const std::vector<std::string> &schemes)
        : tlm_link(name, config_with(schemes)) {}

    tlm_link(const sc_core::sc_module_name &name, std::initializer_list<std::string> schemes)
        : tlm_link(name, config_with(schemes)) {}

    /// Counts the beats from here on under `name` too. Wires and state carry on, and a name that
    /// comes again adds to its earlier counts.
    void phase(const std::string &name) { bus_.phase(name); }

    /// Allows DMI, or refuses it and invalidates earlier grants. Traffic by DMI is not metered, so
    /// any grant marks the report as incomplete.
    void allow_dmi(bool allowed) {
        dmi_allowed_ = allowed;
        if (!allowed && dmi_granted_) {
            dmi_granted_ = false;
            target_socket->invalidate_direct_mem_ptr(bus_.first_address(), bus_.last_address());
        }
    }

    /// The results so far, as `lpbus compare` prints them. More traffic may follow.
    std::string report_table() const { return bus_.report(LPBUS_TABLE); }
    std::string report_json() const { return bus_.report(LPBUS_JSON); }
    std::string report_csv() const { return bus_.report(LPBUS_CSV); }
    /// One table of the whole interface's power, and the verdict.
    std::string report_brief() const { return bus_.report(LPBUS_BRIEF); }

    /// Completes and closes the files; later beats are only counted. Without this call, that
    /// happens at sc_stop(), when the link is destroyed or when the program exits.
    void finish() { bus_.finish(); }

    const char *kind() const override { return "lpbus::tlm_link"; }

protected:
    void end_of_elaboration() override { bus_.end_elaboration(); }
    void end_of_simulation() override { finish(); }

private:
    using payload_type = typename TYPES::tlm_payload_type;
    using phase_type = typename TYPES::tlm_phase_type;

    /// A non-blocking transaction on the bus that awaits its response. The address is kept because
    /// an interconnect further on may change it.
    struct request {
        const payload_type *payload;
        std::uint64_t address;
        bool is_read;
    };

    static link_config config_with(const std::vector<std::string> &schemes) {
        link_config config;
        config.schemes = schemes;
        return config;
    }

    void b_transport(payload_type &payload, sc_core::sc_time &delay) override {
        const std::uint64_t address = payload.get_address();
        const bool on_bus = bus_.takes(payload);
        if (on_bus) {
            carry_request(payload, delay);
        }
        initiator_socket->b_transport(payload, delay);
        if (on_bus) {
            carry_response(payload, address, delay);
        }
    }

    tlm::tlm_sync_enum nb_transport_fw(payload_type &payload, phase_type &phase,
                                       sc_core::sc_time &delay) override {
        const sc_core::sc_time given = delay;
        const bool is_ending = phase == tlm::END_RESP;
        has_seen_request_ = has_seen_request_ || phase == tlm::BEGIN_REQ;
        if (phase == tlm::BEGIN_REQ || is_ending) {
            give_up(payload);
        }
        if (phase == tlm::BEGIN_REQ && bus_.takes(payload)) {
            requests_.push_back({&payload, payload.get_address(), payload.is_read()});
            carry_request(payload, delay);
        }
        const tlm::tlm_sync_enum status = initiator_socket->nb_transport_fw(payload, phase, delay);
        if (status == tlm::TLM_ACCEPTED) {
            // The base protocol lets no callee that accepts change the delay.
            delay = given;
        } else if (!is_ending && (status == tlm::TLM_COMPLETED || phase == tlm::BEGIN_RESP ||
                                  phase == tlm::END_RESP)) {
            respond(payload, delay);
        }
        return status;
    }

    tlm::tlm_sync_enum nb_transport_bw(payload_type &payload, phase_type &phase,
                                       sc_core::sc_time &delay) override {
        const sc_core::sc_time given = delay;
        const bool is_response = phase == tlm::BEGIN_RESP, is_early = phase == tlm::END_REQ;
        if (is_response) {
            respond(payload, delay);
        }
        const tlm::tlm_sync_enum status = target_socket->nb_transport_bw(payload, phase, delay);
        if (status == tlm::TLM_ACCEPTED) {
            delay = given;
        } else if (status == tlm::TLM_COMPLETED && is_early) {
            forget(payload);
        } else if (status == tlm::TLM_COMPLETED) {
            give_up(payload);
        }
        return status;
    }

    unsigned int transport_dbg(payload_type &payload) override {
        const bool on_bus = bus_.holds(payload.get_address());
        const unsigned int bytes = initiator_socket->transport_dbg(payload);
        if (on_bus) {
            hide_dmi_hint(payload);
        }
        return bytes;
    }

    bool get_direct_mem_ptr(payload_type &payload, tlm::tlm_dmi &dmi) override {
        const std::uint64_t address = payload.get_address();
        if (bus_.holds(address) && !dmi_allowed_) {
            dmi.init();
            dmi.allow_read_write();
            dmi.set_start_address(bus_.first_address());
            dmi.set_end_address(bus_.last_address());
            return false;
        }
        const bool granted = initiator_socket->get_direct_mem_ptr(payload, dmi);
        if (!bus_.holds(address)) {
            keep_off_bus(address, dmi);
        } else if (granted) {
            dmi_granted_ = true;
            bus_.mark_incomplete("DMI was granted, and what went that way was not metered.");
        }
        return granted;
    }

    void invalidate_direct_mem_ptr(sc_dt::uint64 first, sc_dt::uint64 last) override {
        target_socket->invalidate_direct_mem_ptr(first, last);
    }

    /// A write's data crosses the bus whatever the target then makes of it.
    void carry_request(payload_type &payload, sc_core::sc_time &delay) {
        if (payload.is_write()) {
            bus_.carry(payload, payload.get_address(), delay);
        }
    }

    /// Some targets never set a status, so only a stated error means that a read has no data.
    void carry_response(payload_type &payload, std::uint64_t address, sc_core::sc_time &delay) {
        const tlm::tlm_response_status status = payload.get_response_status();
        const bool succeeded =
            status == tlm::TLM_OK_RESPONSE || status == tlm::TLM_INCOMPLETE_RESPONSE;
        if (payload.is_read() && succeeded) {
            bus_.carry(payload, address, delay);
        }
        hide_dmi_hint(payload);
        bus_.end_access(succeeded);
    }

    unsigned debug_read(std::uint64_t address, unsigned char *bytes, unsigned size) {
        debug_payload_.set_read();
        debug_payload_.set_address(address);
        debug_payload_.set_data_ptr(bytes);
        debug_payload_.set_data_length(size);
        debug_payload_.set_streaming_width(size);
        return initiator_socket->transport_dbg(debug_payload_);
    }

    void hide_dmi_hint(payload_type &payload) const {
        if (!dmi_allowed_) {
            payload.set_dmi_allowed(false);
        }
    }

    /// Takes a non-blocking response once, however many phases announce it.
    void respond(payload_type &payload, sc_core::sc_time &delay) {
        const request answered = forget(payload);
        if (answered.payload != nullptr) {
            carry_response(payload, answered.address, delay);
        } else if (!has_seen_request_) {
            mark_other_protocol();
        }
    }

    /// Ends a transaction. If it is a read that still waits, its data came in some other phase.
    void give_up(const payload_type &payload) {
        if (forget(payload).is_read || !has_seen_request_) {
            mark_other_protocol();
        }
    }

    void mark_other_protocol() {
        bus_.mark_incomplete("Some non-blocking transactions had no BEGIN_REQ, or were reads with "
                             "no BEGIN_RESP, and were not metered.");
    }

    /// Removes and returns a payload's request. It has no payload if there was none.
    request forget(const payload_type &payload) {
        for (request &slot : requests_) {
            if (slot.payload == &payload) {
                const request found = slot;
                slot = requests_.back();
                requests_.pop_back();
                return found;
            }
        }
        return {nullptr, 0, false};
    }

    /// Narrows the DMI range around an `address` that is not on the bus until none of it is.
    void keep_off_bus(std::uint64_t address, tlm::tlm_dmi &dmi) const {
        if (address < bus_.first_address() && dmi.get_end_address() >= bus_.first_address()) {
            dmi.set_end_address(bus_.first_address() - 1);
        }
        if (address > bus_.last_address() && dmi.get_start_address() <= bus_.last_address()) {
            const std::uint64_t start = bus_.last_address() + 1;
            if (dmi.get_dmi_ptr() != nullptr) {
                dmi.set_dmi_ptr(dmi.get_dmi_ptr() + (start - dmi.get_start_address()));
            }
            dmi.set_start_address(start);
        }
    }

    detail::off_chip_bus bus_;
    payload_type debug_payload_;
    std::vector<request> requests_;
    bool dmi_allowed_;
    bool has_seen_request_ = false;
    bool dmi_granted_ = false;
};

} // namespace lpbus

#endif
