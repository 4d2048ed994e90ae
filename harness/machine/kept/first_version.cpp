// SPDX-License-Identifier: GPL-2.0-or-later
// The constants here describe commit 96d4278, and so never change.
#include "harness/machine/kept/first_version.hpp"

#include <archive.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <glib.h>

#include <cstring>

#include "base/errors.hpp"
#include "harness/machine/kept/guest_image.hpp"
#include "harness/machine/kept/system_image.hpp"
#include "harness/support/progress.hpp"
#include "harness/support/temporary.hpp"

namespace handset {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view released_image = "bookworm-42b14d8255e46bff";
constexpr std::string_view released_inodes_digest = "19b2a36aea8033e52d3dd81429585eab";
/// Its recipe's digest of the apps' sources.
constexpr const char* released_apps_digest = "30954990ada88d14";

constexpr std::uint64_t released_alignment = 1024;
constexpr std::uint64_t two_gibibytes = (2ULL << 30) / disk_block_bytes;
constexpr BlockRange released_journal{262144, 8192};

/// Large packages made the system partition larger. Each mount rewrote its superblock.
std::uint64_t released_system_blocks(const BlockSet& blocks) {
    constexpr std::size_t block_count_offset = 1024 + 4;
    std::uint32_t count = 0;
    if (const auto superblock = blocks.read(released_alignment)) {
        std::memcpy(&count, &superblock->at(block_count_offset), sizeof count);
    }
    return std::max<std::uint64_t>(GUINT32_FROM_LE(count), two_gibibytes);
}

std::vector<BlockRange> released_partitions(const BlockSet& blocks) {
    const BlockRange system{released_alignment, released_system_blocks(blocks)};
    const BlockRange scratch{system.end(), two_gibibytes};
    const BlockRange data{scratch.end(), two_gibibytes};
    const auto usable = blocks.size() / released_alignment * released_alignment;
    if (usable < data.end()) {
        throw InputError("is damaged: its system partition leaves no room for /data");
    }
    std::vector partitions{system, data, scratch};
    if (usable > data.end()) {
        partitions.push_back({data.end(), std::min(usable - data.end(), two_gibibytes)});
    }
    return partitions;
}

bool has_more_than_a_mount(BlockSet system) {
    system.erase({0, 1});
    system.erase(released_journal);
    return system.holds_data();
}

/// The name that the release gave to an image with these packages.
std::string released_name(const std::string& packages) {
    const auto named = packages + released_apps_digest + '\n';
    g_autofree const char* sum =
        g_compute_checksum_for_string(G_CHECKSUM_SHA256, named.data(), std::ssize(named));
    return "bookworm-" + std::string(sum).substr(0, 16);
}

struct FoundImage {
    fs::path system = {};
    fs::path data = {};
};

/// A name tells the packages and the apps' sources, and a later recipe may make other bytes of
/// them. So `data` is given only for apps that were edited, and bytes that are known are checked.
FoundImage find_image(const std::string& name, const std::string& filesystem,
                      const fs::path& present) {
    std::vector folders{present};
    std::error_code absent;
    for (const auto& entry : fs::directory_iterator(cache_directory() / "image", absent)) {
        folders.push_back(entry.path());
    }
    for (const auto& folder : folders) {
        if (folder.empty() || folder.extension() == ".partial" || !fs::exists(folder / "version") ||
            !fs::exists(folder / "packages")) {
            continue;
        }
        const auto system = folder / "system.img";
        if (released_name(read_file(folder / "packages")) == name) {
            if (name != released_image || digest_of_inodes(system) == released_inodes_digest) {
                return {system};
            }
        } else if (read_file(folder / "version") == name + '\n' &&
                   (folder == present ||
                    folder.filename().string().find(filesystem) != std::string::npos)) {
            return {system, folder / "data.img"};
        }
    }
    return {};
}

/// An image with more packages is made from the plain one, which is then nearly built.
fs::path plain_image(const std::string& filesystem) {
    try {
        return recipe_artefact("image", {"--data", filesystem});
    } catch (const std::exception& error) {
        say(error.what());
        return {};
    }
}

void unpack_released_data(const std::string& filesystem, const fs::path& image) {
    const auto packed = resource("images/released/data-" + filesystem + ".tar.xz");
    const std::unique_ptr<archive, decltype(&archive_read_free)> reader(archive_read_new(),
                                                                        archive_read_free);
    archive_read_support_filter_xz(reader.get());
    archive_read_support_format_tar(reader.get());
    const Descriptor file(open(image.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0600));
    archive_entry* entry = nullptr;
    if (archive_read_open_filename(reader.get(), packed.c_str(), disk_block_bytes) != ARCHIVE_OK ||
        archive_read_next_header(reader.get(), &entry) != ARCHIVE_OK ||
        archive_read_data_into_fd(reader.get(), file.get()) != ARCHIVE_OK) {
        const char* reason = archive_error_string(reader.get());
        throw std::runtime_error("cannot unpack " + packed.string() + ": " +
                                 (reason != nullptr ? reason : "it is empty"));
    }
    fs::resize_file(image, two_gibibytes * disk_block_bytes);
}

} // namespace

std::string upgrade_first_version(DiskContents& disk, const Artefacts& artefacts) {
    const auto name = disk.image.name;
    const auto filesystem = disk.storage.substr(0, disk.storage.find(' '));
    const auto partitions = released_partitions(disk.blocks);
    const bool system_changed =
        has_more_than_a_mount(disk.blocks.slice(partitions[system_partition]));

    auto found = find_image(name, filesystem, artefacts.system_image.parent_path());
    if (found.system.empty() && system_changed) {
        found = find_image(name, filesystem, plain_image(filesystem));
    }
    const bool is_known = !found.system.empty() || name == released_image;
    const TemporaryDirectory folder;
    if (found.data.empty()) {
        unpack_released_data(filesystem, found.data = folder / "data.img");
    }
    GuestImage(name, found.system, found.data, partitions).complete(disk);

    constexpr auto advice = "Commit 96d4278 of handset opens it, with the same --package options "
                            "as when it was made, and --copy-out then gives its files";
    if (system_changed && found.system.empty()) {
        return fmt::format("its changes to / cannot be read without the image {}, which is not in "
                           "the cache. {}",
                           name, advice);
    }
    return is_known ? ""
                    : fmt::format("the image {} is not in the cache, so /data is taken to have "
                                  "begun with the built-in apps as they were released. If they had "
                                  "been edited, use the old file. {}",
                                  name, advice);
}

} // namespace handset
