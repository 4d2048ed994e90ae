// SPDX-License-Identifier: GPL-2.0-or-later
// Runs that begin with closed streams, or end by a halt or a signal.
#include <fcntl.h>
#include <pty.h>

#include <csignal>

#include "harness/tests/commands/fixture.hpp"

namespace handset::test {
namespace {

using testing::HasSubstr;

class Endings : public InFolder {
protected:
    [[nodiscard]] ProcessSpec redirected(const Words& arguments, const std::string& streams) const {
        auto spec = process(arguments);
        spec.arguments.insert(spec.arguments.begin(),
                              {"sh", "-c", R"(exec "$@" )" + streams, "sh"});
        return spec;
    }
};

TEST_F(Endings, ClosedInputIsEmptyAndClosedErrorsGoNowhere) {
    const auto echo = words("exec --profile nexus4 --stdin -- sh -c", {"wc -c; echo lost >&2"});
    expect_status(0, echo);
    const auto no_input = capture(redirected(echo, "<&-"));
    EXPECT_EQ(no_input.status, 0);
    EXPECT_EQ(no_input.output + no_input.errors, "0\nlost\n");
    const auto no_errors = capture(redirected(echo, "<&- 2>&-"));
    EXPECT_EQ(no_errors.status, 0);
    EXPECT_EQ(no_errors.output, "0\n");
}

TEST_F(Endings, ClosedOutputIsAFailureThatSaysSo) {
    for (const auto* line : {"profiles", "exec --profile nexus4 -- echo lost"}) {
        const auto run = capture(redirected(words(line), ">&-"));
        EXPECT_EQ(run.status, 125);
        EXPECT_THAT(run.errors, testing::ContainsRegex("^handset: cannot write the .*output"));
    }
}

TEST_F(Endings, AHaltEndsTheRunAsAPowerOffDoes) {
    // reboot(2), with its two magic numbers and LINUX_REBOOT_CMD_HALT
    const auto run = expect_status(125, words("exec --profile pixel4 --timeout 300 -- perl -e",
                                              {"syscall 142, 0xfee1dead, 0x28121969, 0xcdef0123"}));
    EXPECT_THAT(run.errors, HasSubstr("stopped before its job was done"));
    EXPECT_THAT(run.errors, HasSubstr("System halted"));
}

TEST_F(Endings, APanicThatDoesNotRestartEndsTheRunWithNoTimeOut) {
    auto spec = process(words("exec --profile nexus4 -- sh -c",
                              {"echo 0 >/proc/sys/kernel/panic; echo c >/proc/sysrq-trigger"}));
    spec.timeout = std::chrono::minutes(5);
    EXPECT_EQ(capture(spec).status, 123);
}

TEST_F(Endings, ASignalLeavesTheShellsTerminalAsItWas) {
    int ours = -1;
    int theirs = -1;
    ASSERT_EQ(openpty(&ours, &theirs, nullptr, nullptr, nullptr), 0);
    const Descriptor keyboard(ours);
    const Descriptor terminal(theirs);
    const auto modes = [&terminal] {
        termios settings{};
        tcgetattr(terminal.get(), &settings);
        return std::array{settings.c_iflag, settings.c_oflag, settings.c_cflag, settings.c_lflag};
    };
    const auto usual = modes();
    const auto name = std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(theirs));
    for (const int signal : {SIGTERM, SIGHUP, SIGUSR1}) {
        Process shell(redirected(words("shell --profile nexus4"), "<>" + name.string() + " >&0"));
        while (modes() == usual && shell.pump(std::chrono::milliseconds(10))) {
        }
        shell.send_signal(signal);
        EXPECT_EQ(shell.wait().signal, signal);
        EXPECT_EQ(modes(), usual) << signal;
    }
}

} // namespace
} // namespace handset::test
