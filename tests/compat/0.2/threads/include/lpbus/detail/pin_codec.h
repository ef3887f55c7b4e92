// What the pin-level modules share: a checked scheme, and pins as C buffers.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef LPBUS_DETAIL_PIN_CODEC_H
#define LPBUS_DETAIL_PIN_CODEC_H

#include <cstdint>
#include <vector>

#include <lpbus/detail/support.h>

namespace lpbus {
namespace detail {

inline void check_status(const std::string &key, lpbus_status status) {
    if (status != LPBUS_OK) {
        throw keyed_error(key, lpbus_status_text(status));
    }
}

/// Solves a scheme, which must have as many data bits and wires as the module's ports.
inline lpbus_scheme_info describe_for_ports(const std::string &scheme, int bits, int wires) {
    const std::string key = "scheme " + in_quotes(scheme);
    char message[LPBUS_TEXT_SIZE] = "";
    const lpbus_status status = lpbus_scheme_check(c_string(key, scheme), message, sizeof message);
    if (status != LPBUS_OK) {
        throw keyed_error(key, explain(status, message));
    }
    lpbus_scheme_info info;
    check_status(key, lpbus_scheme_describe(scheme.c_str(), &info, sizeof info));
    const auto pair = [](long first, long second) {
        return '<' + std::to_string(first) + ", " + std::to_string(second) + '>';
    };
    const std::string needed = pair(long(info.bits) * info.lanes, long(info.wires) * info.lanes);
    if (needed != pair(bits, wires)) {
        throw keyed_error(key, "with lanes=" + std::to_string(info.lanes) +
                                   ", its data bits and wires are " + needed +
                                   ", but the module's are " + pair(bits, wires));
    }
    return info;
}

inline void check_lanes(const std::string &scheme, const lpbus_scheme_info &info, int lanes) {
    if (long(info.lanes) != lanes) {
        throw keyed_error("scheme " + in_quotes(scheme),
                          "it has lanes=" + std::to_string(info.lanes) + ", but the module has " +
                              std::to_string(lanes));
    }
}

inline lpbus_options options_with(const std::vector<std::uint8_t> &profile) {
    lpbus_options options = {};
    options.size = sizeof options;
    options.profile = profile.empty() ? nullptr : profile.data();
    options.profile_size = profile.size();
    return options;
}

/// One beat of values or of words, laid out for the C interface, that travels on `PINS` pins.
template <int PINS>
class pin_beat {
public:
    pin_beat() = default;
    pin_beat(std::uint32_t lanes, std::uint32_t lane_size)
        : lanes_(lanes), bytes_(std::size_t{lanes} * lane_size) {}

    void *data() { return bytes_.data(); }
    std::size_t size() const { return bytes_.size(); }

    void take(const sc_dt::sc_bv<PINS> &pins) {
        std::uint8_t packed[packed_size];
        for (int i = 0; i < packed_size; ++i) {
            packed[i] = static_cast<std::uint8_t>(pins.get_word(i / 4) >> (i % 4 * 8));
        }
        lpbus_unpack(PINS / lanes_, lanes_, packed, sizeof packed, data(), size(), nullptr);
    }

    sc_dt::sc_bv<PINS> pins() const {
        std::uint8_t packed[packed_size];
        lpbus_pack(PINS / lanes_, lanes_, bytes_.data(), size(), packed, sizeof packed, nullptr);
        sc_dt::sc_bv<PINS> pins;
        for (int i = 0; i < packed_size; ++i) {
            pins.set_word(i / 4, pins.get_word(i / 4) | sc_dt::sc_digit{packed[i]} << (i % 4 * 8));
        }
        return pins;
    }

private:
    static constexpr int packed_size = (PINS + 7) / 8;
    std::uint32_t lanes_ = 1;
    std::vector<std::uint8_t> bytes_;
};

/// The enabled lanes of `fresh`, and the other lanes of `held`.
template <int LANES, int PINS>
sc_dt::sc_bv<PINS> merge_lanes(const sc_dt::sc_bv<LANES> &enables, const sc_dt::sc_bv<PINS> &fresh,
                               sc_dt::sc_bv<PINS> held) {
    for (int pin = 0; pin < PINS; ++pin) {
        if (enables[pin * LANES / PINS].to_bool()) {
            held[pin] = fresh[pin];
        }
    }
    return held;
}

template <int WIRES>
sc_dt::sc_bv<WIRES> wires_at_rest(const lpbus_scheme_info &info) {
    sc_dt::sc_bv<WIRES> wires;
    for (int wire = 0; wire < WIRES; ++wire) {
        const std::uint32_t bit = static_cast<std::uint32_t>(wire) % info.wires;
        wires[wire] = (info.rest.limbs[bit / 64] >> (bit % 64) & 1) != 0;
    }
    return wires;
}

} // namespace detail
} // namespace lpbus

#endif
