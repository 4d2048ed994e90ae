// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <span>
#include <vector>

#include "devices/flash/controller/page_reader.hpp"

namespace handset::flash {

/// Reads ahead of one sequential stream, in chunks. Any write takes its memory away.
class ReadAhead {
public:
    /// A command's share of a chunk that is still being read.
    struct Claim {
        std::uint32_t chunk = 0;
        Slot slot = 0;
        std::uint32_t units = 0;

        void archive(Archive& archive) { archive(chunk, slot, units); }
    };

    struct Cover {
        /// From the start of the command, and how many of those have been read already.
        std::uint32_t units = 0, ready = 0;
    };

    ReadAhead(Context& context, PageReader& reader)
        : context_(context), reader_(reader),
          size_(divide_rounding_up(context.config.read_ahead.size, unit_bytes)) {}

    /// Adds the chunks that the command has to wait for to its pending jobs.
    Cover cover(Command& read, Slot slot);
    /// Moves the window on, past a read that was sequential or covered.
    void follow(const Command& read);
    void forget() { first_ = end_ = 0; }
    /// Returns the claims that the job has met.
    std::span<const Claim> on_job_done(const Job& job);

    void archive(Archive& archive) { archive(first_, end_, next_chunk_, chunks_, claims_); }

private:
    struct Chunk {
        std::uint32_t id = 0, first = 0, end = 0, jobs = 0;

        void archive(Archive& archive) { archive(id, first, end, jobs); }
    };

    Context& context_;
    PageReader& reader_;
    std::uint32_t size_;
    /// The units that have been read ahead, or are being.
    std::uint32_t first_ = 0, end_ = 0;
    std::uint32_t next_chunk_ = 0;
    std::vector<Chunk> chunks_;
    std::vector<Claim> claims_, met_;
};

} // namespace handset::flash
