// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/page-cache/simulator.hpp"

#include <algorithm>
#include <array>

#include "base/errors.hpp"

namespace handset::cache {
namespace {

struct NamedPolicy {
    std::string_view name;
    hc_policy_fn* access;
};

constexpr std::array named_policies{
    NamedPolicy{"lru", hc_lru_access},
    NamedPolicy{"2q", hc_two_queue_access},
    NamedPolicy{"hybrid", hc_hybrid_access},
};

hc_policy_fn* find_policy(const std::string& name) {
    const auto* found = std::ranges::find(named_policies, name, &NamedPolicy::name);
    if (found == named_policies.end()) {
        throw InputError("there is no policy '" + name + "'; choose lru, 2q or hybrid");
    }
    return found->access;
}

TierTally sum_of_tiers(const TierTally& left, const TierTally& right) {
    return {left.hits + right.hits, left.reads + right.reads, left.writes + right.writes};
}

} // namespace

Tally Tally::operator+(const Tally& other) const {
    return {
        .accesses = accesses + other.accesses,
        .dram = sum_of_tiers(dram, other.dram),
        .pcm = sum_of_tiers(pcm, other.pcm),
        .promotions = promotions + other.promotions,
        .demotions = demotions + other.demotions,
        .evictions = evictions + other.evictions,
        .storage_reads = storage_reads + other.storage_reads,
        .storage_writes = storage_writes + other.storage_writes,
    };
}

std::vector<std::string> policy_names() {
    std::vector<std::string> names;
    names.reserve(named_policies.size());
    for (const auto& policy : named_policies) {
        names.emplace_back(policy.name);
    }
    return names;
}

Simulator::Simulator(Setup setup)
    : hc_cache{}, policy_(find_policy(setup.policy)), outcome_{std::move(setup), {}, {}} {
    const auto& sizes = outcome_.setup;
    if (sizes.pages == 0) {
        throw InputError("--size must be at least one page");
    }
    if (sizes.dram_pages > sizes.pages) {
        throw InputError("--dram is " + std::to_string(sizes.dram_pages) +
                         " pages, which is more than the --size of " + std::to_string(sizes.pages));
    }
    hc_init(this, sizes.dram_pages, sizes.pages - sizes.dram_pages, on_move);
}

void Simulator::access(Access access) {
    if (access.page >= pages_.size()) {
        pages_.resize(access.page + 1);
    }
    auto& page = pages_[access.page];
    const auto found_in = page.tier;
    cause_ = access.foreground ? &outcome_.foreground : &outcome_.background;
    policy_(this, &page, {.write = access.write != 0, .foreground = access.foreground != 0});

    ++cause_->accesses;
    if (found_in != HC_ABSENT) {
        ++tally_of(found_in).hits;
    } else if (!access.write) {
        ++cause_->storage_reads;
        ++tally_of(page.tier).writes;
    }
    // The request is served where the policy has left its page.
    auto& served = tally_of(page.tier);
    ++(access.write ? served.writes : served.reads);
}

void Simulator::on_move(hc_cache* cache, hc_page* page, hc_tier from) {
    auto& self = *static_cast<Simulator*>(cache);
    auto& tally = *self.cause_;
    if (from == HC_ABSENT) {
        return;
    }
    if (page->tier != HC_ABSENT) {
        ++(page->tier == HC_DRAM ? tally.promotions : tally.demotions);
        ++self.tally_of(from).reads;
        ++self.tally_of(page->tier).writes;
        return;
    }
    ++tally.evictions;
    if (page->written) {
        ++tally.storage_writes;
        ++self.tally_of(from).reads;
    }
}

Outcome simulate(const Setup& setup, std::span<const Access> accesses) {
    Simulator simulator(setup);
    for (const auto access : accesses) {
        simulator.access(access);
    }
    return simulator.outcome();
}

std::uint64_t share_of_pages(double percent, std::uint64_t pages) {
    const auto share = static_cast<std::uint64_t>(percent * static_cast<double>(pages) / 100);
    return percent == 0 ? 0 : std::max<std::uint64_t>(share, 1);
}

} // namespace handset::cache
