// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "devices/flash/base/archive.hpp"

namespace handset::flash {

/// The most recently used of the numbers below a bound. With a capacity of 0 it is turned off, and
/// takes no memory.
class LruSet {
public:
    LruSet(std::uint32_t bound, std::uint64_t capacity)
        : links_(capacity == 0 ? 0 : bound + 1), head_(bound), capacity_(capacity) {
        if (enabled()) {
            links_[head_] = {head_, head_};
        }
    }

    [[nodiscard]] bool enabled() const { return capacity_ != 0; }
    [[nodiscard]] bool contains(std::uint32_t item) const {
        return enabled() && links_[item].older != absent;
    }

    /// Makes the item the most recent. Returns the one that had to leave for it.
    std::optional<std::uint32_t> use(std::uint32_t item) {
        if (contains(item)) {
            unlink(item);
        }
        links_[item] = {.newer = head_, .older = links_[head_].older};
        links_[links_[item].older].newer = item;
        links_[head_].older = item;
        if (++size_ <= capacity_) {
            return std::nullopt;
        }
        const auto oldest = links_[head_].newer;
        unlink(oldest);
        return oldest;
    }

    void archive(Archive& archive) {
        std::vector<std::uint32_t> oldest_first;
        for (auto item = head_; oldest_first.size() < size_;) {
            oldest_first.push_back(item = links_[item].newer);
        }
        archive(oldest_first);
        for (std::size_t index = 0; archive.loading() && index < oldest_first.size(); ++index) {
            Archive::expect(enabled() && oldest_first[index] < head_);
            use(oldest_first[index]);
        }
    }

private:
    static constexpr std::uint32_t absent = UINT32_MAX;

    /// A ring, in which the head is both older than the oldest and newer than the newest.
    struct Links {
        std::uint32_t newer = absent, older = absent;
    };

    void unlink(std::uint32_t item) {
        const auto [newer, older] = links_[item];
        links_[newer].older = older;
        links_[older].newer = newer;
        links_[item] = {};
        --size_;
    }

    std::vector<Links> links_;
    std::uint32_t head_;
    std::uint64_t capacity_, size_ = 0;
};

} // namespace handset::flash
