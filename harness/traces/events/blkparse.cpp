// SPDX-License-Identifier: GPL-2.0-or-later
// blkparse's default output (process_default() in blkparse_fmt.c):
// "MAJOR,MINOR CPU SEQUENCE SECONDS PID ACTION RWBS ...", and then a summary. The kernel's blk
// tracer writes the same with its option blk_classic, less the sequence.
#include <algorithm>
#include <array>

#include "base/spelling.hpp"
#include "harness/input/numbers.hpp"
#include "harness/traces/detect.hpp"
#include "harness/traces/events/text_events.hpp"

namespace handset::traces {
namespace {

struct BlkparseLine {
    std::string_view device, time, action, details;
};

std::optional<BlkparseLine> split_blkparse(std::string_view text) {
    BlkparseLine line;
    line.device = take_word(text);
    const auto cpu = take_word(text);
    line.time = take_word(text);
    if (input::parse_whole(line.time)) {
        line.time = take_word(text);
    } else if (!input::parse_time(line.time, std::chrono::seconds(1))) {
        return std::nullopt;
    }
    const auto process = take_word(text);
    line.action = take_word(text);
    line.details = text;
    if (!is_device_number(line.device) || !input::parse_whole(cpu) ||
        !input::parse_whole(process) || line.action.empty() || line.action[0] < 'A') {
        return std::nullopt;
    }
    return line;
}

class BlkparseParser : public TextEventParser {
public:
    using TextEventParser::TextEventParser;

private:
    std::optional<BlockEvent> parse_line(std::string_view text) override {
        const auto line = split_blkparse(text);
        if (!line) {
            check_other_line(trim(text));
            return std::nullopt;
        }
        among_events_ = true;
        if (const auto kind = kind_of_action(line->action)) {
            const auto time = context_.time(line->time, std::chrono::seconds(1));
            return make_event(*kind, line->device, time, line->details);
        }
        constexpr std::string_view other_actions = "ABFGMPSTUXZm";
        if (other_actions.find(line->action[0]) == std::string_view::npos) {
            context_.lines.fail("the action " + quote_for_message(line->action) + " is unknown");
        }
        return std::nullopt;
    }

    void check_other_line(std::string_view text) {
        if (note_lost_events(text)) {
            return;
        }
        // With -s the summary starts with a process: "NAME (PID)".
        if (text.starts_with("CPU") || text.starts_with("Total") || text.ends_with(')') ||
            text.starts_with("Throughput")) {
            among_events_ = false;
        }
        const bool remark = text.empty() || text.starts_with('#') || text.starts_with("Input file");
        if (auto rest = text; is_device_number(take_word(rest)) || (among_events_ && !remark)) {
            context_.lines.fail(quote_for_message(text) + " is not an event of blkparse");
        }
    }

    bool among_events_ = false;
};

} // namespace

const Format blkparse_format{"blkparse", open_parser<BlkparseParser>, [](std::string_view line) {
                                 return split_blkparse(line).has_value();
                             }};

} // namespace handset::traces
