// The part of a link that does not depend on its sockets: time, the comparison and its files.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef LPBUS_DETAIL_OFF_CHIP_BUS_H
#define LPBUS_DETAIL_OFF_CHIP_BUS_H

#include <algorithm>
#include <cmath>
#include <utility>

#include <lpbus/detail/comparison.h>
#include <lpbus/detail/debug_reader.h>
#include <tlm>

namespace lpbus {
namespace detail {

/// Turns simulated time into picoseconds with integers alone.
class picosecond_scale {
public:
    /// Asking for the time resolution freezes it, so this must wait until the platform has set it.
    static picosecond_scale current() {
        const double tick = sc_core::sc_get_time_resolution().to_seconds() * 1e12;
        picosecond_scale scale;
        scale.multiplier_ = static_cast<std::uint64_t>(std::llround(std::max(tick, 1.0)));
        scale.divisor_ = static_cast<std::uint64_t>(std::llround(std::max(1 / tick, 1.0)));
        return scale;
    }

    std::uint64_t operator()(std::uint64_t ticks) const {
        return divisor_ > 1 ? ticks / divisor_ : ticks * multiplier_;
    }

private:
    std::uint64_t multiplier_ = 1;
    std::uint64_t divisor_ = 1;
};

/// Reports its errors through sc_report. If those do not throw, it goes on and meters nothing.
class off_chip_bus {
public:
    off_chip_bus(std::string name, const link_config &config, unsigned socket_width,
                 debug_reader::transport debug_read)
        : name_(std::move(name)), config_(config), reader_(std::move(debug_read)) {
        try {
            set_up(socket_width);
            unfinished().buses.push_back(this);
            handle_ = comparison_->get();
        } catch (const keyed_error &error) {
            comparison_.reset();
            report_error(name_, error);
        }
    }

    off_chip_bus(const off_chip_bus &) = delete;
    off_chip_bus &operator=(const off_chip_bus &) = delete;
    ~off_chip_bus() { finish_without_throwing(); }

    std::uint64_t first_address() const { return config_.first_address; }
    std::uint64_t last_address() const { return config_.last_address; }

    bool holds(std::uint64_t address) const {
        return first_address() <= address && address <= last_address();
    }

    /// Whether a transaction crosses the bus. One that starts below it and reaches in is lost.
    bool takes(const tlm::tlm_generic_payload &payload) {
        const std::uint64_t address = payload.get_address();
        if (address < first_address() && (payload.is_read() || payload.is_write())) {
            const unsigned length = payload.get_data_length(),
                           width = payload.get_streaming_width();
            if ((width == 0 ? length : std::min(length, width)) > first_address() - address) {
                mark_incomplete("Some transactions started below first_address and reached past "
                                "it, and were not metered.");
            }
        }
        return holds(address);
    }

    void end_elaboration() {
        is_elaborated_ = true;
        picoseconds_ = picosecond_scale::current();
        beat_picoseconds_ = picoseconds_(config_.beat_time.value());
    }

    /// Sends a payload's data `delay` from now, and adds the time that it takes to `delay`.
    void carry(const tlm::tlm_generic_payload &payload, std::uint64_t address,
               sc_core::sc_time &delay) {
        if (handle_ == nullptr) {
            return;
        }
        if (payload.get_data_ptr() == nullptr) {
            if (payload.get_data_length() > 0) {
                mark_incomplete("Some payloads had a length but no data, and were not metered.");
            }
            return;
        }
        const std::uint64_t now = sc_core::sc_time_stamp().value() + delay.value();
        lpbus_transfer transfer = {};
        transfer.size = sizeof transfer;
        transfer.direction = payload.is_write() ? LPBUS_WRITE : LPBUS_READ;
        transfer.address = address;
        transfer.picoseconds = picoseconds_(now);
        transfer.beat_picoseconds = beat_picoseconds_;
        transfer.streaming_width = payload.get_streaming_width();
        transfer.data = payload.get_data_ptr();
        transfer.data_size = payload.get_data_length();
        if (payload.get_byte_enable_ptr() != nullptr) {
            transfer.byte_enables = payload.get_byte_enable_ptr();
            transfer.byte_enables_size = payload.get_byte_enable_length();
        }
        std::size_t beats = 0;
        const lpbus_status status = config_.cache.empty()
                                        ? lpbus_comparison_transfer(handle_, &transfer, &beats)
                                        : send_cached(transfer, beats);
        if (status != LPBUS_OK) {
            // The library's message must be read before its next call.
            attempt([&] {
                try {
                    comparison_->check("transfer", status);
                } catch (const keyed_error &) {
                    mark_incomplete("Some transfers failed, and were not metered.");
                    throw;
                }
            });
        }
        const std::uint64_t ticks = config_.latency.value() + beats * config_.beat_time.value();
        if (beats > 0 && ticks > 0) {
            delay += sc_core::sc_time::from_value(ticks);
        }
    }

    /// Follows the response to every transaction that the bus takes.
    void end_access(bool succeeded) {
        if (!config_.cache.empty()) {
            attempt([&] { reader_.end_access(succeeded); });
        }
    }

    void phase(const std::string &name) {
        attempt([&] {
            comparison_->check("phase",
                               lpbus_comparison_phase(comparison_->get(), c_string("phase", name)));
        });
    }

    void mark_incomplete(const char *reason) {
        lpbus_comparison_mark_incomplete_because(handle_, reason);
    }

    std::string report(std::uint32_t format) const {
        std::string text;
        attempt([&] { text = comparison_->report(format); });
        return text;
    }

    void finish() {
        attempt([&] { finish_files(); });
    }

private:
    /// Many platforms never destroy their modules, or leave through exit().
    struct exit_list {
        std::vector<off_chip_bus *> buses;
        ~exit_list() {
            while (!buses.empty()) {
                buses.back()->finish_without_throwing();
            }
        }
    };

    static exit_list &unfinished() {
        static exit_list list;
        return list;
    }

    template <typename Work>
    void attempt(Work work) const {
        try {
            if (comparison_) {
                work();
            }
        } catch (const keyed_error &error) {
            report_error(name_, error);
        }
    }

    lpbus_status send_cached(const lpbus_transfer &transfer, std::size_t &beats) {
        const lpbus_memory memory = reader_.memory();
        const lpbus_status status =
            lpbus_comparison_transfer_cached(handle_, &transfer, &memory, &beats);
        reader_.rethrow();
        return status;
    }

    void set_up(unsigned socket_width) {
        if (first_address() > last_address()) {
            throw keyed_error("first_address", "must not be above last_address");
        }
        if (config_.recording_version > 2) {
            throw keyed_error("recording_version", "must be 1 for beats, or 0 or 2 for transfers");
        }
        comparison_.reset(new comparison(config_, socket_width));
        if (config_.power_window != sc_core::SC_ZERO_TIME) {
            const std::uint64_t length = picosecond_scale::current()(config_.power_window.value());
            comparison_->check("power_window",
                               lpbus_comparison_set_window(comparison_->get(), length));
        }
        open_files();
        finished_ = false;
    }

    void open_files() {
        start_file("json_file", config_.json_file, lpbus_comparison_write_json);
        start_file("vcd_file", config_.vcd_file, lpbus_comparison_write_vcd);
        start_file("recording_file", config_.recording_file,
                   config_.recording_version == 1 ? lpbus_comparison_write_recording
                                                  : lpbus_comparison_write_transfer_recording);
    }

    void start_file(const std::string &key, const std::string &path,
                    decltype(&lpbus_comparison_write_vcd) start) {
        if (!path.empty()) {
            comparison_->check(key + ' ' + in_quotes(path),
                               start(comparison_->get(), c_string(key, path)));
        }
    }

    void finish_files() {
        if (finished_) {
            return;
        }
        finished_ = true;
        std::vector<off_chip_bus *> &buses = unfinished().buses;
        buses.erase(std::remove(buses.begin(), buses.end(), this), buses.end());
        comparison_->check("finish", lpbus_comparison_finish(comparison_->get()));
    }

    /// The simulation kernel may be gone by now, so this does not use sc_report.
    void finish_without_throwing() noexcept {
        try {
            // The platform was never built, perhaps because another link was refused.
            if (!is_elaborated_) {
                lpbus_comparison_cancel_files(handle_);
            }
            finish_files();
        } catch (const std::exception &error) {
            std::fprintf(stderr, "Error: lpbus: %s: %s\n", name_.c_str(), error.what());
        }
    }

    std::string name_;
    link_config config_;
    debug_reader reader_;
    std::unique_ptr<comparison> comparison_;
    /// The comparison's, which saves each transaction a load.
    lpbus_comparison *handle_ = nullptr;
    picosecond_scale picoseconds_;
    std::uint64_t beat_picoseconds_ = 0;
    bool is_elaborated_ = false;
    bool finished_ = true;
};

} // namespace detail
} // namespace lpbus

#endif
