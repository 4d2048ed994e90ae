// SPDX-License-Identifier: GPL-2.0-or-later
#include <gmock/gmock.h>

#include "devices/tests/profiles/input_error.hpp"
#include "harness/input/csv_reader.hpp"
#include "harness/input/numbers.hpp"
#include "harness/tests/traces/packers.hpp"

namespace handset::test {
namespace {

using namespace std::chrono_literals;
using input::parse_time;
using testing::ElementsAre;
using testing::HasSubstr;

std::vector<std::string> lines_of(const std::string& bytes) {
    input::LineReader reader("f", bytes);
    std::vector<std::string> lines;
    while (const auto line = reader.next()) {
        lines.emplace_back(*line);
    }
    return lines;
}

std::string utf16(std::string_view text, bool big_endian) {
    std::string bytes;
    for (const char letter : text) {
        bytes += big_endian ? std::string{0, letter} : std::string{letter, 0};
    }
    return bytes;
}

/// Lines of five bytes, so that the end of a read falls at each place in one.
std::string many_windows_lines() {
    std::string text;
    for (int line = 0; line < 70'000; ++line) {
        text += std::to_string(100 + line % 900) + "\r\n";
    }
    return text;
}

TEST(LineReader, EveryEncodingAndLineEndGivesTheSameLines) {
    const std::string text = "a\n\nb c";
    for (const auto& saved : {text, "\xef\xbb\xbf" + text + '\n', std::string("a\r\n\r\nb c\r\n"),
                              std::string("a\r\rb c"), "\xff\xfe" + utf16(text, false),
                              "\xfe\xff" + utf16(text, true), utf16(text, false)}) {
        EXPECT_THAT(lines_of(saved), ElementsAre("a", "", "b c"));
    }
    EXPECT_THAT(lines_of(""), ElementsAre());
}

TEST(LineReader, DecompressesAndRefusesAFileThatIsCutShort) {
    const auto text = many_windows_lines();
    const auto lines = lines_of(text);
    ASSERT_EQ(lines.size(), 70'000U);
    for (const auto* filter : {"gzip", "xz", "zstd", "bzip2"}) {
        const auto bytes = compressed("\xff\xfe" + utf16(text, false), filter);
        EXPECT_TRUE(lines_of(bytes) == lines) << filter;
        EXPECT_THROW(lines_of(bytes.substr(0, bytes.size() / 2)), InputError) << filter;
    }
}

TEST(LineReader, ReadsJoinedGzipFilesAndVerifiesTheirChecksums) {
    auto bytes = compressed("a\n", "gzip");
    EXPECT_THAT(lines_of(bytes + compressed("b\n", "gzip")), ElementsAre("a", "b"));
    constexpr std::size_t checksum_from_end = 8;
    bytes.at(bytes.size() - checksum_from_end) ^= 1;
    EXPECT_THAT(input_error_of([&] { lines_of(bytes); }), HasSubstr("damaged"));
}

TEST(LineReader, ADamagedSecondStreamIsNotTheEnd) {
    for (const auto* filter : {"gzip", "xz", "zstd", "bzip2"}) {
        const auto first = compressed("a\n", filter);
        auto both = first + compressed("b\n", filter);
        EXPECT_THAT(lines_of(both), ElementsAre("a", "b")) << filter;
        both.at(first.size() + 1) ^= 1;
        EXPECT_THAT(input_error_of([&] { lines_of(both); }), HasSubstr("damaged")) << filter;
    }
}

TEST(LineReader, ReadsTheOneFileOfAnArchive) {
    const auto inner = compressed("a\n", "gzip");
    EXPECT_THAT(lines_of(archived({{"set/README", "x"}, {"set/a.gz", inner}}, "ustar", "gzip")),
                ElementsAre("a"));
    EXPECT_THAT(input_error_of([] {
                    lines_of(archived({{"a", "1\n"}, {"b", "2\n"}}, "zip"));
                }),
                HasSubstr("several files, such as \"a\" and \"b\""));
}

TEST(LineReader, RefusesAnOverlongLineAndBinaryData) {
    EXPECT_EQ(lines_of(std::string(input::max_line_bytes, 'x')).size(), 1U);
    EXPECT_THAT(input_error_of([] { lines_of("a\n" + std::string(1'000'000, 'x')); }),
                HasSubstr("f: line 2: the line is longer than the limit of 64 KiB"));
    EXPECT_THAT(input_error_of([] { lines_of(std::string("abc\ndef\0", 8)); }),
                HasSubstr("line 2: this is binary"));
}

TEST(Numbers, TimesAreExactToTheNanosecond) {
    EXPECT_EQ(parse_time("1398406382.756832267", 1s), 1398406382756832267ns);
    EXPECT_EQ(parse_time("0,000125", 1s), 125us);
    EXPECT_EQ(parse_time("1.25E-04", 1s), 125us);
    EXPECT_EQ(parse_time("48970.765331999995", 1s), 48970765332us);
    EXPECT_EQ(parse_time("-.5", 1ms), -500us);
    for (const auto* text : {"", ".", "1.2.3", "1,000.5", "nan", "1e", "9e9", "0x10", "1 s"}) {
        EXPECT_EQ(parse_time(text, 1s), std::nullopt) << text;
    }
}

std::string pages_of(const std::string& bytes) {
    input::LineReader lines("f", bytes);
    input::CsvReader csv(lines, {{{"page"}}, {{"op"}}});
    std::string rows;
    while (csv.next()) {
        rows += std::to_string(csv.whole(0));
        rows += "rw"[csv.choice(1, {"R", "W"})];
    }
    return rows;
}

TEST(CsvReader, ReadsWhatSpreadsheetsSave) {
    for (const auto* saved : {"page,op\n1,R\n2,W\n", "OP;Page\nr;1\n;\nw;2,0\n",
                              "My trace\n\n\"page\",\"op\"\n\"1\",\"R\"\n\n 2 , W,,\n",
                              "note\tpage\top\n\"a\t\"\"b\"\"\nc\"\t1\tR\n\t2\tW",
                              "page,op\n1,R\npage,op\n# joined here\n2,W\n"}) {
        EXPECT_EQ(pages_of(saved), "1r2w") << saved;
    }
}

TEST(CsvReader, NamesTheLineOfEachFault) {
    for (const auto& [saved, message] : std::vector<std::pair<std::string, std::string>>{
             {"\n \n", "f: the file is empty"},
             {"title\npage,kind\n", "line 2: the header lacks the column op"},
             {"page,op,Page\n", "line 1: the header has the column page twice"},
             {"page,op\n1\n", "line 2: op is missing"},
             {"page,op\n1,000,R\n", "line 2: the row has 3 cells"},
             {"page;op\n1.000;R\n", "line 2: page is \"1.000\""},
             {"page,op\n-1,R\n", "line 2: page is \"-1\""},
             {"page,op\n\"1,R\n2,W\n", "line 2: a quote is never closed"}}) {
        EXPECT_THAT(input_error_of([text = saved] { pages_of(text); }), HasSubstr(message));
    }
}

} // namespace
} // namespace handset::test
