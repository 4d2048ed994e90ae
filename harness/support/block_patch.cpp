// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/support/block_patch.hpp"

#include <array>
#include <cstring>
#include <fstream>
#include <functional>
#include <vector>

namespace handset {
namespace {

// A patch is the image's size, and then each block after its offset. The numbers are in the host's
// order, since a patch travels with the program that reads it.
constexpr std::size_t patch_block_bytes = 4096;

using BlockSink = std::function<void(std::uint64_t offset, const char* block)>;

template <typename Stream>
Stream open_blocks(const std::filesystem::path& path) {
    Stream stream(path, std::ios::binary);
    if (!stream) {
        throw std::runtime_error("cannot open " + path.string() + ": " + std::strerror(errno));
    }
    return stream;
}

/// Past its end, a file reads as zeros.
void read_padded(std::ifstream& file, std::vector<char>& chunk) {
    file.read(chunk.data(), std::ssize(chunk));
    if (file.bad()) {
        throw std::runtime_error(std::string("cannot read a disk image: ") + std::strerror(errno));
    }
    std::memset(chunk.data() + file.gcount(), 0, chunk.size() - file.gcount());
}

void find_changed_blocks(const std::filesystem::path& base, const std::filesystem::path& image,
                         const BlockSink& sink) {
    auto old_file = base.empty() ? std::ifstream() : open_blocks<std::ifstream>(base);
    auto new_file = open_blocks<std::ifstream>(image);
    std::vector<char> old_chunk(64 * patch_block_bytes);
    auto new_chunk = old_chunk;
    const auto size = std::filesystem::file_size(image);
    for (std::uint64_t offset = 0; offset < size; offset += patch_block_bytes) {
        const auto within = offset % new_chunk.size();
        if (within == 0) {
            read_padded(old_file, old_chunk);
            read_padded(new_file, new_chunk);
        }
        if (std::memcmp(&old_chunk[within], &new_chunk[within], patch_block_bytes) != 0) {
            sink(offset, &new_chunk[within]);
        }
    }
}

void finish_blocks(std::ofstream& file, const std::filesystem::path& path) {
    file.close();
    if (!file) {
        throw std::runtime_error("cannot write " + path.string() + ": " + std::strerror(errno));
    }
}

} // namespace

void write_block_patch(const std::filesystem::path& base, const std::filesystem::path& image,
                       const std::filesystem::path& patch) {
    auto output = open_blocks<std::ofstream>(patch);
    const auto put_number = [&output](std::uint64_t number) {
        output.write(reinterpret_cast<const char*>(&number), sizeof number);
    };
    put_number(std::filesystem::file_size(image));
    find_changed_blocks(base, image, [&](std::uint64_t offset, const char* block) {
        put_number(offset);
        output.write(block, patch_block_bytes);
    });
    finish_blocks(output, patch);
}

void apply_block_patch(const std::filesystem::path& base, const std::filesystem::path& patch,
                       const std::filesystem::path& image) {
    auto input = open_blocks<std::ifstream>(patch);
    std::uint64_t size = 0;
    std::uint64_t offset = 0;
    std::array<char, patch_block_bytes> block{};
    if (std::filesystem::file_size(patch) % (sizeof offset + block.size()) != sizeof size) {
        throw std::runtime_error(patch.string() + " is cut short");
    }
    auto output = open_blocks<std::ofstream>(image);
    std::uint64_t position = 0;
    const auto put_block = [&](std::uint64_t place, const char* bytes) {
        if (place != position) {
            output.seekp(static_cast<std::streamoff>(place));
        }
        output.write(bytes, patch_block_bytes);
        position = place + patch_block_bytes;
    };
    if (!base.empty()) {
        find_changed_blocks({}, base, put_block);
    }
    input.read(reinterpret_cast<char*>(&size), sizeof size);
    while (input.read(reinterpret_cast<char*>(&offset), sizeof offset)
               .read(block.data(), block.size())) {
        put_block(offset, block.data());
    }
    if (input.bad()) {
        throw std::runtime_error("cannot read " + patch.string() + ": " + std::strerror(errno));
    }
    finish_blocks(output, image);
    std::filesystem::resize_file(image, size);
}

} // namespace handset
