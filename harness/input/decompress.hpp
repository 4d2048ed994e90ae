// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "harness/input/byte_reader.hpp"

// libarchive has filters for these, but they pass on a damaged file as other numbers: it does not
// verify gzip's checksum, and takes a damaged second bzip2 stream for the end.
namespace handset::input {

/// gzip, or zlib's own framing. With `only_first`, whatever follows the first stream is left.
ByteReader inflated(ByteReader compressed, bool only_first = false);
ByteReader from_bzip2(ByteReader compressed);
/// A frame may ask for a window, and so for memory, of up to two to the `largest_window_bits`.
ByteReader from_zstd(ByteReader compressed, int largest_window_bits);

} // namespace handset::input
