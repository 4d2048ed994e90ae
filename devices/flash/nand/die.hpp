// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <vector>

#include "devices/flash/base/context.hpp"
#include "devices/flash/base/fifo.hpp"
#include "devices/flash/base/random.hpp"
#include "devices/flash/base/resource.hpp"
#include "devices/flash/nand/job.hpp"

namespace handset::flash {

/// One die and its queue. It runs one batch at a time: jobs of a kind, each on its own plane.
/// A read holds the die until its data has crossed the channel: there is no cache register.
class Die {
public:
    Die(Context& context, Resource& channel, Random& random, std::uint32_t index)
        : context_(context), channel_(channel), random_(random), index_(index) {}

    /// Returns the queued copy.
    Job& enqueue(const Job& request);
    /// Starts the next batch if the die is idle, or suspends the present one for a waiting read.
    void dispatch();
    /// Handles the die's event. Moves a batch that it has finished into `finished`, which is empty.
    void on_ready(std::vector<Job>& finished);

    /// Adds the jobs whose cells are being changed, or were left half changed by a suspension.
    void list_programs_in_flight(std::vector<Job>& jobs) const;

    void archive(Archive& archive);

private:
    enum class Phase : std::uint8_t { idle, sensing, sending, changing, suspending };

    [[nodiscard]] Time collection_clock() const;
    [[nodiscard]] bool read_may_pass() const;
    [[nodiscard]] bool joins_batch(const Job& job) const;
    void gather_batch(Fifo<Job>& queue);
    void start_batch(Fifo<Job>& queue);
    void resume();
    void consider_suspending();
    Time cross_channel();
    void enter(Phase phase, Time until);
    void account_for_batch();

    Context& context_;
    Resource& channel_;
    Random& random_;
    std::uint32_t index_;

    /// Reads that the host waits for, and all other jobs.
    Fifo<Job> urgent_, ordinary_;
    std::vector<Job> batch_, suspended_;
    Phase phase_ = Phase::idle;
    Time batch_start_{}, change_start_{}, phase_end_{}, left_to_change_{};
    Time time_collecting_{};
    /// Reads that have passed or suspended the oldest ordinary job.
    std::uint32_t passes_ = 0;
    std::uint64_t enqueued_ = 0, last_serial_ = 0;
};

} // namespace handset::flash
