// SPDX-License-Identifier: GPL-2.0-or-later
// What the kernel and the tools in the guest really write is read back with the right counts.
#include <gmock/gmock.h>

#include "harness/support/json.hpp"
#include "harness/tests/support/program.hpp"

namespace handset::test {
namespace {

using testing::HasSubstr;

/// `work` makes 100 reads of 4 KiB and then 20 writes of 64 KiB. It has run once, so that the
/// programs' own pages are in memory.
constexpr auto prelude = R"(set -e
mkdir /tmp/out && cd /tmp/out
tracing=/sys/kernel/tracing
[ -d $tracing/events ] || mount -t tracefs none $tracing
work="fio --thread --filename=/dev/scratch --direct=1 --size=1g --name=r --rw=randread --bs=4k
      --number_ios=100 --name=w --stonewall --rw=randwrite --bs=64k --number_ios=20"
$work --output-format=normal,json >fio.both
cat fio.both >/dev/null
sync
record() {
    mkdir $tracing/instances/$1
    for event in $2; do echo 1 >$tracing/instances/$1/events/$event/enable; done
}
save() {
    for name; do cat $tracing/instances/$name/trace >$name; done
}
)";

class GuestOutput : public testing::Test {
protected:
    void run_in_guest(const std::string& profile, const std::string& script,
                      std::vector<std::string> options = {}) {
        profile_ = profile;
        options.insert(options.begin(), {"exec", "--profile", profile, "--copy-out",
                                         "/tmp/out:" + (folder_ / "out").string()});
        options.insert(options.end(), {"--", "sh", "-c", prelude + script});
        const auto run = run_handset(options);
        ASSERT_EQ(run.status, 0) << run.errors;
    }

    [[nodiscard]] std::string path(const std::string& name) const { return folder_ / "out" / name; }

    /// Gives the events that it was read by.
    std::string expect_the_work(const std::string& name) {
        SCOPED_TRACE(name);
        auto result = handset_json({"replay", path(name), "--profile", profile_});
        EXPECT_EQ(result["read"]["count"], 100);
        EXPECT_EQ(result["read"]["bytes"], 100 * 4096);
        EXPECT_EQ(result["write"]["count"], 20);
        EXPECT_EQ(result["write"]["bytes"], 20 * 65536);
        EXPECT_EQ(result["read"]["measured"]["service_us"]["count"], 100);
        return json_line(result["trace"]["events"]);
    }

    Json figures_of(const std::string& name) {
        return handset_json({"calibrate", path(name), "--profile", profile_, "--trials", "1",
                             "--folds", "0", "--fit", "storage.nand.read", "-o",
                             path("fitted.toml")})["before"]["figures"];
    }

    TemporaryDirectory folder_;
    std::string profile_;
};

TEST_F(GuestOutput, FtraceAtEachLayerAndFio) {
    ASSERT_NO_FATAL_FAILURE(run_in_guest("pixel4", R"(
record requests "block/block_rq_issue block/block_rq_complete block/block_bio_queue"
record accounting "block/block_io_start block/block_io_done"
record ufs "ufs/ufshcd_command block/block_bio_queue"
$work >fio.txt
save requests accounting ufs
fio --thread --filename=/dev/scratch --direct=1 --rw=randread --time_based --ramp_time=10ms \
    --runtime=30ms --group_reporting --output-format=json --name=a --name=b --name=c >group.json)"));
    EXPECT_THAT(expect_the_work("requests"), HasSubstr("issued"));
    EXPECT_THAT(expect_the_work("accounting"), HasSubstr("block_io_start"));
    EXPECT_THAT(expect_the_work("ufs"), HasSubstr("UFS commands, with LBAs of 4096"));
    for (const auto* name : {"fio.txt", "fio.both"}) {
        const auto figures = figures_of(name);
        ASSERT_EQ(figures.size(), 2U) << name;
        EXPECT_EQ(figures[0]["unit"], "IOPS");
        EXPECT_NEAR(figures[0]["error"], 0, 0.25) << name;
    }
    EXPECT_NEAR(figures_of("group.json")[0]["error"], 0, 0.25) << "three jobs, though none says so";
}

using LongGuestOutput = GuestOutput;

TEST_F(LongGuestOutput, TheMmcDriversEvents) {
    for (const auto* profile : {"pixel3a", "rpi3"}) {
        std::filesystem::remove_all(path(""));
        ASSERT_NO_FATAL_FAILURE(
            run_in_guest(profile, "record mmc mmc; $work >/dev/null; save mmc"));
        EXPECT_THAT(expect_the_work("mmc"), HasSubstr("MMC")) << profile;
    }
}

TEST_F(LongGuestOutput, BlktraceAndTraceCmd) {
    ASSERT_NO_FATAL_FAILURE(run_in_guest("pixel4", R"(
[ -d /sys/kernel/debug/block ] || mount -t debugfs none /sys/kernel/debug
trace() {
    blktrace -d /dev/scratch -o disk >/dev/null &
    sleep 0.5
    trace-cmd record -o /tmp/trace.dat -e block -e ufs:ufshcd_command $work >/dev/null 2>&1
    kill -TERM $!
    wait
}
trace
trace
blkparse -i disk -d merged >blkparse.txt
trace-cmd report -i /tmp/trace.dat >report.txt
trace-cmd report -i /tmp/trace.dat -l >latency.txt
trace-cmd report -i /tmp/trace.dat -R >raw.txt
grep -v ' block_' report.txt >ufs.txt)",
                                         {"--package", "blktrace", "--package", "trace-cmd"}));
    for (const auto* name :
         {"disk", "merged", "blkparse.txt", "report.txt", "latency.txt", "raw.txt", "ufs.txt"}) {
        expect_the_work(name);
    }
}

} // namespace
} // namespace handset::test
