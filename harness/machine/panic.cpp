// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/machine/panic.hpp"

#include <glib.h>

#include <algorithm>
#include <vector>

#include "harness/support/process.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

constexpr const char* addr2line = "aarch64-linux-gnu-addr2line";
constexpr std::size_t most_lines = 150;

std::string_view crash_lines(std::string_view console) {
    constexpr std::size_t fewest_lines = 30;
    console = last_lines(console, most_lines);
    auto start = console.size() - last_lines(console, fewest_lines).size();
    for (const auto* opening : {"Unable to handle", "cut here", "BUG:", "Internal error",
                                "invoked oom-killer", "Kernel panic"}) {
        const auto found = console.find(opening);
        if (found != std::string_view::npos) {
            start = std::min(start, console.rfind('\n', found) + 1);
        }
    }
    return console.substr(start);
}

/// Where the line that opens the first finding starts, or npos.
std::size_t first_finding(std::string_view console) {
    auto first = std::string_view::npos;
    for (const auto* opening : {"] BUG: ", "] WARNING: ", "] INFO: ", "] rcu: INFO: "}) {
        first = std::min(first, console.find(opening));
    }
    return first == std::string_view::npos ? first : console.rfind('\n', first) + 1;
}

/// The line's code address as addr2line takes it, or nothing.
std::string frame_address(const std::string& line) {
    g_autoptr(GRegex) frame = g_regex_new(R"(([A-Za-z_][\w.]*)\+0x([0-9a-f]{1,8})/0x[0-9a-f]+)",
                                          G_REGEX_RAW, G_REGEX_MATCH_DEFAULT, nullptr);
    g_autoptr(GMatchInfo) match = nullptr;
    if (g_regex_match(frame, line.c_str(), G_REGEX_MATCH_DEFAULT, &match) == FALSE) {
        return {};
    }
    g_autofree const char* symbol = g_match_info_fetch(match, 1);
    g_autofree const char* digits = g_match_info_fetch(match, 2);
    const auto offset = std::stoul(digits, nullptr, 16);
    // Any address but the program counter is where a call returns to: one past the call.
    const bool is_return = offset > 0 && line.find("pc : ") == std::string::npos;
    return symbol + ('+' + std::to_string(offset - (is_return ? 1 : 0)));
}

/// "/anywhere/src/mm/swap.c:12 (discriminator 3)" gives "mm/swap.c:12".
std::string source_place(const std::string& answer) {
    const auto place = answer.substr(0, answer.find(" (discriminator"));
    const auto tree = place.rfind("/src/");
    return tree == std::string::npos ? place
                                     : place.substr(tree + std::string_view("/src/").size());
}

void add_source_places(std::vector<std::string>& lines, const std::filesystem::path& vmlinux) {
    ProcessSpec lookup{{addr2line, "-e", vmlinux}};
    lookup.timeout = std::chrono::seconds(20);
    std::vector<std::string*> frames;
    for (auto& line : lines) {
        if (const auto address = frame_address(line); !address.empty()) {
            lookup.arguments.push_back(address);
            frames.push_back(&line);
        }
    }
    const auto places = split(capture(lookup).output, '\n');
    for (std::size_t index = 0; index < std::min(frames.size(), places.size() - 1); ++index) {
        if (!places[index].starts_with("??")) {
            *frames[index] += "  " + source_place(places[index]);
        }
    }
}

std::string symbolised(std::string text, const std::filesystem::path& vmlinux) {
    std::erase(text, '\r');
    auto lines = split(text, '\n');
    lines.resize(std::min(lines.size(), most_lines));
    g_autofree const char* tool = g_find_program_in_path(addr2line);
    if (!vmlinux.empty() && tool != nullptr) {
        add_source_places(lines, vmlinux);
    }
    return join(lines, "\n");
}

} // namespace

bool shows_panic(std::string_view console) {
    return console.find("Kernel panic - not syncing") != std::string_view::npos;
}

bool shows_endless_panic(std::string_view console) {
    return console.ends_with("]---\r\n") &&
           last_lines(console, 3).find("---[ end Kernel panic") != std::string_view::npos;
}

std::string panic_report(std::string_view console, const std::filesystem::path& vmlinux) {
    return symbolised(std::string(crash_lines(console)), vmlinux);
}

bool shows_finding(std::string_view console) {
    return first_finding(console) != std::string_view::npos;
}

std::string finding_report(std::string_view console, const std::filesystem::path& vmlinux) {
    return symbolised(std::string(console.substr(first_finding(console))), vmlinux);
}

} // namespace handset
