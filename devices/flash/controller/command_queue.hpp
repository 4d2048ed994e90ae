// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <span>
#include <vector>

#include "devices/flash/base/fifo.hpp"
#include "devices/flash/controller/command.hpp"

namespace handset::flash {

/// The device's queue, the requests that wait for it, and their completions.
class CommandQueue {
public:
    struct Waiting {
        Request request;
        std::uint64_t serial = 0;
        Stall stall;

        void archive(Archive& archive) { archive(request, serial, stall); }
    };

    explicit CommandQueue(Context& context);

    Command& operator[](Slot slot) { return slots_[slot]; }
    const Command& operator[](Slot slot) const { return slots_[slot]; }
    [[nodiscard]] const Fifo<Waiting>& waiting() const { return waiting_; }
    [[nodiscard]] std::size_t outstanding() const { return outstanding_; }
    [[nodiscard]] std::uint64_t next_serial() const { return next_serial_; }
    /// When the last command completed.
    [[nodiscard]] Time idle_since() const { return changed_at_; }

    /// The time until `awake_at` is not the fault of other requests.
    void add(const Request& request, Time awake_at);
    /// Completes a request at once, with no effect.
    void reject(const Request& request, Status status);

    [[nodiscard]] bool can_take() const { return !waiting_.empty() && !free_.empty(); }
    Slot take();
    /// Sends the response, after the command's data.
    void respond(Slot slot);
    void complete(Slot slot);
    std::span<const Completion> take_completions();
    [[nodiscard]] bool has_completion() const { return !completions_.empty(); }
    Completion take_completion();

    /// Carries on the serial numbers, and the completions not yet taken, after a power cut.
    void continue_from(const CommandQueue& before);
    void archive(Archive& archive);

private:
    void count(const Completion& completion);
    void set_outstanding(std::size_t outstanding);

    Context& context_;
    std::vector<Command> slots_;
    std::vector<Slot> free_;
    Fifo<Waiting> waiting_;
    std::vector<Completion> completions_, handed_out_;
    std::size_t outstanding_ = 0;
    std::uint64_t next_serial_ = 1;
    Time changed_at_{};
};

} // namespace handset::flash
