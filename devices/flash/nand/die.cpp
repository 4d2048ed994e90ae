// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/nand/die.hpp"

#include <algorithm>

namespace handset::flash {

Job& Die::enqueue(const Job& request) {
    const bool urgent = is_read(request.activity) && !is_collection(request.activity);
    Job& job = (urgent ? urgent_ : ordinary_).push_back(request);
    job.order = enqueued_++;
    job.leads = request.serial != last_serial_;
    last_serial_ = request.serial;
    job.wait = {-context_.now(), -collection_clock()};
    return job;
}

Time Die::collection_clock() const {
    const bool collecting = !batch_.empty() && is_collection(batch_.front().activity);
    return time_collecting_ + (collecting ? context_.now() - batch_start_ : Time{});
}

bool Die::read_may_pass() const {
    return !urgent_.empty() && passes_ < context_.config.nand.read_priority;
}

void Die::dispatch() {
    if (phase_ != Phase::idle) {
        consider_suspending();
        return;
    }
    const bool read_is_oldest = !urgent_.empty() && suspended_.empty() &&
                                (ordinary_.empty() || urgent_[0].order < ordinary_[0].order);
    if (read_is_oldest) {
        start_batch(urgent_);
    } else if (read_may_pass()) {
        ++passes_;
        start_batch(urgent_);
    } else if (!suspended_.empty()) {
        resume();
    } else if (!ordinary_.empty()) {
        start_batch(ordinary_);
    }
}

bool Die::joins_batch(const Job& job) const {
    const Job& first = batch_.front();
    if (is_read(job.activity) != is_read(first.activity) ||
        is_program(job.activity) != is_program(first.activity)) {
        return false;
    }
    const bool any_row =
        is_read(job.activity) && context_.config.nand.multi_plane == MultiPlane::independent;
    return (any_row || job.row == first.row) &&
           std::ranges::find(batch_, job.plane, &Job::plane) == batch_.end();
}

void Die::gather_batch(Fifo<Job>& queue) {
    batch_.push_back(queue.front());
    queue.pop_front();
    if (context_.config.nand.multi_plane == MultiPlane::off) {
        return;
    }
    const std::size_t planes = context_.geometry.planes;
    auto job = queue.begin();
    const auto end = job + std::min(queue.size(), 4 * planes);
    for (; job != end && batch_.size() < planes; ++job) {
        if (joins_batch(*job)) {
            batch_.push_back(*job);
            queue.erase(job);
        }
    }
}

void Die::start_batch(Fifo<Job>& queue) {
    const Time now = context_.now();
    gather_batch(queue);
    batch_start_ = now;
    Time longest{};
    for (Job& job : batch_) {
        job.wait =
            job.leads ? Wait{job.wait.total + now, job.wait.collection + time_collecting_} : Wait{};
        longest = std::max(longest, job.duration);
    }
    longest = random_.jitter(longest, context_.config.nand.jitter);

    const Activity activity = batch_.front().activity;
    if (is_read(activity)) {
        enter(Phase::sensing, now + longest);
    } else {
        change_start_ = is_program(activity) ? cross_channel() : now;
        enter(Phase::changing, change_start_ + longest);
    }
}

Time Die::cross_channel() {
    Time end = context_.now();
    for (Job& job : batch_) {
        const auto turn = channel_.reserve(
            context_.now(), context_.config.nand.channel_rate.time_for(job.bytes), job.serial);
        job.wait.total += turn.waited;
        end = turn.end;
    }
    return end;
}

void Die::consider_suspending() {
    if (phase_ != Phase::changing || !read_may_pass()) {
        return;
    }
    const auto& nand = context_.config.nand;
    const Time delay =
        is_program(batch_.front().activity) ? nand.program_suspend : nand.erase_suspend;
    const Time from = std::max(context_.now(), change_start_);
    if (delay < phase_end_ - from) {
        ++context_.counters.suspensions;
        left_to_change_ = phase_end_ - from;
        enter(Phase::suspending, from + delay);
    }
}

void Die::resume() {
    batch_.swap(suspended_);
    batch_start_ = change_start_ = context_.now();
    enter(Phase::changing, change_start_ + left_to_change_);
}

void Die::enter(Phase phase, Time until) {
    phase_ = phase;
    phase_end_ = until;
    context_.events.schedule(until, EventKind::die_ready, index_);
}

void Die::account_for_batch() {
    const Time spent = context_.now() - batch_start_;
    const Activity activity = batch_.front().activity;
    context_.counters.die_busy += spent;
    if (is_collection(activity)) {
        context_.counters.die_collecting += spent;
        time_collecting_ += spent;
    }
    context_.record(activity, index_, batch_start_);
}

void Die::on_ready(std::vector<Job>& finished) {
    // A suspension leaves behind the event of the end that it put off.
    if (phase_ == Phase::idle || context_.now() != phase_end_) {
        return;
    }
    if (phase_ == Phase::sensing) {
        enter(Phase::sending, cross_channel());
        return;
    }
    account_for_batch();
    if (phase_ == Phase::suspending) {
        batch_.swap(suspended_);
    } else {
        if (phase_ == Phase::changing || is_collection(batch_.front().activity)) {
            passes_ = 0;
        }
        batch_.swap(finished);
    }
    phase_ = Phase::idle;
}

void Die::list_programs_in_flight(std::vector<Job>& jobs) const {
    const auto programs = [](const Job& job) { return is_program(job.activity); };
    std::ranges::copy_if(suspended_, std::back_inserter(jobs), programs);
    if (context_.now() > change_start_) {
        std::ranges::copy_if(batch_, std::back_inserter(jobs), programs);
    }
}

void Die::archive(Archive& archive) {
    archive(urgent_, ordinary_, batch_, suspended_, phase_, batch_start_, change_start_, phase_end_,
            left_to_change_, time_collecting_, passes_, enqueued_, last_serial_);
}

} // namespace handset::flash
