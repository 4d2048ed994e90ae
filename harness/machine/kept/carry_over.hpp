// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <stop_token>
#include <string>

#include "harness/machine/artefacts.hpp"
#include "harness/machine/job.hpp"
#include "harness/machine/kept/guest_image.hpp"

namespace handset {

/// The run that a disk is opened for.
struct DiskUser {
    const MachineSpec& machine;
    const Artefacts& artefacts;
    const Stage& boot; ///< mounts / and /data
    std::stop_token stop;
};

/// Makes a disk of another image into one of this run's image. Returns what had to be left behind
/// and how to get at it, or nothing.
std::string carry_over(DiskContents& disk, const GuestImage& image, const DiskUser& user);

} // namespace handset
