// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/traces/devices.hpp"

#include <algorithm>

namespace handset::traces {
namespace {

/// The kernel writes "8,0" in traces and "8:0" in sysfs.
bool same_device(std::string_view left, std::string_view right) {
    const auto with_comma = [](char letter) { return letter == ':' ? ',' : letter; };
    return std::ranges::equal(left, right, {}, with_comma, with_comma);
}

} // namespace

std::optional<DeviceId> Devices::mention(std::string_view name) {
    if (devices_.empty() || devices_[latest_].name != name) {
        if (const auto known = numbers_.find(name); known != numbers_.end()) {
            latest_ = known->second;
        } else {
            latest_ = static_cast<std::uint32_t>(devices_.size());
            devices_.push_back({std::string(name),
                                choice_.empty() || choice_ == "all" || same_device(choice_, name)});
            numbers_.emplace(devices_.back().name, latest_);
        }
    }
    auto& device = devices_[latest_];
    ++device.mentions;
    return device.wanted ? std::optional(DeviceId{latest_}) : std::nullopt;
}

std::uint32_t Devices::take(DeviceId device) {
    auto& known = devices_[static_cast<std::size_t>(device)];
    if (!known.place) {
        known.place = static_cast<std::uint32_t>(taken_.size());
        taken_.push_back(known.name);
    }
    return *known.place;
}

const std::string& Devices::name(DeviceId device) const {
    return devices_[static_cast<std::size_t>(device)].name;
}

std::string Devices::list() const {
    constexpr std::size_t most_listed = 32;
    std::vector<const Device*> ranked;
    for (const auto& device : devices_) {
        ranked.push_back(&device);
    }
    std::ranges::stable_sort(ranked, std::greater{}, &Device::mentions);
    std::string text;
    for (std::size_t rank = 0; rank < std::min(ranked.size(), most_listed); ++rank) {
        text += (rank == 0 ? "" : " ") + ranked[rank]->name;
    }
    return ranked.size() > most_listed ? text + " and more" : text;
}

} // namespace handset::traces
