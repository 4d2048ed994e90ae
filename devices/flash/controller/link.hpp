// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <array>

#include "devices/flash/base/resource.hpp"
#include "devices/flash/controller/command.hpp"

namespace handset::flash {

/// The bus to the host. UFS has lanes each way; eMMC and SD have one bus for both.
class Link {
public:
    explicit Link(const Context& context) : context_(context) {}

    /// Moves so many units of the command's data, in its direction.
    Resource::Turn move(Command& command, std::uint32_t units) {
        const auto& link = context_.config.link;
        const bool second_lane = link.duplex && command.request.operation == Operation::write;
        return lanes_[second_lane ? 1 : 0].reserve(
            context_.now(), link.rate.time_for(command.take_bytes(units)), command.serial);
    }

    void archive(Archive& archive) { archive(lanes_); }

private:
    const Context& context_;
    std::array<Resource, 2> lanes_;
};

} // namespace handset::flash
