// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "devices/flash/controller/write_buffer.hpp"

namespace handset::flash {

/// Turns a range of units into reads of the pages that hold them.
class PageReader {
public:
    struct Fetch {
        std::uint32_t jobs = 0;
        /// Units that need no read: they are in the write buffer, or were discarded.
        std::uint32_t buffered = 0, discarded = 0;
        LogicalUnit first_from_nand{};
    };

    PageReader(const Context& context, NandArray& nand, const TranslationLayer& translation,
               const WriteBuffer& buffer)
        : geometry_(context.geometry), nand_(nand), translation_(translation), buffer_(buffer) {}

    /// Submits a copy of `job` for each run of units that share a page.
    Fetch read(LogicalUnit first, LogicalUnit end, Job job);

private:
    const Geometry& geometry_;
    NandArray& nand_;
    const TranslationLayer& translation_;
    const WriteBuffer& buffer_;
};

} // namespace handset::flash
