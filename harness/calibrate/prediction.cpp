// SPDX-License-Identifier: GPL-2.0-or-later
#include <algorithm>
#include <queue>
#include <random>

#include "devices/flash/device.hpp"
#include "harness/calibrate/benchmark.hpp"

namespace handset::calibrate {
namespace {

using flash::Operation;
using flash::Time;

// What the guest does with a request. The instructions come from fio's times there, taken as
// running on the slowest core.
constexpr double instructions_per_request = 15'000;
constexpr double instructions_per_page = 550;
constexpr std::uint64_t largest_command_bytes = std::uint64_t{512} << 10U;
constexpr std::uint64_t read_ahead_window_bytes = std::uint64_t{128} << 10U;

// A run ends at whichever comes first. Its first quarter fills buffers and is not counted.
constexpr double requests_in_run = 6000;
constexpr double bytes_in_run = 96 << 20;
constexpr double uncounted_share = 0.25;

/// One of fio's threads.
struct FioThread {
    std::size_t stream = 0;
    std::uint64_t next_block = 0;
    unsigned unflushed_writes = 0;
    Time core_free{};
};

/// One of the requests that a thread keeps outstanding.
struct FioSlot {
    std::size_t thread = 0;
    unsigned commands_left = 0;
    std::uint64_t bytes = 0;
};

class FioSimulation {
public:
    FioSimulation(const Benchmark& benchmark, const Profile& profile, std::uint64_t seed)
        : streams_(benchmark.streams), device_(flash::Config::from(profile.settings), seed),
          random_(seed), bytes_(streams_.size()) {
        if (!profile.clusters.empty()) {
            nanoseconds_per_instruction_ = 1e3 / profile.clusters.front().mips();
        }
        for (std::size_t index = 0; index < streams_.size(); ++index) {
            add_stream(index);
        }
    }

    std::vector<double> run() {
        run_until(uncounted_share);
        const auto start = device_.now();
        std::ranges::fill(bytes_, 0);
        run_until(1);
        const std::chrono::duration<double> elapsed = std::max(device_.now() - start, Time{1});
        for (double& bytes : bytes_) {
            bytes /= elapsed.count();
        }
        return bytes_;
    }

private:
    using Due = std::pair<Time, std::size_t>;

    [[nodiscard]] std::uint64_t room_for_stream() const {
        return device_.config().capacity / streams_.size() / flash::unit_bytes * flash::unit_bytes;
    }

    void add_stream(std::size_t index) {
        auto& stream = streams_[index];
        if (stream.buffered) {
            // The kernel reads one window while the program consumes the one before.
            stream.block_bytes = read_ahead_window_bytes;
            stream.depth = 2;
        }
        if (stream.block_bytes > room_for_stream()) {
            throw InputError("the profile's storage.capacity is smaller than a job's block size");
        }
        stream.span_bytes = std::clamp(stream.span_bytes, stream.block_bytes, room_for_stream());
        for (unsigned job = 0; job < stream.jobs; ++job) {
            threads_.push_back({index, stream.span_bytes / stream.block_bytes / stream.jobs * job});
            for (unsigned place = 0; place < stream.depth; ++place) {
                slots_.push_back({threads_.size() - 1});
                schedule(slots_.size() - 1);
            }
        }
        run_bytes_ = std::max(run_bytes_, 8.0 * static_cast<double>(stream.block_bytes));
    }

    void schedule(std::size_t slot) {
        auto& thread = threads_[slots_[slot].thread];
        const auto pages = streams_[thread.stream].block_bytes / flash::unit_bytes;
        const double instructions =
            instructions_per_request + instructions_per_page * static_cast<double>(pages);
        thread.core_free =
            std::max(thread.core_free, device_.now()) +
            Time(static_cast<Time::rep>(instructions * nanoseconds_per_instruction_));
        due_.emplace(thread.core_free, slot);
    }

    void submit(Time arrival, std::size_t index) {
        auto& slot = slots_[index];
        auto& thread = threads_[slot.thread];
        const auto& stream = streams_[thread.stream];
        if (stream.flush_every > 0 && thread.unflushed_writes >= stream.flush_every) {
            thread.unflushed_writes = 0;
            slot = {slot.thread, 1, 0};
            device_.submit({.operation = Operation::flush, .arrival = arrival, .tag = index});
            return;
        }
        const bool read = static_cast<double>(random_() >> 11U) * 0x1p-53 < stream.read_share;
        thread.unflushed_writes += read ? 0 : 1;
        const auto block = (stream.random ? random_() : thread.next_block++) %
                           (stream.span_bytes / stream.block_bytes);
        const auto start = thread.stream * room_for_stream() + block * stream.block_bytes;
        slot.bytes = stream.block_bytes;
        for (std::uint64_t done = 0; done < slot.bytes; done += largest_command_bytes) {
            ++slot.commands_left;
            device_.submit({.operation = read ? Operation::read : Operation::write,
                            .sector = flash::Sector{(start + done) / flash::sector_bytes},
                            .sectors = std::min(largest_command_bytes, slot.bytes - done) /
                                       flash::sector_bytes,
                            .arrival = arrival,
                            .tag = index});
        }
    }

    void run_until(double share) {
        while (requests_ < share * requests_in_run && all_bytes_ < share * run_bytes_) {
            if (!due_.empty() && due_.top().first <= device_.next_event_time()) {
                const auto [arrival, slot] = due_.top();
                due_.pop();
                submit(arrival, slot);
            } else {
                device_.advance(device_.next_event_time());
            }
            for (const auto& completion : device_.take_completions()) {
                auto& slot = slots_[completion.request.tag];
                if (--slot.commands_left == 0) {
                    bytes_[threads_[slot.thread].stream] += static_cast<double>(slot.bytes);
                    all_bytes_ += static_cast<double>(slot.bytes);
                    ++requests_;
                    schedule(completion.request.tag);
                }
            }
        }
    }

    std::vector<Stream> streams_;
    flash::Device device_;
    std::mt19937_64 random_;
    std::vector<FioThread> threads_;
    std::vector<FioSlot> slots_;
    std::priority_queue<Due, std::vector<Due>, std::greater<>> due_;
    std::vector<double> bytes_;
    double nanoseconds_per_instruction_ = 0;
    double run_bytes_ = bytes_in_run;
    double all_bytes_ = 0;
    double requests_ = 0;
};

} // namespace

std::vector<double> predict(const Benchmark& benchmark, const Profile& profile,
                            std::uint64_t seed) {
    return FioSimulation(benchmark, profile, seed).run();
}

} // namespace handset::calibrate
