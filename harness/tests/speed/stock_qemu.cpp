// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/tests/speed/stock_qemu.hpp"

#include <fmt/core.h>

#include "harness/machine/disk.hpp"
#include "harness/machine/qemu_command.hpp"
#include "harness/support/files.hpp"
#include "harness/support/process.hpp"
#include "harness/support/temporary.hpp"

// An unpatched QEMU has no link: the job goes in the initramfs, and events come on the console.
namespace handset::test {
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

std::string initramfs_with_job(const Plan& plan) {
    std::string steps;
    for (const auto& stage : plan.job.stages) {
        steps += stage.steps;
    }
    auto archive = read_file(plan.artefacts.initramfs);
    append_cpio_file(archive, "job", steps);
    return archive;
}

/// The plan's own command, less our clock and our devices.
std::vector<std::string> stock_command(const Plan& plan) {
    auto artefacts = plan.artefacts;
    artefacts.qemu = recipe_artefact("qemu", {"--stock"}) / "qemu-system-aarch64";
    artefacts.initramfs = "initramfs.cpio";
    auto words = qemu_command(plan.machine, artefacts);
    for (auto word = words.begin(); word != words.end();) {
        const bool ours = *word == "-accel" || *word == "-device" || *word == "-plugin";
        word = ours ? words.erase(word, word + 2) : word + 1;
    }
    words.insert(words.end(),
                 {"-accel", "tcg", "-drive", "if=none,id=disk,format=raw,file=disk.img", "-device",
                  "virtio-blk-pci,drive=disk"});
    return words;
}

/// Picks the agent's events out from among the kernel's messages.
Events events_among(std::string_view console) {
    Events events;
    EventDecoder decoder;
    while (!console.empty()) {
        const auto line = console.substr(0, std::min(console.find('\n'), console.size() - 1) + 1);
        const auto piece = decoder.awaits_payload() ? console.substr(0, 1) : line;
        if (decoder.awaits_payload() || piece.starts_with("{\"")) {
            std::ranges::move(decoder.feed(piece), std::back_inserter(events));
        }
        console.remove_prefix(piece.size());
    }
    return events;
}

} // namespace

JobOutcome run_on_stock_qemu(const Plan& plan) {
    const TemporaryDirectory folder;
    DiskLayout(plan.machine.profile, plan.artefacts.system_image, plan.artefacts.data_image)
        .write_image(folder / "disk.img");
    write_scratch_file(folder / "initramfs.cpio", initramfs_with_job(plan));
    ProcessSpec qemu{stock_command(plan)};
    qemu.directory = folder.path();
    qemu.timeout = std::chrono::hours(1);
    JobOutcome outcome;
    outcome.usage = Process(qemu, {{console_descriptor, append_to(outcome.console)}}).wait().usage;
    outcome.events = events_among(outcome.console);
    if (outcome.events.empty() || outcome.events.back().as<event::Done>() == nullptr) {
        throw std::runtime_error("the job failed on an unpatched QEMU:\n" + outcome.console);
    }
    return outcome;
}

} // namespace handset::test
