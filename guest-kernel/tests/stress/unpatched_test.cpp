// SPDX-License-Identifier: GPL-2.0-or-later
// Any change to a kernel moves a run as another seed would, so the means are taken over seeds.
#include <gtest/gtest.h>

#include "guest-kernel/tests/stress/mechanisms.hpp"
#include "harness/support/json.hpp"

namespace handset::test {
namespace {

double mean_latency_ms(const Experiment& experiment, unsigned seeds) {
    double total = 0;
    for (const auto& run : run_experiments(over_seeds(experiment, seeds))) {
        total += run.result.outcome.latency_ms.mean;
    }
    return total / seeds;
}

void expect_within_one_percent(Experiment experiment, unsigned seeds) {
    const double ours = mean_latency_ms(experiment, seeds);
    experiment.machine.kernel = unpatched_kernel();
    const double unpatched = mean_latency_ms(experiment, seeds);
    std::cout << "mechanisms off: " << ours << " ms; unpatched: " << unpatched << " ms\n";
    EXPECT_NEAR(ours, unpatched, 0.01 * unpatched);
}

TEST(LongMechanismsOff, LaunchesAsFastAsAnUnpatchedKernel) {
    expect_within_one_percent({.profile = "pixel4", .scenario_overrides = {"warm=false"}}, 2);
}

// This phone's cores are equal. Where they are not, the core that one short relaunch happens to
// land on moves it by 5%.
TEST(LongMechanismsOff, SwapsInAsFastAsAnUnpatchedKernel) {
    expect_within_one_percent(
        {.scenario = resource("guest-kernel/tests/mars/swapped-out.toml"), .profile = "nexus4"}, 4);
}

} // namespace
} // namespace handset::test
