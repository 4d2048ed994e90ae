// SPDX-License-Identifier: GPL-2.0-or-later
// What users stored with commit 96d4278 still opens.
#include <glib.h>

#include "devices/profiles/profile.hpp"
#include "harness/tests/machine/phone.hpp"

namespace handset::test {
namespace {

using testing::HasSubstr;

std::string released(const std::string& name) {
    return resource("harness/tests/released/" + name);
}

class ReleasedDisk : public KeptPhone {
protected:
    ReleasedDisk() : bytes(capture({{"xz", "-dc", released("pixel4-note.disk.xz")}}).output) {
        profile = "pixel4";
        write_scratch_file(disk(), bytes);
    }

    /// As if it had been made with packages that this machine has never had.
    void rename_its_image() {
        constexpr std::size_t checksum_bytes = 65;
        bytes.replace(bytes.find("42b14d82"), 8, "00000000");
        bytes.resize(bytes.size() - checksum_bytes);
        g_autofree const char* checksum = g_compute_checksum_for_data(
            G_CHECKSUM_SHA256, reinterpret_cast<const guchar*>(bytes.data()), bytes.size());
        bytes += checksum + std::string("\n");
        write_scratch_file(disk(), bytes);
    }

    static constexpr auto note = "handset 96d4278 kept this note\n";
    std::string bytes;
};

TEST_F(ReleasedDisk, GivesItsNote) {
    EXPECT_EQ(run("cat /data/note").output, note);
    EXPECT_TRUE(read_file(disk()).starts_with("handset disk 2\n"));
    EXPECT_THAT(old_files(), testing::IsEmpty());
}

TEST_F(ReleasedDisk, IsWholeThoughTheCacheNeverHeldItsImage) {
    rename_its_image();
    const auto opened =
        run("cat /data/note; mount -o remount,ro /data; "
            "fsck.f2fs -f --dry-run /dev/userdata >&2; head -c 6 /data/apps/fit.py");
    EXPECT_EQ(opened.output, note + std::string("# SPDX"));
    EXPECT_THAT(opened.errors, testing::Not(HasSubstr("[Fail]")));
    EXPECT_THAT(opened.errors, HasSubstr("the old file is kept as"));
    EXPECT_TRUE(read_file(old_files().at(0)) == bytes);
}

/// Which of the two it is depends on whether the released system partition can still be built.
TEST_F(ReleasedDisk, HasItsChangesToTheSystemOrSaysWhereTheyAre) {
    profile = "nexus4";
    bytes = capture({{"xz", "-dc", released("nexus4-ext4-changes.disk.xz")}}).output;
    write_scratch_file(disk(), bytes);
    const auto opened = run("cat /data/n; head -c 6 /data/apps/fit.py; cat /root/s || true",
                            {"--set", "system.data_filesystem=ext4"});
    if (old_files().empty()) {
        EXPECT_EQ(opened.output, "note\n# SPDXsys\n");
    } else {
        EXPECT_EQ(opened.output, "note\n# SPDX");
        EXPECT_THAT(opened.errors, HasSubstr("its changes to / cannot be read"));
        EXPECT_TRUE(read_file(old_files().at(0)) == bytes);
    }
}

using LongReleasedDisk = ReleasedDisk;

TEST_F(LongReleasedDisk, GivesItsNoteUnderAnotherPackage) {
    EXPECT_EQ(run("cat /data/note; hello", {"--package", "hello"}).output,
              note + std::string("Hello, world!\n"));
}

TEST(ReleasedProfile, BootsAndKeepsItsCoresFlat) {
    const auto path = released("pixel4-calibrated.toml");
    EXPECT_EQ(load_profile(path).settings.text("cpu.model", "flat"), "flat");
    EXPECT_EQ(run_handset({"exec", "--profile", path, "--", "nproc"}).output, "8\n");
}

TEST(ReleasedScenario, ProfilesAResidentForAsap) {
    const auto result =
        handset_json({"run", released("asap-table.toml"), "--profile", "pixel4", "--with", "asap"});
    EXPECT_EQ(result.at("latency_ms").at("count"), 1);
}

TEST(ReleasedScenario, TakesTheStoredPlanAndTable) {
    const auto result = handset_json(
        {"run", released("use-stored.toml"), "--profile", "pixel4", "--with", "paralfetch,asap",
         "--copy", released("paralfetch") + ":/data/", "--copy", released("asap") + ":/data/"});
    EXPECT_EQ(result.at("memory").at("paralfetch").at("rejected_plans"), 0);
    EXPECT_THAT(json_line(result), HasSubstr(R"("file_candidates":348)"));
}

} // namespace
} // namespace handset::test
