// SPDX-License-Identifier: GPL-2.0-or-later
// A disk under another image than the one that it was made on.
#include "harness/machine/kept/disk_file.hpp"
#include "harness/tests/machine/phone.hpp"

namespace handset::test {
namespace {

using testing::HasSubstr;

class CarryOver : public KeptPhone {
protected:
    /// Building another image takes minutes, so the disk is made to look like an earlier one's:
    /// with other digests, and with every partition after the system 4 MiB further on.
    void make_disk_older() const {
        constexpr std::uint64_t shift = 1024;
        DiskFile file(disk());
        auto contents = file.read().value();
        contents.image.system_digest = contents.image.apps_digest = "older";
        const auto before = contents.blocks;
        auto& partitions = contents.image.partitions;
        const auto first = partitions.front().end();
        contents.blocks.erase({first, before.size() - first});
        contents.blocks.put(first + shift, before.slice({first, before.size() - first - shift}));
        for (auto& partition : partitions) {
            partition.first += partition.first >= first ? shift : 0;
        }
        file.write(contents);
    }

    /// Two of the apps' files are left as an earlier image might have had them.
    void make_changes(const Words& options = {}) const {
        run(R"sh(echo note >/data/note
            echo mine >/data/apps/fit.py
            rm /data/residents/game.lua
            echo older >/data/residents/news.pl; touch -r /usr /data/residents/news.pl
            echo raw | dd of=/dev/scratch bs=1M seek=9 status=none
            mkdir -p '/opt/a b/empty'; cd '/opt/a b'
            echo new >file; chown 7:8 file; chmod 4750 file; ln file hard; ln -s file soft
            echo '# more' >>/usr/bin/zgrep
            mv /usr/bin/zdiff /root/renamed
            rm -r /usr/share/dict)sh",
            options);
    }

    /// `more` is a script that must succeed too.
    void expect_changes(const std::string& more, const Words& options = {}) const {
        const auto later = run(more + R"sh(
            cat /data/note /data/apps/fit.py
            dd if=/dev/scratch bs=4 skip=$((9 << 18)) count=1 status=none
            cd '/opt/a b'; ls; cat soft; stat -c '%u %g %a %h' file
            head -qn 1 /usr/bin/zgrep /root/renamed; tail -n 1 /usr/bin/zgrep
            ls -d /usr/share/dict /usr/bin/zdiff /usr/bin/zcat 2>/dev/null || true)sh",
                               options);
        EXPECT_EQ(later.output, "note\nmine\nraw\nempty\nfile\nhard\nsoft\nnew\n7 8 4750 2\n"
                                "#!/bin/sh\n#!/bin/sh\n# more\n/usr/bin/zcat\n");
        EXPECT_THAT(later.errors, HasSubstr("carrying /data and the changes to / over"));
        EXPECT_THAT(old_files(), testing::IsEmpty());
    }
};

TEST_F(CarryOver, KeepsDataAndChangesAndUpdatesTheApps) {
    make_changes();
    make_disk_older();
    expect_changes("test -s /data/residents/game.lua; grep -q SPDX /data/residents/news.pl");
}

using LongCarryOver = CarryOver;

TEST_F(LongCarryOver, GoesToAnImageWithAPackageAndBack) {
    const Words ext4{"--set", "system.data_filesystem=ext4"};
    make_changes(ext4);
    expect_changes("hello >/dev/null", words("--package hello", ext4));
    expect_changes("test ! -e /usr/bin/hello", ext4);
    make_disk_older();
    expect_changes("test -s /data/residents/game.lua", ext4);
}

TEST_F(LongCarryOver, KeepsAChangeThatAPowerOffLeftInTheJournal) {
    run("chmod 700 /usr/bin/zgrep; sync /usr/bin/zgrep; echo o >/proc/sysrq-trigger; sleep 9", {},
        125);
    make_disk_older();
    EXPECT_EQ(run("stat -c %a /usr/bin/zgrep; head -n 1 /usr/bin/zgrep").output,
              "700\n#!/bin/sh\n");
}

TEST_F(LongCarryOver, OpensAndKeepsTheOldFileIfTheFilesCannotBeCopied) {
    run("echo note >/data/note; rm /data/apps/fit.py; mkdir -p /data/apps/fit.py/in-the-way");
    make_disk_older();
    const auto before = read_file(disk());
    const auto later = run("cat /data/note; ls /data/apps/fit.py");
    EXPECT_EQ(later.output, "note\nin-the-way\n");
    EXPECT_THAT(later.errors, HasSubstr("the old file is kept as"));
    EXPECT_TRUE(read_file(old_files().at(0)) == before);
}

} // namespace
} // namespace handset::test
