// SPDX-License-Identifier: GPL-2.0-or-later
// Measures pcm-phone's memory from inside the guest.
#include <sstream>

#include <gtest/gtest.h>

#include "harness/runner/runner.hpp"
#include "harness/support/json.hpp"
#include "harness/tests/support/program.hpp"

namespace handset::test {
namespace {

Experiment on_small_pcm_phone(const std::string& script) {
    return {.profile = "pcm-phone",
            .overrides = {"memory.dram.size=192 MiB", "memory.pcm.size=128 MiB"},
            .command = {"sh", "-ec",
                        "probe() { numactl -C $1 -m $2 /data/apps/memory-probe $3 $4 $5; }\n" +
                            script}};
}

Json result_of(const Experiment& experiment) {
    Json result = run_experiments({experiment}).front().result;
    EXPECT_EQ(result["status"], 0) << result["stderr"];
    return result;
}

std::vector<double> numbers_from(const std::string& script) {
    std::istringstream output(result_of(on_small_pcm_phone(script))["stdout"].get<std::string>());
    return {std::istream_iterator<double>(output), {}};
}

TEST(TimedMemory, ChaseFindsEachNodesLatencyUnlessItFitsInTheCache) {
    const auto ns = numbers_from("for kib in 8192 256; do\n"
                                 "    probe 7 0 chase $kib 200000; probe 7 1 chase $kib 200000\n"
                                 "done");
    ASSERT_EQ(ns.size(), 4);
    EXPECT_NEAR(ns[0], 50, 5);
    EXPECT_NEAR(ns[1], 100, 10);
    EXPECT_LT(ns[2], 2);
    EXPECT_NEAR(ns[3], ns[2], 0.05 * ns[2]);
}

TEST(TimedMemory, StreamingWritesReachTheBanksRate) {
    const auto figures = numbers_from("probe 6 1 write 8192 3");
    ASSERT_EQ(figures.size(), 1);
    const double sixteen_lines_a_microsecond = 16 * 64;
    EXPECT_NEAR(figures[0], sixteen_lines_a_microsecond, 0.05 * sixteen_lines_a_microsecond);
}

// Once the writer has filled the cache, a core's timer tick misses, and so does reading the clock.
// So each chase lasts a twentieth of a tick, the median of five is taken, and the clock is allowed
// a few microseconds. One miss in a thousand of the chase's own loads would cost more.
TEST(TimedMemory, StreamingWritesSpareAThreadThatStaysInTheCache) {
    const auto ns =
        numbers_from("median() { for i in 1 2 3 4 5; do probe 7 0 chase 128 200000; done | sort -n "
                     "| sed -n 3p; }\n"
                     "median\n"
                     "numactl -C 6 -m 1 /data/apps/memory-probe write 8192 1000 & sleep 0.03\n"
                     "median; kill $!");
    ASSERT_EQ(ns.size(), 2);
    EXPECT_NEAR(ns[1], ns[0], 0.05 * ns[0]);
}

TEST(TimedMemory, DeviceWritesCountAndRestoredRunsRepeatExactly) {
    auto experiment = on_small_pcm_phone(
        "numactl -m 1 dd if=/dev/scratch of=/dev/null bs=1M count=4 iflag=direct");
    const auto result = result_of(experiment);
    EXPECT_GE(result["memory"]["pcm"]["device_writes"], 4 * 16384);
    EXPECT_GT(result["energy_mj"]["pcm_dynamic"], 4 * 16384 * 512e-6);

    EXPECT_EQ(without_host(result_of(experiment)), without_host(result));
    experiment.machine.no_snapshots = true;
    EXPECT_EQ(without_host(result_of(experiment)), without_host(result));
}

} // namespace
} // namespace handset::test
