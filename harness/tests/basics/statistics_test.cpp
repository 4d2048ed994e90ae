// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/support/statistics.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <numeric>

#include "base/split_mix.hpp"
#include "harness/study/precision.hpp"
#include "harness/study/study.hpp"
#include "harness/tests/basics/made_result.hpp"

namespace handset {
namespace {

TEST(Stats, PercentilesAreByNearestRank) {
    std::vector<double> samples(200);
    std::iota(samples.rbegin(), samples.rend(), 1);
    const auto stats = Stats::of(samples);
    EXPECT_EQ(stats.count, 200);
    EXPECT_EQ(stats.mean, 100.5);
    EXPECT_EQ(stats.p50, 100);
    EXPECT_EQ(stats.p99, 198);
    EXPECT_EQ(stats.max, 200);
    EXPECT_EQ(Stats::of({7}).p99, 7);
}

TEST(Interval, FollowsStudentsT) {
    // The deviation is 2, so the margin is 4.3027 * 2 / sqrt(3).
    EXPECT_EQ(Interval::of({10, 12, 14}).text(3), "12.000 ± 4.968");
    // Five at -1 and five at +1: the standard error is 1/3, and t for 9 degrees is 2.2622.
    EXPECT_NEAR(*Interval::of({1, 1, 1, 1, 1, -1, -1, -1, -1, -1}).margin, 2.2622 / 3, 0.0002);
    EXPECT_EQ(Interval::of({5}).text(1), "5.0");
}

TEST(Change, PairingRemovesWhatSeedsHaveInCommon) {
    EXPECT_EQ(Change::paired({50, 100, 150}, {45, 90, 135})->text(), "-10.0% ± 0.0");
    EXPECT_FALSE(Change::unpaired({50, 100, 150}, {45, 90, 135})->is_below(0));
    EXPECT_FALSE(Change::paired({100}, {10})->is_below(0));
}

TEST(Change, CountsTheBaselinesOwnNoise) {
    // The ratio is 0.7, and the residues are -30, 0 and 30. The margin of its logarithm is
    // 4.3027 * 30 / sqrt(3) / 700 = 0.1065.
    EXPECT_EQ(Change::paired({900, 1000, 1100}, {600, 700, 800})->text(), "-30.0% ± 7.5");
}

TEST(Change, NeverReachesMinusOneHundred) {
    // The margin of the logarithm is 12.7062 * 7.083 / 27.5 = 3.273: a factor of 26.4 on 0.02292.
    const auto change = *Change::paired({1000, 1400}, {30, 25});
    EXPECT_GT(*change.low, -100);
    EXPECT_EQ(change.text(), "-97.7% (-99.9 to -39.5)");
}

TEST(Change, FromOrToNothing) {
    EXPECT_EQ(Change::paired({0, 0}, {0, 0})->text(), "+0.0% ± 0.0");
    EXPECT_EQ(Change::paired({3, 5}, {0, 0})->text(), "-100.0% ± 0.0");
    EXPECT_EQ(Change::paired({0, 0}, {1, 2}), std::nullopt);
}

/// Each test draws 2,000 experiments. A coverage of 95% then comes out within 1.5 points of that,
/// 99.8% of the time.
class Coverage : public testing::Test {
protected:
    using Draw = std::function<std::pair<double, double>()>;

    double normal(double mean, double deviation) {
        const double radius = std::sqrt(-2 * std::log(uniform()));
        return mean + deviation * radius * std::cos(2 * M_PI * uniform());
    }

    /// `baseline_count` of 0 pairs the samples.
    static double percent_covered(double truth, const Draw& draw, std::size_t count,
                                  std::size_t baseline_count = 0) {
        constexpr int trials = 2000;
        int covered = 0;
        for (int trial = 0; trial < trials; ++trial) {
            std::vector<double> before(count);
            std::vector<double> after(count);
            for (std::size_t seed = 0; seed < count; ++seed) {
                std::tie(before[seed], after[seed]) = draw();
            }
            before.resize(baseline_count > 0 ? baseline_count : count);
            const auto change = baseline_count > 0 ? Change::unpaired(before, after)
                                                   : Change::paired(before, after);
            covered += change->is_above(truth) || change->is_below(truth) ? 0 : 1;
        }
        return 100.0 * covered / trials;
    }

    std::pair<double, double> independent() { return {normal(1000, 150), normal(700, 105)}; }

private:
    double uniform() {
        return static_cast<double>((split_mix::mix(state_ += split_mix::step) >> 11) + 1) * 0x1p-53;
    }

    std::uint64_t state_ = 1;
};

TEST_F(Coverage, OfAFixedSavingFromANoisyBaseline) {
    const auto draw = [this] {
        const double before = normal(1000, 150);
        return std::pair(before, before - normal(300, 10));
    };
    for (const std::size_t seeds : {3, 6, 20}) {
        EXPECT_NEAR(percent_covered(-30, draw, seeds), 95, 1.5) << seeds;
    }
}

TEST_F(Coverage, OfIndependentNoise) {
    for (const std::size_t seeds : {2, 6}) {
        EXPECT_NEAR(percent_covered(
                        -30, [this] { return independent(); }, seeds),
                    95, 1.5)
            << seeds;
    }
}

TEST_F(Coverage, OfSkewedLatencies) {
    const auto draw = [this] {
        return std::pair(std::exp(normal(5, 0.3)), 1.1 * std::exp(normal(5, 0.3)));
    };
    EXPECT_NEAR(percent_covered(10, draw, 6), 95, 1.5);
}

TEST_F(Coverage, WithFewerSeedsInTheBaseline) {
    for (const std::size_t seeds : {1, 6}) {
        EXPECT_NEAR(percent_covered(
                        -30, [this] { return independent(); }, 12, seeds),
                    95, 1.5)
            << seeds;
    }
}

/// The gate of docs/ci.md, on runs that scatter as those of time/pressure.toml do.
class NoisyGate : public Coverage {
protected:
    int failures_in_1000(double slowdown) {
        int failures = 0;
        for (int trial = 0; trial < 1000; ++trial) {
            failures += fails(slowdown) ? 1 : 0;
        }
        return failures;
    }

private:
    bool fails(double slowdown) {
        // One comparison of each kind is made, and its runs' latencies are drawn anew.
        baseline_.variants[0].results.clear();
        current_.variants[0].results.clear();
        for (unsigned done = 0;;) {
            const auto seeds = std::min(next_seed_count(done), default_most_seeds);
            for (; done < seeds; ++done) {
                add_run(baseline_, done, 1);
                add_run(current_, done, slowdown);
            }
            const auto checks = judge(current_, &baseline_, {5, true});
            if (seeds == default_most_seeds ||
                remaining_doubt(current_, &baseline_, checks, 5).empty()) {
                return checks.back().outcome == Check::Outcome::regressed;
            }
        }
    }

    void add_run(Comparison& side, unsigned seed, double slowdown) {
        auto& result = side.results.at(seed);
        result.outcome.latency_ms.mean = slowdown * normal(420, 57);
        side.variants[0].results.push_back(&result);
    }

    static Comparison blank_runs() {
        std::vector<Result> results;
        while (results.size() < default_most_seeds) {
            results.push_back(test::made_result("a", {}, results.size(), 1));
            results.back().outcome.apps = {};
        }
        return Comparison(results);
    }

    Comparison baseline_ = blank_runs();
    Comparison current_ = blank_runs();
};

TEST_F(NoisyGate, RarelyFailsAHarmlessChangeOrPassesATenthsSlowdown) {
    EXPECT_LE(failures_in_1000(1), 20);
    EXPECT_GE(failures_in_1000(1.1), 980);
}

} // namespace
} // namespace handset
