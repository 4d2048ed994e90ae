// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>

#include "harness/machine/events.hpp"
#include "harness/machine/job.hpp"
#include "harness/machine/options.hpp"

namespace handset {

/// The steps that go between a job's work and the copying of files out of the guest. They fix, in
/// virtual time, the moment at which the disk is kept and after which the power is not cut.
std::string closing_steps(const MachineOptions& options);

std::string sync_step();
std::string end_of_work_step();
bool is_end_of_work(const Event& event);

} // namespace handset
