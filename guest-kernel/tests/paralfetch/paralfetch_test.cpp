// SPDX-License-Identifier: GPL-2.0-or-later
#include <gtest/gtest.h>
#include <map>

#include "harness/support/json.hpp"
#include "harness/support/paths.hpp"
#include "harness/support/text.hpp"
#include "harness/tests/support/program.hpp"

namespace handset::test {
namespace {

using Counters = std::map<std::string, long>;
/// By the label of each `report` in a script: how the counters grew since the one before.
using Reports = std::map<std::string, Counters>;

Reports run_script(const std::string& script, const std::vector<std::string>& options) {
    std::vector<std::string> arguments{"exec", "--timeout", "300"};
    arguments.insert(arguments.end(), options.begin(), options.end());
    const std::string prelude = read_file(resource("guest-kernel/tests/paralfetch/prelude.sh"));
    const std::string epilogue = "\n! dmesg | grep -E 'WARNING|BUG|-fs error|run fsck' >&2";
    arguments.insert(arguments.end(), {"--", "sh", "-c", prelude + script + epilogue});
    const Captured captured = run_handset(arguments);
    EXPECT_EQ(captured.status, 0) << captured.output << captured.errors;

    Reports reports;
    Counters before;
    for (const std::string& line : split(captured.output, '\n')) {
        const Json report = parse_json(line.empty() ? "{}" : line, "the guest's output");
        for (const auto& [name, value] : report.items()) {
            if (value.is_number()) {
                const long total = value;
                reports[report.at("label")][name] = total - std::exchange(before[name], total);
            }
        }
    }
    return reports;
}

Reports run_on_phone(const std::string& script) {
    return run_script(script, {"--profile", "pixel4"});
}

constexpr long file_bytes = 1200 * 1024;

void expect_served(const Counters& launch) {
    EXPECT_EQ(launch.at("prefetched"), 1);
    EXPECT_EQ(launch.at("learned") + launch.at("stale_plans") + launch.at("failures"), 0);
    EXPECT_GT(launch.at("prefetch_bytes"), file_bytes / 2);
    EXPECT_LE(launch.at("untraced_requests"), 2);
}

class ParalfetchOn : public testing::TestWithParam<std::string> {
protected:
    static Reports run(const std::string& script) {
        return run_script("make_files /data/files\n" + script,
                          {"--profile", "pixel4", "--set", "system.data_filesystem=" + GetParam()});
    }
};

TEST_P(ParalfetchOn, LearnsAndThenPrefetchesUnderEveryPolicy) {
    const Reports reports = run(R"(
        launch first; launch second
        as_app md5sum --check --quiet /data/files/sums; report warm
        put policy inorder; launch inorder
        put policy sorted; launch sorted)");
    EXPECT_EQ(reports.at("first").at("learned"), 1);
    EXPECT_GT(reports.at("first").at("traced_bytes"), file_bytes);
    expect_served(reports.at("second"));
    expect_served(reports.at("inorder"));
    expect_served(reports.at("sorted"));
    EXPECT_EQ(reports.at("warm").at("warm"), 1);
    EXPECT_EQ(reports.at("warm").at("rescheduled") + reports.at("warm").at("settled"), 0);
}

TEST_P(ParalfetchOn, ChangedFilesMeanRightDataAndRelearning) {
    const Reports reports = run(R"(
        cd /data/files; launch first
        echo other >new; mv new part-ab; note_sums .; launch replaced; launch replaced-next
        echo more >>part-ac; note_sums .; launch written; launch written-next
        rm part-a*; note_sums .
        for n in 1 2 3 4 5 6 7 8; do dd if=sums of=reuse-$n seek=9000 bs=1k status=none; done
        launch deleted; launch deleted-next; launch last)");
    for (const std::string change : {"replaced", "written", "deleted"}) {
        EXPECT_EQ(reports.at(change).at("stale_plans"), 1) << change;
        EXPECT_EQ(reports.at(change + "-next").at("learned"), 1) << change;
    }
    expect_served(reports.at("last"));
}

// Another process holds the files open and mapped while the app learns, and is gone afterwards.
TEST_P(ParalfetchOn, TracesWhatAnotherAppKeepsInTheCaches) {
    const Reports reports = run(R"(
        mkfifo /tmp/ready
        cat >/tmp/hold.py <<'END'
import mmap, os, time
maps = [mmap.mmap(os.open(f.path, os.O_RDONLY), 0, prot=mmap.PROT_READ) for f in os.scandir('/data/files')]
[m[:20480:4096] for m in maps]
open('/tmp/ready', 'w').close()
time.sleep(600)
END
        learn_beside() {
            put forget org.example.app
            python3 -S /tmp/hold.py & cat /tmp/ready
            launch "$1"
            kill $!; wait
            launch "$1-alone"
        }
        learn_beside accurate
        put trace_faults 0; put find_metadata 0; learn_beside naive)");
    EXPECT_GE(reports.at("accurate").at("found_cached_pages"), file_bytes / 4096);
    EXPECT_GE(reports.at("accurate").at("found_metadata_blocks"), 4);
    expect_served(reports.at("accurate-alone"));
    // Most of the 60 files; the count of requests moves with the schedule.
    EXPECT_GT(reports.at("naive-alone").at("untraced_requests"), 30);
    EXPECT_EQ(reports.at("naive-alone").at("stale_plans"), 1);
}

TEST_P(ParalfetchOn, FindsTheIndexBlocksOfAnOpenFile) {
    const Reports reports = run(R"(
        exec 3</data/files/sparse
        read_far() { cool; as_app dd if=/data/files/sparse of=/dev/null bs=8k count=1 skip=1920 status=none; report "$1"; }
        read_far open
        exec 3<&-
        put policy sorted; read_far closed)");
    EXPECT_GE(reports.at("open").at("found_metadata_blocks"), 1);
    EXPECT_EQ(reports.at("closed").at("prefetched"), 1);
    EXPECT_EQ(reports.at("closed").at("untraced_requests"), 0);
}

INSTANTIATE_TEST_SUITE_P(FileSystems, ParalfetchOn, testing::Values("ext4", "f2fs"),
                         [](const auto& test) { return test.param; });

TEST(Paralfetch, DamagedPlansMeanANormalLaunchAndRelearning) {
    const Reports reports = run_on_phone(R"(
        make_files /data/files; launch first
        plan=$(echo "$plans"/*)
        overwrite() { printf "$2" | dd of="$plan" bs=1 seek="$1" conv=notrunc status=none; }
        survive() { launch "$1"; launch "$1-next"; }
        truncate -s -100 "$plan"; survive truncated
        overwrite 300 garbage; survive schedule
        overwrite $(($(stat -c %s "$plan") - 20)) garbage; survive trace
        overwrite 4 '\002'; survive newer
        dmesg | grep -q 'has version 2; this kernel reads version 1'
        rm "$plan"; survive missing
        launch last)");
    for (const std::string damage : {"truncated", "schedule", "trace", "newer", "missing"}) {
        EXPECT_EQ(reports.at(damage).at("rejected_plans"), damage != "missing") << damage;
        EXPECT_EQ(reports.at(damage + "-next").at("learned"), 1) << damage;
    }
    expect_served(reports.at("last"));
}

TEST(Paralfetch, LearnsAgainWhenTheAppReadsOtherFiles) {
    const Reports reports = run_on_phone(R"(
        make_files /data/files; make_files /data/others
        launch first; launch moved /data/others; launch again /data/others; launch last /data/others)");
    EXPECT_EQ(reports.at("moved").at("stale_plans"), 1);
    EXPECT_EQ(reports.at("again").at("learned"), 1);
    expect_served(reports.at("last"));
}

TEST(Paralfetch, LeavesOutWhatOthersReadAndWhatComesAfterAQuietSecond) {
    const Reports reports = run_on_phone(R"(
        make_files /data/files; cool
        (sleep 0.3; cat /data/files/part-* >/dev/null) &
        as_app sh -c 'sleep 2.5; cat /usr/bin/python3 >/dev/null'; wait; report quiet
        put forget org.example.app; put quiet_reads 0; put timeout_ms 1500
        as_app sh -c 'sleep 1.2; cat /data/files/part-* >/dev/null; sleep 1; cat /usr/bin/python3 >/dev/null'
        report timeout)");
    // /usr/bin/python3 has over 5 MB.
    const auto used_bytes = [&](const char* label) {
        return reports.at(label).at("traced_bytes") - reports.at(label).at("unused_bytes");
    };
    EXPECT_EQ(reports.at("quiet").at("learned"), 1);
    EXPECT_NEAR(used_bytes("timeout") - used_bytes("quiet"), file_bytes, file_bytes / 3.0);
    EXPECT_LT(used_bytes("timeout"), 5'000'000);
}

TEST(Paralfetch, TriggersAtExecForChosenOrAllPrograms) {
    const Reports reports = run_on_phone(R"(
        ln -s /usr/bin/md5sum /tmp/link
        md5sum /dev/null >&2; report unchosen
        put select /tmp/link; md5sum /dev/null >&2; sha1sum /dev/null >&2; report selected
        md5sum /dev/null >&2; report selected-again
        put trigger automatic; sha1sum /dev/null >&2; report automatic
        put exclude /usr/bin/sha1sum; sha1sum /dev/null >&2; report excluded
        put enabled 0; md5sum /dev/null >&2; report disabled)");
    for (const char* label : {"unchosen", "excluded", "disabled"}) {
        EXPECT_EQ(reports.at(label).at("learned") + reports.at(label).at("prefetched"), 0) << label;
    }
    EXPECT_EQ(reports.at("selected").at("learned"), 1);
    EXPECT_EQ(reports.at("selected-again").at("prefetched"), 1);
    EXPECT_EQ(reports.at("automatic").at("learned"), 1);
}

TEST(Paralfetch, RefusesBadSettings) {
    const Reports reports = run_on_phone(R"(
        for bad in 'policy fast' 'trim 2' 'trim auto' 'shift_kb -4' 'timeout_ms 0' 'enabled maybe' \
            'directory plans' 'directory /etc/passwd' 'select /no/such/program'; do
            if put $bad; then exit 1; fi
        done
        grep -qx paralfetch $sysfs/policy; grep -qx auto $sysfs/shift_kb
        as_app true; report afterwards)");
    EXPECT_EQ(reports.at("afterwards").at("learned"), 1);
}

TEST(Paralfetch, DetectsTheCommandQueue) {
    const std::string script = "as_app true; put finish 1; as_app true; report last";
    const auto depth_on = [&](const char* profile) {
        return run_script(script, {"--profile", profile}).at("last").at("queue_depth");
    };
    EXPECT_GT(depth_on("pixel4"), 1);
    EXPECT_GT(depth_on("pixel3a"), 1);
    EXPECT_EQ(depth_on("rpi3"), 1);
}

TEST(Paralfetch, PlanSurvivesAReboot) {
    const TemporaryDirectory folder;
    const std::vector<std::string> options{"--profile", "pixel4", "--disk", folder.path() / "disk"};
    EXPECT_EQ(run_script("make_files /data/files; launch first", options).at("first").at("learned"),
              1);
    expect_served(run_script("launch rebooted", options).at("rebooted"));
}

} // namespace
} // namespace handset::test
