// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>
#include <string_view>

namespace handset::agent {

/// Turns the kernel's records into a page trace. Pages are numbered in the order of first use.
std::string page_trace_csv(std::string_view records);

} // namespace handset::agent
