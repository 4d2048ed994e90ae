// SPDX-License-Identifier: GPL-2.0-or-later
// The kernel's events as ftrace, atrace, trace-cmd, perf script and Perfetto's traceconv print
// them: "TASK-PID [CPU] ... SECONDS: EVENT: DETAILS". A block event's details are "MAJOR,MINOR RWBS
// ...", in which kernels differ around "SECTOR + SECTORS", or its fields by name. The blk tracer
// has blktrace's letter in place of the event. The latency format has no brackets round the CPU.
#include "harness/traces/events/ftrace.hpp"

#include "base/spelling.hpp"
#include "harness/input/numbers.hpp"
#include "harness/traces/detect.hpp"
#include "harness/traces/events/kernel_events.hpp"

namespace handset::traces {
namespace {

constexpr std::string_view microseconds_mark = "us";

struct FtraceLine {
    std::string_view time, event, details;

    /// Without its colon, and without perf's "block:".
    [[nodiscard]] std::string_view event_name() const {
        const auto name = event.substr(0, event.size() - (event.ends_with(':') ? 1 : 0));
        return name.substr(name.find_last_of(':') + 1);
    }
};

bool is_time_stamp(std::string_view word) {
    word.remove_suffix(word.ends_with(microseconds_mark) ? microseconds_mark.size() : 0);
    return input::parse_time(word, std::chrono::nanoseconds(1)).has_value();
}

std::optional<FtraceLine> split_ftrace(std::string_view text) {
    // The task's name may hold a few colons, and only so many stand before a time.
    constexpr std::size_t longest_context = 256;
    for (auto colon = text.find(':'); colon < longest_context; colon = text.find(':', colon + 1)) {
        const auto before = text.substr(0, colon);
        // The latency format marks a long delay after the time.
        const auto time = last_word(before.substr(0, before.find_last_not_of(" +!#*@$") + 1));
        if (is_time_stamp(time)) {
            FtraceLine line{time, {}, text.substr(colon + 1)};
            line.event = take_word(line.details);
            if (before.find(']') != std::string_view::npos || is_device_number(line.event) ||
                is_storage_event(line.event_name())) {
                return line;
            }
        }
    }
    return std::nullopt;
}

bool is_ftrace_line(std::string_view text) {
    const auto line = split_ftrace(text);
    // Only its events show which of two formats the blk tracer has written.
    return (text.starts_with("# tracer:") && last_word(text) != "blk") ||
           (line && (line->event.ends_with(':') || is_device_number(line->event)));
}

} // namespace

void FtraceParser::check_other_line(std::string_view text) const {
    if (!trim(text).starts_with('#') && text.find(" block_rq_") < text.find(" + ") &&
        text.find(" + ") != std::string_view::npos) {
        context_.lines.fail("the block event has no time");
    }
}

Time FtraceParser::read_time(std::string_view text) {
    if (text.ends_with(microseconds_mark)) {
        text.remove_suffix(microseconds_mark.size());
        return context_.time(text, std::chrono::microseconds(1));
    }
    if (text.find_first_of(".,") == std::string_view::npos && !context_.options().time_unit) {
        context_.lines.fail("the trace clock does not count seconds; give --time-unit");
    }
    return context_.time(text, std::chrono::seconds(1));
}

std::optional<BlockEvent> FtraceParser::parse_line(std::string_view text) {
    const auto line = trim(text).starts_with('#') ? std::nullopt : split_ftrace(text);
    if (!line) {
        if (!note_lost_events(text)) {
            check_other_line(text);
        }
        return std::nullopt;
    }
    auto details = line->details;
    auto word = take_word(details);
    if (is_device_number(line->event)) {
        // With the option blk_cgroup, a cgroup's number or path comes before the action.
        if (word.find_first_of(",/<") != std::string_view::npos) {
            word = take_word(details);
        }
        const auto kind = kind_of_action(word);
        return kind ? make_event(*kind, line->event, read_time(line->time), details) : std::nullopt;
    }
    const auto name = line->event_name();
    if (!line->event.ends_with(':') || !is_storage_event(name)) {
        return std::nullopt;
    }
    // trace-cmd gives the fields by name where it cannot follow the kernel's format.
    const bool by_name = word.find('=') != std::string_view::npos || word == "[FAILED";
    if (const auto kind = kind_of_block_event(name); kind && !by_name) {
        if (!is_device_number(word)) {
            context_.lines.fail("the device is " + quote_for_message(word) +
                                "; it must be MAJOR,MINOR");
        }
        return make_event(*kind, word, read_time(line->time), details);
    }
    fields_.parse(line->details);
    auto event = event_from_fields(name, fields_, context_.lines.line_number(), context_);
    if (event) {
        event->time = read_time(line->time);
    }
    return event;
}

const Format ftrace_format{"ftrace", open_parser<FtraceParser>, is_ftrace_line};

} // namespace handset::traces
