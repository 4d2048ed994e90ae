// SPDX-License-Identifier: GPL-2.0-or-later
// Partitions move as blocks. Files are copied in a guest, whose kernel replays the journals.
#include "harness/machine/kept/carry_over.hpp"

#include <fmt/core.h>

#include "base/toml_file.hpp"
#include "devices/flash/device.hpp"
#include "harness/machine/end_of_work.hpp"
#include "harness/machine/kept/media.hpp"
#include "harness/machine/run_job.hpp"
#include "harness/support/status.hpp"
#include "harness/support/temporary.hpp"

namespace handset {
namespace {

namespace fs = std::filesystem;

/// The user's own phone may be too small, be worn out or have faults, and must not age by this.
constexpr std::string_view workbench_profile = R"(
cpu.big = { cores = 1, clock = "2 GHz" }
memory.dram.size = "512 MiB"
storage = { capacity = "256 GB", nand = { channels = 8, dies_per_channel = 4, blocks_per_plane = 1200, pages_per_block = 512, page_size = "16 KiB", read = "10 us", program = "10 us" } }
)";

/// The image's files are all older than this, and the guest's clock starts after it.
constexpr const char* after_the_image = "2019-12-15";

std::string guest_commands(std::initializer_list<std::vector<std::string>> commands) {
    std::string steps;
    for (const auto& command : commands) {
        steps += encode(step::Run{{command}});
    }
    return steps;
}

/// Brings the built-in apps' files up to date, but for those that the guest has changed.
std::string steps_to_update_apps(const std::string& filesystem) {
    return guest_commands({
        {"mount", "--mkdir", "-t", filesystem, "/dev/swap", "/run/apps"},
        {"find", "/data", "!", "-type", "d", "-newermt", after_the_image, "-fprintf", "/run/own",
         "/%P\\0"},
        {"rsync", "--recursive", "--links", "--times", "--omit-dir-times", "--checksum", "--from0",
         "--exclude-from=/run/own", "/run/apps/", "/data/"},
    });
}

std::string steps_to_carry_system(const std::string& names) {
    constexpr const char* delete_missing =
        R"(for name; do [ -e "/run/old/$name" ] || [ -L "/run/old/$name" ] ||
               rm -rf "/run/new/$name"; done)";
    return encode(step::CopyIn{"/run/names"}, names) +
           guest_commands({
               {"mount", "--mkdir", "-t", "ext4", "/dev/scratch", "/run/old"},
               {"mount", "--mkdir", "--bind", "/", "/run/new"},
               {"find", "/run/old", "-mindepth", "1", "-newerct", after_the_image, "-fprintf",
                "/run/changed", "%P\\0"},
               {"rsync", "--archive", "--hard-links", "--xattrs", "--sparse", "--numeric-ids",
                "--ignore-times", "--force", "--from0", "--files-from=/run/changed", "/run/old/",
                "/run/new/"},
               {"xargs", "--null", "--arg-file=/run/names", "sh", "-c", delete_missing, "sh"},
           });
}

/// A guest of the new image with the disk's /data. Its /dev/scratch is the disk's old system
/// partition, and its /dev/swap the new image's /data.
class Workbench {
public:
    Workbench(const DiskContents& disk, const GuestImage& image, const DiskUser& user)
        : user_(user), machine_{profile_from_toml(parse_toml(workbench_profile, "workbench"), "")},
          flash_(flash::Config::from(machine_.profile.settings)),
          blocks_(flash_.capacity / disk_block_bytes) {
        const DiskLayout usual(machine_.profile, user.artefacts.system_image,
                               user.artefacts.data_image);
        places_ = partition_blocks(usual);
        const auto old_system = disk.image.partitions[system_partition];
        places_[scratch_partition] = {places_[data_partition].end(), old_system.count};
        places_[swap_partition] = {places_[scratch_partition].end(), image.apps().size()};
        blocks_.put(places_[data_partition].first,
                    disk.blocks.slice(disk.image.partitions[data_partition]));
        blocks_.put(places_[scratch_partition].first, disk.blocks.slice(old_system));
        blocks_.put(places_[swap_partition].first, image.apps());
        put_partition_table();
    }

    void run(const std::string& steps) {
        const auto before = folder_ / "before";
        const auto after = folder_ / "after";
        fs::create_directory(before);
        fs::create_directory(after);
        const auto model = flash::Device(flash_).save(flash::State::media);
        write_media(before, std::string(model.begin(), model.end()), blocks_);
        machine_.options = {
            .debug_kernel = user_.machine.options.debug_kernel,
            .storage_properties = {"media-in=" + before.string(), "media-out=" + after.string()},
            .timeout = user_.machine.options.timeout,
            .no_snapshots = true};
        const Job job{{user_.boot, {steps + sync_step() + end_of_work_step()}}};
        run_job(machine_, user_.artefacts, job, {.stop = user_.stop});
        blocks_ = read_media_blocks(after);
    }

    [[nodiscard]] BlockSet partition(PartitionIndex index) const {
        return blocks_.slice(places_[index]);
    }

private:
    void put_partition_table() {
        std::vector<DiskLayout::Extent> extents;
        for (const auto& place : places_) {
            extents.push_back({place.first * disk_block_bytes, place.count * disk_block_bytes});
        }
        auto table = master_boot_record(extents, disk_block_bytes);
        table.resize(disk_block_bytes);
        write_scratch_file(folder_ / "table", table);
        blocks_.put(0, BlockSet::of_image(FilePart(folder_ / "table")));
    }

    const DiskUser& user_;
    TemporaryDirectory folder_;
    MachineSpec machine_;
    flash::Config flash_;
    BlockSet blocks_;
    std::vector<BlockRange> places_;
};

/// Takes out the system partition, and moves the others. Returns false if some data has no place.
bool move_partitions(BlockSet& blocks, const std::vector<BlockRange>& from,
                     const std::vector<BlockRange>& to) {
    blocks.erase(from[system_partition]);
    if (from == to) {
        return true;
    }
    auto left = std::exchange(blocks, BlockSet(blocks.size()));
    for (std::size_t index = data_partition; index < std::min(from.size(), to.size()); ++index) {
        const BlockRange moved{from[index].first, std::min(from[index].count, to[index].count)};
        blocks.put(to[index].first, left.slice(moved));
        left.erase(moved);
    }
    return !left.holds_data();
}

} // namespace

std::string carry_over(DiskContents& disk, const GuestImage& image, const DiskUser& user) {
    const auto& target = image.identity();
    std::string steps;
    if (disk.image.apps_digest != target.apps_digest) {
        steps += steps_to_update_apps(disk.storage.substr(0, disk.storage.find(' ')));
    }
    if (disk.system_changed) {
        steps += steps_to_carry_system(disk.system_names);
    }
    const auto before = disk;
    std::string missing;
    if (!move_partitions(disk.blocks, before.image.partitions, target.partitions)) {
        missing = "the partitions have moved, and what lay outside them has no place. ";
    }
    disk.image = target;
    try {
        if (!steps.empty()) {
            Workbench workbench(before, image, user);
            workbench.run(steps);
            for (const auto index : {system_partition, data_partition}) {
                disk.blocks.put(target.partitions[index].first, workbench.partition(index));
            }
        }
    } catch (const Failure& failure) {
        if (failure.status() != exit_status::check_failed) {
            throw;
        }
        missing += fmt::format("/data is as it was, but / is the new image's, and the built-in "
                               "apps' files are the old one's: {}\n",
                               failure.what());
    }
    return missing.empty() ? ""
                           : fmt::format("{}The old file opens whole under the image {}", missing,
                                         before.image.name);
}

} // namespace handset
