// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <deque>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "guest-kernel/hybrid-cache/policy/cache.h"
#include "harness/page-cache/page_trace.hpp"

namespace handset::cache {

struct Setup {
    std::string policy;
    std::uint64_t pages = 1;
    std::uint64_t dram_pages = 0; ///< how many of `pages` are DRAM
};

/// What happened in one kind of memory, in pages. A fill is a write; a migration is a read of one
/// kind and a write of the other.
struct TierTally {
    std::uint64_t hits = 0;
    std::uint64_t reads = 0;
    std::uint64_t writes = 0;
};

/// Requests, with all the work that they caused.
struct Tally {
    std::uint64_t accesses = 0;
    TierTally dram;
    TierTally pcm;
    std::uint64_t promotions = 0;
    std::uint64_t demotions = 0;
    std::uint64_t evictions = 0;
    std::uint64_t storage_reads = 0;  ///< a write that misses replaces the page, and reads nothing
    std::uint64_t storage_writes = 0; ///< evictions of written pages

    [[nodiscard]] std::uint64_t hits() const { return dram.hits + pcm.hits; }
    Tally operator+(const Tally& other) const;
};

struct Outcome {
    Setup setup;
    Tally foreground;
    Tally background;

    [[nodiscard]] Tally total() const { return foreground + background; }
};

std::vector<std::string> policy_names();

/// Runs one of the kernel's policies on requests, and counts what it does.
class Simulator : private hc_cache {
public:
    /// Throws an InputError if the policy is not known or the sizes do not fit.
    explicit Simulator(Setup setup);
    Simulator(const Simulator&) = delete;
    Simulator& operator=(const Simulator&) = delete;

    void access(Access access);
    [[nodiscard]] const Outcome& outcome() const { return outcome_; }

private:
    static void on_move(hc_cache* cache, hc_page* page, hc_tier from);
    TierTally& tally_of(unsigned tier) { return tier == HC_DRAM ? cause_->dram : cause_->pcm; }

    hc_policy_fn* policy_;
    Outcome outcome_;
    Tally* cause_ = nullptr;    ///< of the request being served
    std::deque<hc_page> pages_; ///< they are linked to each other, so they must not move
};

Outcome simulate(const Setup& setup, std::span<const Access> accesses);

/// That share of `pages`, rounded down, but at least one page unless the share is zero.
std::uint64_t share_of_pages(double percent, std::uint64_t pages);

/// As in the paper's experiments.
inline constexpr double default_dram_percent = 5;

} // namespace handset::cache
