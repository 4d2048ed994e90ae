// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>
#include <string_view>
#include <variant>

#include "images/agent/fields.hpp"
#include "images/protocol/events.hpp"
#include "images/protocol/steps.hpp"

/// The protocol's lines of JSON.
namespace handset::agent {

using Event = std::variant<event::Done, event::Error, event::Exit, event::File, event::Moment,
                           event::Output, event::Record, event::Sample, event::Totals,
                           event::TraceFormat, event::TracePages>;

struct ReceivedStep {
    std::string name;
    step::Any step;
    std::size_t payload_bytes = 0;
};

/// Throws BadStep.
ReceivedStep decode_step(std::string_view line);
/// With its newline. Bytes that are not UTF-8 become U+FFFD.
std::string encode_event(const Event& event, std::size_t payload_bytes = 0);
/// For the mechanisms, which look fields up by name.
Fields fields_of(const step::AppDefinition& definition);

} // namespace handset::agent
