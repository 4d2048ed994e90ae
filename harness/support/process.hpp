// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "harness/support/descriptor.hpp"
#include "harness/support/host.hpp"

namespace handset {

struct ProcessSpec {
    /// The first is the program, which is looked for in PATH. No shell is involved.
    std::vector<std::string> arguments;
    std::map<std::string, std::string> environment = {}; ///< added to ours
    std::filesystem::path directory = {};
    /// Standard input. With no value, the child shares ours.
    std::optional<std::string> input = std::string();
    /// The child is killed once it has run for this long.
    std::optional<std::chrono::duration<double>> timeout = {};
    /// Keeps the terminal's Ctrl-C from the child. Killing it then kills its own children too.
    bool own_session = false;
};

struct ProcessExit {
    int status = 0; ///< 128 plus the signal's number if one ended it, as in a shell
    int signal = 0;
    bool timed_out = false;
    Usage usage;
};

/// A child process. It is killed when this object, or the thread that made it, ends in any way.
class Process {
public:
    using Sink = std::function<void(std::string_view)>;

    /// Each sink receives what the child writes to the descriptor of that number. Standard output
    /// and standard error are ours unless they have a sink.
    explicit Process(const ProcessSpec& spec, std::map<int, Sink> sinks = {});
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;
    ~Process();

    [[nodiscard]] int id() const { return id_; }
    /// What it has used so far.
    [[nodiscard]] std::chrono::duration<double> cpu_time() const;
    void send_signal(int signal) const;
    /// Feeds the sinks for at most this long. Returns false once the child has ended.
    bool pump(std::chrono::milliseconds patience);
    /// Feeds the sinks until the child ends.
    ProcessExit wait();

private:
    struct Stream {
        Descriptor pipe;
        Sink sink;
    };

    bool read_streams(std::chrono::milliseconds patience);
    void reap(int flags);

    int id_ = 0;
    bool own_session_;
    HostMeter meter_;
    std::optional<std::chrono::duration<double>> timeout_;
    bool timed_out_ = false;
    std::vector<Stream> streams_;
    std::optional<ProcessExit> exit_;
};

struct Captured : ProcessExit {
    std::string output;
    std::string errors;
};

/// Runs a child to its end. Throws only if it cannot be started.
Captured capture(const ProcessSpec& spec);

inline Process::Sink append_to(std::string& text) {
    return [&text](std::string_view more) { text += more; };
}

} // namespace handset
