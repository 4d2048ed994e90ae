// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "devices/flash/ftl/initial_layout.hpp"
#include "devices/flash/ftl/superblock.hpp"

namespace handset::flash {

/// Which open superblock a page goes to.
enum class Stream : std::uint8_t { host, moved, slc };

/// Hands out pages in order, from the least worn free superblock.
class SuperblockPool {
public:
    SuperblockPool(const Context& context, const InitialLayout& layout);

    Superblock& operator[](std::uint32_t index) { return superblocks_[index]; }
    const Superblock& operator[](std::uint32_t index) const { return superblocks_[index]; }
    [[nodiscard]] std::span<const Superblock> main() const;
    [[nodiscard]] std::span<const Superblock> slc() const;

    [[nodiscard]] std::uint32_t free_pages() const { return main_.free_pages; }
    [[nodiscard]] std::uint32_t free_slc_pages() const { return slc_.free_pages; }
    /// The clock by which superblocks age.
    [[nodiscard]] std::uint64_t pages_written() const { return pages_written_; }

    /// The stream's region must have a free page.
    PhysicalUnit take_page(Stream stream);
    /// Takes back a superblock whose erasure has been queued.
    void release(std::uint32_t index);

    void archive(Archive& archive);

private:
    struct Region {
        /// A heap of erase count and number, in the high and the low half.
        std::vector<std::uint64_t> free;
        std::uint32_t free_pages = 0;

        void archive(Archive& archive) { archive(free, free_pages); }
    };

    void add_to_free(std::uint32_t index);

    const Geometry& geometry_;
    bool separate_blocks_;
    std::vector<Superblock> superblocks_;
    Region main_, slc_;
    std::array<std::uint32_t, 3> open_{Superblock::none, Superblock::none, Superblock::none};
    std::uint64_t pages_written_ = 0;
};

} // namespace handset::flash
