// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <gtest/gtest.h>

#include "harness/support/paths.hpp"
#include "harness/support/process.hpp"
#include "harness/support/temporary.hpp"

namespace handset::test {

/// Runs shell in a folder of its own, as someone who has only the checkout's path and the cache.
class UserShell : public testing::Test {
protected:
    [[nodiscard]] Captured try_to(const std::string& script) const {
        ProcessSpec shell{
            {"env", "-u", "HANDSET_ROOT", "bash", "-e", "-o", "pipefail", "-c", script}};
        shell.directory = folder_.path();
        shell.environment = {{"checkout", resource("")}};
        return capture(shell);
    }

    /// Returns the script's output; throws if it fails.
    std::string run(const std::string& script) const {
        const auto outcome = try_to(script);
        if (outcome.status != 0) {
            throw std::runtime_error(script + " failed:\n" + outcome.output + outcome.errors);
        }
        return outcome.output;
    }

    TemporaryDirectory folder_;
};

} // namespace handset::test
