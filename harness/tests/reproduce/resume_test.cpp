// SPDX-License-Identifier: GPL-2.0-or-later
#include <gtest/gtest.h>

#include "harness/papers/paper.hpp"
#include "harness/support/json.hpp"
#include "harness/tests/support/program.hpp"

namespace handset::reproduce {
namespace {

TEST(ReproduceResume, ReusesWhatWasFinishedAndRunsTheRest) {
    // The folder's name makes commands that no earlier test has left in the cache.
    const TemporaryDirectory unique;
    const auto echo = [&unique](const std::string& word) {
        return Experiment{.profile = "pixel4", .command = {"echo", word, unique.path()}};
    };
    const auto first = Request{}.run({echo("finished")});

    const auto resumed =
        Request{.runner = {.resume = true}}.run({echo("missing"), echo("finished")});
    EXPECT_EQ(resumed.at(0).result.outcome.output, "missing " + unique.path().string() + '\n');
    // A second run would differ in its host time.
    EXPECT_EQ(Json(resumed.at(1).result), Json(first.at(0).result));
    EXPECT_EQ(resumed.at(1).events.size(), first.at(0).events.size());
}

} // namespace
} // namespace handset::reproduce
