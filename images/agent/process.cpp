// SPDX-License-Identifier: GPL-2.0-or-later
#include "images/agent/process.hpp"

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include <fcntl.h>
#include <linux/sched.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "images/agent/errors.hpp"

namespace handset::agent {
namespace {

void set_environment(const Fields& extra) {
    clearenv();
    setenv("PATH", "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin", 1);
    setenv("HOME", "/root", 1);
    setenv("USER", "root", 1);
    setenv("LANG", "C.UTF-8", 1);
    for (const auto& name : extra.keys()) {
        setenv(name.c_str(), extra.text(name).c_str(), 1);
    }
}

void prepare_child(const Command& command) {
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, nullptr);
    signal(SIGPIPE, SIG_DFL);
    setsid();
    const Descriptor null("/dev/null", O_RDWR);
    for (int stream = 0; stream < 3; ++stream) {
        const int given = command.streams.at(stream);
        checked(dup2(given < 0 ? null.number() : given, stream), "dup2");
    }
    checked(chdir(command.folder.c_str()), command.folder);
    set_environment(command.environment);
    if (command.before_exec) {
        command.before_exec();
    }
}

[[noreturn]] void become(const Command& command) {
    try {
        prepare_child(command);
    } catch (const std::exception& error) {
        dprintf(STDERR_FILENO, "handset: %s\n", error.what());
        _exit(126);
    }
    std::vector<char*> arguments;
    arguments.reserve(command.arguments.size() + 1);
    for (const auto& argument : command.arguments) {
        arguments.push_back(const_cast<char*>(argument.c_str()));
    }
    arguments.push_back(nullptr);
    execvp(arguments[0], arguments.data());
    const bool missing = errno == ENOENT;
    dprintf(STDERR_FILENO, "handset: %s: %s\n", arguments[0],
            missing ? "command not found in the guest" : std::strerror(errno));
    _exit(missing ? 127 : 126);
}

} // namespace

pid_t spawn(const Command& command) {
    if (command.arguments.empty()) {
        throw BadStep("the command is empty");
    }
    // Moving into a cgroup after the fork would wait for an RCU grace period.
    clone_args how{};
    how.exit_signal = SIGCHLD;
    if (command.cgroup >= 0) {
        how.flags = CLONE_INTO_CGROUP;
        how.cgroup = command.cgroup;
    }
    const auto pid = checked(syscall(SYS_clone3, &how, sizeof how), "starting a process");
    if (pid == 0) {
        become(command);
    }
    return static_cast<pid_t>(pid);
}

Pipe::Pipe() {
    std::array<int, 2> ends{};
    checked(pipe2(ends.data(), O_CLOEXEC), "pipe");
    reader = Descriptor(ends[0]);
    writer = Descriptor(ends[1]);
}

Pipe Pipe::for_agent() {
    Pipe pipe;
    checked(fcntl(pipe.reader.number(), F_SETFL, O_NONBLOCK), "fcntl");
    return pipe;
}

int exit_status(int wait_status) {
    return WIFSIGNALED(wait_status) ? 128 + WTERMSIG(wait_status) : WEXITSTATUS(wait_status);
}

std::string captured(const Descriptor& file) {
    if (!file.is_open()) {
        return {};
    }
    checked(lseek(file.number(), 0, SEEK_SET), "lseek");
    return file.read_rest();
}

std::string quote_output(const std::string& output) {
    constexpr std::size_t kept = 1500;
    const auto end = output.find_last_not_of('\n') + 1;
    const auto start = end > kept ? end - kept : 0;
    return end == 0 ? "" : ":\n" + output.substr(start, end - start);
}

void check_outcome(const std::string& name, int status, const std::string& expected,
                   const std::string& output, const std::string& errors) {
    if (status != 0) {
        throw FailedCheck("'" + name + "' exited with status " + std::to_string(status) +
                          quote_output(errors.empty() ? output : errors));
    }
    if (output.find(expected) == std::string::npos) {
        throw FailedCheck("'" + name + "' did not print '" + expected + "'" +
                          quote_output(output + errors));
    }
}

} // namespace handset::agent
