// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <functional>
#include <stop_token>
#include <string>
#include <vector>

#include "harness/machine/artefacts.hpp"
#include "harness/machine/events.hpp"
#include "harness/machine/job.hpp"
#include "harness/support/host.hpp"

namespace handset {

struct JobOutcome {
    Events events;       ///< of all stages, restored or not
    std::string console; ///< its last part, since the boot or the restored snapshot
    Usage usage;         ///< QEMU's
    std::size_t restored_stages = 0;
    /// The part of QEMU's CPU time that had gone when the measured steps began.
    std::chrono::duration<double> cpu_before_measuring{};
};

struct JobWatcher {
    /// Sees each new event when it comes. If it returns true, the outcome does not keep the event.
    std::function<bool(const Event&)> take_event = {};
    /// Kills the machine, and makes run_job() throw.
    std::stop_token stop = {};
    /// Switches the machine off, as the guest could. Only take_event may ask for it.
    std::stop_token power_off = {};
};

/// Thrown if QEMU ends in good order before the job does: by a power-off, a restart, a
/// halt or gdb's `kill`.
class EndedEarly : public std::runtime_error {
public:
    using runtime_error::runtime_error;
};

/// Runs the job to its end, starting from the latest snapshot that there is of it. A panic, a
/// time-out and a failed step throw a Failure with their status.
JobOutcome run_job(const MachineSpec& machine, const Artefacts& artefacts, const Job& job,
                   const JobWatcher& watcher = {});
/// Builds what the machine needs first.
JobOutcome run_job(const MachineSpec& machine, const Job& job);

/// One key a stage: equal keys mean equal machines, with equal events, at the end of that stage.
std::vector<std::string> stage_keys(const MachineSpec& machine, const Artefacts& artefacts,
                                    const Job& job);

/// The keys of the snapshots that the job will use or save, in order.
std::vector<std::string> snapshot_keys(const MachineSpec& machine, const Artefacts& artefacts,
                                       const Job& job);

} // namespace handset
