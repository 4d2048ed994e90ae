// SPDX-License-Identifier: GPL-2.0-or-later
// A synthetic resident, which stands for no real program: its footprint, how much of that repeats
// and how well its memory compresses are settings. See synthetic.toml for the arguments.
#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <numeric>
#include <random>
#include <span>
#include <stdexcept>
#include <string>
#include <system_error>
#include <vector>

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

namespace {

constexpr std::size_t page_bytes = 4096;
constexpr std::size_t pages_per_mib = (1U << 20U) / page_bytes;
using Page = std::array<std::uint64_t, page_bytes / sizeof(std::uint64_t)>;
using Dice = std::mt19937_64;

struct Shape {
    std::size_t pages;
    std::size_t footprint_percent; ///< of the pages, touched in each switch
    std::size_t repeat_percent;    ///< of the footprint, the same in every switch
    std::size_t zero_percent;      ///< of each page; the rest does not compress
};

/// Mapped pages whose contents follow from their numbers and versions.
class Region {
public:
    Region(const Shape& shape, Dice& dice)
        : order_(shape.pages), versions_(shape.pages),
          footprint_(shape.pages * shape.footprint_percent / 100),
          repeated_(footprint_ * shape.repeat_percent / 100),
          noisy_words_(Page{}.size() * (100 - shape.zero_percent) / 100) {
        std::iota(order_.begin(), order_.end(), 0);
        std::ranges::shuffle(order_, dice);
    }

    void map_memory() {
        map(PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1);
        for (std::size_t number = 0; number < pages_.size(); ++number) {
            pages_[number] = contents(number);
        }
    }

    void map_file(const char* path) {
        const int file = open(path, O_RDWR | O_CREAT | O_TRUNC | O_CLOEXEC, 0644);
        for (std::size_t number = 0; number < order_.size(); ++number) {
            if (write(file, contents(number).data(), page_bytes) != page_bytes) {
                throw std::system_error(errno, std::generic_category(), path);
            }
        }
        map(PROT_READ, MAP_SHARED, file);
        close(file);
    }

    /// Draws the part of the footprint that does not repeat anew.
    void drift(Dice& dice) { std::ranges::shuffle(std::span(order_).subspan(repeated_), dice); }

    void rewrite_footprint() {
        for (const std::size_t number : std::span(order_).first(footprint_)) {
            verify(number);
            ++versions_[number];
            pages_[number] = contents(number);
        }
    }

    [[nodiscard]] std::uint64_t verify_footprint() const { return verify_first(footprint_); }
    [[nodiscard]] std::uint64_t verify_all() const { return verify_first(order_.size()); }

private:
    void map(int protection, int flags, int file) {
        void* start = mmap(nullptr, order_.size() * page_bytes, protection, flags, file, 0);
        if (start == MAP_FAILED) {
            throw std::system_error(errno, std::generic_category(), "mmap");
        }
        pages_ = {static_cast<Page*>(start), order_.size()};
    }

    [[nodiscard]] Page contents(std::size_t number) const {
        Page page{};
        std::uint64_t word = (number << 20U) + versions_[number];
        for (std::uint64_t& place : std::span(page).first(noisy_words_)) {
            word = (word * 6364136223846793005U) + 1442695040888963407U;
            place = word;
        }
        return page;
    }

    void verify(std::size_t number) const {
        if (pages_[number] != contents(number)) {
            throw std::runtime_error("page " + std::to_string(number) + " has changed");
        }
    }

    [[nodiscard]] std::uint64_t verify_first(std::size_t count) const {
        std::uint64_t digest = 0;
        for (const std::size_t number : std::span(order_).first(count)) {
            verify(number);
            digest += pages_[number].front() + number;
        }
        return digest;
    }

    std::span<Page> pages_;
    std::vector<std::size_t> order_;
    std::vector<std::uint32_t> versions_;
    std::size_t footprint_;
    std::size_t repeated_;
    std::size_t noisy_words_;
};

std::uint64_t answer(const std::string& request, Region& memory, Region& file) {
    if (request == "resume\n") {
        return memory.verify_footprint() + file.verify_footprint();
    }
    if (request == "check\n") {
        return memory.verify_all();
    }
    if (request == "gc\n") {
        return 0;
    }
    if (!request.starts_with("use ")) {
        throw std::runtime_error("unknown request");
    }
    Dice dice(std::stoull(request.substr(4)));
    memory.rewrite_footprint();
    memory.drift(dice);
    file.drift(dice);
    return memory.verify_footprint();
}

void serve(Region& memory, Region& file) {
    std::array<char, 256> line{};
    std::puts("ok ready");
    while (std::fflush(stdout) == 0 && std::fgets(line.data(), line.size(), stdin) != nullptr) {
        try {
            std::puts(("ok " + std::to_string(answer(line.data(), memory, file))).c_str());
        } catch (const std::exception& error) {
            std::puts((std::string("bad ") + error.what()).c_str());
        }
    }
}

std::size_t percent(const char* text) {
    const std::size_t value = std::stoul(text);
    if (value > 100) {
        throw std::out_of_range(std::string(text) + " is not a percentage");
    }
    return value;
}

} // namespace

int main(int count, char** words) try {
    const std::span arguments(words, static_cast<std::size_t>(count));
    if (arguments.size() != 8) {
        throw std::invalid_argument("usage: synthetic STATE_MIB MEDIA_MIB SEED FOOTPRINT_PERCENT "
                                    "ANON_REPEAT_PERCENT FILE_REPEAT_PERCENT ZERO_PERCENT");
    }
    const auto shape = [&](const char* mib, const char* repeat) {
        return Shape{std::stoul(mib) * pages_per_mib, percent(arguments[4]), percent(repeat),
                     percent(arguments[7])};
    };
    Dice dice(std::stoull(arguments[3]));
    Region memory(shape(arguments[1], arguments[5]), dice);
    Region file(shape(arguments[2], arguments[6]), dice);
    memory.map_memory();
    file.map_file("pages");
    serve(memory, file);
    return 0;
} catch (const std::exception& error) {
    std::puts((std::string("bad ") + error.what()).c_str());
    return 2;
}
