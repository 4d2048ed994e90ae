// SPDX-License-Identifier: GPL-2.0-or-later
#include <gtest/gtest.h>

#include <set>
#include <thread>

#include "harness/support/json.hpp"
#include "harness/support/paths.hpp"
#include "harness/tests/support/program.hpp"

namespace handset::test {
namespace {

/// Keeps the host's cores and disk busy while it lives.
class HostHog {
public:
    HostHog() {
        threads_.emplace_back([](const std::stop_token& stop) {
            while (!stop.stop_requested()) {
            }
        });
        threads_.emplace_back([this](const std::stop_token& stop) {
            const std::string block(8 << 20, 'x');
            while (!stop.stop_requested()) {
                write_file(folder_ / "hog", block);
            }
        });
    }

private:
    TemporaryDirectory folder_;
    std::vector<std::jthread> threads_;
};

Json run_on_pixel4(const std::string& scenario, const std::vector<std::string>& options = {}) {
    std::vector<std::string> arguments{"run", scenario, "--profile", "pixel4"};
    arguments.insert(arguments.end(), options.begin(), options.end());
    return without_host(handset_json(arguments));
}

Json run_under_pressure(const std::vector<std::string>& options = {}) {
    return run_on_pixel4(resource("harness/tests/time/pressure.toml"), options);
}

const Json& first_pressure_result() {
    static const Json result = run_under_pressure();
    return result;
}

TEST(Repeatability, TheScenarioReallySwaps) {
    const auto& counters = first_pressure_result().at("memory").at("guest");
    EXPECT_GT(counters.at("pswpout"), 500);
    EXPECT_GT(counters.at("pswpin"), 500);
}

TEST(Repeatability, ARestoredRunOnALoadedHostEqualsAnUnbrokenOne) {
    const auto unbroken = json_line(run_under_pressure({"--no-snapshots"}));
    EXPECT_EQ(json_line(first_pressure_result()), unbroken);
    const HostHog hog;
    EXPECT_EQ(json_line(run_under_pressure()), unbroken);
}

TEST(Repeatability, AnotherSeedPerturbsTheRun) {
    EXPECT_NE(run_under_pressure({"--seed", "2"}).at("latency_ms"),
              first_pressure_result().at("latency_ms"));
}

TEST(LongRepeatability, TwentyLaunchRunsGiveOneResult) {
    std::set<std::string> results;
    for (int pair = 0; pair < 10; ++pair) {
        results.insert(json_line(run_on_pixel4("launch")));
        const HostHog hog;
        results.insert(json_line(run_on_pixel4("launch", {"--no-snapshots"})));
    }
    EXPECT_EQ(results.size(), 1U);
}

} // namespace
} // namespace handset::test
