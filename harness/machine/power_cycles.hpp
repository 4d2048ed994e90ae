// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "harness/machine/run_job.hpp"

namespace handset {

/// run_job(), with the options that keep the disk and cut the power. After each cut the machine
/// boots on what is left and starts the job again. Of a boot that was cut, the outcome keeps the
/// command's output and a "power_cut" event. The job must have closing_steps() after its work.
JobOutcome run_power_cycles(const MachineSpec& machine, const Artefacts& artefacts, const Job& job,
                            const JobWatcher& watcher = {});

} // namespace handset
