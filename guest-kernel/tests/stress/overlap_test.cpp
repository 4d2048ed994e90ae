// SPDX-License-Identifier: GPL-2.0-or-later
#include <gtest/gtest.h>

#include "guest-kernel/tests/stress/mechanisms.hpp"
#include "harness/support/json.hpp"

namespace handset::test {
namespace {

// Paralfetch plans the whole file, and ASAP over half of it.
TEST(Overlap, PrefetchAndPrepagingShareAFileAndReadNoPageTwice) {
    constexpr int file_bytes = 16 << 20;
    const Experiment stock{.scenario = stress_file("overlap.toml"), .profile = "pixel3a"};
    auto both = stock;
    both.with = {"paralfetch", "asap"};
    const auto runs = run_experiments({stock, both});

    const auto& counters = runs[1].result.outcome.memory;
    EXPECT_GT(counters["paralfetch"]["prefetch_bytes"].whole(), file_bytes / 4);
    EXPECT_GT(counters["asap"]["file_prepaged"].whole(), file_bytes / 4 / 4096);
    const auto bytes_read = runs[1].result.outcome.storage["host_bytes_read"].whole();
    EXPECT_GE(bytes_read, file_bytes);
    EXPECT_LE(bytes_read, runs[0].result.outcome.storage["host_bytes_read"].whole());
}

} // namespace
} // namespace handset::test
