// SPDX-License-Identifier: GPL-2.0-or-later
#include <csignal>
#include <fstream>
#include <thread>

#include "harness/runner/plan.hpp"
#include "harness/tests/commands/fixture.hpp"

namespace handset::test {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;
using Exec = InFolder;

TEST_F(Exec, PassesOnWordsInputOutputAndStatus) {
    auto spec =
        process(words("exec --profile pixel4 --stdin -- sh -c",
                      {R"(cat; printf '%s|' "$@" >&2; exit 7)", "sh", "a b", "[c,d]", "--"}));
    spec.input = std::string("\xff\0\r\n", 4);
    const auto run = capture(spec);
    EXPECT_EQ(run.status, 7);
    EXPECT_EQ(run.output, *spec.input);
    EXPECT_THAT(run.errors, testing::EndsWith("a b|[c,d]|--|"));
}

TEST_F(Exec, CopiesFoldersInAndOut) {
    fs::create_directories(folder / "in, put/empty");
    write("in, put/large", std::string(300'000, 'x'));
    write("in, put/run", "#!/bin/sh\necho made >\"${0%/*}/new\"; exit 3\n");
    fs::permissions(folder / "in, put/run", fs::perms::owner_all);
    fs::create_symlink("large", folder / "in, put/link");
    expect_status(3, words("exec --profile pixel4 --copy-out /data/t:out --copy",
                           {"in, put:/data/t", "--", "/data/t/run"}));
    EXPECT_EQ(read_file(folder / "out/new"), "made\n");
    EXPECT_EQ(capture({{"diff", "-r", "--no-dereference", "-x", "new", folder / "in, put",
                        folder / "out"}})
                  .status,
              0);
}

TEST_F(Exec, TheGuestHasNoNetworkAndNoHostFiles) {
    const auto* look = R"(ls /sys/class/net
        grep -ow -e 9p -e virtiofs -e nfs /proc/filesystems
        ls "$@" 2>/dev/null)";
    const auto run =
        expect_status(2, words("exec --profile pixel4 --copy tiny.toml:/data/ -- sh -c",
                               {look, "sh", "/data/tiny.toml", "tiny.toml", folder / "tiny.toml",
                                cache_directory()}));
    EXPECT_EQ(run.output, "lo\n/data/tiny.toml\n");
}

TEST_F(Exec, APanicShowsItsSourceLinesAndHowToDebugIt) {
    const auto run = expect_status(
        123, words("exec --profile pixel4 -- sh -c", {"echo c >/proc/sysrq-trigger"}));
    EXPECT_THAT(run.errors, testing::AllOf(HasSubstr("sysrq triggered crash"),
                                           HasSubstr("  drivers/tty/sysrq.c:"),
                                           HasSubstr("handset gdb --exec")));
}

TEST_F(Exec, TimesOut) {
    expect_status(124, words("exec --profile pixel4 --timeout 0.3 -- sh -c", {"yes >/dev/null"}));
}

TEST_F(Exec, ASnapshotChangesNothingEvenIfItIsDamaged) {
    const auto run = [this](const std::string& option) {
        return expect_status(0, words("exec --profile nexus4 --json " + option + " -- ls /usr/lib"))
            .output;
    };
    const auto unbroken = repeatable_part(run("--no-snapshots"));
    run("--seed=1");
    const auto restored = run("--seed=1");
    EXPECT_THAT(restored, HasSubstr("\"restored_stages\": 1"));
    EXPECT_EQ(repeatable_part(restored), unbroken);

    const auto plan = plan_experiments({{.profile = "nexus4", .command = {"true"}}}).front();
    const auto key = stage_keys(plan.machine, plan.artefacts, plan.job).front();
    write_file(cache_directory() / "snapshots" / key / "devices", "damaged");
    EXPECT_EQ(repeatable_part(run("--seed=1")), unbroken);
}

TEST_F(Exec, TheShellIsInteractiveOnATerminal) {
    const auto shell = shell_line(process(words("shell --profile nexus4")).arguments);
    const auto* typist = R"(until grep -q '# ' screen; do sleep 0.1; done
                            echo 'test -t 0 && echo $((6 * 7)); exit 5')";
    write("screen", "");
    ProcessSpec session{
        {"sh", "-c", R"(sh -c "$0" | script -qfec "$1" /dev/null >screen)", typist, shell}};
    session.directory = folder.path();
    session.timeout = std::chrono::minutes(5);
    session.own_session = true;
    EXPECT_EQ(capture(session).status, 5);
    EXPECT_THAT(read_file(folder / "screen"), HasSubstr("42\r"));
}

/// A guest that is busy for ever.
class Interrupted : public InFolder {
protected:
    void SetUp() override {
        ASSERT_TRUE(pump_until(handset, output, "ready")) << output;
        std::ifstream children("/proc/" + std::to_string(handset.id()) + "/task/" +
                               std::to_string(handset.id()) + "/children");
        for (std::string child; children >> child;) {
            if (read_file("/proc/" + child + "/comm").starts_with("qemu")) {
                qemu = std::stoi(child);
                working_folder = fs::read_symlink("/proc/" + child + "/cwd");
            }
        }
        ASSERT_TRUE(fs::exists(working_folder));
    }

    /// An ended process has no working folder, even before it is reaped.
    [[nodiscard]] bool is_all_gone() const {
        for (int tries = 0; tries < 1000; ++tries) {
            std::error_code ended;
            if (fs::read_symlink("/proc/" + std::to_string(qemu) + "/cwd", ended).empty() &&
                !fs::exists(working_folder)) {
                return true;
            }
            std::this_thread::sleep_for(std::chrono::milliseconds(20));
        }
        return false;
    }

    std::string output;
    Process handset{
        process(words("exec --profile pixel4 -- sh -c", {"echo ready; yes >/dev/null"})),
        {{1, append_to(output)}, {2, append_to(output)}}};
    int qemu = 0;
    fs::path working_folder;
};

TEST_F(Interrupted, KillingHandsetLeavesNothing) {
    handset.send_signal(SIGKILL);
    EXPECT_TRUE(is_all_gone());
}

TEST_F(Interrupted, KillingQemuIsAFailureOfOurs) {
    kill(qemu, SIGKILL);
    EXPECT_EQ(handset.wait().status, 125);
    EXPECT_THAT(output, HasSubstr("QEMU was ended by a signal"));
    EXPECT_TRUE(is_all_gone());
}

} // namespace
} // namespace handset::test
