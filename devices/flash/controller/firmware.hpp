// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <vector>

#include "devices/flash/base/resource.hpp"
#include "devices/flash/controller/command.hpp"

namespace handset::flash {

/// The controller's processors, which each command occupies before it reaches the NAND.
class Firmware {
public:
    explicit Firmware(const Context& context)
        : costs_(context.config.firmware), cores_(costs_.cores),
          random_(context.seed, Random::Stream::firmware) {}

    /// Notes whether the command is a sequential read, and returns when it will be decoded.
    Time decode(Command& command, Time earliest);

    void archive(Archive& archive) { archive(cores_, random_, last_direction_, read_end_); }

private:
    Time turn_towards(Operation direction);
    Time cost_of_read(Command& command);
    Time cost_of(Command& command);

    const Config::Firmware& costs_;
    std::vector<Resource> cores_;
    Random random_;
    /// `flush` before the first read or write.
    Operation last_direction_ = Operation::flush;
    Sector read_end_{UINT64_MAX};
};

} // namespace handset::flash
