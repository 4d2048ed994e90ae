// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/tests/commands/fixture.hpp"

namespace handset::test {
namespace {

using testing::HasSubstr;
using Question = InFolder;

TEST_F(Question, AWrittenFileKeepsItsValueThroughTheScenariosOwnSteps) {
    write("own.toml", R"(setup = [{do = "write", path = "/proc/sys/vm/swappiness", value = 1}]
                         measure = [{do = "launch", each = "{{apps}}", cold = false}])");
    const auto result =
        parse_json(expect_status(0, words("compare own.toml --profile pixel4 --json --vary "
                                          "/proc/sys/vm/swappiness=20,150 --metric s=(\\d+) --app",
                                          {"cat /proc/sys/vm/swappiness"}))
                       .output,
                   "compare");
    EXPECT_EQ(result.at("runs").at(0).at("metrics").at("s").at("mean"), 20);
    EXPECT_EQ(result.at("summary").at(1).at("metrics").at("s").at("mean"), 150);
    EXPECT_THAT(
        expect_status(2, words("exec --profile pixel4 --write /sys/nothing=1 -- true")).errors,
        HasSubstr("/sys/nothing"));
}

TEST_F(Question, LessReadAheadIsExplainedByMoreRequests) {
    const auto run = expect_status(0, words("compare --profile pixel4 --app sqlite --vary "
                                            "/sys/block/sda/queue/read_ahead_kb=128,8"));
    EXPECT_THAT(run.output,
                testing::AllOf(HasSubstr("read_ahead_kb=8"), HasSubstr("flash_service"),
                               HasSubstr("pgmajfault"), HasSubstr("storage.read.count")));
}

TEST_F(Question, ACommandsScoreHasAnIntervalAndAGate) {
    const std::string fio = " -- fio --name=r --filename=/dev/scratch --direct=1 --rw=randread "
                            "--io_size=256k --thread --output-format=json";
    const auto saved =
        expect_status(0, words("exec --profile pixel4 --repeat 2 --json" + fio)).output;
    EXPECT_GT(parse_json(saved, "exec")["summary"][0]["metrics"]["read_latency_us"]["ci95"], 0);
    write("base.json", saved);
    EXPECT_THAT(
        expect_status(
            1,
            words("exec --profile pixel4 --baseline base.json --set storage.nand.read=1ms" + fio))
            .errors,
        HasSubstr("regressed: iops"));
}

} // namespace
} // namespace handset::test
