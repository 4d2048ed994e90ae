// SPDX-License-Identifier: GPL-2.0-or-later
// Runs the register-level tests in devices/qemu/overlay/tests/qtest, which QEMU's build makes.
#include <gtest/gtest.h>

#include "harness/support/paths.hpp"
#include "harness/support/process.hpp"

namespace handset {
namespace {

void expect_qtest_passes(const std::string& name, const std::string& mode) {
    const auto qemu = recipe_artefact("qemu");
    const std::string model = "devices/libhandset-flash.so";
    ProcessSpec process;
    process.arguments = {(qemu / ("handset-" + name + "-test")).string(), "-m", mode};
    process.environment["QTEST_QEMU_BINARY"] = qemu / "qemu-system-aarch64";
    process.environment["HANDSET_FLASH_MODEL"] = library_folder({model}) / model;
    process.timeout = std::chrono::minutes(10);
    process.own_session = true;
    const auto result = capture(process);
    EXPECT_EQ(result.status, 0) << result.output << result.errors;
    EXPECT_NE(result.output.find("\nok 1 "), std::string::npos) << "no test ran";
}

TEST(Qtest, Ufs) {
    expect_qtest_passes("ufs", "quick");
}
TEST(Qtest, Mmc) {
    expect_qtest_passes("mmc", "quick");
}
TEST(Qtest, Store) {
    expect_qtest_passes("store", "quick");
}

TEST(LongQtest, Ufs) {
    expect_qtest_passes("ufs", "slow");
}
TEST(LongQtest, Mmc) {
    expect_qtest_passes("mmc", "slow");
}
TEST(LongQtest, Store) {
    expect_qtest_passes("store", "slow");
}

} // namespace
} // namespace handset
