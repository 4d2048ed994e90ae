// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/page-cache/recording.hpp"

namespace handset {

cache::Recording cache::take_recording(handset::Outcome& outcome) {
    auto& record = outcome.records["page_trace"].at(0);
    Recording recording{record.text(),
                        std::chrono::nanoseconds(record.members["duration_ns"].whole())};
    record.members.erase("text");
    return recording;
}

} // namespace handset
