// What the SystemC modules share. Nothing under lpbus/detail is part of the interface.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef LPBUS_DETAIL_SUPPORT_H
#define LPBUS_DETAIL_SUPPORT_H

#include <stdexcept>
#include <string>

#include <lpbus.h>
#include <systemc>

namespace lpbus {
namespace detail {

/// Carries a key and what is wrong with it to the one place that reports it.
struct keyed_error : std::runtime_error {
    keyed_error(const std::string &key, const std::string &problem)
        : std::runtime_error(key + ": " + problem) {}
};

/// Throws, unless the platform has chosen other actions for errors of the type "lpbus".
inline void report_error(const std::string &module, const keyed_error &error) {
    SC_REPORT_ERROR("lpbus", (module + ": " + error.what()).c_str());
}

inline std::string in_quotes(const std::string &text) {
    return '"' + text + '"';
}

/// `text` for the C interface, which would silently stop at a zero byte.
inline const char *c_string(const std::string &key, const std::string &text) {
    if (text.find('\0') != std::string::npos) {
        throw keyed_error(key, "the text holds a zero byte");
    }
    return text.c_str();
}

/// The library's message if it wrote one, or else the sentence for its status.
inline std::string explain(lpbus_status status, const char *message) {
    return *message != '\0' ? message : lpbus_status_text(status);
}

} // namespace detail
} // namespace lpbus

#endif
