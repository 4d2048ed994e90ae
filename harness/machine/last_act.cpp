// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/machine/last_act.hpp"

#include <array>
#include <atomic>
#include <csignal>
#include <stdexcept>

namespace handset {
namespace {

using Act = std::function<void()>;

constexpr std::array fatal_signals{SIGABRT, SIGALRM, SIGBUS,  SIGFPE,  SIGHUP,  SIGILL,   SIGINT,
                                   SIGIO,   SIGPIPE, SIGPWR,  SIGQUIT, SIGSEGV, SIGSYS,   SIGTERM,
                                   SIGTRAP, SIGUSR1, SIGUSR2, SIGXCPU, SIGPROF, SIGVTALRM};

std::array<std::atomic<const Act*>, 16> pending_acts{};

bool replace_act(const Act* old_act, const Act* new_act) {
    for (auto& slot : pending_acts) {
        if (const auto* expected = old_act; slot.compare_exchange_strong(expected, new_act)) {
            return true;
        }
    }
    return false;
}

void act_and_end(int signal) {
    for (auto slot = pending_acts.rbegin(); slot != pending_acts.rend(); ++slot) {
        if (const auto* act = slot->exchange(nullptr)) {
            (*act)();
        }
    }
    std::signal(signal, SIG_DFL);
    std::raise(signal);
}

} // namespace

LastAct::LastAct(Act act) : act_(std::move(act)) {
    if (!replace_act(nullptr, &act_)) {
        throw std::logic_error("too many acts wait for a signal");
    }
    for (const int signal : fatal_signals) {
        // One that is ignored, as under nohup, stays so.
        struct sigaction action {};
        if (sigaction(signal, nullptr, &action) == 0 && action.sa_handler == SIG_DFL) {
            action.sa_handler = act_and_end;
            sigfillset(&action.sa_mask);
            sigaction(signal, &action, nullptr);
        }
    }
}

LastAct::~LastAct() {
    replace_act(&act_, nullptr);
}

} // namespace handset
