// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/profiles/profile.hpp"

#include <fstream>
#include <sstream>

#include <gmock/gmock.h>

#include "base/toml_file.hpp"
#include "base/units.hpp"
#include "devices/tests/profiles/input_error.hpp"
#include "devices/tests/profiles/small_device.hpp"

namespace handset::test {
namespace {

using namespace std::chrono_literals;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

TEST(Units, ReadsEachKindIntoItsBaseUnit) {
    EXPECT_EQ(parse_quantity("3.5 ms", Quantity::duration), 3'500'000);
    EXPECT_EQ(parse_quantity("65\u00b5s", Quantity::duration), 65'000);
    EXPECT_EQ(parse_quantity("64\u00a0GB", Quantity::size), 64e9);
    EXPECT_EQ(parse_quantity("1.5 KiB", Quantity::size), 1536);
    EXPECT_EQ(parse_quantity("533 MB/s", Quantity::rate), 533e6);
    EXPECT_EQ(parse_quantity("50%", Quantity::share), 0.5);
    EXPECT_EQ(parse_quantity("0", Quantity::duration), 0);
}

TEST(Units, RefusesWhatIsAmbiguousOrOutOfRange) {
    for (const auto* text : {"16 KB", "16", "1,5 MB", "-1 MB", "nan MB", "1e30 B", "4 us", ""}) {
        EXPECT_THROW(parse_quantity(text, Quantity::size), InputError) << text;
    }
    EXPECT_THROW(parse_quantity("1.5", Quantity::count), InputError);
    EXPECT_THROW(parse_quantity("1.5", Quantity::share), InputError);
}

TEST(Units, WritesTheMostReadableUnit) {
    EXPECT_EQ(format_quantity(65'432.1, Quantity::duration), "65.43 us");
    EXPECT_EQ(format_quantity(0x1p21, Quantity::size), "2 MiB");
    EXPECT_EQ(format_quantity(5001, Quantity::size), "5001 B");
    EXPECT_EQ(format_quantity(1.2e9, Quantity::rate), "1.2 GB/s");
}

TEST(TomlFile, KeepsOrderPlacesAndComments) {
    const auto file = parse_toml("z = \"\u00e9#\" # why\n[[step]]\nwait = '2 s'\n", "f.toml");
    EXPECT_EQ(file.table().front().name, "z");
    EXPECT_EQ(file.at("z").comment, "why");
    const auto& wait = file.at("step").array().front().at("wait");
    EXPECT_EQ(wait.duration(), 2s);
    EXPECT_THAT(input_error_of([&] { return wait.bytes(); }), HasSubstr("f.toml:3: step[0].wait:"));
}

TEST(TomlFile, AnOverrideIsTomlOrElseText) {
    auto file = parse_toml("", "f.toml");
    file.assign("a.list = [1, 2]");
    file.assign("a.time=80 us");
    EXPECT_EQ(file.at("a").at("list").array().at(1).count(), 2U);
    EXPECT_EQ(file.at("a").at("time").duration(), 80us);
    EXPECT_THROW(file.assign("a.time.deeper=1"), InputError);
    EXPECT_THROW(file.assign("no equals sign"), InputError);
}

TEST(TomlFile, StatesItsLimits) {
    const auto error_for = [](const std::string& text) {
        return input_error_of([&] { parse_toml(text, "f.toml"); });
    };
    EXPECT_THAT(error_for(std::string(max_toml_bytes + 1, ' ')), HasSubstr("limit of 1 MiB"));
    EXPECT_THAT(error_for("a = " + std::string(40, '[') + std::string(40, ']')),
                HasSubstr("nested"));
    EXPECT_THAT(error_for("\nread = 65 us"), HasSubstr("f.toml:2: not valid TOML, in \"read"));
}

class Profiles : public testing::Test {
protected:
    void SetUp() override {
        std::string pattern = testing::TempDir() + "handset-profiles-XXXXXX";
        folder_ = mkdtemp(pattern.data());
        base_ = write("base.toml", two_dies);
    }
    void TearDown() override { std::filesystem::remove_all(folder_); }

    std::string write(const std::string& name, std::string_view text) {
        std::filesystem::create_directories((folder_ / name).parent_path());
        std::ofstream(folder_ / name) << text;
        return folder_ / name;
    }

    std::string error_for(const std::string& text) {
        const auto path = write("child.toml", "extends = './base.toml'\n" + text);
        return input_error_of([&] { load_profile(path); });
    }

    std::filesystem::path folder_;
    std::string base_;
};

TEST_F(Profiles, ExtendsIsRelativeToItsFileAndOverridesComeLast) {
    const auto path = write("sub/child.toml", "extends = '../base.toml'\n"
                                              "storage.nand = { read = '1 us', erase = '2 us' }");
    const auto settings = load_profile(path, {"storage.nand.read=80 us"}).settings;
    EXPECT_EQ(settings.duration("storage.nand.read"), 80us);
    EXPECT_EQ(settings.duration("storage.nand.erase"), 2us);
    EXPECT_EQ(settings.duration("storage.nand.program"), 600us);
}

TEST_F(Profiles, AnErrorNamesTheFileTheLineTheKeyAndTheFix) {
    EXPECT_THAT(
        error_for("[storage.nand]\nread = 65"),
        AllOf(HasSubstr("child.toml:3: storage.nand.read"), HasSubstr("unit"), HasSubstr("us")));
    EXPECT_THAT(error_for("storage.nand.progam = '1 us'"),
                AllOf(HasSubstr("progam"), HasSubstr("did you mean storage.nand.program?")));
    EXPECT_THAT(error_for("storage.page_size = '4 KiB'"), HasSubstr("storage.nand.page_size?"));
    EXPECT_THAT(error_for("storage.interface = 'nvme'"), HasSubstr("ufs, emmc, sd"));
    EXPECT_THAT(error_for("storage.capacity = '3 MiB'"),
                HasSubstr("child.toml:2: storage.capacity"));
    EXPECT_THAT(error_for("version = 2"), HasSubstr("newer"));
    EXPECT_THAT(input_error_of([] { load_profile("pixle4"); }), HasSubstr("did you mean pixel4?"));
    EXPECT_THAT(input_error_of([&] { load_profile(base_, {"storage.fill=2"}); }),
                HasSubstr("--set: storage.fill"));
    EXPECT_THAT(input_error_of([&] { load_profile(base_).require_bootable(); }), HasSubstr("core"));
}

TEST_F(Profiles, ExtendsRefusesCyclesAndGreatDepth) {
    write("b.toml", "extends = './a.toml'");
    const auto cyclic = write("a.toml", "extends = 'b.toml'");
    EXPECT_THAT(input_error_of([&] { load_profile(cyclic); }), HasSubstr("cycle"));

    auto path = base_;
    for (std::size_t depth = 0; depth < max_extends_depth; ++depth) {
        path = write(std::to_string(depth) + ".toml", "extends = " + toml_string(path));
    }
    EXPECT_NO_THROW(load_profile(path));
    path = write("deeper.toml", "extends = " + toml_string(path));
    EXPECT_THAT(input_error_of([&] { load_profile(path); }), HasSubstr("limit of 16"));
}

TEST_F(Profiles, Utf16WithWindowsLineEndsGivesTheSameSettings) {
    std::string saved = "\xff\xfe";
    for (const char letter : two_dies) {
        saved += letter == '\n' ? std::string{'\r', 0, '\n', 0} : std::string{letter, 0};
    }
    EXPECT_EQ(load_profile(write("saved.toml", saved)).settings, load_profile(base_).settings);
}

TEST_F(Profiles, AValueTakesItsOwnMarkOrElseItsTables) {
    const auto path = write("marked.toml", "extends = 'base.toml'\n"
                                           "[storage.nand] # published: a data sheet\n"
                                           "read = '1 us' # fitted\n"
                                           "erase = '1 ms' # published once, I think\n");
    const auto origins = load_profile(path).origins;
    EXPECT_EQ(origins.at("storage.nand.read").basis, Basis::fitted);
    EXPECT_EQ(origins.at("storage.nand.erase").source, "a data sheet");
    EXPECT_EQ(origins.at("storage.nand.program").basis, Basis::given);
}

TEST_F(Profiles, CoresAreNumberedFromTheSlowest) {
    const auto profile = load_profile(base_, {"cpu.little={cores=1, clock='3 GHz'}",
                                              "cpu.big={cores=2, clock='1 GHz'}",
                                              "cpu.big.instructions_per_cycle=1.5"});
    EXPECT_THAT(profile.core_mips(), ElementsAre(1500, 1500, 3000));
}

TEST_F(Profiles, EachBuiltInBootsHasEveryValueMarkedAndPrintsAsItself) {
    EXPECT_THAT(builtin_profile_names(),
                ElementsAre("nexus4", "nexus5", "pcm-phone", "pixel3a", "pixel4", "pixel6",
                            "qlc-laptop", "rpi3", "ufs4-phone"));
    for (const auto& name : builtin_profile_names()) {
        const auto profile = load_profile(name);
        EXPECT_NO_THROW(profile.require_bootable());
        for (const auto& [key, origin] : profile.origins) {
            EXPECT_NE(origin.basis, Basis::given) << name << ": " << key;
            EXPECT_TRUE(origin.basis == Basis::assumed || !origin.source.empty()) << key;
        }
        const auto printed = load_profile(write("printed.toml", to_toml(profile)));
        EXPECT_EQ(printed.settings, profile.settings) << name;
        EXPECT_EQ(to_toml(printed), to_toml(profile));
    }
}

TEST_F(Profiles, CoreSpeedsFollowThePublishedCoreMarkRatios) {
    const auto pixel4 = load_profile("pixel4").core_mips();
    const auto pixel3a = load_profile("pixel3a").core_mips();
    const double per_point = pixel4.front() / 6630.0;
    EXPECT_NEAR(pixel4.at(4), 18835 * per_point, 10);
    EXPECT_NEAR(pixel4.at(7), 22147 * per_point, 10);
    EXPECT_NEAR(pixel3a.at(0), 6344 * per_point, 10);
    EXPECT_NEAR(pixel3a.at(7), 12425 * per_point, 10);
}

TEST(ProfileKeys, TheManualExplainsEachOne) {
    std::ostringstream manual;
    manual << std::ifstream(builtin_profile_folder() / "../../docs/profiles.md").rdbuf();
    for (const auto& key : profile_keys()) {
        const auto fallback = default_in_words(key);
        const auto cell =
            std::string(key.meaning) + (fallback.empty() ? "" : " (" + fallback + ')');
        EXPECT_NE(manual.str().find(cell + " |"), std::string::npos) << key.name << ": " << cell;
    }
}

} // namespace
} // namespace handset::test
