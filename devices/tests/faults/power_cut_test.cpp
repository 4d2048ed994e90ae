// SPDX-License-Identifier: GPL-2.0-or-later
// SQLite commits on the guest's file systems, with the power cut under them.
#include <gtest/gtest.h>

#include <cstdlib>
#include <sstream>

#include "devices/flash/base/random.hpp"
#include "harness/support/json.hpp"
#include "harness/tests/support/program.hpp"

namespace handset {
namespace {

struct Target {
    std::string profile;
    std::string filesystem;
    std::vector<std::string> options = {};
};

void PrintTo(const Target& target, std::ostream* stream) {
    *stream << target.profile << '_' << target.filesystem;
}

struct Tally {
    std::size_t cuts = 0, boots = 0, acknowledged = 0, lost_commits = 0, failed_checks = 0;
    std::size_t cuts_that_lost_data = 0;
    std::string errors;
};

void count_lines(Tally& tally, const std::string& output) {
    std::istringstream lines(output);
    std::size_t promised = 0;
    for (std::string word, value; lines >> word && std::getline(lines >> std::ws, value);) {
        if (word == "acknowledged") {
            promised = std::stoul(value);
            ++tally.acknowledged;
        } else if (word == "found") {
            ++tally.boots;
            tally.lost_commits += promised - std::min(promised, std::stoul(value));
            promised = std::stoul(value);
        } else if (value != (word == "fsck" ? "0" : "ok")) {
            ++tally.failed_checks;
        }
    }
}

/// Each boot checks what the last one left, so that a cut costs one boot.
Tally cut_power(const Target& target, std::size_t cuts, std::uint64_t seed, bool flushes = true) {
    constexpr std::uint32_t checks_done_us = 400'000;
    constexpr std::uint32_t window_us = 100'000;
    const std::string script =
        std::getenv("HANDSET_ROOT") + std::string("/devices/tests/faults/commits.sh");
    std::vector<std::string> arguments{"exec",      "--json",
                                       "--profile", target.profile,
                                       "--set",     "system.data_filesystem=" + target.filesystem,
                                       "--seed",    std::to_string(seed),
                                       "--copy",    script + ":/run/commits.sh",
                                       "--set",     "memory.dram.size=256 MiB",
                                       "--timeout", "3000"};
    arguments.insert(arguments.end(), target.options.begin(), target.options.end());
    flash::Random random(seed, flash::Random::Stream::faults);
    for (std::size_t cut = 0; cut < cuts; ++cut) {
        arguments.insert(
            arguments.end(),
            {"--cut-power-at", std::to_string(checks_done_us + random.below(window_us)) + "us"});
    }
    arguments.insert(arguments.end(), {"--", "sh", "/run/commits.sh", target.filesystem,
                                       std::to_string(cuts), flushes ? "" : "no-flushes"});
    const auto run = test::run_handset(arguments);
    if (run.errors.find("cut the power") != std::string::npos &&
        run.errors.find("mounting /dev/userdata") != std::string::npos) {
        return {.failed_checks = 1, .errors = run.errors};
    }
    if (run.output.empty()) {
        throw std::runtime_error(run.errors);
    }
    const auto result = parse_json(run.output, "the result");
    Tally tally{.errors = result.at("stderr")};
    count_lines(tally, result.at("stdout"));
    for (const auto& cut : result.at("power_cuts")) {
        ++tally.cuts;
        tally.cuts_that_lost_data += cut.at("lost_bytes") != 0 ? 1 : 0;
    }
    std::printf("%zu cuts, %zu with data in flight; %zu commits acknowledged, %zu lost; %zu checks "
                "failed\n",
                tally.cuts, tally.cuts_that_lost_data, tally.acknowledged, tally.lost_commits,
                tally.failed_checks);
    return tally;
}

void expect_nothing_lost(const Target& target, std::size_t cuts, std::uint64_t seed) {
    const auto tally = cut_power(target, cuts, seed);
    EXPECT_EQ(tally.cuts, cuts);
    EXPECT_EQ(tally.boots, cuts + 1) << "a cut came before the checks were done";
    EXPECT_GE(tally.acknowledged, cuts);
    EXPECT_EQ(tally.lost_commits, 0);
    EXPECT_EQ(tally.failed_checks, 0) << tally.errors;
}

TEST(PowerCuts, LoseNoCommitOnUfsAndF2fs) {
    expect_nothing_lost({"pixel4", "f2fs"}, 2, 1);
}

TEST(PowerCuts, LoseNoCommitOnEmmcAndExt4) {
    expect_nothing_lost({"pixel3a", "ext4"}, 1, 1);
}

TEST(PowerCuts, DoLoseCommitsWithoutFlushes) {
    // Slow programs keep the buffer full, so that one cut is enough.
    const auto tally =
        cut_power({"pixel4", "f2fs", {"--set", "storage.nand.program=20 ms"}}, 1, 1, false);
    EXPECT_GT(tally.lost_commits + tally.failed_checks, 0);
}

TEST(LongPowerCutsWithoutFlushes, LoseCommitsOnTheProfileAsItIs) {
    const auto tally = cut_power({"pixel4", "f2fs"}, 10, 1, false);
    EXPECT_GT(tally.lost_commits + tally.failed_checks, 0);
}

class LongPowerCuts : public testing::TestWithParam<std::tuple<int, Target>> {};

TEST_P(LongPowerCuts, TenLoseNoCommit) {
    const auto& [seed, target] = GetParam();
    expect_nothing_lost(target, 10, seed);
}

INSTANTIATE_TEST_SUITE_P(
    LongSeeds, LongPowerCuts,
    testing::Combine(testing::Range(1, 6),
                     testing::Values(Target{"pixel4", "f2fs"}, Target{"pixel4", "ext4"},
                                     Target{"pixel3a", "f2fs"}, Target{"pixel3a", "ext4"})));

} // namespace
} // namespace handset
