// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/traces/events/text_events.hpp"

#include "base/spelling.hpp"
#include "harness/input/numbers.hpp"

namespace handset::traces {

std::optional<BlockEvent> TextEventParser::make_event(EventKind kind, std::string_view device,
                                                      Time time, std::string_view details) {
    constexpr auto absent = std::string_view::npos;
    const auto wanted = context_.wanted_device(device);
    if (!wanted) {
        return std::nullopt;
    }
    BlockEvent event{.layer = kind.layer,
                     .step = kind.step,
                     .device = *wanted,
                     .time = time,
                     .line = context_.lines.line_number()};
    event.flags = read_request_flags(take_word(details), context_, event.line);
    // blkparse can be told to leave out the brackets, so their absence proves little.
    const auto open = details.find('[');
    const auto close = details.find(']', open);
    if (open != absent ? close == absent : events_have_brackets_ && !context_.lines.line_ended()) {
        context_.lines.fail("the event is cut short");
    }
    events_have_brackets_ = open != absent;
    if (kind.step == Step::complete && open != absent) {
        auto error = details.substr(open + 1, close - open - 1);
        error.remove_prefix(error.starts_with('-') ? 1 : 0);
        event.failed = input::parse_whole(error).value_or(0) != 0;
    }
    details = details.substr(0, open);
    if (const auto plus = details.find('+'); plus != absent) {
        event.sector = context_.whole(last_word(details.substr(0, plus)), "sector");
        details.remove_prefix(plus + 1);
        event.sectors = context_.whole(take_word(details), "count of sectors");
    } else if (kind.step == Step::complete) {
        // blktrace writes an empty completion as its sector alone.
        event.sector = input::parse_whole(take_word(details)).value_or(0);
    } else if (open == absent && !event.flags.operation_for(0) && event.flags.operation &&
               !trim(details).ends_with(')')) {
        context_.lines.fail("the event is cut short");
    }
    return event;
}

bool TextEventParser::note_lost_events(std::string_view line) {
    // As trace_pipe, trace-cmd and the file `trace` put it.
    line = trim(line);
    const bool lost = (line.starts_with("CPU:") &&
                       (line.ends_with(" EVENTS]") || line.ends_with("EVENTS DROPPED]"))) ||
                      (line.starts_with('#') && line.ends_with(" buffer started ####"));
    if (lost) {
        warn_of_lost_events();
    }
    return lost;
}

std::optional<BlockEvent> TextEventParser::read_event() {
    while (const auto line = next_line()) {
        if (auto event = parse_line(*line)) {
            return event;
        }
    }
    return std::nullopt;
}

} // namespace handset::traces
