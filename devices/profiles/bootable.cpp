// SPDX-License-Identifier: GPL-2.0-or-later
// What QEMU and the guest's kernel ask of a profile, beyond what the models do.
#include <algorithm>

#include <fmt/core.h>

#include "devices/memory/config.hpp"
#include "devices/profiles/profile.hpp"

namespace handset {
namespace {

constexpr auto start_from_builtin =
    "add it, or start from a built-in profile with extends = \"pixel4\"";

void check_cores(const Profile& profile) {
    // The clock's MAX_CORES, and the kernel's CONFIG_NR_CPUS
    constexpr std::size_t most = 16;
    if (profile.clusters.empty()) {
        profile.refuse({"cpu.little.cores",
                        fmt::format("a guest needs at least one core; {}", start_from_builtin)});
    }
    if (const auto cores = profile.core_mips().size(); cores > most) {
        const auto largest = std::ranges::max_element(profile.clusters, {}, &Cluster::cores);
        profile.refuse({"cpu." + largest->name + ".cores",
                        fmt::format("makes {} cores; a guest has at most {}", cores, most)});
    }
}

/// With less, the kernel stops or spins before it has a console. RAM comes in pages of 2 MiB.
void check_ram(const Profile& profile) {
    if (profile.settings.whole("memory.dram.size") == 0) {
        profile.refuse(
            {"memory.dram.size", fmt::format("a guest needs RAM; {}", start_from_builtin)});
    }
    const auto cores = profile.core_mips().size();
    const auto least_mib = 26 + (cores + 3) / 4 * 2;
    if (memory::Config::from(profile.settings).total_bytes() < least_mib << 20) {
        profile.refuse({"memory.dram.size",
                        fmt::format("a guest with these cores needs at least {} MiB", least_mib)});
    }
}

/// A card counts its sectors in 32 bits.
void check_capacity(const Profile& profile) {
    const auto capacity = profile.settings.whole("storage.capacity");
    if (profile.settings.text("storage.interface", "ufs") != "ufs" && capacity >= 2ULL << 40) {
        profile.refuse({"storage.capacity", "must be under 2 TiB for a guest on eMMC or SD"});
    }
}

} // namespace

void Profile::require_bootable() const {
    check_cores(*this);
    check_ram(*this);
    check_capacity(*this);
}

} // namespace handset
