// SPDX-License-Identifier: GPL-2.0-or-later
// Runs the register-level tests in devices/qemu/overlay/tests/qtest, which QEMU's build makes.
#include <gtest/gtest.h>

#include "harness/support/paths.hpp"
#include "harness/support/process.hpp"

namespace handset {
namespace {

void expect_qtest_passes(const std::string& name, const std::string& mode) {
    const auto qemu = recipe_artefact("qemu");
    const auto result = capture({
        .arguments = {qemu / ("handset-" + name + "-test"), "-m", mode},
        .environment = {{"QTEST_QEMU_BINARY", qemu / "qemu-system-aarch64"},
                        {"HANDSET_FLASH_MODEL",
                         built_library("devices/flash/libhandset-flash.so")}},
        .timeout = std::chrono::minutes(10),
        .own_session = true,
    });
    EXPECT_EQ(result.status, 0) << result.output << result.errors;
    EXPECT_NE(result.output.find("\nok 1 "), std::string::npos) << "no test ran";
}

TEST(Qtest, Ufs) { expect_qtest_passes("ufs", "quick"); }
TEST(Qtest, Mmc) { expect_qtest_passes("mmc", "quick"); }
TEST(Qtest, Store) { expect_qtest_passes("store", "quick"); }

TEST(LongQtest, Ufs) { expect_qtest_passes("ufs", "slow"); }
TEST(LongQtest, Mmc) { expect_qtest_passes("mmc", "slow"); }
TEST(LongQtest, Store) { expect_qtest_passes("store", "slow"); }

} // namespace
} // namespace handset
