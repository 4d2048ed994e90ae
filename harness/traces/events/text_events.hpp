// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "harness/traces/events/event_parser.hpp"

namespace handset::traces {

/// For the text of blkparse and ftrace.
class TextEventParser : public EventParser {
public:
    explicit TextEventParser(ParseContext& context) : EventParser(context, Order::by_time) {}

protected:
    virtual std::optional<std::string_view> next_line() { return context_.lines.next(); }
    /// Nothing if the line holds no event of interest.
    virtual std::optional<BlockEvent> parse_line(std::string_view line) = 0;
    /// Reads "RWBS ... SECTOR + SECTORS ... [COMMAND or ERROR]", which both tools write alike.
    std::optional<BlockEvent> make_event(EventKind kind, std::string_view device, Time time,
                                         std::string_view details);
    /// Warns, and returns true, if the line says that the kernel's ring buffer overflowed.
    bool note_lost_events(std::string_view line);

private:
    std::optional<BlockEvent> read_event() final;

    bool events_have_brackets_ = false;
};

} // namespace handset::traces
