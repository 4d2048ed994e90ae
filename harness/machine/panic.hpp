// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace handset {

bool shows_panic(std::string_view console);
/// Whether a kernel that is set not to restart has said all of its panic, and now spins.
bool shows_endless_panic(std::string_view console);

/// The console's last lines, from the start of the crash that ended it. Each "function+0x1c/0x40"
/// gains its file and line if `vmlinux` is not empty.
std::string panic_report(std::string_view console, const std::filesystem::path& vmlinux);

/// Whether one of the kernel's checks, such as KASAN or lockdep, has found something.
bool shows_finding(std::string_view console);

/// The console from the first such finding on, with files and lines as in panic_report().
std::string finding_report(std::string_view console, const std::filesystem::path& vmlinux);

} // namespace handset
