// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/support/progress.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>

namespace handset {
namespace {

constexpr const char* erase_line = "\r\033[K";

bool errors_go_to_terminal() {
    const char* kind = std::getenv("TERM");
    return isatty(STDERR_FILENO) != 0 && (kind == nullptr || std::string_view(kind) != "dumb");
}

void print_on_errors(const std::string& text) {
    std::fwrite(text.data(), 1, text.size(), stderr);
}

} // namespace

void say(std::string_view message) {
    print_on_errors(
        fmt::format("{}handset: {}\n", errors_go_to_terminal() ? erase_line : "", message));
}

Progress::Progress(std::string title, std::uint64_t total)
    : title_(std::move(title)), total_(total), on_terminal_(errors_go_to_terminal()) {}

Progress::~Progress() {
    if (on_terminal_) {
        print_on_errors(erase_line);
    }
}

void Progress::update(std::uint64_t done) {
    constexpr std::uint64_t width = 24;
    if (!on_terminal_ || meter_.elapsed() < next_drawing_) {
        return;
    }
    next_drawing_ = meter_.elapsed() + std::chrono::milliseconds(100);
    if (total_ == 0) {
        print_on_errors(fmt::format("{}{} {}", erase_line, title_, done));
        return;
    }
    done = std::min(done, total_);
    print_on_errors(fmt::format("{}{} [{:{}}] {}%{}", erase_line, title_,
                                std::string(width * done / total_, '#'), width, 100 * done / total_,
                                time_left(done)));
}

void Progress::announce(std::uint64_t done, std::string_view message) {
    // What is announced runs side by side, so the first few tell nothing of the pace.
    const auto estimate = done >= host_cores() ? time_left(done) : "";
    say(fmt::format("[{}/{}] {}{}", done, total_, message, estimate));
    next_drawing_ = {};
    update(done);
}

std::string Progress::time_left(std::uint64_t done) const {
    if (done == 0 || done >= total_) {
        return {};
    }
    const double seconds =
        meter_.elapsed().count() * static_cast<double>(total_ - done) / static_cast<double>(done);
    return seconds < 120 ? fmt::format(", about {:.0f} s left", seconds)
                         : fmt::format(", about {:.0f} min left", seconds / 60);
}

} // namespace handset
