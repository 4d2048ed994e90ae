// SPDX-License-Identifier: GPL-2.0-or-later
// --disk, and the faults that leave their mark on a device, as the guest sees them.
#include <gmock/gmock.h>

#include "harness/support/json.hpp"
#include "harness/tests/support/program.hpp"

namespace handset {
namespace {

using Words = std::vector<std::string>;
using testing::ContainsRegex;
using testing::HasSubstr;

Captured run_in_guest(const std::string& profile, const Words& settings, const std::string& script,
                      const Words& options = {}) {
    Words arguments{"exec", "--json", "--profile", profile};
    for (const auto& setting : settings) {
        arguments.insert(arguments.end(), {"--set", "storage." + setting});
    }
    arguments.insert(arguments.end(), options.begin(), options.end());
    arguments.insert(arguments.end(), {"--", "sh", "-c", script});
    return test::run_handset(arguments);
}

Json result_of(const Captured& run) {
    if (run.status != 0) {
        throw std::runtime_error(run.output + run.errors);
    }
    return parse_json(run.output, "the result");
}

TEST(KeptDisk, HasTheDataAndTheWearOfTheRunBeforeAndSurvivesRefusals) {
    const TemporaryDirectory folder;
    const auto path = folder / "my phone, kept.disk";
    const Words disk{"--disk", path};
    result_of(run_in_guest("nexus4", {"wear.used=0.5"}, "echo kept > /data/note", disk));
    const auto second = result_of(run_in_guest("nexus4", {}, "cat /data/note", disk));
    EXPECT_EQ(second.at("stdout"), "kept\n");
    EXPECT_EQ(second.at("storage").at("health").at("life_used"), 0.5);

    const auto expect_refusal = [&](const std::string& bytes, const Words& settings,
                                    const char* reason) {
        write_file(path, bytes);
        const auto run = run_in_guest("nexus4", settings, "true", disk);
        EXPECT_EQ(run.status, 2);
        EXPECT_THAT(run.errors, HasSubstr(path.string() + ": " + reason));
        EXPECT_TRUE(read_file(path) == bytes);
    };
    const auto good = read_file(path);
    auto flipped = good;
    flipped[good.size() / 2] ^= 1;
    expect_refusal(good, {"capacity=12 GB"}, "the flash was saved with storage.capacity");
    expect_refusal(flipped, {}, "is damaged");
    expect_refusal(good.substr(0, good.size() / 2), {}, "is damaged");
    expect_refusal("handset disk 3\n", {}, "has version 3");
    expect_refusal("a user's own file\n", {}, "is not a disk");
}

/// Collection runs from the first write, and its first erasures use up the reserve.
Json wear_out(const std::string& profile, const std::string& report) {
    return result_of(run_in_guest(
        profile, {"age=steady", "fill=0", "faults.worn_out_block=1", "wear.reserved_blocks=1"},
        "dd if=/dev/zero of=/dev/scratch bs=1M count=8 oflag=direct,dsync 2>&1; "
        "dd if=/dev/scratch of=/dev/null bs=1M count=1 iflag=direct && " +
            report));
}

TEST(WornOut, UfsWarnsAndRefusesWritesButStillReads) {
    const auto result =
        wear_out("pixel4", "cat /sys/bus/pci/drivers/ufshcd/0*/health_descriptor/eol_info");
    EXPECT_THAT(result.at("stdout").get<std::string>(), ContainsRegex("error writing.*\n0x03\n"));
}

TEST(WornOut, EmmcWarnsAndRefusesWritesButStillReads) {
    const auto result = wear_out("pixel3a", "mmc extcsd read /dev/mmcblk0");
    EXPECT_THAT(result.at("stdout").get<std::string>(),
                ContainsRegex("error writing.*PRE_EOL_INFO.: 0x03"));
}

class PassingFaults : public testing::TestWithParam<std::string> {};

TEST_P(PassingFaults, AreRetriedByTheDriverAndHarmNoData) {
    const auto result = result_of(
        run_in_guest(GetParam(),
                     {"faults.timeout=0.01", "faults.read_retry=0.2", "faults.from=2052 MiB",
                      "faults.size=1 GiB"},
                     "echo 500 > /sys/block/$(readlink /dev/flash)/queue/io_timeout; "
                     "fio --name=verify --filename=/dev/scratch --offset=4k --size=512m --direct=1 "
                     "--ioengine=libaio --rw=randwrite "
                     "--bs=16k --iodepth=8 --io_size=4m --verify=crc32c --verify_state_save=0"));
    EXPECT_GT(result.at("storage").at("timeouts"), 0);
    EXPECT_GT(result.at("storage").at("read_retries"), 0);
}

INSTANTIATE_TEST_SUITE_P(, PassingFaults, testing::Values("pixel4", "pixel3a"),
                         [](const auto& test) { return test.param; });

} // namespace
} // namespace handset
