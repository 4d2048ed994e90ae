// SPDX-License-Identifier: GPL-2.0-or-later
#include <algorithm>
#include <array>

#include "base/units.hpp"
#include "devices/flash/config.hpp"
#include "devices/memory/config.hpp"
#include "devices/profiles/profile.hpp"

namespace handset {
namespace {

constexpr std::string_view cores_meaning = "cores in the cluster; 0 removes it";
constexpr std::string_view clock_meaning = "the cluster's clock";
constexpr std::string_view speed_meaning = "instructions that one of its cores runs in a cycle";

constexpr auto cpu_keys = std::to_array<Key>({
    {"cpu.round",
     Quantity::duration,
     "virtual time for which the cores run between two meetings",
     {},
     {10'000}},
    {"cpu.little.cores", Quantity::count, cores_meaning},
    {"cpu.little.clock", Quantity::frequency, clock_meaning},
    {"cpu.little.instructions_per_cycle", Quantity::factor, speed_meaning},
    {"cpu.middle.cores", Quantity::count, cores_meaning},
    {"cpu.middle.clock", Quantity::frequency, clock_meaning},
    {"cpu.middle.instructions_per_cycle", Quantity::factor, speed_meaning},
    {"cpu.big.cores", Quantity::count, cores_meaning},
    {"cpu.big.clock", Quantity::frequency, clock_meaning},
    {"cpu.big.instructions_per_cycle", Quantity::factor, speed_meaning},
    {"cpu.prime.cores", Quantity::count, cores_meaning},
    {"cpu.prime.clock", Quantity::frequency, clock_meaning},
    {"cpu.prime.instructions_per_cycle", Quantity::factor, speed_meaning},
});

constexpr auto guest_keys = std::to_array<Key>({
    {"memory.zram.size", Quantity::size, "compressed swap in RAM, for the scenarios that use it"},
    {"system.data_filesystem",
     Quantity::text,
     "the file system of /data",
     "f2fs,ext4",
     {.text = "f2fs"}},
});

constexpr auto replay_keys = std::to_array<Key>({
    {"replay.packed_write_size",
     Quantity::size,
     "mean size of the writes in a traced eMMC packed command",
     {},
     {.derived = "none is packed"}},
    {"replay.largest_request", Quantity::size,
     "the traced kernel's limit; a longer packed command holds writes of this size"},
});

} // namespace

const std::vector<Key>& profile_keys() {
    static const auto keys = [] {
        std::vector<Key> all(cpu_keys.begin(), cpu_keys.end());
        std::ranges::copy(memory::keys(), std::back_inserter(all));
        std::ranges::copy(guest_keys, std::back_inserter(all));
        std::ranges::copy(flash::keys(), std::back_inserter(all));
        std::ranges::copy(replay_keys, std::back_inserter(all));
        return all;
    }();
    return keys;
}

const Key* find_profile_key(std::string_view name) {
    const auto found = std::ranges::find(profile_keys(), name, &Key::name);
    return found == profile_keys().end() ? nullptr : &*found;
}

std::string default_in_words(const Key& key) {
    const auto& fallback = key.fallback;
    if (fallback.required) {
        return "required";
    }
    return fallback.number != 0 ? format_quantity(fallback.number, key.quantity)
                                : std::string(fallback.text).append(fallback.derived);
}

std::string Profile::text(std::string_view key) const {
    return settings.text(key, find_profile_key(key)->fallback.text);
}

double Profile::number(std::string_view key) const {
    return settings.number(key, find_profile_key(key)->fallback.number);
}

} // namespace handset
