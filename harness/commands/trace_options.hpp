// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "harness/cli/program.hpp"
#include "harness/traces/options.hpp"

namespace handset::cli {

/// Adds the options of every command that reads block traces, and sends warnings to the user.
void add_trace_options(Command& command, traces::TraceOptions& options);

} // namespace handset::cli
