// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/machine/lent_terminal.hpp"

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

namespace handset {
namespace {

/// Once a child has been reaped, its id may be another process's.
void end_if_unreaped(int child) {
    if (child > 0 && waitpid(child, nullptr, WNOHANG) == 0) {
        kill(child, SIGKILL);
        waitpid(child, nullptr, 0);
    }
}

} // namespace

LentTerminal::LentTerminal()
    : is_terminal_(tcgetattr(STDIN_FILENO, &settings_) == 0),
      input_flags_(fcntl(STDIN_FILENO, F_GETFL)), output_flags_(fcntl(STDOUT_FILENO, F_GETFL)),
      on_signal_([this] {
          end_if_unreaped(borrower_);
          restore();
      }) {}

LentTerminal::~LentTerminal() {
    restore();
}

void LentTerminal::restore() const {
    if (is_terminal_) {
        tcsetattr(STDIN_FILENO, TCSANOW, &settings_);
    }
    fcntl(STDIN_FILENO, F_SETFL, input_flags_);
    fcntl(STDOUT_FILENO, F_SETFL, output_flags_);
}

} // namespace handset
