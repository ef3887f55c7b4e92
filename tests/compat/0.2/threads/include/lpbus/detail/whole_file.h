// A file that is replaced only by a whole one.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef LPBUS_DETAIL_WHOLE_FILE_H
#define LPBUS_DETAIL_WHOLE_FILE_H

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <memory>

#include <sys/stat.h>

#include <lpbus/detail/support.h>

namespace lpbus {
namespace detail {

struct file_closer {
    void operator()(std::FILE *file) const { std::fclose(file); }
};
using file_ptr = std::unique_ptr<std::FILE, file_closer>;

inline keyed_error file_error(const std::string &key, const std::string &path) {
    const std::string problem = std::strerror(errno);
    return {key, in_quotes(path) + ": " + problem};
}

inline file_ptr open_file(const std::string &key, const std::string &path, const char *mode) {
    file_ptr file(std::fopen(c_string(key, path), mode));
    if (!file) {
        throw file_error(key, path);
    }
    return file;
}

/// Text goes to a new file beside the target, which then takes the target's name. Until then an
/// earlier file stays as it is, however the program ends.
class whole_file {
public:
    /// Refuses at once a path that cannot be written.
    whole_file(const std::string &key, const std::string &path) : key_(key), path_(path) {
        struct stat earlier = {};
        const bool existed = stat(c_string(key, path), &earlier) == 0;
        stream_ = open_file(key, path, "ab");
        // A pipe or a device must not be replaced.
        if (!existed || (earlier.st_mode & S_IFMT) == S_IFREG) {
            target_ = resolved(path);
        }
        if (!target_.empty()) {
            stream_.reset();
            if (!existed) {
                std::remove(target_.c_str());
            }
        }
    }

    void write(const std::string &text) {
        if (stream_) {
            return put(std::move(stream_), text);
        }
        std::string draft;
        file_ptr file = create_draft(draft);
        if (!file) {
            // A directory that takes no new file may still hold one that can be written.
            if (errno != EACCES) {
                throw file_error(key_, path_);
            }
            return put(open_file(key_, target_, "wb"), text);
        }
        try {
            put(std::move(file), text);
            if (!replace_with(draft)) {
                throw file_error(key_, path_);
            }
        } catch (const keyed_error &) {
            std::remove(draft.c_str());
            throw;
        }
    }

private:
    /// Where a file is once links are followed, whatever the working directory becomes.
    static std::string resolved(const std::string &path) {
#ifdef _WIN32
        char *found = _fullpath(nullptr, path.c_str(), 0);
#else
        char *found = realpath(path.c_str(), nullptr);
#endif
        const std::unique_ptr<char, decltype(&std::free)> owner(found, &std::free);
        return found != nullptr ? found : "";
    }

    file_ptr create_draft(std::string &name) const {
        for (int number = 0;; ++number) {
            name = target_ + ".part" + std::to_string(number);
            file_ptr file(std::fopen(name.c_str(), "wbx"));
            if (file || errno != EEXIST) {
                return file;
            }
        }
    }

    bool replace_with(const std::string &draft) const {
#ifdef _WIN32
        std::remove(target_.c_str());
#else
        struct stat earlier = {};
        if (stat(target_.c_str(), &earlier) == 0) {
            chmod(draft.c_str(), earlier.st_mode & 0777);
        }
#endif
        return std::rename(draft.c_str(), target_.c_str()) == 0;
    }

    void put(file_ptr file, const std::string &text) const {
        if (std::fputs(text.c_str(), file.get()) < 0 || std::fclose(file.release()) != 0) {
            throw file_error(key_, path_);
        }
    }

    std::string key_;
    std::string path_;
    /// The file to replace; or else, for a pipe or a device, the open stream.
    std::string target_;
    file_ptr stream_;
};

} // namespace detail
} // namespace lpbus

#endif
