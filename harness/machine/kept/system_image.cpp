// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/machine/kept/system_image.hpp"

#include <ext2fs/ext2fs.h>
#include <glib.h>

#include <cstring>
#include <set>
#include <vector>

#include "harness/support/text.hpp"

namespace handset {
namespace {

/// An image as its recipe left it. What the guest wrote over it may need its journal replayed, so
/// that is never opened as a file system here.
class Ext4Image {
public:
    explicit Ext4Image(std::filesystem::path path) : path_(std::move(path)) {
        require(ext2fs_open2(path_.c_str(), "", EXT2_FLAG_64BITS | EXT2_FLAG_IGNORE_CSUM_ERRORS, 0,
                             0, unix_io_manager, &system_));
    }
    Ext4Image(const Ext4Image&) = delete;
    Ext4Image& operator=(const Ext4Image&) = delete;
    ~Ext4Image() { ext2fs_close_free(&system_); }

    [[nodiscard]] std::size_t inode_bytes() const { return system_->super->s_inode_size; }

    /// Each block of the inode tables, with the number of its first inode.
    [[nodiscard]] std::map<std::uint64_t, ext2_ino_t> inode_blocks() const {
        std::map<std::uint64_t, ext2_ino_t> blocks;
        for (dgrp_t group = 0; group < system_->group_desc_count; ++group) {
            const ext2_ino_t first = 1 + group * system_->super->s_inodes_per_group;
            for (std::uint32_t block = 0; block < system_->inode_blocks_per_group; ++block) {
                blocks[ext2fs_inode_table_loc(system_, group) + block] =
                    first + block * disk_block_bytes / inode_bytes();
            }
        }
        return blocks;
    }

    void for_each_inode(const std::function<void(ext2_ino_t, const ext2_inode&)>& visit) const {
        ext2_inode_scan opened = nullptr;
        require(ext2fs_open_inode_scan(system_, 0, &opened));
        const std::unique_ptr<ext2_struct_inode_scan, decltype(&ext2fs_close_inode_scan)> scan(
            opened, ext2fs_close_inode_scan);
        ext2_ino_t number = 0;
        ext2_inode inode{};
        do {
            require(ext2fs_get_next_inode(scan.get(), &number, &inode));
            if (number != 0 && inode.i_links_count != 0) {
                visit(number, inode);
            }
        } while (number != 0);
    }

    [[nodiscard]] std::vector<std::uint64_t> data_blocks(ext2_ino_t file) const {
        using Blocks = std::vector<std::uint64_t>;
        Blocks blocks;
        // NOLINTNEXTLINE(readability-non-const-parameter): the library's signature
        const auto add = [](ext2_filsys, blk64_t* block, e2_blkcnt_t, blk64_t, int, void* list) {
            static_cast<Blocks*>(list)->push_back(*block);
            return 0;
        };
        require(ext2fs_block_iterate3(system_, file, BLOCK_FLAG_READ_ONLY | BLOCK_FLAG_DATA_ONLY,
                                      nullptr, add, &blocks));
        return blocks;
    }

    [[nodiscard]] std::vector<bool> allocated_blocks() const {
        require(ext2fs_read_block_bitmap(system_));
        std::vector<bool> allocated(ext2fs_blocks_count(system_->super));
        for (std::size_t block = 0; block < allocated.size(); ++block) {
            allocated[block] = ext2fs_test_block_bitmap2(system_->block_map, block) != 0;
        }
        return allocated;
    }

    /// As SystemFooting::names.
    [[nodiscard]] std::string names_in(ext2_ino_t folder) const {
        using Names = std::vector<std::string>;
        Names entries;
        const auto add = [](ext2_dir_entry* entry, int, int, char*, void* list) {
            static_cast<Names*>(list)->emplace_back(entry->name, ext2fs_dirent_name_len(entry));
            return 0;
        };
        require(ext2fs_dir_iterate(system_, folder, 0, nullptr, add, &entries));
        char* found = nullptr;
        require(ext2fs_get_pathname(system_, folder, 0, &found));
        const auto path = std::filesystem::path(found).relative_path();
        ext2fs_free_mem(&found);
        std::string names;
        for (const auto& entry : entries) {
            if (entry != "." && entry != "..") {
                names += (path / entry).string() + '\0';
            }
        }
        return names;
    }

private:
    void require(errcode_t error) const {
        if (error != 0) {
            throw std::runtime_error("cannot read the guest's image " + path_.string() +
                                     ": ext2fs error " + std::to_string(error));
        }
    }

    std::filesystem::path path_;
    ext2_filsys system_ = nullptr;
};

std::uint32_t big_endian_at(const std::string& bytes, std::size_t offset) {
    std::uint32_t word = 0;
    std::memcpy(&word, &bytes.at(offset), sizeof word);
    return GUINT32_FROM_BE(word);
}

/// The homes of the blocks that follow this one in the journal, if it is a descriptor. See
/// Documentation/filesystems/ext4/journal.rst; with metadata_csum, the tags are of version 3.
std::vector<std::uint64_t> journalled_homes(const std::string& block) {
    constexpr std::uint32_t magic = 0xc03b3998;
    constexpr std::uint32_t descriptor = 1;
    constexpr std::uint32_t same_uuid = 2;
    constexpr std::uint32_t last_tag = 8;
    constexpr std::size_t header_bytes = 12;
    constexpr std::size_t tag_bytes = 16;
    constexpr std::size_t uuid_bytes = 16;
    std::vector<std::uint64_t> homes;
    if (big_endian_at(block, 0) != magic || big_endian_at(block, 4) != descriptor) {
        return homes;
    }
    std::uint32_t flags = 0;
    for (auto tag = header_bytes; (flags & last_tag) == 0 && tag + tag_bytes <= block.size();) {
        homes.push_back(big_endian_at(block, tag));
        flags = big_endian_at(block, tag + 4);
        tag += tag_bytes + ((flags & same_uuid) != 0 ? 0 : uuid_bytes);
    }
    return homes;
}

/// After a power-off, an inode's change may be in the journal alone.
std::set<ext2_ino_t> changed_inodes(const BlockSet& written, const BlockSet& original,
                                    const Ext4Image& image) {
    const auto tables = image.inode_blocks();
    const auto size = image.inode_bytes();
    std::set<ext2_ino_t> changed;
    const auto compare = [&](std::uint64_t home, std::uint64_t place) {
        const auto table = tables.find(home);
        const auto now = table == tables.end() ? std::nullopt : written.read(place);
        if (!now) {
            return;
        }
        const auto before = original.read(home).value();
        for (std::size_t offset = 0; offset < before.size(); offset += size) {
            if (now->compare(offset, size, before, offset, size) != 0) {
                changed.insert(table->second + offset / size);
            }
        }
    };
    for (const auto& [block, first_inode] : tables) {
        compare(block, block);
    }
    const auto journal = image.data_blocks(EXT2_JOURNAL_INO);
    for (std::size_t index = 1; index < journal.size(); ++index) {
        if (const auto block = written.read(journal[index])) {
            auto copy = index;
            for (const auto home : journalled_homes(*block)) {
                // The log is a ring that follows the journal's superblock.
                copy = copy + 1 < journal.size() ? copy + 1 : 1;
                compare(home, journal[copy]);
            }
        }
    }
    return changed;
}

} // namespace

std::string digest_of_inodes(const std::filesystem::path& image) {
    std::string inodes;
    Ext4Image(image).for_each_inode([&inodes](ext2_ino_t, const ext2_inode& inode) {
        inodes.append(reinterpret_cast<const char*>(&inode), sizeof inode);
    });
    return digest({inodes});
}

std::optional<SystemFooting> footing_of(const BlockSet& written,
                                        const std::filesystem::path& image) {
    const Ext4Image system(image);
    SystemFooting footing{BlockSet::of_image(FilePart(image))};
    const auto changed = changed_inodes(written, footing.blocks, system);
    if (changed.empty()) {
        return std::nullopt;
    }
    auto needed = system.allocated_blocks();
    system.for_each_inode([&](ext2_ino_t number, const ext2_inode& inode) {
        if (changed.contains(number)) {
            footing.names += LINUX_S_ISDIR(inode.i_mode) ? system.names_in(number) : "";
        } else if (LINUX_S_ISREG(inode.i_mode) && number != EXT2_JOURNAL_INO) {
            for (const auto block : system.data_blocks(number)) {
                needed.at(block) = false;
            }
        }
    });
    for (auto gap = std::find(needed.begin(), needed.end(), false); gap != needed.end();) {
        const auto end = std::find(gap, needed.end(), true);
        footing.blocks.erase({static_cast<std::uint64_t>(gap - needed.begin()),
                              static_cast<std::uint64_t>(end - gap)});
        gap = std::find(end, needed.end(), false);
    }
    footing.blocks = footing.blocks.without_zeros();
    return footing;
}

} // namespace handset
