// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <gmock/gmock.h>

#include "devices/tests/profiles/small_device.hpp"
#include "harness/support/json.hpp"
#include "harness/tests/support/program.hpp"

namespace handset::test {

/// A folder of files for the program, with the two-die profile in it.
class SmallReplay : public testing::Test {
protected:
    using Arguments = std::vector<std::string>;

    std::string write(const std::string& name, std::string_view text) {
        write_file(folder_ / name, text);
        return folder_ / name;
    }

    std::string write_trace(const std::string& rows, const std::string& name = "trace.csv") {
        return write(name, "time_s,op,sector,sectors\n" + rows);
    }

    [[nodiscard]] Arguments on_two_dies(Arguments arguments) const {
        arguments.insert(arguments.end(), {"--profile", profile_});
        return arguments;
    }

    /// What the program says as it refuses, which it must do with status 2 and no result.
    static std::string refusal(const Arguments& arguments, const std::string& input = {}) {
        const auto run = run_handset(arguments, input);
        EXPECT_EQ(run.status, 2) << run.errors;
        EXPECT_EQ(run.output, "");
        return run.errors;
    }

    TemporaryDirectory folder_;
    std::string profile_ = write("two-dies.toml", two_dies);
};

} // namespace handset::test
