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

void exec_step(const step::Exec& step, Link& link, Supervisor& supervisor) {
    const auto input = Descriptor::in_memory();
    link.take_payload([&](std::string_view piece) { input.write_all(piece, "standard input"); });
    checked(lseek(input.number(), 0, SEEK_SET), "lseek");

    const auto output = Pipe::for_agent();
    const auto errors = Pipe::for_agent();
    const auto pass_on = [&](const Pipe& pipe, event::Stream stream) {
        supervisor.on_output(pipe.reader, [&link, stream](const std::string& piece) {
            link.send(event::Output{stream}, piece);
        });
    };
    pass_on(output, event::Stream::output);
    pass_on(errors, event::Stream::errors);
    const int status =
        run_to_end({.arguments = step.command.value,
                    .streams = {input.number(), output.writer.number(), errors.writer.number()},
                    .environment = Fields::parse(step.environment.json)},
                   supervisor);
    supervisor.forget(output.reader);
    supervisor.forget(errors.reader);
    link.send(event::Exit{status});
}

void shell_step(const step::Shell& step, Link& link, Supervisor& supervisor) {
    // /dev/console cannot be a controlling terminal, so Ctrl-C and job control need the real one.
    const auto active = read_file("/sys/class/tty/console/active");
    const Descriptor terminal("/dev/" + active.substr(0, active.find_first_of(" \n")),
                              O_RDWR | O_NOCTTY);
    const winsize size{step.rows, step.columns, 0, 0};
    checked(ioctl(terminal.number(), TIOCSWINSZ, &size), "the terminal's size");
    const int status = run_to_end(
        {.arguments = {"bash", "--login"},
         .streams = {terminal.number(), terminal.number(), terminal.number()},
         .environment = Fields().set("TERM", step.terminal),
         .before_exec = [] { checked(ioctl(STDIN_FILENO, TIOCSCTTY, 1), "the terminal"); }},
        supervisor);
    link.send(event::Exit{status});
}

void run_step(const step::Run& step, Link& link, Supervisor& supervisor) {
    const auto output = Descriptor::in_memory();
    const auto errors = Descriptor::in_memory();
    const auto& arguments = step.command.value;
    const int status = run_to_end(
        {.arguments = arguments, .streams = {-1, output.number(), errors.number()}}, supervisor);
    const auto text = captured(output);
    check_outcome(arguments[0] == "sh" ? arguments.back() : arguments[0], status, step.expect, text,
                  captured(errors));
    if (step.record) {
        link.record(*step.record, step.app, text);
    }
}

} // namespace

void add_command_steps(Steps& steps, Link& link, Supervisor& supervisor) {
    steps.on<step::Exec>([&](const auto& step) { exec_step(step, link, supervisor); });
    steps.on<step::Shell>([&](const auto& step) { shell_step(step, link, supervisor); });
    steps.on<step::Run>([&](const auto& step) { run_step(step, link, supervisor); });
    steps.on<step::Sleep>([&](const auto& step) { supervisor.sleep(step.time); });
}

} // namespace handset::agent
