// The software of the demo. Each workload runs through the link, and its result is then checked.

#ifndef LPBUS_DEMO_WORKLOADS_H
#define LPBUS_DEMO_WORKLOADS_H

#include <cerrno>
#include <cmath>
#include <fstream>
#include <string>

#include "platform.h"

namespace demo {

/// Inputs lie in the lower half of the memory, and outputs in the upper.
constexpr std::size_t half = memory::size / 2;

inline void require(bool holds, const std::string &problem) {
    if (!holds) {
        throw std::runtime_error(problem);
    }
}

class input_file {
public:
    explicit input_file(const std::string &path) : path_(path), stream_(path, std::ios::binary) {
        check(stream_.is_open());
        const bool empty = stream_.peek() == std::ifstream::traits_type::eof();
        check(!stream_.bad());
        require(!empty, '"' + path + "\" is empty, so there is nothing to move");
    }

    /// Returns the number of bytes read, which is less than `size` only at the end.
    std::size_t read(std::uint8_t *bytes, std::size_t size) {
        stream_.read(reinterpret_cast<char *>(bytes), static_cast<std::streamsize>(size));
        check(!stream_.bad());
        return static_cast<std::size_t>(stream_.gcount());
    }

private:
    void check(bool good) const {
        const std::string problem = good ? "" : std::strerror(errno);
        require(good, "cannot read \"" + path_ + "\": " + problem);
    }

    std::string path_;
    std::ifstream stream_;
};

/// The DMA engine copies the first `most` bytes of a file, a piece at a time.
inline void copy_file(platform &soc, input_file &file, std::size_t most) {
    std::uint8_t *bytes = soc.ram.bytes.data();
    while (const std::size_t size = file.read(bytes, std::min(half, most))) {
        most -= size;
        soc.dma.copy(0, half, size);
        require(std::equal(bytes, bytes + size, bytes + half), "the copy differs from its source");
    }
}

inline void heap_sort(processor &cpu, std::size_t count) {
    const auto at = [&](std::size_t index) { return cpu.load<std::uint32_t>(4 * index); };
    const auto sift_down = [&](std::uint32_t number, std::size_t hole, std::size_t end) {
        for (std::size_t child = 2 * hole + 1; child < end; child = 2 * hole + 1) {
            const std::uint32_t left = at(child), right = child + 1 < end ? at(child + 1) : 0;
            if (std::max(left, right) <= number) {
                break;
            }
            cpu.store(4 * hole, std::max(left, right));
            hole = right > left ? child + 1 : child;
        }
        cpu.store(4 * hole, number);
    };
    for (std::size_t parent = count / 2; parent-- > 0;) {
        sift_down(at(parent), parent, count);
    }
    for (std::size_t end = count; end-- > 1;) {
        const std::uint32_t last = at(end);
        cpu.store(4 * end, at(0));
        sift_down(last, 0, end);
    }
    cpu.catch_up();
}

/// The processor sorts the start of a file as 32-bit numbers.
inline void sort_file(platform &soc, input_file &file) {
    std::uint8_t *bytes = soc.ram.bytes.data();
    std::vector<std::uint32_t> expected(file.read(bytes, std::size_t{32} << 10) / 4);
    std::memcpy(expected.data(), bytes, 4 * expected.size());
    std::sort(expected.begin(), expected.end());
    heap_sort(soc.cpu, expected.size());
    require(std::memcmp(expected.data(), bytes, 4 * expected.size()) == 0, "the sort is wrong");
}

constexpr std::size_t image_side = 192;

/// Ripples that fade from the centre, in 8-bit grey.
inline void draw_image(std::uint8_t *pixels) {
    const double centre = image_side / 2.0;
    for (std::size_t y = 0; y < image_side; ++y) {
        for (std::size_t x = 0; x < image_side; ++x) {
            const double radius = std::hypot(double(x) - centre, double(y) - centre);
            const double wave = std::cos(radius / 5) * std::exp(-radius / centre);
            pixels[y * image_side + x] = static_cast<std::uint8_t>(128 + 127 * wave);
        }
    }
}

/// Gives `put` the mean of each inner pixel's 3 by 3 square.
template <typename Get, typename Put>
void blur(Get get, Put put) {
    for (std::size_t y = 1; y + 1 < image_side; ++y) {
        for (std::size_t x = 1; x + 1 < image_side; ++x) {
            unsigned sum = 0;
            for (std::size_t i = 0; i < 9; ++i) {
                sum += get((y + i / 3 - 1) * image_side + x + i % 3 - 1);
            }
            put(y * image_side + x, static_cast<std::uint8_t>(sum / 9));
        }
    }
}

/// The processor blurs an image a byte at a time, so three lanes of the four are idle in each beat.
inline void filter_image(platform &soc) {
    const std::size_t image = half / 2; // clear of the lines that the sort leaves in a cache
    std::uint8_t *bytes = &soc.ram.bytes[image];
    draw_image(bytes);
    blur([&](std::size_t at) { return soc.cpu.load<std::uint8_t>(image + at); },
         [&](std::size_t at, std::uint8_t pixel) { soc.cpu.store(image + half + at, pixel); });
    soc.cpu.catch_up();
    bool right = true;
    blur([&](std::size_t at) { return bytes[at]; },
         [&](std::size_t at, std::uint8_t pixel) { right = right && bytes[half + at] == pixel; });
    require(right, "the filtered image is wrong");
}

} // namespace demo

#endif
