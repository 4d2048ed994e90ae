// SPDX-License-Identifier: GPL-2.0-or-later
// The block events of include/trace/events/block.h, as ftrace, atrace, trace-cmd and perf script
// print them: "TASK-PID [CPU] ... SECONDS: EVENT: MAJOR,MINOR RWBS ...". Kernels differ in what
// stands around "SECTOR + SECTORS". The blk tracer has blktrace's letter in place of the event.
#include <array>

#include "base/spelling.hpp"
#include "harness/input/numbers.hpp"
#include "harness/traces/block_events.hpp"

namespace handset::traces {
namespace {

struct FtraceLine {
    std::string_view time, event, details;
};

std::optional<FtraceLine> split_ftrace(std::string_view text) {
    for (auto colon = text.find(':'); colon != std::string_view::npos;
         colon = text.find(':', colon + 1)) {
        const auto before = text.substr(0, colon);
        const auto time = last_word(before);
        if (before.find(']') != std::string_view::npos &&
            input::parse_time(time, std::chrono::nanoseconds(1))) {
            auto details = text.substr(colon + 1);
            const auto event = take_word(details);
            return FtraceLine{time, event, details};
        }
    }
    return std::nullopt;
}

std::optional<BlockEvent::Step> step_of_event(std::string_view event) {
    using enum BlockEvent::Step;
    constexpr auto events = std::to_array<std::pair<std::string_view, BlockEvent::Step>>(
        {{"block_bio_queue:", queue},
         {"block_rq_insert:", insert},
         {"block_rq_issue:", issue},
         {"block_rq_requeue:", requeue},
         {"block_rq_complete:", complete}});
    for (const auto& [name, step] : events) {
        if (event.ends_with(name)) {
            return step;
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

class FtraceParser : public BlockEventParser {
public:
    using BlockEventParser::BlockEventParser;

private:
    std::optional<BlockEvent> parse_line(std::string_view text) override {
        auto line = trim(text).starts_with('#') ? std::nullopt : split_ftrace(text);
        if (!line) {
            if (!note_lost_events(text) && !trim(text).starts_with('#') &&
                text.find(" block_rq_") < text.find(" + ") &&
                text.find(" + ") != std::string_view::npos) {
                context_.lines.fail("the block event has no time");
            }
            return std::nullopt;
        }
        const bool blk_tracer = is_device_number(line->event);
        auto word = take_word(line->details);
        // With the option blk_cgroup, a cgroup's number or path comes before the action.
        if (blk_tracer && word.find_first_of(",/<") != std::string_view::npos) {
            word = take_word(line->details);
        }
        const auto step = blk_tracer ? step_of_action(word) : step_of_event(line->event);
        const auto device = blk_tracer ? line->event : word;
        if (!step) {
            return std::nullopt;
        }
        if (!is_device_number(device)) {
            context_.lines.fail("the device is " + quote_for_message(device) +
                                "; it must be MAJOR,MINOR");
        }
        if (line->time.find_first_of(".,") == std::string_view::npos &&
            !context_.options().time_unit) {
            context_.lines.fail("the trace clock does not count seconds; give --time-unit");
        }
        return make_event(*step, device, line->time, line->details);
    }
};

} // namespace

const Format ftrace_format{"ftrace", is_ftrace_line, open_parser<FtraceParser>};

} // namespace handset::traces
