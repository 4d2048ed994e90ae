// SPDX-License-Identifier: GPL-2.0-or-later
#include <gtest/gtest.h>

#include <cstdlib>

#include "harness/machine/remembered_recipe.hpp"
#include "harness/machine/snapshots.hpp"
#include "harness/runner/plan.hpp"
#include "harness/support/paths.hpp"
#include "harness/tests/support/program.hpp"

namespace handset::test {
namespace {

namespace fs = std::filesystem;

TEST(Snapshots, HoldOnlyWhatChangedAndOutliveTheOneBefore) {
    auto plan = plan_experiments({{.profile = "pixel4", .seed = 7, .command = {"true"}}}).front();
    // An empty stage after the boot changes next to nothing.
    plan.job.stages.insert(plan.job.stages.begin() + 1, {.steps = "", .snapshot = true});
    const auto keys = snapshot_keys(plan.machine, plan.artefacts, plan.job);
    const SnapshotCache snapshots;
    snapshots.drop(keys.at(0));
    snapshots.drop(keys.at(1));
    const auto unbroken = run_job(plan.machine, plan.artefacts, plan.job);

    const TemporaryDirectory folder;
    ASSERT_TRUE(snapshots.check_out(keys[0], folder / "boot"));
    ASSERT_TRUE(snapshots.check_out(keys[1], folder / "next"));
    EXPECT_TRUE(fs::equivalent(folder / "boot/ram.0", folder / "next/ram.0"));
    EXPECT_LT(disk_usage(folder / "next/ram.1"), disk_usage(folder / "boot/ram.0") / 2);

    // The first of these saves from a machine that was itself restored, and the second uses that.
    for (const std::size_t stages : {1U, 2U}) {
        snapshots.drop(keys[2 - stages]);
        const auto restored = run_job(plan.machine, plan.artefacts, plan.job);
        EXPECT_EQ(restored.restored_stages, stages);
        EXPECT_TRUE(encode_events(restored.events) == encode_events(unbroken.events));
    }
}

/// A checkout whose one recipe notes each time that it runs.
class RememberedRecipe : public testing::Test {
protected:
    RememberedRecipe() {
        fs::create_directories(root_ / "recipes");
        fs::create_directories(root_ / "images");
        write_file(root_ / "images/source", "one");
        write_file(root_ / "recipes/thing.sh",
                   R"(cd "$HANDSET_ROOT"; printf x >> runs; mkdir -p made; echo "$PWD/made")");
        setenv("HANDSET_ROOT", root_.path().c_str(), 1);
    }
    ~RememberedRecipe() override { setenv("HANDSET_ROOT", real_root_.c_str(), 1); }

    [[nodiscard]] std::size_t runs_after_asking(const std::vector<std::string>& words = {}) const {
        EXPECT_EQ(remembered_artefact("thing", words), root_ / "made");
        return fs::file_size(root_ / "runs");
    }

    fs::path real_root_ = resource("").parent_path();
    TemporaryDirectory root_;
};

TEST_F(RememberedRecipe, RunsAgainOnlyIfSomethingChanged) {
    EXPECT_EQ(runs_after_asking(), 1U);
    EXPECT_EQ(runs_after_asking(), 1U);
    const auto modified = fs::last_write_time(root_ / "images/source");
    write_file(root_ / "images/source", "two");
    fs::last_write_time(root_ / "images/source", modified);
    EXPECT_EQ(runs_after_asking(), 2U);
    fs::remove(root_ / "made");
    EXPECT_EQ(runs_after_asking(), 3U);
    EXPECT_EQ(runs_after_asking({"--debug"}), 4U);
    EXPECT_EQ(runs_after_asking(), 4U);
}

TEST_F(RememberedRecipe, AlwaysRunsForAUsersTree) {
    EXPECT_EQ(runs_after_asking({"--tree", "linux"}), 1U);
    EXPECT_EQ(runs_after_asking({"--tree", "linux"}), 2U);
}

} // namespace
} // namespace handset::test
