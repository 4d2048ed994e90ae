// SPDX-License-Identifier: GPL-2.0-or-later
#include <gmock/gmock.h>

#include <random>

#include "base/errors.hpp"
#include "harness/machine/kept/disk_file.hpp"
#include "harness/machine/kept/system_image.hpp"
#include "harness/tests/support/program.hpp"

namespace handset::test {
namespace {

using testing::HasSubstr;

/// A letter is a block full of it, '0' a block of zeros, and '.' a block that is absent.
std::string picture_of(const BlockSet& set) {
    std::string picture;
    for (std::uint64_t block = 0; block < set.size(); ++block) {
        const auto bytes = set.read(block);
        picture += bytes ? std::max(bytes->back(), '0') : '.';
    }
    return picture;
}

class Blocks : public testing::Test {
protected:
    FilePart file_of(const std::string& bytes) {
        const auto path = folder / std::to_string(++files_);
        write_scratch_file(path, bytes);
        return FilePart(path);
    }

    BlockSet image_of(const std::string& picture) {
        std::string bytes;
        for (const char letter : picture) {
            bytes.append(disk_block_bytes, letter == '0' ? '\0' : letter);
        }
        return BlockSet::of_image(file_of(bytes));
    }

    static std::string saved(const BlockSet& set) {
        std::string bytes;
        set.save([&bytes](std::string_view piece) { bytes += piece; });
        return bytes;
    }

    TemporaryDirectory folder;

private:
    int files_ = 0;
};

TEST_F(Blocks, WhatIsAbsentShowsWhatLiesUnderAndZerosDoNot) {
    auto lower = image_of("abcdefgh");
    auto upper = image_of("x0y0z").without_zeros();
    EXPECT_EQ(picture_of(upper), "x.y.z");
    upper.put(3, BlockSet::zeros(1));
    lower.put(2, upper);
    EXPECT_EQ(picture_of(lower), "abxdy0zh");
    lower.erase({1, 2});
    EXPECT_EQ(picture_of(lower.slice({2, 5})), ".dy0z");
}

TEST_F(Blocks, BehaveAsAStringDoesAndComeBackAsSaved) {
    const std::string letters = "ab0cd00efghij0kl";
    const auto source = image_of(letters);
    std::string expected(letters.size(), '.');
    BlockSet set(letters.size());
    std::mt19937 random(1); // NOLINT(cert-*): the test must repeat
    for (int edit = 0; edit < 300; ++edit) {
        const auto count = random() % letters.size();
        const auto from = random() % (letters.size() - count + 1);
        const auto to = random() % (letters.size() - count + 1);
        if (random() % 3 != 0) {
            set.put(to, source.slice({from, count}));
            expected.replace(to, count, letters, from, count);
        } else {
            set.erase({to, count});
            expected.replace(to, count, count, '.');
        }
        ASSERT_EQ(saved(set).size(), set.saved_bytes());
        ASSERT_EQ(picture_of(BlockSet::load(file_of(saved(set)))), expected);
        auto not_zero = expected;
        std::ranges::replace(not_zero, '0', '.');
        ASSERT_EQ(picture_of(set.without_zeros()), not_zero);
    }
}

TEST_F(Blocks, ADiskComesBackWholeAndAnyDamageIsRefused) {
    const DiskContents disk{.image = {"an image", "system", "apps", {{1, 2}, {4, 1}}},
                            .storage = "ext4 over sd",
                            .model = "model\n",
                            .blocks = image_of("a0bc0").without_zeros(),
                            .system_changed = true,
                            .system_names = std::string("etc\0etc/a b\0", 12)};
    const auto path = folder / "disk";
    DiskFile(path).write(disk);
    const auto read = DiskFile(path).read().value();
    EXPECT_EQ(read.image, disk.image);
    EXPECT_EQ(std::tie(read.storage, read.model, read.system_changed, read.system_names),
              std::tie(disk.storage, disk.model, disk.system_changed, disk.system_names));
    EXPECT_EQ(picture_of(read.blocks), "a.bc.");

    const DiskFile file(path);
    const auto good = read_file(path);
    EXPECT_EQ(read_file(file.copy_aside()), good);
    for (std::size_t place = 1; place < good.size(); place += 1 + place / 8) {
        auto flipped = good;
        flipped[place] ^= 1;
        for (const auto& bad : {flipped, good.substr(0, place)}) {
            write_scratch_file(path, bad);
            EXPECT_THROW(static_cast<void>(file.read()), InputError) << place;
        }
    }
}

/// debugfs plays the guest.
class Footing : public Blocks {
protected:
    void SetUp() override {
        shell(R"(mkdir -p tree/etc tree/usr
            for name in etc/edited etc/deleted usr/untouched; do
                yes $name | head -c 8192 >tree/$name
            done
            mke2fs -q -t ext4 -b 4096 -I 256 -O metadata_csum,^64bit -d tree base.img 16M
            cp base.img guest.img)");
    }

    std::string shell(const std::string& script) {
        const auto run =
            capture({{"sh", "-ec", "PATH=$PATH:/usr/sbin\n" + script}, {}, folder.path()});
        EXPECT_EQ(run.status, 0) << run.errors;
        return run.output;
    }

    BlockSet written() {
        const auto before = BlockSet::of_image(FilePart(folder / "base.img"));
        auto after = BlockSet::of_image(FilePart(folder / "guest.img"));
        for (std::uint64_t block = 0; block < after.size(); ++block) {
            if (before.read(block) == after.read(block)) {
                after.erase({block, 1});
            }
        }
        return after;
    }

    std::optional<SystemFooting> footing() { return footing_of(written(), folder / "base.img"); }
};

TEST_F(Footing, IsNotNeededIfNoFileChanged) {
    shell("debugfs -w -R 'set_super_value mnt_count 1' guest.img");
    EXPECT_TRUE(written().holds_data());
    EXPECT_FALSE(footing());
    EXPECT_EQ(digest_of_inodes(folder / "base.img"), digest_of_inodes(folder / "guest.img"));
}

TEST_F(Footing, HasTheChangedFilesAndNamesButNoOtherData) {
    shell(R"(debugfs -w -R 'set_inode_field etc/edited uid 7' guest.img
             debugfs -w -R 'rm etc/deleted' guest.img
             debugfs -w -R 'set_inode_field etc ctime 20200101' guest.img)");
    const auto found = footing().value();
    EXPECT_THAT(saved(found.blocks), HasSubstr("etc/edited\netc/edited\n"));
    EXPECT_THAT(saved(found.blocks), testing::Not(HasSubstr("usr/untouched\n")));
    EXPECT_THAT(found.names, HasSubstr(std::string("etc/deleted\0", 12)));
    EXPECT_THAT(found.names, testing::Not(HasSubstr("usr")));
    EXPECT_NE(digest_of_inodes(folder / "base.img"), digest_of_inodes(folder / "guest.img"));
}

TEST_F(Footing, SeesAChangeThatIsInTheJournalAlone) {
    shell(R"(cp base.img later.img
        debugfs -w -R 'set_inode_field etc/edited uid 7' later.img
        home=$(debugfs -R 'imap etc/edited' base.img | sed -n 's/.*at block \([0-9]*\),.*/\1/p')
        dd if=later.img of=inodes bs=4k skip=$home count=1
        printf 'journal_open -c -v 3\njournal_write -b %s inodes\njournal_close\n' $home |
            debugfs -w -f - guest.img)");
    const auto blocks = saved(footing().value().blocks);
    EXPECT_THAT(blocks, HasSubstr("etc/edited\netc/edited\n"));
    EXPECT_THAT(blocks, testing::Not(HasSubstr("etc/deleted\n")));
}

} // namespace
} // namespace handset::test
