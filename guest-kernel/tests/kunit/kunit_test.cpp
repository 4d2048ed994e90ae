// SPDX-License-Identifier: GPL-2.0-or-later
#include <gtest/gtest.h>

#include <algorithm>
#include <regex>
#include <sstream>

#include "harness/support/paths.hpp"
#include "harness/tests/support/program.hpp"

namespace handset::test {
namespace {

struct KunitCase {
    std::string name;
    bool passed;
    std::string log;
};

/// Boots the kernel with KUnit on, and reads its cases from the KTAP in its log.
std::vector<KunitCase> run_kunit_cases() {
    const auto run = run_handset({"exec", "--profile", "pixel4", "--append", "kunit.enable=1",
                                  "--append", "log_buf_len=1M", "--", "dmesg", "--notime"});
    std::vector<KunitCase> cases{{"boots", run.status == 0, run.errors}};
    const std::regex suite_line(R"( {4}# Subtest: (\S+))");
    const std::regex case_line(R"( {4}(not )?ok \d+ (\S+).*)");
    std::istringstream lines(run.output);
    std::string suite;
    std::string log;
    for (std::string line; std::getline(lines, line);) {
        log += line + '\n';
        if (std::smatch match; std::regex_match(line, match, suite_line)) {
            suite = match[1];
            log.clear();
        } else if (std::regex_match(line, match, case_line)) {
            const auto name =
                std::regex_replace(suite + '_' + match.str(2), std::regex(R"(\W)"), "_");
            cases.push_back({name, !match[1].matched, std::exchange(log, {})});
        }
    }
    return cases;
}

const std::vector<KunitCase>& kunit_cases() {
    static const auto cases = run_kunit_cases();
    return cases;
}

void PrintTo(const KunitCase& kunit_case, std::ostream* stream) {
    *stream << kunit_case.name;
}

class Kunit : public testing::TestWithParam<KunitCase> {};

TEST_P(Kunit, Passes) {
    EXPECT_TRUE(GetParam().passed) << GetParam().log;
}

INSTANTIATE_TEST_SUITE_P(Kernel, Kunit, testing::ValuesIn(kunit_cases()),
                         testing::PrintToStringParamName());

TEST(KunitSuites, EveryMechanismHasCases) {
    for (const auto& folder : std::filesystem::directory_iterator(resource("guest-kernel"))) {
        if (!exists(folder.path() / "Kconfig")) {
            continue;
        }
        auto prefix = folder.path().filename().string();
        std::ranges::replace(prefix, '-', '_');
        EXPECT_TRUE(std::ranges::any_of(kunit_cases(), [&](const KunitCase& kunit_case) {
            return kunit_case.name.starts_with(prefix);
        })) << prefix;
    }
}

} // namespace
} // namespace handset::test
