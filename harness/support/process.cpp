// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/support/process.hpp"

#include <fcntl.h>
#include <glib.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>

#include <array>
#include <csignal>
#include <system_error>

#include "harness/support/files.hpp"

namespace handset {
namespace {

using namespace std::chrono_literals;

struct Parentage {
    pid_t parent;
    bool own_session;
};

/// Runs between fork and exec.
void tie_to_parent(void* data) {
    const auto* parentage = static_cast<const Parentage*>(data);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parentage->parent) {
        _exit(EXIT_FAILURE);
    }
    if (parentage->own_session) {
        setsid();
    }
}

Descriptor memory_file(std::string_view contents) {
    Descriptor file(memfd_create("input", MFD_CLOEXEC));
    write_all(file.get(), contents, "a child's input");
    lseek(file.get(), 0, SEEK_SET);
    return file;
}

/// `given` maps each of the child's descriptor numbers to ours.
pid_t spawn_child(const ProcessSpec& spec, const std::map<int, Descriptor>& given) {
    std::vector<const char*> arguments;
    for (const auto& argument : spec.arguments) {
        arguments.push_back(argument.c_str());
    }
    arguments.push_back(nullptr);
    g_auto(GStrv) environment = g_get_environ();
    for (const auto& [name, value] : spec.environment) {
        environment = g_environ_setenv(environment, name.c_str(), value.c_str(), TRUE);
    }
    std::array standard{-1, -1, -1};
    std::vector<int> sources;
    std::vector<int> targets;
    for (const auto& [number, descriptor] : given) {
        if (number < std::ssize(standard)) {
            standard.at(number) = descriptor.get();
        } else {
            sources.push_back(descriptor.get());
            targets.push_back(number);
        }
    }
    const auto flags = static_cast<GSpawnFlags>(G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD |
                                                (spec.input ? 0 : G_SPAWN_CHILD_INHERITS_STDIN));
    Parentage parentage{getpid(), spec.own_session};
    GPid child = 0;
    g_autoptr(GError) error = nullptr;
    if (g_spawn_async_with_pipes_and_fds(spec.directory.empty() ? nullptr : spec.directory.c_str(),
                                         arguments.data(), environment, flags, tie_to_parent,
                                         &parentage, standard[0], standard[1], standard[2],
                                         sources.data(), targets.data(), sources.size(), &child,
                                         nullptr, nullptr, nullptr, &error) == FALSE) {
        throw std::runtime_error(error->message);
    }
    return child;
}

std::chrono::duration<double> to_duration(timeval time) {
    return std::chrono::seconds(time.tv_sec) + std::chrono::microseconds(time.tv_usec);
}

} // namespace

Process::Process(const ProcessSpec& spec, std::map<int, Sink> sinks)
    : own_session_(spec.own_session), timeout_(spec.timeout) {
    std::map<int, Descriptor> given;
    if (spec.input) {
        given.emplace(STDIN_FILENO, memory_file(*spec.input));
    }
    for (auto& [number, sink] : sinks) {
        std::array<int, 2> ends{};
        if (pipe2(ends.data(), O_CLOEXEC) != 0) {
            throw std::system_error(errno, std::generic_category(), "cannot make a pipe");
        }
        streams_.push_back({Descriptor(ends[0]), std::move(sink)});
        given.emplace(number, Descriptor(ends[1]));
    }
    id_ = spawn_child(spec, given);
}

Process::~Process() {
    send_signal(SIGKILL);
    reap(0);
}

std::chrono::duration<double> Process::cpu_time() const {
    clockid_t clock{};
    timespec used{};
    if (exit_ || clock_getcpuclockid(id_, &clock) != 0 || clock_gettime(clock, &used) != 0) {
        return {};
    }
    return std::chrono::seconds(used.tv_sec) + std::chrono::nanoseconds(used.tv_nsec);
}

void Process::send_signal(int signal) const {
    if (!exit_) {
        kill(own_session_ ? -id_ : id_, signal);
    }
}

bool Process::pump(std::chrono::milliseconds patience) {
    if (!exit_ && timeout_ && meter_.elapsed() > *timeout_) {
        timed_out_ = true;
        send_signal(SIGKILL);
    }
    // Once the child has ended, only a grandchild can hold a pipe open, and it is not waited for.
    reap(WNOHANG);
    if (exit_) {
        while (read_streams(0ms)) {
        }
        return false;
    }
    read_streams(streams_.empty() ? std::min(patience, 1ms) : patience);
    return true;
}

ProcessExit Process::wait() {
    while (pump(50ms)) {
        if (streams_.empty() && !timeout_) {
            reap(0);
        }
    }
    return exit_.value();
}

bool Process::read_streams(std::chrono::milliseconds patience) {
    std::vector<pollfd> polled;
    for (const auto& stream : streams_) {
        polled.push_back({stream.pipe.get(), POLLIN, 0});
    }
    if (poll(polled.data(), polled.size(), static_cast<int>(patience.count())) <= 0) {
        return false;
    }
    std::array<char, 1 << 16> buffer; // NOLINT(*-member-init): read() fills it
    for (std::size_t index = 0; index < polled.size(); ++index) {
        if (polled[index].revents == 0) {
            continue;
        }
        const auto length = read(polled[index].fd, buffer.data(), buffer.size());
        if (length > 0) {
            streams_[index].sink({buffer.data(), static_cast<std::size_t>(length)});
        } else if (length == 0 || errno != EINTR) {
            streams_[index].pipe = Descriptor();
        }
    }
    std::erase_if(streams_, [](const Stream& stream) { return !stream.pipe.is_open(); });
    return true;
}

void Process::reap(int flags) {
    int status = 0;
    rusage used{};
    if (exit_ || TEMP_FAILURE_RETRY(wait4(id_, &status, flags, &used)) == 0) {
        return;
    }
    const int signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    exit_ = {signal != 0 ? 128 + signal : WEXITSTATUS(status),
             signal,
             timed_out_,
             {to_duration(used.ru_utime) + to_duration(used.ru_stime),
              static_cast<std::uint64_t>(used.ru_maxrss) * 1024}};
}

Captured capture(const ProcessSpec& spec) {
    std::string output;
    std::string errors;
    const auto exit =
        Process(spec, {{STDOUT_FILENO, append_to(output)}, {STDERR_FILENO, append_to(errors)}})
            .wait();
    return {exit, std::move(output), std::move(errors)};
}

} // namespace handset
