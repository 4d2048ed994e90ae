// SPDX-License-Identifier: GPL-2.0-or-later
#include <map>
#include <regex>

#include <gtest/gtest.h>

#include "devices/profiles/profile.hpp"
#include "harness/support/json.hpp"
#include "harness/tests/support/program.hpp"

namespace handset::test {
namespace {

TEST(LongAccuracy, FioInTheGuestMeetsOneFigureAndFailsAWrongOne) {
    const TemporaryDirectory folder;
    write_file(folder / "figures.toml", R"(source = "a test"
[[figure]]
name = "published"
streams = [{ pattern = "randread", block = "128 KiB", rate = "28.6 MB/s" }]
[[figure]]
name = "wrong"
streams = [{ pattern = "randread", block = "128 KiB", rate = "286 MB/s" }])");
    const auto run =
        run_handset({"accuracy", "rpi3", "--figures", folder / "figures.toml", "--json"});
    ASSERT_EQ(run.status, 1) << run.errors;
    const auto figures = parse_json(run.output, "accuracy")["figures"];
    EXPECT_NEAR(figures[0]["error"], 0, 0.05);
    EXPECT_NEAR(figures[1]["error"], -0.9, 0.01);
}

TEST(Accuracy, TheNexus4MeetsEveryFigureButThreeKnownMisses) {
    // Linux lets a reader and a writer take turns, which cannot give the published ratios.
    std::map<std::string, double> known_errors{{"sequential + sequential: read", 0.443},
                                               {"sequential + sequential: write", -0.566},
                                               {"scattered + sequential: write", 1.533}};
    const auto run = run_handset({"accuracy", "nexus4", "--json"});
    ASSERT_EQ(run.status, 1) << run.errors;
    const auto result = parse_json(run.output, "accuracy");
    int side_by_side = 0;
    for (const auto& figure : result["figures"]) {
        const std::string name = figure["name"];
        side_by_side += name.find(" + ") != std::string::npos;
        if (const auto known = known_errors.extract(name)) {
            EXPECT_NEAR((1 + double{figure["error"]}) / (1 + known.mapped()), 1, 0.02) << name;
        } else {
            EXPECT_NEAR(figure["error"], 0, figure["tolerance"]) << json_line(figure);
        }
    }
    EXPECT_TRUE(known_errors.empty());
    EXPECT_EQ(side_by_side, 8);
}

TEST(LongAccuracy, EveryOtherProfileMeetsAllItsFigures) {
    const auto run = run_handset({"accuracy", "--json"});
    ASSERT_LE(run.status, 1) << run.errors;
    const auto result = parse_json(run.output, "accuracy");
    for (const auto& figure : result["figures"]) {
        if (figure["profile"] != "nexus4") {
            EXPECT_NEAR(figure["error"], 0, figure["tolerance"]) << json_line(figure);
        }
    }
}

TEST(LongCalibration, TheShippedFioJobRecoversASlowerDevice) {
    const TemporaryDirectory folder;
    auto job = read_file(builtin_profile_folder() / "measure.fio");
    job = std::regex_replace(job, std::regex("filename=.*"), "filename=/dev/scratch");
    write_file(folder / "job", std::regex_replace(job, std::regex("runtime=.*"), "runtime=400ms"));
    const auto measured =
        run_handset({"exec", "--profile", "rpi3", "--set", "storage.firmware.read=1.5 ms", "--copy",
                     (folder / "job").string() + ":/tmp/job", "--", "fio", "--thread",
                     "--output-format=json", "/tmp/job"});
    ASSERT_EQ(measured.status, 0) << measured.errors;
    write_file(folder / "device.json", measured.output);

    const auto result = handset_json(
        {"calibrate", folder / "device.json", "--profile", "rpi3", "-o", folder / "fitted.toml"});
    EXPECT_NEAR(load_profile(folder / "fitted.toml").settings.number("storage.firmware.read"),
                1.5e6, 0.15e6);
    EXPECT_LT(result["held_out"]["mean_error"], 0.1) << json_document(result);
}

} // namespace
} // namespace handset::test
