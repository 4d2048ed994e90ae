// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>

#include "harness/machine/artefacts.hpp"
#include "harness/machine/kept/disk_file.hpp"

namespace handset {

/// Brings a disk of version 1 up to date, from the image that it was written over: this run's, one
/// in the cache, or else the /data of the release that wrote that version. Returns what may be
/// missing from it and how to get at that, or nothing if the disk is whole.
std::string upgrade_first_version(DiskContents& disk, const Artefacts& artefacts);

} // namespace handset
