// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "harness/support/descriptor.hpp"

namespace handset {

inline constexpr std::uint64_t disk_block_bytes = 4096;

struct BlockRange {
    std::uint64_t first = 0;
    std::uint64_t count = 0;

    [[nodiscard]] std::uint64_t end() const { return first + count; }
    bool operator==(const BlockRange&) const = default;
};

using ByteSink = std::function<void(std::string_view)>;

/// Bytes of a file. They stay readable if the file is removed or replaced.
class FilePart {
public:
    /// The whole file. Throws an InputError if it cannot be opened.
    explicit FilePart(const std::filesystem::path& path);

    [[nodiscard]] std::uint64_t size() const { return size_; }
    /// Throws an InputError unless it lies within this part.
    [[nodiscard]] FilePart part(std::uint64_t offset, std::uint64_t bytes) const;
    [[nodiscard]] std::string read() const;
    void read_in_pieces(const ByteSink& take) const;
    /// The first offset, from this one on, that is not in a hole; size() if there is none.
    [[nodiscard]] std::uint64_t skip_holes(std::uint64_t offset) const;

private:
    std::shared_ptr<const Descriptor> file_;
    std::uint64_t offset_ = 0;
    std::uint64_t size_ = 0;
};

/// Some of the blocks of a disk or a partition. One that is absent is not a block of zeros: it
/// lets what lies under the set show through. The data stays in its files until it is saved.
class BlockSet {
public:
    /// With no block, out of `size`.
    explicit BlockSet(std::uint64_t size = 0) : size_(size) {}
    static BlockSet zeros(std::uint64_t size);
    /// Every block of a raw image.
    static BlockSet of_image(const FilePart& image);
    /// Reads the format of the storage device's store-file.c. Throws an InputError on damage.
    static BlockSet load(const FilePart& saved);

    [[nodiscard]] std::uint64_t size() const { return size_; }
    [[nodiscard]] bool holds_data() const;
    [[nodiscard]] std::optional<std::string> read(std::uint64_t block) const;
    /// The blocks in the range, counted from its start.
    [[nodiscard]] BlockSet slice(BlockRange range) const;
    [[nodiscard]] BlockSet without_zeros() const;

    /// Lays the other set over this one, from the given block on. It must fit.
    void put(std::uint64_t first, const BlockSet& other);
    void erase(BlockRange range);

    [[nodiscard]] std::uint64_t saved_bytes() const;
    void save(const ByteSink& write) const;

private:
    struct Run {
        std::uint64_t count = 0;
        std::optional<FilePart> data = {}; ///< zeros if there is none

        [[nodiscard]] Run cut(BlockRange range) const;
    };

    void split_at(std::uint64_t block);
    [[nodiscard]] std::uint64_t data_blocks() const;

    std::uint64_t size_;
    std::map<std::uint64_t, Run> runs_; ///< by their first blocks
};

} // namespace handset
