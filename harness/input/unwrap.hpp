// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "harness/input/byte_reader.hpp"

namespace handset::input {

/// Takes off whatever a file's content is wrapped in, by its first bytes: gzip, xz, zstd, bzip2,
/// a zip or tar archive of one file, and the compression of `atrace -z`.
ByteReader unwrap(ByteReader file);

} // namespace handset::input
