// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>

#include <sys/types.h>

/// An app's offline candidate table, as a file: the line "asap-candidates VERSION", and then one
/// line "FIRST_PAGE PAGES PATH" for each extent.
namespace handset::agent::asap {

inline constexpr const char* sysfs = "/sys/kernel/mm/asap/";

/// Writes the kernel's table for this process, atomically.
void save_candidates(pid_t pid, const std::string& path);
/// Hands the table to the kernel, less the files that are gone. Throws BadStep if it is malformed.
void load_candidates(pid_t pid, const std::string& path);

} // namespace handset::agent::asap
