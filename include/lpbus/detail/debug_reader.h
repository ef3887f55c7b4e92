// Gives the library's cache the bytes of its lines, by debug transport.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef LPBUS_DETAIL_DEBUG_READER_H
#define LPBUS_DETAIL_DEBUG_READER_H

#include <exception>
#include <functional>
#include <sstream>
#include <utility>

#include <lpbus/detail/support.h>

namespace lpbus {
namespace detail {

class debug_reader {
public:
    /// One debug read, which returns the number of bytes that it got.
    using transport = std::function<unsigned(std::uint64_t, unsigned char *, unsigned)>;

    explicit debug_reader(transport read) : transport_(std::move(read)) {}

    lpbus_memory memory() { return {sizeof(lpbus_memory), 0, read, this}; }

    /// Throws what a target threw, which must not pass through the library.
    void rethrow() {
        const std::exception_ptr thrown = thrown_;
        if (thrown) {
            thrown_ = nullptr;
            std::rethrow_exception(thrown);
        }
    }

    /// Ends an access. If it succeeded, and a line gave no bytes, a target has no debug transport.
    /// That is an error once.
    void end_access(bool succeeded) {
        const bool is_new_fault = is_missing_ && succeeded && !has_failed_;
        is_missing_ = false;
        if (is_new_fault) {
            has_failed_ = true;
            std::ostringstream text;
            text << "a debug read at 0x" << std::hex << missing_address_
                 << " gave no bytes; the cache reads its lines that way, so give that target a "
                    "transport_dbg, or leave it outside first_address to last_address";
            throw keyed_error("cache", text.str());
        }
    }

private:
    /// An interconnect may end a debug read early, at the end of a target.
    static std::size_t read(void *context, std::uint64_t address, std::uint8_t *bytes,
                            std::size_t size) noexcept {
        debug_reader &self = *static_cast<debug_reader *>(context);
        std::size_t done = 0;
        try {
            for (unsigned got = 1; got > 0 && done < size; done += got) {
                got = self.transport_(address + done, bytes + done,
                                      static_cast<unsigned>(size - done));
            }
            if (done == 0) {
                self.is_missing_ = true;
                self.missing_address_ = address;
            }
        } catch (...) {
            self.thrown_ = std::current_exception();
        }
        return done;
    }

    transport transport_;
    std::exception_ptr thrown_;
    std::uint64_t missing_address_ = 0;
    bool is_missing_ = false;
    bool has_failed_ = false;
};

} // namespace detail
} // namespace lpbus

#endif
