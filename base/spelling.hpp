// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace handset {

/// "; did you mean NEAREST?", to end a message about an unknown word. Empty without candidates.
std::string did_you_mean(std::string_view word, const std::vector<std::string_view>& candidates);

/// Without the spaces and tabs at either end.
std::string_view trim(std::string_view text);

bool equal_ignoring_case(std::string_view left, std::string_view right);

/// A user's text in quotes, cut short and without control characters, to show in a message.
std::string quote_for_message(std::string_view text);

} // namespace handset
