// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/machine/qemu_command.hpp"

#include <glib.h>

#include <array>
#include <cmath>
#include <fstream>

#include "devices/memory/config.hpp"
#include "harness/machine/disk.hpp"
#include "harness/support/paths.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

using QemuWords = std::vector<std::string>;

bool is_ufs(const MachineSpec& machine) {
    return machine.profile.text("storage.interface") == "ufs";
}

std::string descriptor_path(int number) {
    return "/dev/fd/" + std::to_string(number);
}

/// QEMU reads a doubled comma as a comma within a value.
std::string property_list(QemuWords properties) {
    for (auto& property : properties) {
        property = join(split(property, ','), ",,");
    }
    return join(properties, ",");
}

void extend(QemuWords& words, const QemuWords& more) {
    words.insert(words.end(), more.begin(), more.end());
}

QemuWords board_words(const MachineSpec& machine) {
    const auto memory = memory::Config::from(machine.profile.settings);
    const auto cores = machine.profile.core_mips().size();
    const auto backend = [](const std::string& id, std::uint64_t bytes) {
        return "memory-backend-ram,id=" + id + ",size=" + std::to_string(bytes) + ",reserve=off";
    };
    QemuWords words{"-M", "virt,gic-version=3,its=off", "-cpu", "cortex-a76,pmu=off"};
    extend(words,
           {"-smp", std::to_string(cores), "-m", std::to_string(memory.total_bytes()) + "B"});
    extend(words, {"-object", backend("dram", memory.dram.bytes)});
    if (memory.pcm) {
        extend(words, {"-object", backend("pcm", memory.pcm->bytes)});
        extend(words, {"-numa", "node,nodeid=0,memdev=dram,cpus=0-" + std::to_string(cores - 1),
                       "-numa", "node,nodeid=1,memdev=pcm"});
    } else {
        words[1] += ",memory-backend=dram";
    }
    extend(words, {"-nodefaults", "-no-user-config", "-display", "none", "-no-reboot"});
    extend(words, {"-seed", std::to_string(machine.seed), "-rtc", "base=2020-01-01,clock=vm"});
    extend(words, {"-icount", "shift=0,sleep=off"});
    return words;
}

QemuWords kernel_words(const MachineSpec& machine, const Artefacts& artefacts) {
    // A panic reboots at once, and -no-reboot makes that the end of QEMU.
    QemuWords line{"console=ttyAMA0", "panic=-1", "oops=panic", "nokaslr", "swiotlb=noforce"};
    if (!machine.options.show_console) {
        // "quiet" would hide the debug kernel's warnings, and a hung task's backtrace.
        line.emplace_back(machine.options.debug_kernel ? "loglevel=7" : "quiet");
    }
    // It only names enums in tracefs's format files, and is much of a boot's host time.
    if (!machine.options.debug_kernel) {
        line.emplace_back("initcall_blacklist=trace_eval_init");
    }
    extend(line, machine.options.kernel_arguments);
    return {"-kernel",           artefacts.kernel, "-initrd",
            artefacts.initramfs, "-append",        join(line, " ")};
}

QemuWords console_words(const MachineSpec& machine) {
    const auto log = descriptor_path(console_descriptor);
    if (machine.interactive) {
        return {"-chardev", "stdio,id=console,signal=off,logfile=" + log, "-serial",
                "chardev:console"};
    }
    return {"-serial", "file:" + log};
}

QemuWords clock_words(const MachineSpec& machine) {
    QemuWords speeds;
    for (const auto mips : machine.profile.core_mips()) {
        speeds.push_back(std::to_string(mips));
    }
    const auto round = std::llround(machine.profile.number("cpu.round"));
    QemuWords clock{"tcg", "core-mips=" + join(speeds, ":"), "round-ns=" + std::to_string(round)};
    if (machine.interactive) {
        clock.emplace_back("paced=on");
    }
    if (machine.timeline) {
        clock.emplace_back("timeline=on");
    }
    if (machine.debug_stub && machine.debug_stub->break_at) {
        clock.push_back("break-at-ns=" + std::to_string(machine.debug_stub->break_at->count()));
    }
    extend(clock, machine.options.tuning);
    return {"-accel", property_list(clock)};
}

QemuWords device_words(const MachineSpec& machine, const Artefacts& artefacts, bool restoring) {
    QemuWords link{"handset-link", "stages=.", "output=" + descriptor_path(events_descriptor)};
    if (restoring) {
        link.push_back(std::string("restore=") + restored_snapshot);
    }
    QemuWords storage{is_ufs(machine) ? "handset-ufs" : "handset-mmc",
                      "model=" + artefacts.flash_model.string(),
                      "settings=settings",
                      "seed=" + std::to_string(machine.seed),
                      "layout=layout",
                      "overlay-dir=."};
    if (machine.timeline) {
        storage.emplace_back("timeline=on");
    }
    extend(storage, machine.options.storage_properties);
    return {"-device", property_list(link), "-device", property_list(storage)};
}

QemuWords stub_words(const DebugStub& stub) {
    QemuWords socket{"socket", "id=gdb", "server=on", "wait=off"};
    if (stub.port) {
        extend(socket, {"host=127.0.0.1", "port=" + std::to_string(*stub.port), "nodelay=on"});
    } else {
        socket.push_back("path=" + stub.socket.string());
    }
    return {"-chardev", property_list(socket), "-gdb", "chardev:gdb", "-S"};
}

} // namespace

std::vector<std::string> qemu_command(const MachineSpec& machine, const Artefacts& artefacts,
                                      bool restoring) {
    auto words = start_words(artefacts.qemu);
    extend(words, board_words(machine));
    // A snapshot holds the kernel, and loading it would be a third of a short run.
    if (!restoring) {
        extend(words, kernel_words(machine, artefacts));
    }
    extend(words, console_words(machine));
    extend(words, clock_words(machine));
    extend(words, device_words(machine, artefacts, restoring));
    for (auto plugin : plugins_of(machine)) {
        plugin.arguments.insert(plugin.arguments.begin(),
                                "file=" + artefacts.plugins.at(plugin.name).string());
        extend(words, {"-plugin", property_list(plugin.arguments)});
    }
    if (machine.debug_stub) {
        extend(words, stub_words(*machine.debug_stub));
    }
    extend(words, machine.options.qemu_arguments);
    return words;
}

void require_room_for_kernel(const MachineSpec& machine, const Artefacts& artefacts) {
    // An Image's header gives its size in memory; see Linux's Documentation/arch/arm64/booting.rst.
    std::array<std::uint64_t, 8> header{};
    std::ifstream(artefacts.kernel, std::ios::binary)
        .read(reinterpret_cast<char*>(header.data()), sizeof header);
    constexpr std::uint32_t image_magic = 0x644d5241;
    const bool is_plain = static_cast<std::uint32_t>(GUINT64_FROM_LE(header[7])) == image_magic;
    const auto kernel = is_plain ? GUINT64_FROM_LE(header[2]) : file_size(artefacts.kernel);
    // For the device tree, the gaps that align the three, and the kernel's first allocations
    constexpr std::uint64_t margin_mib = 10;
    const auto least_mib = (kernel >> 20) + (file_size(artefacts.initramfs) >> 20) + margin_mib;
    if (memory::Config::from(machine.profile.settings).total_bytes() >> 20 < least_mib) {
        machine.profile.refuse({"memory.dram.size", "this kernel needs at least " +
                                                        std::to_string(least_mib) + " MiB"});
    }
}

std::map<std::string, std::string> qemu_input_files(const MachineSpec& machine,
                                                    const Artefacts& artefacts) {
    const DiskLayout disk(machine.profile, artefacts.system_image, artefacts.data_image);
    return {{"settings", disk.filled(machine.profile.settings).serialize()},
            {"mbr", disk.master_boot_record(is_ufs(machine) ? 4096 : 512)},
            {"layout", disk.describe("mbr")}};
}

} // namespace handset
