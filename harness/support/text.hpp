// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace handset {

/// Keeps empty parts, so there is always at least one.
std::vector<std::string> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& parts, std::string_view separator);
std::string_view last_lines(std::string_view text, std::size_t count);

/// The words as one line that a POSIX shell splits into the same words.
std::string shell_line(const std::vector<std::string>& words);
/// Safe as text or as a quoted attribute, in HTML and in XML.
std::string escape_markup(std::string_view text);
/// Safe as text in Markdown, in a table too.
std::string escape_markdown(std::string_view text);
/// SHA-256 of the parts and their lengths, as 32 hexadecimal digits.
std::string digest(const std::vector<std::string_view>& parts);

} // namespace handset
