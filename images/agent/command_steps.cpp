// SPDX-License-Identifier: GPL-2.0-or-later
#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "images/agent/link.hpp"
#include "images/agent/process.hpp"
#include "images/agent/steps.hpp"
#include "images/agent/supervisor.hpp"

namespace handset::agent {
namespace {

int run_to_end(const Command& command, Supervisor& supervisor) {
    int status = -1;
    supervisor.on_exit(spawn(command), [&status](int given) { status = given; });
    supervisor.wait_until([&status] { return status >= 0; });
    return status;
}

void exec_step(const Fields& step, Link& link, Supervisor& supervisor) {
    const auto input = Descriptor::in_memory();
    link.take_payload([&](std::string_view piece) { input.write_all(piece, "standard input"); });
    checked(lseek(input.number(), 0, SEEK_SET), "lseek");

    const auto output = Pipe::for_agent();
    const auto errors = Pipe::for_agent();
    const auto pass_on = [&](const Pipe& pipe, const char* stream) {
        supervisor.on_output(pipe.reader, [&link, stream](const std::string& piece) {
            link.send("output", Fields().set("stream", stream), piece);
        });
    };
    pass_on(output, "stdout");
    pass_on(errors, "stderr");
    const int status =
        run_to_end({.arguments = step.texts("command"),
                    .streams = {input.number(), output.writer.number(), errors.writer.number()},
                    .environment = step.table("environment")},
                   supervisor);
    supervisor.forget(output.reader);
    supervisor.forget(errors.reader);
    link.send("exit", Fields().set("status", status));
}

void shell_step(const Fields& step, Link& link, Supervisor& supervisor) {
    // /dev/console cannot be a controlling terminal, so Ctrl-C and job control need the real one.
    const auto active = read_file("/sys/class/tty/console/active");
    const Descriptor terminal("/dev/" + active.substr(0, active.find_first_of(" \n")),
                              O_RDWR | O_NOCTTY);
    const winsize size{static_cast<unsigned short>(step.integer("rows", 24)),
                       static_cast<unsigned short>(step.integer("columns", 80)), 0, 0};
    checked(ioctl(terminal.number(), TIOCSWINSZ, &size), "the terminal's size");
    const int status = run_to_end(
        {.arguments = {"bash", "--login"},
         .streams = {terminal.number(), terminal.number(), terminal.number()},
         .environment = Fields().set("TERM", step.text("terminal", "xterm")),
         .before_exec = [] { checked(ioctl(STDIN_FILENO, TIOCSCTTY, 1), "the terminal"); }},
        supervisor);
    link.send("exit", Fields().set("status", status));
}

void run_step(const Fields& step, Link& link, Supervisor& supervisor) {
    const auto output = Descriptor::in_memory();
    const auto errors = Descriptor::in_memory();
    const auto arguments = step.texts("command");
    const int status = run_to_end(
        {.arguments = arguments, .streams = {-1, output.number(), errors.number()}}, supervisor);
    const auto text = captured(output);
    check_outcome(arguments[0] == "sh" ? arguments.back() : arguments[0], status,
                  step.text("expect", ""), text, captured(errors));
    if (step.has("record")) {
        link.record(step.text("record"),
                    Fields().set("app", step.text("app", "")).set("text", text));
    }
}

} // namespace

void add_command_steps(Steps& steps, Link& link, Supervisor& supervisor) {
    steps["exec"] = [&](const Fields& step) { exec_step(step, link, supervisor); };
    steps["shell"] = [&](const Fields& step) { shell_step(step, link, supervisor); };
    steps["run"] = [&](const Fields& step) { run_step(step, link, supervisor); };
    steps["sleep"] = [&](const Fields& step) { supervisor.sleep(step.duration("time")); };
}

} // namespace handset::agent
