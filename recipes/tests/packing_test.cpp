// SPDX-License-Identifier: GPL-2.0-or-later
#include <gmock/gmock.h>

#include <random>

#include "base/errors.hpp"
#include "harness/bundle/tar.hpp"
#include "harness/support/block_patch.hpp"
#include "harness/support/files.hpp"
#include "harness/tests/support/user_shell.hpp"

namespace handset::test {
namespace {

using Packing = UserShell;

TEST_F(Packing, ABlockPatchHoldsOnlyWhatDiffers) {
    std::string image(1'000'000, 'a');
    write_scratch_file(folder_ / "base", image);
    image[4095] = image[4096] = image[999'999] = '\0';
    write_scratch_file(folder_ / "image", image);
    write_block_patch(folder_ / "base", folder_ / "image", folder_ / "patch");
    EXPECT_EQ(file_size(folder_ / "patch"), 8 + 3 * (8 + 4096));
    resize_file(folder_ / "patch", 5000);
    EXPECT_THROW(apply_block_patch(folder_ / "base", folder_ / "patch", folder_ / "again"),
                 std::runtime_error);
}

TEST_F(Packing, ABlockPatchGivesBackAnImageThatGrewShrankOrWasZeroed) {
    std::mt19937 random(1);
    const auto random_image = [&random] {
        std::string image;
        for (auto runs = random() % 40; runs > 0; --runs) {
            image.append(random() % 30'000, static_cast<char>(random() % 3));
        }
        return image;
    };
    for (int round = 0; round < 50; ++round) {
        const auto base = round % 5 == 0 ? "" : folder_ / "base";
        const auto image = random_image();
        write_scratch_file(folder_ / "base", random_image());
        write_scratch_file(folder_ / "image", image);
        write_block_patch(base, folder_ / "image", folder_ / "patch");
        apply_block_patch(base, folder_ / "patch", folder_ / "again");
        ASSERT_TRUE(read_file(folder_ / "again") == image) << "round " << round;
    }
}

TEST_F(Packing, AnArchiveIsCompressedAsItsNameSays) {
    require_host_packages({"bzip2", "xz-utils", "zstd"});
    run("umask 077 && mkdir -p in/a && echo text >in/a/file && ln -s file in/a/link");
    for (const auto& [name, program] :
         std::map<std::string, std::string>{{"x.tar", "cat"},
                                            {"x.tgz", "gzip -d"},
                                            {"x.tar.bz2", "bzip2 -d"},
                                            {"x.tar.xz", "xz -d"},
                                            {"x.tar.zst", "zstd -d --format=zstd"}}) {
        std::string bytes;
        bundle::write_tar(folder_ / "in", bundle::compression_of(name), append_to(bytes));
        write_scratch_file(folder_ / "packed", bytes);
        EXPECT_EQ(run(program +
                      " <packed | tar -tv --numeric-owner | awk '{ print $1, $2, $3, $6 $7 $8 }'"),
                  "drwxr-xr-x 0/0 0 a/\n-rw-r--r-- 0/0 5 a/file\nlrwxr-xr-x 0/0 0 a/link->file\n");
    }
    EXPECT_THROW(bundle::compression_of("x.zip"), InputError);
    EXPECT_THROW(bundle::write_tar(folder_ / "in", bundle::Compression::gzip,
                                   [](std::string_view) { throw std::length_error("full"); }),
                 std::length_error);
}

} // namespace
} // namespace handset::test
