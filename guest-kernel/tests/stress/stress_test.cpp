// SPDX-License-Identifier: GPL-2.0-or-later
// All four mechanisms at once. A run throws if the kernel reports anything or hangs, if stress-ng
// reads back wrong data, or if an app finds its state changed.
#include <gtest/gtest.h>

#include "guest-kernel/tests/stress/mechanisms.hpp"
#include "harness/tests/support/program.hpp"

namespace handset::test {
namespace {

using Words = std::vector<std::string>;

constexpr const char* small_dram = "memory.dram.size=256 MiB";

// Each is bounded by a count of operations, as a virtual second of computing takes a host minute.
const Words memory_stressors{"vm 2 --vm-bytes 4m --vm-method write64 --vm-ops 2",
                             "vm 2 --vm-bytes 2m --vm-method rand-set --vm-ops 2",
                             "mmap 2 --mmap-bytes 1m --mmap-file --mmap-mprotect --mmap-ops 2",
                             "mmapmany 1 --mmapmany-ops 500",
                             "mremap 2 --mremap-bytes 2m --mremap-ops 4",
                             "madvise 1 --madvise-ops 1",
                             "mlock 1 --mlock-ops 100",
                             "mincore 1 --mincore-ops 4",
                             "mprotect 2 --mprotect-ops 500",
                             "brk 2 --brk-ops 2000",
                             "malloc 2 --malloc-max 256 --malloc-ops 2000",
                             "fault 2 --fault-ops 100",
                             "shm 1 --shm-bytes 1m --shm-objs 4 --shm-ops 2",
                             "memfd 1 --memfd-bytes 2m --memfd-fds 8 --memfd-ops 2",
                             "userfaultfd 1 --userfaultfd-bytes 1m --userfaultfd-ops 500",
                             "vm-rw 1 --vm-rw-bytes 2m --vm-rw-ops 4",
                             "numa 1 --numa-ops 1",
                             "fork 2 --fork-ops 40"};
const Words swap_stressors{"pageswap 2 --pageswap-ops 500", "swap 1 --swap-ops 4",
                           "vm 2 --vm-bytes 40m --vm-method write64 --vm-ops 1"};
const Words file_stressors{"hdd 2 --hdd-bytes 4m --hdd-opts wr-rnd,rd-rnd,fsync --hdd-ops 100",
                           "iomix 1 --iomix-bytes 4m --iomix-ops 2000",
                           "msync 2 --msync-bytes 2m --msync-ops 20",
                           "readahead 1 --readahead-bytes 4m --readahead-ops 500",
                           "seek 2 --seek-size 4m --seek-punch --seek-ops 200",
                           "fallocate 1 --fallocate-bytes 1m --fallocate-ops 1",
                           "sendfile 1 --sendfile-size 1m --sendfile-ops 20",
                           "rename 2 --rename-ops 100",
                           "dentry 2 --dentries 64 --dentry-ops 200",
                           "sync-file 1 --sync-file-bytes 2m --sync-file-ops 2",
                           "fiemap 1 --fiemap-bytes 2m --fiemap-ops 20"};

Experiment under_stress(const Words& stressors, bool debug_kernel) {
    Experiment experiment{.scenario = stress_file("stress.toml")};
    for (const auto& stressor : stressors) {
        experiment.apps.push_back("stress-ng --verify --" + stressor);
    }
    return with_every_mechanism(experiment, debug_kernel);
}

Experiment on_ext4_with_multigen_lru(Experiment experiment) {
    experiment.overrides.emplace_back("system.data_filesystem=ext4");
    experiment.scenario_overrides.emplace_back("lru_gen=y");
    return experiment;
}

void expect_every_mechanism_at_work(const Experiment& experiment) {
    const Json result = run_experiments({experiment}).front().result;
    for (const char* counter :
         {"/paralfetch/learned", "/asap/file_prepaged", "/asap/switches", "/mars/pages_placed",
          "/mars/pages_read", "/hybrid-cache/demotions"}) {
        EXPECT_GT(result.at("memory").at(Json::json_pointer(counter)), 0) << counter;
    }
    EXPECT_EQ(result.at("records").at("state").size(), 2 * experiment.apps.size());
}

void expect_to_run_clean(const Experiment& experiment) {
    const Json result = run_experiments({with_every_mechanism(experiment, true)}).front().result;
    EXPECT_GE(result.at("latency_ms").at("count"), 1);
}

TEST(Stress, AllMechanismsWorkTogetherBesideSwappingAndFileWrites) {
    expect_every_mechanism_at_work(under_stress({swap_stressors[0], file_stressors[2]}, false));
}

TEST(LongDebugKernel, SurvivesTheMemoryStressors) {
    expect_every_mechanism_at_work(under_stress(memory_stressors, true));
}

TEST(LongDebugKernel, SurvivesTheSwapStressors) {
    expect_every_mechanism_at_work(under_stress(swap_stressors, true));
    expect_every_mechanism_at_work(on_ext4_with_multigen_lru(under_stress(swap_stressors, true)));
}

TEST(LongDebugKernel, SurvivesTheFileStressors) {
    expect_every_mechanism_at_work(under_stress(file_stressors, true));
    expect_every_mechanism_at_work(on_ext4_with_multigen_lru(under_stress(file_stressors, true)));
}

TEST(LongDebugKernel, RunsLaunch) {
    expect_to_run_clean(
        {.scenario = "launch", .apps = {"sqlite", "pdftoppm"}, .overrides = {small_dram}});
}

TEST(LongDebugKernel, RunsPrefetch) {
    expect_to_run_clean({.scenario = "prefetch", .apps = {"sqlite"}, .overrides = {small_dram}});
}

TEST(LongDebugKernel, RunsSwitch) {
    expect_to_run_clean(
        {.scenario = "switch",
         .apps = {"game", "news", "notes", "mail", "shop"},
         .scenario_overrides = {"state_mib=4", "available=16 MiB", "sequences=['third']"}});
}

TEST(LongDebugKernel, RunsRelaunch) {
    expect_to_run_clean({.scenario = "relaunch",
                         .apps = {"game", "news", "synthetic"},
                         .scenario_overrides = {"state_mib=6", "media_mib=1", "available=16 MiB",
                                                "swap_size=32 MiB", "stay=1 s"}});
}

TEST(LongDebugKernel, RunsMultitask) {
    expect_to_run_clean(
        {.scenario = "multitask",
         .scenario_overrides = {"rounds=1", "launches.single=4", "browser_items=400", "photos=1"}});
}

TEST(LongDebugKernel, RunsDay) {
    expect_to_run_clean({.scenario = "day",
                         .apps = {"sqlite", "pdftoppm"},
                         .scenario_overrides = {"residents=['game', 'news', 'synthetic']",
                                                "on_flash=2", "available=8 MiB"}});
}

TEST(LongDebugKernel, FailsARunInWhichATaskHangs) {
    const std::string script = "echo 1 >/proc/sys/kernel/hung_task_timeout_secs\n"
                               "fsfreeze -f /data; touch /data/file & sleep 3\n"
                               "fsfreeze -u /data";
    const auto run =
        run_handset({"exec", "--profile", "pixel4", "--debug-kernel", "--", "sh", "-c", script});
    EXPECT_EQ(run.status, 1);
    EXPECT_NE(run.errors.find("blocked for more than"), std::string::npos) << run.errors;
    EXPECT_NE(run.errors.find("kernel/locking/percpu-rwsem.c:"), std::string::npos);
}

} // namespace
} // namespace handset::test
