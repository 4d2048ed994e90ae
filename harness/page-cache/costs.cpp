// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/page-cache/costs.hpp"

#include <algorithm>

namespace handset::cache {
namespace {

using memory::lines_per_page;
using memory::page_bytes;

Seconds tier_time(const memory::RegionConfig& region, const TierTally& tally) {
    return Seconds(region.read) * static_cast<double>(tally.reads * lines_per_page) +
           Seconds(region.write) * static_cast<double>(tally.writes * lines_per_page);
}

double tier_joules(const memory::RegionConfig& region, const TierTally& tally) {
    return region.dynamic_joules(tally.reads * lines_per_page, tally.writes * lines_per_page);
}

Seconds flash_page_read(const Settings& settings) {
    const auto rate = settings.number("storage.nand.channel_rate");
    return settings.duration("storage.nand.read") + Seconds(rate > 0 ? page_bytes / rate : 0);
}

} // namespace

Costs::Costs(const Profile& profile) : storage_read_(flash_page_read(profile.settings)) {
    const auto config = profile.settings.has_table("memory.pcm")
                            ? memory::Config::from(profile.settings)
                            : memory::Config{};
    if (!config.pcm) {
        throw InputError(profile.name + " has no [memory.pcm] to take times and energies from");
    }
    dram_ = config.dram;
    pcm_ = *config.pcm;
}

Seconds Costs::memory_time(const Tally& tally) const {
    return tier_time(dram_, tally.dram) + tier_time(pcm_, tally.pcm);
}

Seconds Costs::time(const Tally& tally) const {
    return memory_time(tally) + storage_read_ * static_cast<double>(tally.storage_reads);
}

Energy Costs::energy(const Outcome& outcome, Seconds duration) const {
    const auto total = outcome.total();
    const auto dram_pages = static_cast<double>(outcome.setup.dram_pages);
    const auto pcm_pages = static_cast<double>(outcome.setup.pages) - dram_pages;
    const auto idle_watts =
        dram_.idle_watts(page_bytes) * dram_pages + pcm_.idle_watts(page_bytes) * pcm_pages;
    return {.dynamic_joules = tier_joules(dram_, total.dram) + tier_joules(pcm_, total.pcm),
            .idle_joules = idle_watts * std::max(duration, time(total)).count()};
}

} // namespace handset::cache
