// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/traces/events/matcher.hpp"

#include <algorithm>

namespace handset::traces {
namespace {

/// A request stops waiting for its completion once this many have started after it.
constexpr std::size_t most_pending = 8192;
constexpr std::size_t most_awaiting_requeue = 256;
/// An older issue of the same sectors has lost its completion, and is a request of its own.
constexpr std::chrono::seconds longest_retry{1};

} // namespace

Matcher::Address Matcher::address_of(const BlockEvent& event, Operation operation) {
    if (event.layer == Layer::driver) {
        return {event.device, std::nullopt, event.tag};
    }
    return {event.device, operation, operation == Operation::flush ? 0 : event.sector};
}

Matcher::Pending& Matcher::close(OpenRequests::iterator open) {
    auto& request = pending(open);
    request.open.reset();
    open_.erase(open);
    return request;
}

void Matcher::start(const BlockEvent& event, Operation operation) {
    const auto address = address_of(event, operation);
    if (const auto same = open_.find(address); same != open_.end()) {
        if (event.layer == Layer::driver) {
            close(same); // Its completion was lost.
        } else if (event.layer == Layer::request && pending(same).partly_complete &&
                   sectors_left(same) == event.sectors) {
            return; // The rest of it is issued again.
        }
    }
    Record record{.operation = Operation::flush, .arrival = event.time, .line = event.line};
    context_.assign(record, event.device);
    if (operation != Operation::flush) {
        if (event.flags.preflush) {
            pending_.push_back({record, std::nullopt});
        }
        record.operation = operation;
        record.force_unit_access = event.flags.force_unit_access;
        record.sector = flash::Sector{event.sector};
        record.sectors = event.sectors;
    }
    pending_.push_back({record, open_.emplace(address, released_ + pending_.size())});
}

std::uint64_t Matcher::sectors_left(OpenRequests::iterator open) {
    const auto& record = pending(open).record;
    return number(record.sector) + record.sectors - std::get<2>(open->first);
}

/// If the event completes only the front of a request, the rest goes on waiting.
bool Matcher::complete_part(OpenRequests::iterator open, const BlockEvent& event) {
    if (event.layer == Layer::driver || event.sectors == 0 || event.sectors >= sectors_left(open)) {
        return false;
    }
    auto& request = pending(open);
    request.partly_complete = true;
    request.failed = request.failed || event.failed;
    auto entry = open_.extract(open);
    std::get<2>(entry.key()) += event.sectors;
    request.open = open_.insert(std::move(entry));
    return true;
}

void Matcher::complete(Pending& request, const BlockEvent& event) {
    request.counts = true;
    if (request.failed || event.failed) {
        context_.warn("requests that failed are replayed, and left out of the measured times");
    } else {
        request.record.completed = event.time;
    }
}

/// A driver that is busy hands a request back, and it is issued again, often with no event between.
/// So the last issue is the one that completes, and earlier ones count only if they complete too.
void Matcher::finish_issued(const BlockEvent& event, Operation operation) {
    const auto [first, end] = open_.equal_range(address_of(event, operation));
    if (first == end) {
        return;
    }
    auto last = std::prev(end);
    for (auto other = first; other != end; ++other) {
        last = event.sectors > 0 && sectors_left(other) == event.sectors ? other : last;
    }
    if (event.step == Step::requeue) {
        if (!pending(last).partly_complete) {
            close(last).counts = false;
        }
        return;
    }
    const auto issued = pending(last).record.arrival;
    for (auto earlier = first; earlier != last; ++earlier) {
        pending(earlier).counts = issued - pending(earlier).record.arrival > longest_retry;
    }
    if (!complete_part(last, event)) {
        auto& request = close(last);
        request.record.issued = issued;
        complete(request, event);
    }
}

/// The completion tells what the device saw.
void Matcher::finish_queued(const BlockEvent& event, Operation operation) {
    const auto address = address_of(event, operation);
    const auto covered = [&](OpenRequests::iterator open) {
        return open != open_.end() && std::get<0>(open->first) == std::get<0>(address) &&
               std::get<1>(open->first) == std::get<1>(address) &&
               std::get<2>(open->first) - std::get<2>(address) <
                   std::max<std::uint64_t>(event.sectors, 1);
    };
    auto open = open_.lower_bound(address);
    if (covered(open) && open->first == address && complete_part(open, event)) {
        return;
    }
    Pending* earliest = nullptr;
    auto first_sector = std::get<2>(address);
    while (covered(open)) {
        const auto following = open_.upper_bound(open->first);
        auto& part = close(open);
        part.counts = false;
        first_sector = std::min(first_sector, number(part.record.sector));
        if (earliest == nullptr || part.record.line < earliest->record.line) {
            earliest = &part;
        }
        open = following;
    }
    if (earliest != nullptr) {
        earliest->record.sector = flash::Sector{first_sector};
        earliest->record.sectors = std::get<2>(address) - first_sector + event.sectors;
        complete(*earliest, event);
    }
}

std::optional<Record> Matcher::take(bool ended) {
    const auto most = completions_expected_ ? most_pending : most_awaiting_requeue;
    while (!pending_.empty() && (ended || !pending_.front().open || pending_.size() > most)) {
        if (const auto open = pending_.front().open) {
            close(*open);
        }
        const auto first = pending_.front();
        pending_.pop_front();
        ++released_;
        if (first.counts) {
            return first.record;
        }
    }
    return std::nullopt;
}

} // namespace handset::traces
