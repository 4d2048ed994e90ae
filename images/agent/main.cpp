// SPDX-License-Identifier: GPL-2.0-or-later
// The guest's init: does the steps that the harness gives it, and powers off.

#include <cstdio>

#include <sched.h>
#include <sys/mman.h>
#include <sys/reboot.h>
#include <termios.h>
#include <unistd.h>

#include "images/agent/activity_manager.hpp"
#include "images/agent/supervisor.hpp"

namespace handset::agent {
namespace {

/// A fault or a wait for a core in the agent would count as the app's latency.
void stay_responsive() {
    checked(mlockall(MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT), "mlockall");
    const sched_param priority{.sched_priority = 1};
    checked(sched_setscheduler(0, SCHED_FIFO | SCHED_RESET_ON_FORK, &priority), "SCHED_FIFO");
}

void do_steps(Link& link, std::string& current) {
    Supervisor supervisor;
    ActivityManager activities(link, supervisor);
    Steps steps;
    add_boot_steps(steps);
    add_command_steps(steps, link, supervisor);
    add_file_steps(steps, link);
    add_memory_steps(steps, activities);
    activities.add_steps(steps);

    while (const auto received = link.next_step()) {
        current = "step '" + received->name + "': ";
        steps.run(received->step);
        activities.check_apps();
    }
}

void serve(Link& link) {
    std::string current;
    const auto report = [&](event::Fault fault, const std::exception& error) {
        link.send(event::Error{fault, current + error.what()});
    };
    try {
        stay_responsive();
        do_steps(link, current);
        link.send(event::Done{});
    } catch (const FailedCheck& error) {
        report(event::Fault::check, error);
    } catch (const BadStep& error) {
        report(event::Fault::input, error);
    } catch (const std::exception& error) {
        report(event::Fault::internal, error);
    }
}

} // namespace
} // namespace handset::agent

int main() {
    using namespace handset::agent;
    if (getpid() != 1) {
        std::fputs("This is the init of handset's guest, and runs only there.\n", stderr);
        return 2;
    }
    try {
        mount_kernel_file_systems();
        Link link(open_transport());
        serve(link);
    } catch (const std::exception& error) {
        std::fprintf(stderr, "handset's agent has no link to the harness: %s\n", error.what());
    }
    tcdrain(STDERR_FILENO);
    return reboot(RB_POWER_OFF);
}
