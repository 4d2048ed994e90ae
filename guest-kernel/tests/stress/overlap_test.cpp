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

    const auto& counters = runs[1].result.at("memory");
    EXPECT_GT(counters.at("paralfetch").at("prefetch_bytes"), file_bytes / 4);
    EXPECT_GT(counters.at("asap").at("file_prepaged"), file_bytes / 4 / 4096);
    const auto& bytes_read = runs[1].result.at("storage").at("host_bytes_read");
    EXPECT_GE(bytes_read, file_bytes);
    EXPECT_LE(bytes_read, runs[0].result.at("storage").at("host_bytes_read"));
}

} // namespace
} // namespace handset::test
