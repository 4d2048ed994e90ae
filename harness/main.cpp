// SPDX-License-Identifier: GPL-2.0-or-later
#include <fcntl.h>
#include <unistd.h>

#include <csignal>
#include <iostream>
#include <map>

#include "harness/cli/program.hpp"
#include "harness/registry.hpp"
#include "harness/support/paths.hpp"
#include "harness/support/progress.hpp"
#include "harness/support/status.hpp"

namespace handset {

#define DECLARE_COMMAND(name) void add_##name##_command(cli::Program& program);
HANDSET_COMMANDS(DECLARE_COMMAND)

namespace {

/// The next file to be opened would take a closed stream's number. Closed input is empty, and
/// closed errors go nowhere; closed output stays unwritable, so that a lost result is a failure.
void fill_closed_streams() {
    for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
        if (fcntl(stream, F_GETFD) < 0) {
            open("/dev/null", stream == STDERR_FILENO ? O_WRONLY : O_RDONLY);
        }
    }
}

int run_program(const std::vector<std::string>& arguments) {
    if (arguments == std::vector<std::string>{"--version"}) {
        std::cout << "handset " HANDSET_VERSION "\n";
        return exit_status::done;
    }
    cli::Program program("handset", "An emulated phone for work on the kernel's memory and storage "
                                    "paths, with the same latencies on every host.");
#define NAME_COMMAND(name) {#name, add_##name##_command},
    const std::map<std::string, void (*)(cli::Program&)> commands{HANDSET_COMMANDS(NAME_COMMAND)};
    for (const auto& [name, add_command] : commands) {
        add_command(program);
    }
    return program.run(arguments);
}

} // namespace
} // namespace handset

int main(int count, char** words) {
    handset::fill_closed_streams();
    // A limit on the size of files then fails a write, here and in QEMU, as a full disk does.
    std::signal(SIGXFSZ, SIG_IGN);
    try {
        handset::adopt_build_folder();
        const int status = handset::run_program({words + 1, words + count});
        if (!std::cout.flush()) {
            throw std::runtime_error("cannot write the result to standard output");
        }
        return status;
    } catch (const std::exception& error) {
        handset::say(error.what());
        return handset::exit_status_of(error);
    }
}
