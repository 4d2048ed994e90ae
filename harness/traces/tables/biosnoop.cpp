// SPDX-License-Identifier: GPL-2.0-or-later
// bcc's biosnoop, in Python or with libbpf: TIME(s) COMM PID DISK T SECTOR BYTES [P] [QUE(ms)]
// LAT(ms). A line is written, and timed, as its request completes.
#include <utility>

#include "base/spelling.hpp"
#include "harness/input/numbers.hpp"
#include "harness/traces/detect.hpp"
#include "harness/traces/events/block_event.hpp"

namespace handset::traces {
namespace {

using namespace std::chrono_literals;

bool is_biosnoop_header(std::string_view line) {
    return take_word(line).starts_with("TIME") && take_word(line) == "COMM" &&
           line.find(" SECTOR ") != std::string_view::npos && last_word(line) == "LAT(ms)";
}

class BiosnoopParser : public Parser {
public:
    explicit BiosnoopParser(ParseContext& context) : context_(context) {}

    std::optional<Record> next() override {
        while (const auto line = context_.lines.next()) {
            const auto text = trim(*line);
            if (is_biosnoop_header(text)) {
                after_header_ = true;
                has_queue_time_ = text.find("QUE(ms)") != std::string_view::npos;
            } else if (text.find("ossibly lost ") < 2 || text.starts_with("lost ")) {
                context_.warn("biosnoop lost events");
            } else if (text.find_first_of("0123456789") == 0 &&
                       (after_header_ || text.find('.') < text.find(' '))) {
                // Above the header, bcc's compiler may say "1 warning generated."
                if (const auto record = parse(text)) {
                    return record;
                }
            }
        }
        return std::nullopt;
    }

private:
    /// Reads from the end of the line, because a process's name may hold spaces.
    std::optional<Record> parse(std::string_view text) {
        const auto completed = read_clock(take_word(text));
        const auto latency = input::parse_time(take_last_word(text), 1ms);
        if (has_queue_time_) {
            take_last_word(text);
        }
        // The letter of the column P touches a size of seven digits.
        text = text.substr(0, text.find_last_not_of("SR? ") + 1);
        const auto bytes = context_.whole(take_last_word(text), "size");
        const auto sector = take_last_word(text);
        const auto flags = parse_request_flags(take_last_word(text));
        if (!latency || !flags) {
            context_.lines.fail("the line does not end as biosnoop's do: T SECTOR BYTES LAT(ms)");
        }
        // With no disk named, the word is the process's number.
        const auto disk = take_last_word(text);
        const auto device = context_.wanted_device(input::parse_whole(disk) ? "?" : disk);
        if (!device) {
            return std::nullopt;
        }
        const auto operation = flags->operation_for(bytes);
        if (!operation) {
            context_.warn(other_commands_left_out);
            return std::nullopt;
        }
        Record record{.operation = *operation,
                      .force_unit_access = flags->force_unit_access,
                      .arrival = completed - *latency,
                      .line = context_.lines.line_number()};
        record.set_service(*latency);
        if (operation != Operation::flush) {
            set_extent(record, context_.whole(sector, "sector"), false, bytes, true);
        }
        context_.assign(record, *device);
        return record;
    }

    /// Seconds, or with the option -t the time of day.
    Time read_clock(std::string_view text) {
        constexpr std::string_view hours_and_minutes = "HH:MM:";
        if (text.find(':') != 2 || text.size() <= hours_and_minutes.size()) {
            return context_.time(text, 1s);
        }
        const auto seconds = context_.time(text.substr(hours_and_minutes.size()), 1s);
        if (seconds > 1min + 1s || seconds < 0s) {
            context_.lines.fail(quote_for_message(text) + " is not a time of day");
        }
        const auto part = [&](std::size_t at) {
            return static_cast<int>(context_.whole(text.substr(at, 2), "time of day"));
        };
        const Time of_day = part(0) * 1h + part(3) * 1min + seconds;
        if (of_day + 12h < std::exchange(latest_of_day_, of_day) && midnight_ < 24h * 10'000) {
            midnight_ += 24h;
        }
        return midnight_ + of_day;
    }

    ParseContext& context_;
    bool after_header_ = false;
    bool has_queue_time_ = false;
    Time latest_of_day_{};
    Time midnight_{};
};

} // namespace

const Format biosnoop_format{"biosnoop", open_parser<BiosnoopParser>, is_biosnoop_header};

} // namespace handset::traces
