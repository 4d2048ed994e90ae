// SPDX-License-Identifier: GPL-2.0-or-later
// Runs accesses.S, whose every access is known, under each plugin.
#include <gmock/gmock.h>

#include "harness/support/json.hpp"
#include "harness/tests/support/program.hpp"

namespace handset::test {
namespace {

using namespace std::chrono_literals;

std::filesystem::path built_file(const std::string& target) {
    return library_folder({target}) / target;
}

Captured run_bare(const std::filesystem::path& qemu, const std::string& plugin,
                  const std::string& arguments) {
    return capture(
        {.arguments = {qemu / "qemu-system-aarch64", "-M", "virt,gic-version=3", "-cpu",
                       "cortex-a76", "-m", "128M", "-nodefaults", "-display", "none", "-icount",
                       "shift=0,sleep=off", "-kernel",
                       built_file("qemu-plugins/tests/accesses.elf"), "-plugin",
                       built_file("qemu-plugins/lib" + plugin + ".so").string() + arguments},
         .timeout = 60s});
}

Json bare_output(const std::filesystem::path& qemu, const std::string& plugin,
                 const std::string& arguments) {
    const TemporaryDirectory folder;
    const auto run = run_bare(qemu, plugin, arguments + ",out=" + (folder / "out").string());
    EXPECT_EQ(run.status, 0) << run.errors;
    return parse_json(read_file(folder / "out"), plugin);
}

/// With no cache, every access reaches memory.
Json bare_counters(const std::filesystem::path& qemu, const std::string& arguments = {}) {
    const TemporaryDirectory folder;
    write_file(folder / "settings",
               "memory.dram.size=67108864\nmemory.pcm.size=67108864\nmemory.pcm.read=100\n");
    return bare_output(qemu, "memory-latency",
                       ",settings=" + (folder / "settings").string() + arguments);
}

Json frame_ranges(std::initializer_list<std::array<int, 2>> ranges) {
    return Json(std::vector(ranges));
}

TEST(BarePlugins, PageTouchSeesExactlyTheWindow) {
    const auto touched = bare_output(recipe_artefact("qemu"), "page-touch", "");
    EXPECT_EQ(touched["user_read"], frame_ranges({{0x41001, 2}, {0x44000, 1}}));
    EXPECT_EQ(touched["user_write"], frame_ranges({{0x44003, 1}, {0x44005, 1}}));
    EXPECT_EQ(touched["kernel_read"], Json::array());
}

TEST(BarePlugins, MemoryLatencyCountsFetchesAndData) {
    const auto counters = bare_counters(recipe_artefact("qemu"));
    EXPECT_GT(counters["dram"]["reads"], 4);
    EXPECT_EQ(counters["pcm"]["reads"], 1);
    EXPECT_EQ(counters["pcm"]["read_stall_ps"], 100'000);
    EXPECT_EQ(counters["pcm"]["writes"], 3);
    EXPECT_EQ(counters["pcm_pages_written"], 3);
}

TEST(BarePlugins, PortablePathSeesTheSameData) {
    const auto counters = bare_counters(recipe_artefact("qemu"), ",portable=on");
    EXPECT_EQ(counters["dram"]["reads"], 4);
    EXPECT_EQ(counters["pcm"]["writes"], 3);
}

TEST(BarePlugins, BadArgumentsAreRefusedByName) {
    const auto qemu = recipe_artefact("qemu");
    const auto unknown = run_bare(qemu, "page-touch", ",colour=red");
    EXPECT_NE(unknown.status, 0);
    EXPECT_THAT(unknown.errors, testing::HasSubstr("colour"));
    EXPECT_THAT(run_bare(qemu, "memory-latency", "").errors, testing::HasSubstr("settings"));
}

TEST(LongUnpatchedQemu, BothPluginsCountAndNeitherStalls) {
    const auto qemu = recipe_artefact("qemu", {"--stock"});
    const auto counters = bare_counters(qemu);
    EXPECT_EQ(counters["dram"]["reads"], 4);
    EXPECT_EQ(counters["pcm"]["reads"], 1);
    EXPECT_EQ(counters["pcm"]["read_stall_ps"], 0);
    EXPECT_EQ(bare_output(qemu, "page-touch", "")["user_read"],
              frame_ranges({{0x41001, 2}, {0x44000, 1}}));
}

} // namespace
} // namespace handset::test
