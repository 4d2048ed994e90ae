// SPDX-License-Identifier: GPL-2.0-or-later
// A systrace page, or Chrome's trace JSON, holds ftrace's text among much else: as it is within a
// script element, or as a string in which each line ends in a backslash and an n. So the file is
// cut at line ends of both kinds, and whatever is no event is passed over.
#include <algorithm>

#include "base/spelling.hpp"
#include "harness/traces/detect.hpp"
#include "harness/traces/events/ftrace.hpp"

namespace handset::traces {
namespace {

class SystraceParser : public FtraceParser {
public:
    using FtraceParser::FtraceParser;

private:
    std::optional<std::string_view> next_line() override {
        constexpr std::string_view escaped_end = "\\n";
        auto end = text_.find(escaped_end, position_);
        while (end == std::string::npos && !holds_line_end_) {
            // The viewer's code has lines of any length, and events are short.
            const auto kept = std::min(text_.size() - position_, input::max_line_bytes);
            text_.erase(0, text_.size() - kept);
            position_ = 0;
            const auto piece = context_.lines.next_piece();
            if (!piece && text_.empty()) {
                return std::nullopt;
            }
            text_ += piece.value_or("");
            holds_line_end_ = !piece || context_.lines.line_ended();
            end = text_.find(escaped_end);
        }
        const auto line = std::string_view(text_).substr(position_, end - position_);
        position_ = end == std::string::npos ? text_.size() : end + escaped_end.size();
        holds_line_end_ = holds_line_end_ && end != std::string::npos;
        return line.substr(0, line.find("</script"));
    }

    void check_other_line(std::string_view /*text*/) const override {}

    std::string text_;
    std::size_t position_ = 0;
    bool holds_line_end_ = false;
};

} // namespace

bool is_systrace(Lines start) {
    const auto first = std::ranges::find_if(start, [](auto line) { return !trim(line).empty(); });
    const auto begins = [&](std::string_view mark) {
        return first != start.end() &&
               equal_ignoring_case(trim(*first).substr(0, mark.size()), mark);
    };
    const auto names_trace_events = [](std::string_view line) {
        return line.find("\"traceEvents\"") != std::string_view::npos ||
               line.find("\"systemTraceEvents\"") != std::string_view::npos;
    };
    return begins("<!doctype") || begins("<html") || begins("<head") || begins("<!--") ||
           (begins("{") && std::ranges::any_of(start, names_trace_events));
}

const Format systrace_format{"systrace", open_parser<SystraceParser>};

} // namespace handset::traces
