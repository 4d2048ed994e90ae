// SPDX-License-Identifier: GPL-2.0-or-later
// Profiles that the models take, but on which no guest can boot.
#include "harness/machine/artefacts.hpp"
#include "harness/tests/commands/fixture.hpp"

namespace handset::test {
namespace {

using testing::HasSubstr;

class Limits : public InFolder {
protected:
    static Words nproc_on(const std::string& options) {
        return words("exec --profile pixel4 " + options + " -- nproc");
    }
};

TEST_F(Limits, AreRefusedByKeyBeforeQemuStarts) {
    const auto expect_refusal = [this](const std::string& options, const char* message) {
        EXPECT_THAT(expect_status(2, nproc_on(options)).errors, HasSubstr(message));
    };
    expect_refusal("--set cpu.little.cores=13", "cpu.little.cores: makes 17 cores");
    expect_refusal("--set memory.dram.size=16MiB", "memory.dram.size: a guest with these cores");
    expect_refusal("--set storage.interface=emmc --set storage.capacity=2TiB "
                   "--set storage.nand.blocks_per_plane=50000",
                   "storage.capacity: must be under 2 TiB");

    auto image = read_file(ArtefactBuilder().build({load_profile("pixel4")}).kernel);
    image.at(16 + 3) = 4; // Its size in memory is now over 64 MiB.
    write("Image", image);
    expect_refusal("--set memory.dram.size=64MiB --kernel Image", "memory.dram.size: this kernel");
}

TEST_F(Limits, TheMostCoresBootInTheLeastRam) {
    const auto* options = "--timeout 300 --set cpu.little.cores=12 --set memory.dram.size=34MiB";
    EXPECT_EQ(expect_status(0, nproc_on(options)).output, "16\n");
}

} // namespace
} // namespace handset::test
