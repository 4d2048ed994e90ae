// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <array>
#include <span>
#include <vector>

#include "devices/flash/nand/die.hpp"

namespace handset::flash {

/// The dies and their channels. It knows what a job costs and where it runs, not what it is for.
class NandArray {
public:
    explicit NandArray(Context& context);
    NandArray(const NandArray&) = delete;
    NandArray& operator=(const NandArray&) = delete;

    /// Queues a job. Nothing starts before dispatch(), so that the jobs of one moment can share a
    /// multi-plane operation.
    void submit(const Job& job);
    void dispatch();
    /// Handles a die's event, and returns the jobs that it has finished.
    std::span<const Job> on_ready(std::uint32_t die);

    [[nodiscard]] bool busy() const { return unfinished_ != 0; }
    [[nodiscard]] std::vector<Job> programs_in_flight() const;

    void archive(Archive& archive);

private:
    /// By kind of page, from the fastest.
    using PageTimes = std::array<Time, 4>;

    [[nodiscard]] Time duration_of(const Job& job, std::uint32_t row) const;
    void count(const Job& job);

    Context& context_;
    PageTimes read_times_, program_times_;
    Random random_;
    std::vector<Resource> channels_;
    std::vector<Die> dies_;
    std::vector<std::uint32_t> to_dispatch_;
    std::vector<Job> finished_;
    std::uint64_t unfinished_ = 0;
};

} // namespace handset::flash
