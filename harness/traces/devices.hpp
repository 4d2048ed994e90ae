// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace handset::traces {

enum class DeviceId : std::uint32_t {};

/// The devices, volumes or files that a trace names, and those whose requests are replayed.
class Devices {
public:
    /// `choice` is as in TraceOptions.
    explicit Devices(std::string choice) : choice_(std::move(choice)) {}

    /// Counts a mention. Nothing if the user has picked another device.
    std::optional<DeviceId> mention(std::string_view name);
    /// Notes that a request of its is replayed. Gives its place among such devices, from 0.
    std::uint32_t take(DeviceId device);

    [[nodiscard]] std::size_t size() const { return devices_.size(); }
    [[nodiscard]] const std::string& name(DeviceId device) const;
    [[nodiscard]] const std::vector<std::string>& taken() const { return taken_; }
    /// The most often mentioned first, for a message.
    [[nodiscard]] std::string list() const;

private:
    struct Device {
        std::string name;
        bool wanted;
        std::uint64_t mentions = 0;
        std::optional<std::uint32_t> place{};
    };

    std::string choice_;
    std::deque<Device> devices_;
    std::unordered_map<std::string_view, std::uint32_t> numbers_;
    std::uint32_t latest_ = 0;
    std::vector<std::string> taken_;
};

} // namespace handset::traces
