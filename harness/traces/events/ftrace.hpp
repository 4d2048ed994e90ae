// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "harness/traces/events/fields.hpp"
#include "harness/traces/events/text_events.hpp"

namespace handset::traces {

class FtraceParser : public TextEventParser {
public:
    using TextEventParser::TextEventParser;

protected:
    /// For a line that is no event. It fails on one that has lost only its time.
    virtual void check_other_line(std::string_view text) const;

private:
    std::optional<BlockEvent> parse_line(std::string_view text) final;
    Time read_time(std::string_view text);

    Fields fields_;
};

} // namespace handset::traces
