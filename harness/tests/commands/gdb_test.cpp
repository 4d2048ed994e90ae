// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/tests/commands/fixture.hpp"

namespace handset::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using Gdb = InFolder;

TEST_F(Gdb, BreakingAndSteppingInSwapInLeavesTheResultAlone) {
    write("swap.toml", R"(apps = ["echo"]
        app.echo = {command = "echo ok; while read -r _; do echo ok; done", resident = true}
        measure = [{do = "zram", size = "64 MiB"}, {do = "launch", app = "echo"},
                   {do = "page_out", app = "echo"}, {do = "switch", app = "echo"}])");
    write("script", "break swap_read_folio\ncontinue\nbacktrace\nlist\nlx-ps\n"
                    "stepi\nstepi\nnext\ndelete\ncontinue\n");
    const auto debugged =
        expect_status(0, words("gdb swap.toml --profile pixel4 --json -- -batch -x script"));
    EXPECT_THAT(debugged.errors, AllOf(HasSubstr("do_swap_page"), HasSubstr("mm/page_io.c"),
                                       HasSubstr("struct folio *folio"), HasSubstr("kswapd0")));
    const auto undisturbed = expect_status(0, words("run swap.toml --profile pixel4 --json"));
    EXPECT_EQ(repeatable_part(debugged.output), repeatable_part(undisturbed.output));
}

TEST_F(Gdb, BreaksAtASamplesMomentAndRunsOnWhenGdbLeaves) {
    write("nap.toml", "apps = ['nap']\napp.nap.command = 'sleep 1'\n"
                      "measure = [{do = 'launch', app = 'nap'}]");
    const auto undisturbed = expect_status(0, words("run nap.toml --profile pixel4 --json"));
    const auto moment =
        parse_json(undisturbed.output, "run").at("samples").at(0).at("at_ns").get<std::int64_t>();
    const auto debugged =
        expect_status(0, words("gdb nap.toml --profile pixel4 --json --break-at " +
                               std::to_string(moment + 500'000'000) + "ns -- -batch -ex lx-ps"));
    EXPECT_THAT(debugged.errors, testing::ContainsRegex(" sleep *\n"));
    EXPECT_EQ(repeatable_part(debugged.output), repeatable_part(undisturbed.output));
}

TEST_F(Gdb, ListensForAnEditorBeforeTheKernelStarts) {
    std::string said;
    Process handset(process(words("gdb --profile pixel4 --listen --exec true")),
                    {{2, append_to(said)}});
    ASSERT_TRUE(pump_until(handset, said, "/gdb'\n")) << said;
    const auto editor =
        capture({{"sh", "-c", std::string(last_lines(said, 1)) + " -batch -ex 'p $pc' -ex kill"}});
    EXPECT_THAT(editor.output, HasSubstr("0x40000000")) << editor.errors;
    EXPECT_EQ(handset.wait().status, 0) << said;
}

} // namespace
} // namespace handset::test
