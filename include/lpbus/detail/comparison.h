// An lpbus_comparison, set up from a link's configuration.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef LPBUS_DETAIL_COMPARISON_H
#define LPBUS_DETAIL_COMPARISON_H

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>

#include <lpbus/detail/support.h>
#include <lpbus/link_config.h>

namespace lpbus {
namespace detail {

inline std::string indexed(const char *key, std::size_t index) {
    return key + ('[' + std::to_string(index)) + ']';
}

struct keyed_profile {
    std::string key;
    std::vector<std::uint8_t> bytes;
    bool used;
};

struct file_closer {
    void operator()(std::FILE *file) const { std::fclose(file); }
};

inline keyed_profile read_profile(const std::string &key, const std::string &path) {
    // No profile comes near this size, so the library refuses whatever is cut here.
    std::vector<std::uint8_t> bytes(std::size_t{1} << 20);
    const std::unique_ptr<std::FILE, file_closer> file(std::fopen(c_string(key, path), "rb"));
    bytes.resize(file ? std::fread(bytes.data(), 1, bytes.size(), file.get()) : 0);
    if (!file || std::ferror(file.get()) != 0) {
        const std::string problem = std::strerror(errno);
        throw keyed_error(key, in_quotes(path) + ": " + problem);
    }
    return {key + ' ' + in_quotes(path), bytes, false};
}

inline std::vector<keyed_profile> gather_profiles(const link_config &config) {
    std::vector<keyed_profile> profiles;
    for (std::size_t i = 0; i < config.profiles.size(); ++i) {
        profiles.push_back({indexed("profiles", i), config.profiles[i], false});
    }
    for (std::size_t i = 0; i < config.profile_files.size(); ++i) {
        profiles.push_back(read_profile(indexed("profile_files", i), config.profile_files[i]));
    }
    for (const keyed_profile &profile : profiles) {
        if (profile.bytes.empty()) {
            throw keyed_error(profile.key, "the profile is empty");
        }
    }
    return profiles;
}

/// Its functions throw keyed_error.
class comparison {
public:
    comparison(const link_config &config, unsigned socket_width) {
        create(config, socket_width);
        if (config.msb_first) {
            check("msb_first", lpbus_comparison_set_bit_order(get(), LPBUS_MSB_FIRST));
        }
        if (!config.cache.empty()) {
            check("cache", lpbus_comparison_set_cache(get(), c_string("cache", config.cache)));
        }
        check("bus", lpbus_comparison_keep_to_rate(get()));
        check("threads", lpbus_comparison_set_threads(get(), config.threads));
        set_codec(config);
        add_schemes(config);
    }

    lpbus_comparison *get() const { return handle_.get(); }

    void check(const std::string &key, lpbus_status status) const {
        if (status != LPBUS_OK) {
            char message[LPBUS_TEXT_SIZE] = "";
            lpbus_comparison_error(get(), message, sizeof message);
            throw keyed_error(key, explain(status, message));
        }
    }

    std::string report(std::uint32_t format) const {
        std::size_t size = 0;
        check("report", lpbus_comparison_report(get(), format, nullptr, 0, &size));
        std::string text(size, '\0');
        check("report", lpbus_comparison_report(get(), format, &text[0], size, nullptr));
        text.pop_back();
        return text;
    }

private:
    struct freer {
        /// Files that are still open are those of a set-up that failed.
        void operator()(lpbus_comparison *handle) const {
            lpbus_comparison_cancel_files(handle);
            lpbus_comparison_free(handle);
        }
    };

    void create(const link_config &config, unsigned socket_width) {
        const char *bus = c_string("bus", config.bus);
        char message[LPBUS_TEXT_SIZE] = "";
        const lpbus_status status = lpbus_bus_check(bus, message, sizeof message);
        if (status != LPBUS_OK) {
            throw keyed_error("bus", explain(status, message));
        }
        std::uint32_t own = 0;
        check("bus", lpbus_bus_width(bus, &own));
        const unsigned width = config.width != 0 ? config.width : own != 0 ? own : socket_width;
        if (width == 0 || width > 1024 || (width % 8 != 0 && 8 % width != 0)) {
            throw keyed_error("width", "must be 1, 2, 4 or a multiple of 8 up to 1024; got " +
                                           std::to_string(width));
        }
        lpbus_comparison *handle = nullptr;
        const lpbus_status made = lpbus_comparison_new(width, bus, &handle);
        if (made != LPBUS_OK && made != LPBUS_ERROR_OUT_OF_MEMORY && own != 0) {
            throw keyed_error("width", in_quotes(config.bus) + " cannot have " +
                                           std::to_string(width) + " data wires; with 0 it has " +
                                           std::to_string(own));
        }
        check("width", made);
        handle_.reset(handle);
    }

    /// The near end goes first, so that an error names the key that is wrong.
    void set_codec(const link_config &config) {
        const char *codec = config.codec.empty() ? nullptr : c_string("codec", config.codec);
        check("codec", lpbus_comparison_set_codec(get(), codec, nullptr));
        if (!config.far_end.empty()) {
            const char *far_end = c_string("far_end", config.far_end);
            check("far_end", lpbus_comparison_set_codec(get(), codec, far_end));
        }
    }

    void add_schemes(const link_config &config) {
        std::vector<keyed_profile> profiles = gather_profiles(config);
        for (std::size_t i = 0; i < config.schemes.size(); ++i) {
            add_scheme(indexed("schemes", i), config.schemes[i], profiles, lpbus_comparison_add);
        }
        add_address_lines(config, profiles);
        for (const keyed_profile &profile : profiles) {
            if (!profile.used) {
                throw keyed_error(profile.key,
                                  "no scheme names this profile with profile=CHECKSUM");
            }
        }
        if (config.schemes.empty()) {
            check("schemes", lpbus_comparison_add_defaults(get()));
        } else if (config.baselines) {
            check("baselines", lpbus_comparison_add_baselines(get()));
        }
    }

    void add_address_lines(const link_config &config, std::vector<keyed_profile> &profiles) {
        if (config.address_bits > 64) {
            throw keyed_error("address_bits",
                              "must be at most 64; got " + std::to_string(config.address_bits));
        }
        if (config.address_bits == 0) {
            if (config.address_scheme != "raw") {
                throw keyed_error("address_scheme", "needs address_bits");
            }
            return;
        }
        const std::uint32_t per = config.address_per_beat ? LPBUS_PER_BEAT : LPBUS_PER_TRANSFER;
        add_scheme(
            "address_scheme", config.address_scheme, profiles,
            [&](lpbus_comparison *handle, const char *text, const void *profile, std::size_t size) {
                return lpbus_comparison_set_address(handle, config.address_bits, per, text, profile,
                                                    size);
            });
    }

    /// Only the library knows which profile a scheme names, so this offers it each in turn.
    template <typename Add>
    void add_scheme(const std::string &key, const std::string &scheme,
                    std::vector<keyed_profile> &profiles, Add add) {
        const char *text = c_string(key, scheme);
        lpbus_status status = add(get(), text, nullptr, 0);
        for (keyed_profile &profile : profiles) {
            if (status != LPBUS_ERROR_WRONG_PROFILE) {
                break;
            }
            status = add(get(), text, profile.bytes.data(), profile.bytes.size());
            if (status == LPBUS_ERROR_PROFILE) {
                check(profile.key, status);
            }
            profile.used = profile.used || status == LPBUS_OK;
        }
        check(key + ' ' + in_quotes(scheme), status);
    }

    std::unique_ptr<lpbus_comparison, freer> handle_;
};

} // namespace detail
} // namespace lpbus

#endif
