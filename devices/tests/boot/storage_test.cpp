// SPDX-License-Identifier: GPL-2.0-or-later
// The storage devices as Linux's own drivers see them.
#include <gmock/gmock.h>

#include "harness/support/json.hpp"
#include "harness/tests/support/program.hpp"

namespace handset {
namespace {

using Arguments = std::vector<std::string>;
using testing::ContainsRegex;
using testing::HasSubstr;

struct Outcome {
    std::string output;
    Json counters;
};

Outcome run_script(const std::string& profile, const Arguments& options,
                   const std::string& script) {
    Arguments arguments{"exec", "--json", "--profile", profile};
    arguments.insert(arguments.end(), options.begin(), options.end());
    arguments.insert(arguments.end(), {"--", "sh", "-ec", script});
    const auto run = test::run_handset(arguments);
    if (run.status != 0) {
        throw std::runtime_error(run.output + run.errors);
    }
    const auto result = parse_json(run.output, "the result");
    return {result.at("stdout"), result.at("storage")};
}

std::string fio(const std::string& jobs) {
    return "fio --output-format=json --filename=/dev/scratch --direct=1 --ioengine=libaio " + jobs;
}

Json fio_figures(const Outcome& outcome, int job, const std::string& direction) {
    return parse_json(outcome.output, "fio's output").at("jobs").at(job).at(direction);
}

Arguments full_and_aged() {
    return {"--set", "storage.fill=1", "--set", "storage.age=steady"};
}

/// How much faster 4 KiB random reads are at depth 32 than at depth 1.
double depth_gain(const std::string& profile) {
    const auto outcome = run_script(profile, {},
                                    fio("--rw=randread --bs=4k --io_size=4m --norandommap "
                                        "--name=one --iodepth=1 --randseed=1 "
                                        "--name=many --iodepth=32 --randseed=2 --stonewall"));
    return fio_figures(outcome, 1, "read").at("iops").get<double>() /
           fio_figures(outcome, 0, "read").at("iops").get<double>();
}

TEST(StorageDepth, UfsGainsFromItsQueue) {
    EXPECT_GE(depth_gain("pixel4"), 4);
}
TEST(StorageDepth, EmmcWithNoQueueDoesNot) {
    EXPECT_LT(depth_gain("nexus4"), 1.5);
}

TEST(StorageAge, SlowsWritesAndLengthensTheirTail) {
    const auto job = fio("--name=write --rw=randwrite --bs=4k --iodepth=8 --io_size=16m");
    const auto empty = run_script("pixel4", {"--set", "storage.fill=0"}, job);
    const auto aged = run_script("pixel4", full_and_aged(), job);
    const auto on_empty = fio_figures(empty, 0, "write");
    const auto on_aged = fio_figures(aged, 0, "write");
    const Json::json_pointer tail("/clat_ns/percentile/99.000000");
    EXPECT_LT(on_aged.at("iops"), on_empty.at("iops"));
    EXPECT_GT(on_aged.at(tail), on_empty.at(tail));
    EXPECT_EQ(empty.counters.at("gc_bytes_moved"), 0);
    EXPECT_GT(aged.counters.at("write_amplification"), 2);
}

TEST(StorageUfs, DriverTurnsOnTheBoosterAndBackgroundWork) {
    const auto outcome = run_script("ufs4-phone", {},
                                    "cd /sys/bus/pci/drivers/ufshcd/0*; "
                                    "cat flags/bkops_enable flags/wb_enable; "
                                    "echo 0 > wb_on; cat flags/wb_enable");
    EXPECT_EQ(outcome.output, "true\ntrue\nfalse\n");
}

struct Phone {
    std::string name;
    std::string profile;
    std::string disk;
};

void PrintTo(const Phone& phone, std::ostream* stream) {
    *stream << phone.name;
}

class Storage : public testing::TestWithParam<Phone> {};

class LongStorageFaults : public Storage {
protected:
    /// Makes one read fail, past every partition, and then reads where nothing does.
    static std::string provoke(const std::string& fault) {
        const auto read = "dd of=/dev/null iflag=direct bs=4k count=1 if=/dev/" + GetParam().disk;
        return run_script(GetParam().profile,
                          {"--set", "storage.faults." + fault + "=1", "--set",
                           "storage.faults.from=14 GiB"},
                          read + " skip=3670016 2>&1 || :; " + read + "; dmesg")
            .output;
    }
};

TEST_P(Storage, KeepsDataWhileCollecting) {
    const auto outcome = run_script(GetParam().profile, full_and_aged(),
                                    fio("--name=verify --rw=randwrite --bsrange=4k-128k "
                                        "--iodepth=32 --io_size=16m --fsync=50 --verify=crc32c "
                                        "--verify_state_save=0"));
    EXPECT_GE(fio_figures(outcome, 0, "read").at("io_bytes"), 8 << 20);
    EXPECT_GT(outcome.counters.at("gc_bytes_moved"), 0);
    EXPECT_GT(outcome.counters.at("erases"), 0);
}

TEST_P(LongStorageFaults, ReportsAnUncorrectableReadAndCarriesOn) {
    EXPECT_THAT(provoke("uncorrectable_read"), HasSubstr("error reading"));
}

TEST_P(LongStorageFaults, RecoversFromATimeOut) {
    const auto output = provoke("timeout");
    EXPECT_THAT(output, HasSubstr("error reading"));
    EXPECT_THAT(output, testing::Not(HasSubstr("WARNING")));
}

auto each_kind_of_storage() {
    return testing::Values(Phone{"Ufs", "pixel4", "sda"},
                           Phone{"EmmcWithQueue", "pixel3a", "mmcblk0"},
                           Phone{"Emmc", "nexus4", "mmcblk0"}, Phone{"Sd", "rpi3", "mmcblk0"});
}

INSTANTIATE_TEST_SUITE_P(, Storage, each_kind_of_storage(), testing::PrintToStringParamName());
INSTANTIATE_TEST_SUITE_P(, LongStorageFaults, each_kind_of_storage(),
                         testing::PrintToStringParamName());

TEST(StorageTools, Sg3UtilsReadUfs) {
    const auto output = run_script("pixel4", {"--set", "storage.wear.used=0.35"},
                                   "sg_inq /dev/sda; sg_readcap -l /dev/sda; sg_vpd -a /dev/sda; "
                                   "sg_modes -a /dev/sda; sg_luns /dev/sda; sg_turs /dev/sda; "
                                   "sg_requests /dev/sda 2>&1; cd /sys/class/scsi_disk/*; "
                                   "echo write through > cache_type; cat cache_type; "
                                   "cd /sys/bus/pci/drivers/ufshcd/0*/health_descriptor; grep . *")
                            .output;
    EXPECT_THAT(output, HasSubstr("Product identification: TIMED UFS"));
    EXPECT_THAT(output, HasSubstr("Device size: 64000000000 bytes"));
    EXPECT_THAT(output, HasSubstr("Non-rotating medium"));
    EXPECT_THAT(output, HasSubstr("Sense key: No Sense"));
    EXPECT_THAT(output, HasSubstr("write through"));
    // UFS has no log pages, so its health is read through the driver.
    EXPECT_THAT(output, HasSubstr("eol_info:0x01"));
    EXPECT_THAT(output, HasSubstr("life_time_estimation_b:0x04"));
}

TEST(StorageTools, MmcUtilsReadEmmc) {
    const auto output = run_script("pixel3a", {"--set", "storage.wear.used=0.35"},
                                   "mmc extcsd read /dev/mmcblk0; mmc status get /dev/mmcblk0; "
                                   "cat /sys/block/mmcblk0/device/name")
                            .output;
    EXPECT_THAT(output, HasSubstr("MMC 5.1"));
    EXPECT_THAT(output, HasSubstr("HSEMMC"));
    EXPECT_THAT(output, HasSubstr("Firmware Version: 0001"));
    EXPECT_THAT(output, ContainsRegex("PRE_EOL_INFO.: 0x01"));
    EXPECT_THAT(output, HasSubstr("SEC_COUNT: 0x07735940"));
    EXPECT_THAT(output, ContainsRegex("LIFE_TIME_EST_TYP_B.: 0x04"));
}

} // namespace
} // namespace handset
