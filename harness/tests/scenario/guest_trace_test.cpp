// SPDX-License-Identifier: GPL-2.0-or-later
#include <gtest/gtest.h>

#include <cstring>

#include "harness/tests/scenario/traced_page.hpp"

namespace handset::test {
namespace {

/// A page that began at 100 ns, and claims to hold `bytes` of records.
std::string trace_page(std::uint32_t bytes, std::vector<std::uint32_t> words) {
    words.insert(words.begin(), {100, 0, bytes, 0});
    std::string page(128, '\0');
    std::memcpy(page.data(), words.data(), words.size() * sizeof(words[0]));
    return page;
}

TEST(GuestTrace, ReadsTheRecordAfterADiscardedOne) {
    const auto events =
        WakeUpReader().read(trace_page(44, {29, 8, 0, 7 + 5 * 32, 1, 3, 'a', 0, 0, 0, 9}));
    ASSERT_EQ(events.size(), 1U);
    EXPECT_EQ(events[0].time.count(), 105);
    EXPECT_EQ(events[0].thread, 3);
    EXPECT_EQ(events[0].other, 9);
    EXPECT_EQ(events[0].detail, "a");
}

TEST(GuestTrace, ReadsNothingPastARecordsEnd) {
    EXPECT_EQ(WakeUpReader().read(trace_page(12, {2, 1, 3, 'a', 0, 0, 0, 9})).at(0).other, 0);
}

TEST(GuestTrace, RefusesLengthsThatLeaveThePage) {
    EXPECT_THROW(WakeUpReader().read(trace_page(4096, {})), std::runtime_error);
    EXPECT_THROW(WakeUpReader().read(trace_page(8, {7, 1})), std::runtime_error);
    // Padding that leads back to itself
    EXPECT_THROW(WakeUpReader().read(trace_page(8, {29, -4U})), std::runtime_error);
}

} // namespace
} // namespace handset::test
