// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "harness/tests/support/user_shell.hpp"

namespace handset::test {

/// Runs the script with what archives.sh defines.
inline std::string with_archives(const std::string& script) {
    return "source \"$checkout/recipes/tests/archives.sh\"\n" + script;
}

} // namespace handset::test
