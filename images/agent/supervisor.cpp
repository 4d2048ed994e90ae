// SPDX-License-Identifier: GPL-2.0-or-later
#include "images/agent/supervisor.hpp"

#include <cerrno>
#include <csignal>

#include <poll.h>
#include <sys/signalfd.h>
#include <sys/wait.h>

#include "images/agent/process.hpp"

namespace handset::agent {

Supervisor::Supervisor() {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGCHLD);
    checked(sigprocmask(SIG_BLOCK, &signals, nullptr), "sigprocmask");
    child_signals_ = Descriptor(
        static_cast<int>(checked(signalfd(-1, &signals, SFD_CLOEXEC | SFD_NONBLOCK), "signalfd")));
    signal(SIGPIPE, SIG_IGN);
}

void Supervisor::on_exit(pid_t pid, std::function<void(int)> ended) {
    children_[pid] = std::move(ended);
}

void Supervisor::on_output(const Descriptor& pipe, std::function<void(const std::string&)> take) {
    readers_[pipe.number()] = {&pipe, std::move(take)};
}

void Supervisor::forget(const Descriptor& pipe) {
    if (const auto reader = readers_.extract(pipe.number())) {
        // One read empties a pipe of the usual size, and a writer that lives on cannot hold us
        // here.
        if (const auto rest = pipe.read_some(); !rest.empty()) {
            reader.mapped().take(rest);
        }
    }
}

void Supervisor::every(std::chrono::nanoseconds period, std::function<void()> tick) {
    tick_ = std::move(tick);
    period_ = period;
    next_tick_ = tick_ ? now() + period : forever;
}

bool Supervisor::wait_until(const std::function<bool()>& done, std::chrono::nanoseconds limit) {
    const auto deadline = limit == forever ? forever : now() + limit;
    while (!done()) {
        if (now() >= deadline) {
            return false;
        }
        wait_once(std::min(deadline, next_tick_));
    }
    return true;
}

void Supervisor::sleep(std::chrono::nanoseconds time) {
    wait_until([] { return false; }, time);
}

void Supervisor::wait_once(std::chrono::nanoseconds deadline) {
    std::vector<pollfd> watched;
    watched.reserve(readers_.size() + 1);
    for (const auto& reader : readers_) {
        watched.push_back({reader.first, POLLIN, 0});
    }
    watched.push_back({child_signals_.number(), POLLIN, 0});
    const auto left = std::max(deadline - now(), std::chrono::nanoseconds::zero()).count();
    const timespec timeout{left / std::nano::den, left % std::nano::den};
    const int ready =
        ppoll(watched.data(), watched.size(), deadline == forever ? nullptr : &timeout, nullptr);
    checked(ready < 0 && errno != EINTR ? -1 : 0, "ppoll");

    for (const auto& one : watched) {
        const auto reader = readers_.find(one.fd);
        if (one.revents == 0 || reader == readers_.end()) {
            continue;
        }
        if (const auto piece = reader->second.pipe->read_some(); !piece.empty()) {
            reader->second.take(piece);
        } else if ((one.revents & POLLHUP) != 0) {
            readers_.erase(reader);
        }
    }
    if (watched.back().revents != 0) {
        reap();
    }
    if (now() >= next_tick_) {
        next_tick_ = now() + period_;
        tick_();
    }
}

void Supervisor::reap() {
    static_cast<void>(child_signals_.read_some());
    int status = 0;
    for (pid_t pid = 0; (pid = waitpid(-1, &status, WNOHANG)) > 0;) {
        if (const auto child = children_.extract(pid)) {
            child.mapped()(exit_status(status));
        }
    }
}

} // namespace handset::agent
