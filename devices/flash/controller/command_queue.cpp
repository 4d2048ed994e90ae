// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/controller/command_queue.hpp"

#include <numeric>

namespace handset::flash {

CommandQueue::CommandQueue(Context& context)
    : context_(context), slots_(context.config.queue_depth), free_(slots_.size()) {
    std::iota(free_.rbegin(), free_.rend(), 0);
}

void CommandQueue::set_outstanding(std::size_t outstanding) {
    if (outstanding_ != 0) {
        context_.record(Activity::queue_depth, outstanding_, changed_at_);
    }
    outstanding_ = outstanding;
    changed_at_ = context_.now();
}

void CommandQueue::add(const Request& request, Time awake_at) {
    waiting_.push_back({request, next_serial_++,
                        Stall::from(std::max(request.arrival, awake_at), context_.counters)});
    set_outstanding(outstanding_ + 1);
}

void CommandQueue::reject(const Request& request, Status status) {
    ++next_serial_;
    const Time now = context_.now();
    completions_.push_back(
        {request, now, now, {.queueing = now - request.arrival}, status, request.sector});
}

Slot CommandQueue::take() {
    const Slot slot = free_.back();
    free_.pop_back();
    const auto& [request, serial, stall] = waiting_.front();
    Command& command = slots_[slot] = Command{};
    command.request = request;
    command.serial = serial;
    command.taken = context_.now();
    command.waited = stall.so_far(context_);
    if (request.operation != Operation::flush && request.sectors != 0) {
        command.first_unit = number(request.sector) / sectors_per_unit;
        command.end_unit =
            divide_rounding_up(number(request.sector) + request.sectors, sectors_per_unit);
        command.next_unit = command.arrived_unit = command.first_unit;
        command.bytes_to_move = request.sectors * sector_bytes;
    }
    waiting_.pop_front();
    return slot;
}

void CommandQueue::respond(Slot slot) {
    const Time sent = std::max(context_.now(), slots_[slot].data_sent);
    context_.events.schedule(sent + context_.config.link.latency, EventKind::completed, slot);
}

void CommandQueue::complete(Slot slot) {
    const Command& command = slots_[slot];
    const Time response = context_.now() - command.request.arrival;
    const Time waited = std::min(command.waited.total, response);
    const Time collection = std::min(command.waited.collection, waited);
    completions_.push_back({command.request,
                            command.taken,
                            context_.now(),
                            {response - waited, waited - collection, collection},
                            command.times_out ? Status::timed_out : command.status,
                            command.failed_sector});
    count(completions_.back());
    free_.push_back(slot);
    set_outstanding(outstanding_ - 1);
}

void CommandQueue::count(const Completion& completion) {
    static constexpr std::array by_operation{&Counters::read, &Counters::write, &Counters::discard,
                                             &Counters::flush};
    const Operation operation = completion.request.operation;
    auto& counters = context_.counters.*by_operation.at(static_cast<std::size_t>(operation));
    ++counters.count;
    counters.bytes += operation == Operation::flush ? 0 : completion.request.sectors * sector_bytes;
    counters.time.service += completion.breakdown.service;
    counters.time.queueing += completion.breakdown.queueing;
    counters.time.collection += completion.breakdown.collection;
    if (operation == Operation::read) {
        context_.counters.read_response.add(completion.response_time());
    }
}

std::span<const Completion> CommandQueue::take_completions() {
    handed_out_.clear();
    handed_out_.swap(completions_);
    return handed_out_;
}

Completion CommandQueue::take_completion() {
    const Completion oldest = completions_.at(0);
    completions_.erase(completions_.begin());
    return oldest;
}

void CommandQueue::continue_from(const CommandQueue& before) {
    next_serial_ = before.next_serial_;
    completions_ = before.completions_;
    changed_at_ = context_.now();
}

void CommandQueue::archive(Archive& archive) {
    archive(slots_, free_, waiting_, completions_, outstanding_, next_serial_, changed_at_);
}

} // namespace handset::flash
