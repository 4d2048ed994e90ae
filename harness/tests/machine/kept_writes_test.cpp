// SPDX-License-Identifier: GPL-2.0-or-later
// What becomes of a run's writes, however the run ends.
#include <csignal>

#include "harness/tests/machine/phone.hpp"

namespace handset::test {
namespace {

using testing::HasSubstr;
using KeptWrites = KeptPhone;

TEST_F(KeptWrites, SurviveAMistypedCopyAClosedPipeAndAPowerOff) {
    const auto mistyped = run("echo copy >>/data/log", {"--copy-out", "/data/lgo:log"}, 2);
    EXPECT_THAT(mistyped.errors, HasSubstr("writes are kept"));

    auto piped = process(command("echo pipe >>/data/log; sync; yes"));
    piped.arguments.insert(piped.arguments.begin(),
                           {"bash", "-c", R"("$@" | head -n 1; exit $PIPESTATUS)", "bash"});
    const auto closed = capture(piped);
    EXPECT_EQ(closed.status, 128 + SIGPIPE) << closed.errors;
    EXPECT_THAT(closed.errors, HasSubstr("its other writes are dropped"));

    const auto off =
        run("echo off >>/data/log; sync /data/log; echo o >/proc/sysrq-trigger; sleep 9", {}, 125);
    EXPECT_THAT(off.errors, HasSubstr("its other writes are dropped"));

    // The cut is due in an hour of virtual time, which an idle phone would skip at once.
    const auto last = run("cat /data/log", {"--cut-power-at", "1h"});
    EXPECT_EQ(last.output, "copy\npipe\noff\n");
    EXPECT_THAT(last.errors, HasSubstr("the job ended before the power was to be cut"));
}

TEST_F(KeptWrites, AreSaidToBeDroppedByAPanicOrASignal) {
    constexpr auto dropped = "phone.disk: this run's writes are dropped";
    EXPECT_THAT(run("sync; echo c >/proc/sysrq-trigger", {}, 123).errors, HasSubstr(dropped));
    std::string said;
    Process handset(process(command("sync; echo ready; yes >/dev/null")),
                    {{1, append_to(said)}, {2, append_to(said)}});
    ASSERT_TRUE(pump_until(handset, said, "ready")) << said;
    handset.send_signal(SIGTERM);
    EXPECT_EQ(handset.wait().signal, SIGTERM);
    EXPECT_THAT(said, HasSubstr(dropped));
    EXPECT_FALSE(exists(disk()));
}

using LongKeptWrites = KeptPhone;

TEST_F(LongKeptWrites, AreTheSameEachTimeThatAPowerOffComesBeforeACut) {
    std::string first;
    for (int round = 0; round < 10; ++round) {
        std::filesystem::remove(disk());
        const auto off =
            run("echo once | tee /data/log; sync; echo o >/proc/sysrq-trigger; sleep 9",
                {"--cut-power-at", "1h"}, 125);
        EXPECT_EQ(off.output, "once\n");
        first = round == 0 ? read_file(disk()) : first;
        EXPECT_TRUE(read_file(disk()) == first);
    }
}

} // namespace
} // namespace handset::test
