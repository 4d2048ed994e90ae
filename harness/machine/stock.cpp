// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/machine/stock.hpp"

#include <fmt/core.h>

#include "harness/machine/disk.hpp"
#include "harness/machine/qemu_command.hpp"
#include "harness/support/files.hpp"

namespace handset {
namespace {

void pad_archive(std::string& archive) {
    archive.resize((archive.size() + 3) / 4 * 4);
}

/// Linux unpacks one archive after another: Documentation/driver-api/early-userspace/buffer-format.
void append_cpio_file(std::string& archive, std::string_view name, std::string_view contents) {
    constexpr unsigned regular_file = 0100644;
    pad_archive(archive);
    archive +=
        fmt::format("070701{0:08x}{1:08x}{0:016x}{2:08x}{0:08x}{3:08x}{0:032x}{4:08x}{0:08x}", 0,
                    regular_file, 1, contents.size(), name.size() + 1);
    archive.append(name).push_back('\0');
    pad_archive(archive);
    archive += contents;
    pad_archive(archive);
}

} // namespace

void write_stock_inputs(const MachineSpec& machine, const Artefacts& artefacts, const Job& job,
                        const std::filesystem::path& folder) {
    DiskLayout(machine.profile, artefacts.system_image, artefacts.data_image)
        .write_image(folder / stock_disk);
    std::string steps;
    for (const auto& stage : job.stages) {
        steps += stage.steps;
    }
    auto archive = read_file(artefacts.initramfs);
    append_cpio_file(archive, "job", steps);
    write_scratch_file(folder / stock_initramfs, archive);
}

Events ConsoleEventDecoder::feed(std::string_view bytes) {
    Events events;
    const auto decode = [this, &events](std::string_view part) {
        for (auto& event : decoder_.feed(part)) {
            events.push_back(std::move(event));
        }
    };
    for (const char byte : bytes) {
        if (decoder_.awaits_payload()) {
            decode({&byte, 1});
            continue;
        }
        line_ += byte;
        if (byte == '\n') {
            const auto line = std::exchange(line_, {});
            decode(line.starts_with("{\"") ? line : "");
        }
    }
    return events;
}

} // namespace handset
