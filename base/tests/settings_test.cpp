// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/settings.hpp"

#include <gtest/gtest.h>

namespace handset {
namespace {

TEST(Settings, SurviveTheirTextFormExactly) {
    Settings settings;
    settings.set("a.third", 1.0 / 3);
    settings.set("a.terabyte", 1'000'000'000'001.0);
    settings.set("a.text", "12 = \"twelve\"");
    settings.set("a.empty", "");
    EXPECT_EQ(Settings::parse(settings.serialize()), settings);
}

TEST(Settings, WhatIsLeftOutIsZeroOrTheFallback) {
    const Settings settings;
    EXPECT_EQ(settings.duration("storage.nand.read").count(), 0);
    EXPECT_EQ(settings.whole("storage.queue_depth", 32), 32U);
    EXPECT_THROW(settings.require("storage.capacity"), SettingError);
}

TEST(Settings, ATableIsNotAnyPrefix) {
    const auto settings = Settings::parse("memory.pcm.size=4096\n");
    EXPECT_TRUE(settings.has_table("memory.pcm"));
    EXPECT_FALSE(settings.has_table("memory.pc"));
    EXPECT_FALSE(settings.has_table("memory.pcm.size"));
}

TEST(Settings, AValueOfTheWrongKindNamesItsKey) {
    try {
        std::ignore = Settings::parse("storage.fill=\"half\n").number("storage.fill");
        FAIL();
    } catch (const SettingError& error) {
        EXPECT_EQ(error.key(), "storage.fill");
    }
}

TEST(Settings, AnInexactWholeNumberIsRefused) {
    EXPECT_THROW(std::ignore = Settings::parse("n=1e30\n").whole("n"), SettingError);
}

} // namespace
} // namespace handset
