// SPDX-License-Identifier: GPL-2.0-or-later
#include <gtest/gtest.h>

#include <algorithm>

#include "guest-kernel/tests/stress/mechanisms.hpp"
#include "harness/support/json.hpp"

namespace handset::test {
namespace {

/// The rest need hugetlbfs, KSM or a test driver, which this kernel lacks, or take KASAN an hour:
/// `migration` keeps every core busy, and `split_huge_page_test` writes 36 MiB a byte at a time.
const std::vector<std::string> selftests{"cow",
                                         "droppable",
                                         "khugepaged khugepaged:anon",
                                         "madv_populate",
                                         "map_fixed_noreplace",
                                         "map_populate",
                                         "mdwe_test",
                                         "mkdirty",
                                         "mlock-random-test",
                                         "mlock2-tests",
                                         "mrelease_test",
                                         "mremap_dontunmap",
                                         "mremap_test -t 1",
                                         "mseal_test",
                                         "pagemap_ioctl",
                                         "seal_elf",
                                         "uffd-stress anon 2 2",
                                         "uffd-stress shmem 2 2",
                                         "uffd-unit-tests",
                                         "virtual_address_range"};

/// Linux turns huge pages off below 512 MiB, and KASAN takes an eighth.
Experiment running_selftests() {
    Experiment experiment{.overrides = {"memory.dram.size=768 MiB"},
                          .copies_in = {{recipe_artefact("selftests", {}), "/data/selftests"},
                                        {stress_file("selftests.py"), "/data/selftests.py"}},
                          .command = {"python3", "/data/selftests.py"}};
    experiment.command.insert(experiment.command.end(), selftests.begin(), selftests.end());
    return experiment;
}

Json outcomes_of(const Run& run) {
    EXPECT_EQ(run.result.outcome.status, 0) << run.result.outcome.errors;
    return parse_json(run.result.outcome.output, "the selftests' outcomes");
}

TEST(LongSelftests, ThatPassOnAnUnpatchedKernelPassOnTheDebugKernelWithEveryMechanism) {
    auto unpatched = with_every_mechanism(running_selftests(), false);
    unpatched.with.clear();
    unpatched.machine.kernel = unpatched_kernel();
    const auto runs = run_experiments({unpatched, with_every_mechanism(running_selftests(), true)});
    const auto before = outcomes_of(runs[0]);
    const auto after = outcomes_of(runs[1]);

    std::size_t programs = 0;
    std::size_t cases = 0;
    for (const auto& test : selftests) {
        const std::vector<int> wanted = before.at(test).at("passed");
        const std::vector<int> passed = after.at(test).at("passed");
        const std::string output = after.at(test).at("output");
        EXPECT_TRUE(std::ranges::includes(passed, wanted)) << test << '\n' << output;
        if (before.at(test).at("status") == 0) {
            EXPECT_EQ(after.at(test).at("status"), 0) << test << '\n' << output;
            ++programs;
        } else {
            std::cout << test << " does not pass on the unpatched kernel\n";
        }
        cases += wanted.size();
    }
    std::cout << programs << " programs and " << cases << " cases pass on the unpatched kernel\n";
    EXPECT_GT(programs, selftests.size() / 2);
}

} // namespace
} // namespace handset::test
