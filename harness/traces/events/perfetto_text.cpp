// SPDX-License-Identifier: GPL-2.0-or-later
// Perfetto's packets as `traceconv text` and `protoc --decode` print them, one field a line:
// packet { ftrace_events { event { timestamp: N  EVENT { FIELD: VALUE ... } } } }
#include <utility>

#include "base/spelling.hpp"
#include "harness/traces/detect.hpp"
#include "harness/traces/events/event_parser.hpp"
#include "harness/traces/events/kernel_events.hpp"

namespace handset::traces {
namespace {

/// The name of the message that a line opens: "NAME {" or "NAME: {".
std::optional<std::string_view> opened_message(std::string_view line) {
    if (!line.ends_with('{')) {
        return std::nullopt;
    }
    return line.substr(0, line.find_first_of(": {"));
}

class PerfettoTextParser : public EventParser {
public:
    explicit PerfettoTextParser(ParseContext& context) : EventParser(context, Order::by_cpu) {}

private:
    std::optional<BlockEvent> read_event() override {
        while (const auto line = next_line()) {
            if (opened_message(*line) == "event" && in_bundle_) {
                if (const auto event = read_ftrace_event()) {
                    return event;
                }
            } else if (const auto opened = opened_message(*line)) {
                in_bundle_ = opened == "ftrace_events" || (in_bundle_ && opened != "packet");
            } else if (*line == "lost_events: true") {
                warn_of_lost_events();
            }
        }
        return std::nullopt;
    }

    /// Other packets may hold strings of any length. Of such a line it gives nothing.
    std::optional<std::string_view> next_line() {
        auto line = context_.lines.next_piece();
        while (line && line->size() > input::max_line_bytes) {
            while (!context_.lines.line_ended() && context_.lines.next_piece()) {
            }
            line = context_.lines.next_piece();
        }
        return line ? std::optional(trim(*line)) : std::nullopt;
    }

    std::optional<BlockEvent> read_ftrace_event() {
        const auto first_line = context_.lines.line_number();
        name_.clear();
        values_.clear();
        time_.reset();
        for (std::size_t depth = 1; depth > 0;) {
            const auto line = next_line();
            if (!line) {
                context_.lines.fail("the event is cut short");
            }
            if (const auto opened = opened_message(*line)) {
                if (++depth == 2) {
                    name_ = *opened;
                }
            } else if (*line == "}") {
                --depth;
            } else if (const auto colon = line->find(':'); colon != std::string_view::npos) {
                add_value(depth, line->substr(0, colon), trim(line->substr(colon + 1)));
            }
        }
        if (!is_storage_event(name_)) {
            return std::nullopt;
        }
        if (!time_) {
            context_.fail_at(first_line, "the event has no time");
        }
        fields_.clear();
        for (const auto& [name, text] : values_) {
            fields_.add(name, text);
        }
        auto event = event_from_fields(name_, fields_, first_line, context_);
        if (event) {
            event->time = *time_;
        }
        return event;
    }

    void add_value(std::size_t depth, std::string_view name, std::string_view text) {
        constexpr std::size_t most_values = 64;
        if (text.size() > 1 && text.starts_with('"')) {
            text = text.substr(1, text.size() - 2);
        }
        if (depth == 1 && name == "timestamp") {
            time_ = context_.time(text, std::chrono::nanoseconds(1));
        } else if (name == "event_name") {
            name_ = text;
        } else if (depth > 1 && values_.size() < most_values && is_storage_event(name_)) {
            // A generic event has field { name: NAME  uint_value: VALUE }.
            if (depth == 2) {
                values_.emplace_back(name, text);
            } else if (name == "name") {
                values_.emplace_back(text, "");
            } else if (!values_.empty()) {
                values_.back().second = text;
            }
        }
    }

    bool in_bundle_ = false;
    std::string name_;
    std::optional<Time> time_;
    std::vector<std::pair<std::string, std::string>> values_;
    Fields fields_;
};

} // namespace

const Format perfetto_text_format{
    "perfetto-text", open_parser<PerfettoTextParser>,
    [](std::string_view line) { return opened_message(trim(line)) == "packet"; }};

} // namespace handset::traces
