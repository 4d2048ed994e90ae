// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/machine/end_of_work.hpp"

#include "images/protocol/link-registers.h"

namespace handset {

std::string closing_steps(const MachineOptions& options) {
    if (options.disk.empty()) {
        return options.power_cuts.empty() ? "" : end_of_work_step();
    }
    return sync_step() + end_of_work_step();
}

std::string sync_step() {
    return encode(step::Sync{});
}

std::string end_of_work_step() {
    return encode(step::Mark{HANDSET_LINK_END_OF_WORK});
}

bool is_end_of_work(const Event& event) {
    const auto* mark = event.as<event::Mark>();
    return mark != nullptr && mark->label == HANDSET_LINK_END_OF_WORK;
}

} // namespace handset
