// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/machine/kept/kept_disk.hpp"

#include "devices/flash/device.hpp"
#include "harness/machine/kept/first_version.hpp"
#include "harness/machine/kept/media.hpp"
#include "harness/support/progress.hpp"

namespace handset {
namespace {

GuestImage image_of(const DiskUser& user) {
    const auto& artefacts = user.artefacts;
    const DiskLayout layout(user.machine.profile, artefacts.system_image, artefacts.data_image);
    return {artefacts.versions.at("image"), artefacts.system_image, artefacts.data_image,
            partition_blocks(layout)};
}

} // namespace

KeptDisk::KeptDisk(DiskUser user)
    : user_(std::move(user)), file_(user_.machine.options.disk), image_(image_of(user_)),
      dropped_(file_.about("this run's writes are dropped, and the file is as it was")) {}

KeptDisk::~KeptDisk() {
    if (until_kept_) {
        say(dropped_);
    }
}

void KeptDisk::say_about(const std::string& text) const {
    say(file_.about(text));
}

std::string KeptDisk::storage() const {
    const auto& settings = user_.machine.profile.settings;
    return settings.text("system.data_filesystem", "f2fs") + " over " +
           settings.text("storage.interface", "ufs");
}

void KeptDisk::check_fit(const DiskContents& disk) const {
    if (disk.storage != storage()) {
        file_.refuse("has /data on " + disk.storage + ", but this profile has it on " + storage());
    }
    const auto flash = flash::Config::from(user_.machine.profile.settings);
    try {
        flash::Device(flash).load(flash::State::media,
                                  std::vector<std::uint8_t>(disk.model.begin(), disk.model.end()));
    } catch (const InputError& error) {
        file_.refuse(error.what());
    }
    if (disk.blocks.size() != (flash.capacity + disk_block_bytes - 1) / disk_block_bytes) {
        file_.refuse("is damaged: its blocks are of another capacity than its flash");
    }
}

void KeptDisk::keep_old_file_for(const std::string& missing) const {
    if (!missing.empty()) {
        say_about("the old file is kept as " + file_.copy_aside().string() + ", because " +
                  missing);
    }
}

void KeptDisk::adapt(DiskContents& disk) const {
    if (disk.version < disk_format_version) {
        keep_old_file_for(upgrade_first_version(disk, user_.artefacts));
    }
    if (disk.image != image_.identity()) {
        say_about(std::string("carrying /data") +
                  (disk.system_changed ? " and the changes to /" : "") + " over from the image " +
                  disk.image.name + " to " + image_.identity().name);
        keep_old_file_for(carry_over(disk, image_, user_));
    }
}

bool KeptDisk::open(const std::filesystem::path& media) {
    auto disk = file_.read();
    if (disk) {
        check_fit(*disk);
        adapt(*disk);
        write_media(media, disk->model, disk->blocks);
    }
    until_kept_.emplace([line = "handset: " + dropped_ + '\n'] {
        [[maybe_unused]] const auto written = write(STDERR_FILENO, line.data(), line.size());
    });
    return disk.has_value();
}

void KeptDisk::keep(const std::filesystem::path& media) {
    DiskContents disk{
        .storage = storage(), .model = read_media_model(media), .blocks = read_media_blocks(media)};
    image_.complete(disk);
    file_.write(disk);
    until_kept_.reset();
}

} // namespace handset
