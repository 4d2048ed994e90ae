// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/memory/cache.hpp"

#include <algorithm>
#include <utility>

namespace handset::memory {
namespace {

constexpr std::uint32_t dirty_bit = 1;

std::uint32_t clean_tag(Line line) {
    return static_cast<std::uint32_t>(line) << 1;
}

auto is_tag_of(Line line) {
    return [wanted = clean_tag(line)](std::uint32_t tag) { return (tag & ~dirty_bit) == wanted; };
}

} // namespace

Cache::Cache(CacheConfig config)
    : ways_(config.ways), tags_(config.sets * config.ways), newest_(config.sets) {}

std::size_t Cache::set_of(Line line) const {
    return static_cast<std::size_t>(line) & (newest_.size() - 1);
}

Cache::Outcome Cache::access(Line line, Operation operation) {
    const auto set = set_of(line);
    const auto tags = std::span(tags_).subspan(set * ways_, ways_);
    const auto matches = is_tag_of(line);

    // One pass finds the line and moves the newer ones down.
    Outcome outcome;
    std::uint32_t displaced = 0;
    for (auto& tag : tags) {
        std::swap(tag, displaced);
        if (matches(displaced)) {
            outcome.hit = true;
            break;
        }
    }
    if (!outcome.hit && (displaced & dirty_bit) != 0) {
        outcome.write_back = Line{displaced >> 1};
    }
    const auto tag = outcome.hit ? displaced : clean_tag(line);
    newest_[set] = tags.front() = operation == Operation::write ? tag | dirty_bit : tag;
    return outcome;
}

bool Cache::holds(Line line) const {
    return std::ranges::any_of(std::span(tags_).subspan(set_of(line) * ways_, ways_),
                               is_tag_of(line));
}

void Cache::invalidate(Line line) {
    const auto set = set_of(line);
    const auto tags = std::span(tags_).subspan(set * ways_, ways_);
    if (std::remove_if(tags.begin(), tags.end(), is_tag_of(line)) != tags.end()) {
        tags.back() = 0;
        newest_[set] = tags.front();
    }
}

} // namespace handset::memory
