// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/traces/events/event_parser.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include <fmt/core.h>

#include "harness/input/numbers.hpp"
#include "harness/traces/events/ufs_addresses.hpp"

namespace handset::traces {
namespace {

constexpr std::size_t events_surveyed = 4096;
constexpr std::size_t layer_count = static_cast<std::size_t>(Layer::request) + 1;

} // namespace

void EventParser::warn_of_lost_events() {
    context_.warn("the kernel lost events; record it again with a larger buffer");
}

std::optional<BlockEvent> EventParser::read_in_order() {
    if (order_ == Order::by_time) {
        return read_event();
    }
    while (!read_all_ && (context_.options().sort_whole || unsorted_.size() <= sorting_window)) {
        const auto event = read_event();
        read_all_ = !event;
        if (event && event->time < sorted_until_) {
            throw OutOfOrder(fmt::format("{}: the event belongs more than {} events earlier",
                                         context_.place(event->line), sorting_window));
        }
        if (event) {
            unsorted_.push(*event);
        }
    }
    if (unsorted_.empty()) {
        return std::nullopt;
    }
    const auto event = unsorted_.top();
    unsorted_.pop();
    sorted_until_ = event.time;
    return event;
}

/// A loop device, dm and zram pass their work on to a disk or keep it in memory. The last two have
/// major numbers from the range that is given out at run time, and no requests.
bool EventParser::is_stacked(const BlockEvent& event) const {
    const std::string_view name = context_.devices().name(event.device);
    const auto major = input::parse_whole(name.substr(0, name.find(','))).value_or(0);
    return major == 7 || (event.layer == Layer::bio && major >= 240 && major <= 254);
}

void EventParser::survey() {
    while (surveyed_.size() < events_surveyed) {
        const auto event = read_in_order();
        if (!event) {
            break;
        }
        has_disk_ = has_disk_ || (event->step == Step::start && !is_stacked(*event));
        surveyed_.push_back(*event);
    }
    has_disk_ = has_disk_ && context_.options().device.empty();
    if (!surveyed_.empty()) {
        choose_layer();
        describe_layer();
    } else if (context_.devices().size() == 0) {
        throw InputError(fmt::format(
            "{}: read as {}, the trace has no requests; record the events block_rq_issue and "
            "block_rq_complete, or ufshcd_command, or mmc_request_start and mmc_request_done",
            context_.lines.name(), context_.format().name));
    }
}

void EventParser::choose_layer() {
    std::array<bool, layer_count> starts{};
    std::array<bool, layer_count> completes{};
    const auto of = [](auto& layers, Layer layer) -> bool& {
        return layers.at(static_cast<std::size_t>(layer));
    };
    for (const auto& event : surveyed_) {
        if (!(has_disk_ && is_stacked(event))) {
            of(starts, event.layer) |= event.step == Step::start;
            of(completes, event.layer) |= event.step == Step::complete;
        }
    }
    matcher_.expect_completions(std::ranges::count(completes, true) > 0);
    requests_complete_ = of(completes, Layer::request);
    if (of(starts, Layer::driver) && of(completes, Layer::driver) && !requests_complete_) {
        of(starts, Layer::request) = false;
    }
    const auto best = std::find(starts.rbegin(), starts.rend(), true);
    only_completions_ = best == starts.rend();
    layer_ = only_completions_ ? (requests_complete_ ? Layer::request : Layer::bio)
                               : static_cast<Layer>(starts.rend() - best - 1);
}

void EventParser::describe_layer() {
    constexpr std::array<std::string_view, layer_count> names{
        "queued bios", "block_io_start", "inserted requests", "MMC commands", "issued requests"};
    auto& events = context_.reading.events;
    events = names.at(static_cast<std::size_t>(layer_));
    if (only_completions_) {
        events = "completions";
        context_.warn("it has only completions, so each request is taken to arrive at its own");
    } else if (layer_ == Layer::bio && !requests_complete_) {
        context_.warn("it has only bios, which are not merged or split as the device's requests "
                      "are; record block_rq_issue and block_rq_complete");
    } else if (layer_ == Layer::accounting && !requests_complete_) {
        context_.warn("block_io_start gives a request before it is queued and merged, so sizes "
                      "may be low and measured times high; record block_rq_issue and "
                      "block_rq_complete");
    } else if (layer_ == Layer::driver) {
        if (const auto bytes = choose_lba_bytes(surveyed_, context_)) {
            sectors_per_lba_ = *bytes / flash::sector_bytes;
            events = fmt::format("UFS commands, with LBAs of {} bytes", *bytes);
        }
    }
}

void EventParser::start(BlockEvent event) {
    if (event.unit != BlockEvent::Unit::sector && event.flags.operation_for(event.sectors)) {
        if (sectors_per_lba_ == 1 && event.sector % flash::sectors_per_unit != 0 &&
            event.flags.operation != Operation::flush && !context_.options().lba_bytes) {
            context_.fail_at(event.line, "earlier LBAs seemed to count sectors, and this one "
                                         "cannot; give --lba-size 4096");
        }
        event.sector = std::min(event.sector, UINT64_MAX / sectors_per_lba_) * sectors_per_lba_;
    } else if (event.layer == Layer::driver && event.flags.operation == Operation::discard &&
               event.sectors == 0 && erase_to_ >= erase_from_) {
        event.sector = erase_from_;
        event.sectors = erase_to_ - erase_from_ + 1;
        erase_from_ = UINT64_MAX;
    }
    if (const auto operation = event.flags.operation_for(event.sectors)) {
        matcher_.start(event, *operation);
    } else if (event.layer == Layer::driver) {
        context_.warn("commands whose extent the driver does not record are left out");
    } else if (event.sectors > 0) {
        context_.warn(other_commands_left_out);
    }
}

void EventParser::finish(const BlockEvent& event) {
    if (event.step == Step::complete) {
        matcher_.expect_completions(true);
    }
    if (event.layer == Layer::driver) {
        matcher_.finish_issued(event, Operation::read);
        return;
    }
    // By the time of block_io_done the request has no length left.
    auto operation = event.flags.operation_for(event.sectors);
    if (event.layer == Layer::accounting && (event.sector != 0 || !operation)) {
        operation = event.flags.operation;
    }
    // Old kernels complete a flush as an empty write. New ones do that as well as naming it.
    flushes_complete_by_name_ = flushes_complete_by_name_ || operation == Operation::flush;
    const bool no_address =
        event.sector == 0 || event.sector == std::numeric_limits<std::uint64_t>::max();
    if (!operation && !flushes_complete_by_name_ && no_address &&
        event.flags.operation == Operation::write) {
        operation = Operation::flush;
    }
    if (!operation) {
        return;
    }
    if (layer_ == Layer::request || event.layer == Layer::accounting) {
        matcher_.finish_issued(event, *operation);
    } else if (event.step == Step::complete) {
        matcher_.finish_queued(event, *operation);
    }
}

void EventParser::apply(const BlockEvent& event) {
    if (has_disk_ && is_stacked(event)) {
        if (event.step == Step::start && event.layer == layer_) {
            context_.warn("loop, dm and zram devices are left out; --device picks one");
        }
        return;
    }
    const bool by_driver = event.layer == Layer::driver;
    if (by_driver != (layer_ == Layer::driver)) {
        return;
    }
    requests_complete_ |= event.layer == Layer::request && event.step == Step::complete;
    if (event.step == Step::start && (only_completions_ || event.layer > layer_)) {
        layer_ = event.layer;
        only_completions_ = false;
        describe_layer();
    }
    if (event.step == Step::erase_from || event.step == Step::erase_to) {
        (event.step == Step::erase_from ? erase_from_ : erase_to_) = event.sector;
    } else if (event.step == (only_completions_ ? Step::complete : Step::start)) {
        if (event.layer == layer_) {
            start(event);
        }
    } else if (by_driver || event.layer == (requests_complete_ ? Layer::request : layer_)) {
        finish(event);
    }
}

std::optional<Record> EventParser::next() {
    if (!survey_done_) {
        survey_done_ = true;
        survey();
    }
    while (true) {
        if (const auto record = matcher_.take(ended_); record || ended_) {
            return record;
        }
        if (!surveyed_.empty()) {
            apply(surveyed_.front());
            surveyed_.pop_front();
        } else if (const auto event = read_in_order()) {
            apply(*event);
        } else {
            ended_ = true;
        }
    }
}

} // namespace handset::traces
