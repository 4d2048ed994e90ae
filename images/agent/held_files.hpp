// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>

/// A file that the user has set with --write keeps that value, whatever a scenario's steps write.
namespace handset::agent {

/// Writes the file, or each that the pattern matches, and holds it from now on.
void hold_files(const std::string& pattern, const std::string& value);
/// Writes the value, or the one that the file is held at.
void write_unless_held(const std::string& path, const std::string& value);

} // namespace handset::agent
