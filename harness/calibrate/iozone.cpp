// SPDX-License-Identifier: GPL-2.0-or-later
// IOzone prints its settings, and then a table in which a test that did not run is left blank:
//                                                         random    random
//         kB  reclen    write  rewrite    read    reread    read     write ...
//     102400       4     2738     2762                     10197      2776
// With -t it prints "Children see throughput for 4 random readers = 54211.45 kB/sec" instead.
#include "harness/calibrate/iozone.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include <fmt/core.h>

#include "base/spelling.hpp"
#include "harness/input/numbers.hpp"
#include "harness/traces/format.hpp"

namespace handset::calibrate {
namespace {

constexpr std::size_t most_figures = 1000;
constexpr std::size_t size_columns = 2;
constexpr std::string_view throughput_mark = "Children see throughput for";

struct IozoneTest {
    std::size_t column;
    std::string_view pattern, workers;
};

constexpr auto iozone_tests = std::to_array<IozoneTest>({{2, "write", "initial writers"},
                                                         {4, "read", "readers"},
                                                         {6, "randread", "random readers"},
                                                         {7, "randwrite", "random writers"}});

struct Word {
    std::string_view text;
    std::size_t end;
};

std::vector<Word> words_of(std::string_view line) {
    std::vector<Word> words;
    auto rest = line;
    for (auto word = traces::take_word(rest); !word.empty(); word = traces::take_word(rest)) {
        words.push_back({word, line.size() - rest.size()});
    }
    return words;
}

bool is_table_header(const std::vector<Word>& words) {
    return words.size() > size_columns && equal_ignoring_case(words[0].text, "kB") &&
           words[1].text == "reclen";
}

bool holds(std::string_view line, std::string_view text) {
    return line.find(text) != std::string_view::npos;
}

/// What IOzone says of a run before its results.
struct IozoneRun {
    enum class Unit { kibibytes_a_second, requests_a_second, microseconds };

    Unit unit = Unit::kibibytes_a_second;
    bool has_command = false, direct = false, synchronous = false;
    std::string_view unmodelled;
    /// The columns that the options -i fill.
    std::set<std::size_t> columns;
    double record_kib = 4, file_kib = 0;

    void read(std::string_view line, const std::vector<Word>& words) {
        const auto size = [&] { return input::parse_decimal(words[words.size() - 2].text); };
        if (holds(line, "Command line used:")) {
            read_command(words);
        } else if (holds(line, "Record Size") && !holds(line, "imum")) {
            record_kib = size().value_or(record_kib);
        } else if (holds(line, "File size set to")) {
            file_kib = size().value_or(0);
        } else if (holds(line, "operations per second")) {
            unit = Unit::requests_a_second;
        } else if (holds(line, "microseconds per operation")) {
            unit = Unit::microseconds;
        } else if (holds(line, "Using mmap files")) {
            unmodelled = "-B measures the page cache";
        } else if (holds(line, "Async I/O")) {
            unmodelled = "the depth that -H and -k reach is not known";
        } else if (holds(line, "measurements are invalid")) {
            unmodelled = "IOzone says that its figures are invalid";
        }
        direct |= holds(line, "O_DIRECT feature enabled");
        synchronous |= holds(line, "SYNC Mode") || holds(line, "O_DSYNC");
    }

    void read_command(const std::vector<Word>& words) {
        constexpr std::array<std::size_t, 9> first_column_of_test{2, 4, 6, 8, 9, 10, 11, 13, 15};
        has_command = true;
        for (std::size_t index = 0; index < words.size(); ++index) {
            const auto word = words[index].text;
            direct |= word.starts_with('-') && !word.starts_with("-+") && holds(word, "I");
            const auto value = word == "-i" && index + 1 < words.size() ? words[index + 1].text
                               : word.starts_with("-i")                 ? word.substr(2)
                                                                        : "";
            if (const auto test = input::parse_whole(value);
                test && *test < first_column_of_test.size() - 1) {
                for (auto column = first_column_of_test.at(*test);
                     column < first_column_of_test.at(*test + 1); ++column) {
                    columns.insert(column);
                }
            }
        }
    }

    [[nodiscard]] double bytes_per_second(double figure, double block_bytes) const {
        if (unit == Unit::kibibytes_a_second) {
            return figure * 1024;
        }
        return block_bytes * (unit == Unit::requests_a_second ? figure : 1e6 / figure);
    }
};

class IozoneReader {
public:
    IozoneReader(input::LineReader& lines, const Warn& warn) : lines_(lines), warn_(warn) {}

    std::vector<Benchmark> read() {
        while (const auto line = lines_.next()) {
            read_line(*line, words_of(*line));
        }
        if (streams_.empty()) {
            throw InputError(lines_.name() + ": IOzone's output has no results");
        }
        std::vector<Benchmark> benchmarks;
        for (const auto& [key, stream] : streams_) {
            const auto jobs = stream.jobs > 1 ? fmt::format(", {} jobs", stream.jobs) : "";
            benchmarks.push_back(
                {fmt::format("{} {} KiB{}", stream.pattern(), stream.block_bytes / 1024, jobs),
                 "IOzone",
                 {stream}});
        }
        for (const auto& doubt : doubts_) {
            warn_(fmt::format("warning: {}: {}", lines_.name(), doubt));
        }
        return benchmarks;
    }

private:
    void read_line(std::string_view line, const std::vector<Word>& words) {
        const auto is_figure = [](const Word& word) {
            return input::parse_whole(word.text).has_value();
        };
        if (holds(line, "Iozone: Performance Test")) {
            run_ = {};
            column_ends_.clear();
        } else if (is_table_header(words)) {
            column_ends_.clear();
            std::ranges::transform(words, std::back_inserter(column_ends_), &Word::end);
        } else if (holds(line, throughput_mark)) {
            read_throughput(line.substr(line.find(throughput_mark) + throughput_mark.size()));
        } else if (!column_ends_.empty() && words.size() > size_columns &&
                   std::ranges::all_of(words, is_figure)) {
            read_row(words);
        } else if (!words.empty()) {
            run_.read(line, words);
        }
    }

    /// Figures end within a few places of their columns' names, unless a page has squeezed the
    /// spaces.
    [[nodiscard]] std::vector<std::size_t> columns_by_place(const std::vector<Word>& row) const {
        constexpr std::ptrdiff_t slack = 3;
        const auto signed_end = [](std::size_t end) { return static_cast<std::ptrdiff_t>(end); };
        auto shift = signed_end(row[1].end) - signed_end(column_ends_[1]);
        std::vector<std::size_t> columns;
        for (const auto& word : row) {
            const auto distance = [&](std::size_t end) {
                return std::abs(signed_end(word.end) - signed_end(end) - shift);
            };
            const auto nearest = std::ranges::min_element(column_ends_, {}, distance);
            const auto column = static_cast<std::size_t>(nearest - column_ends_.begin());
            if (distance(*nearest) > slack || (!columns.empty() && column <= columns.back())) {
                return {};
            }
            columns.push_back(column);
        }
        const bool squeezed =
            column_ends_[2] - column_ends_[1] <= std::string_view(" write").size();
        return squeezed ? std::vector<std::size_t>{} : columns;
    }

    [[nodiscard]] std::vector<std::size_t> columns_of(const std::vector<Word>& row) const {
        std::vector<std::size_t> columns{0, 1};
        if (row.size() == run_.columns.size() + size_columns) {
            columns.insert(columns.end(), run_.columns.begin(), run_.columns.end());
        } else if (row.size() >= column_ends_.size()) {
            while (columns.size() < row.size()) {
                columns.push_back(columns.size());
            }
        } else if ((columns = columns_by_place(row)).empty()) {
            lines_.fail("some tests are left out, and the figures do not stand under their "
                        "names; give IOzone's output as it was printed");
        }
        return columns;
    }

    void read_row(const std::vector<Word>& row) {
        const auto number = [&](std::size_t index) {
            return input::parse_decimal(row[index].text).value_or(0);
        };
        const auto columns = columns_of(row);
        for (const auto& test : iozone_tests) {
            const auto found = std::ranges::find(columns, test.column);
            if (found != columns.end()) {
                add(test, 1, number(0), number(1),
                    number(static_cast<std::size_t>(found - columns.begin())));
            }
        }
    }

    void read_throughput(std::string_view text) {
        const auto jobs = input::parse_whole(traces::take_word(text));
        const auto equals = std::min(text.find('='), text.size());
        const auto* test =
            std::ranges::find(iozone_tests, trim(text.substr(0, equals)), &IozoneTest::workers);
        if (test == iozone_tests.end()) {
            return;
        }
        text.remove_prefix(std::min(equals + 1, text.size()));
        const auto figure = input::parse_decimal(traces::take_word(text));
        if (!jobs || !figure || *jobs > UINT16_MAX) {
            lines_.fail("expected a count of children, and a throughput");
        }
        add(*test, static_cast<unsigned>(*jobs), run_.file_kib * static_cast<double>(*jobs),
            run_.record_kib, *figure);
    }

    void add(const IozoneTest& test, unsigned jobs, double file_kib, double record_kib,
             double figure) {
        // In automatic mode a size of record that was passed over has zeros.
        if (figure == 0) {
            return;
        }
        check_run();
        const auto bytes = [](double kib) {
            return static_cast<std::uint64_t>(std::clamp(kib, 0.0, 1e12)) * 1024;
        };
        Stream stream{.block_bytes = bytes(record_kib), .jobs = jobs};
        stream.set_pattern(test.pattern);
        stream.span_bytes = file_kib > 0 ? bytes(file_kib) : stream.span_bytes;
        stream.flush_every = run_.synchronous && stream.read_share == 0 ? 1 : 0;
        stream.bytes_per_second =
            run_.bytes_per_second(figure, static_cast<double>(stream.block_bytes));
        try {
            stream.check();
        } catch (const InputError& error) {
            lines_.fail(error.what());
        }
        const auto [kept, is_new] =
            streams_.insert({{stream.block_bytes, jobs, stream.flush_every, test.column}, stream});
        if (!is_new && stream.span_bytes >= kept->second.span_bytes) {
            if (stream.span_bytes == kept->second.span_bytes) {
                doubts_.insert("it has the same test more than once; the last is used");
            }
            kept->second = stream;
        }
        if (streams_.size() > most_figures) {
            lines_.fail(fmt::format("more than the limit of {} different tests", most_figures));
        }
    }

    void check_run() {
        if (!run_.unmodelled.empty()) {
            lines_.fail(fmt::format("{}; run IOzone with -I alone", run_.unmodelled));
        }
        if (!run_.direct && run_.has_command) {
            lines_.fail("it measured the page cache; run IOzone with -I");
        }
        if (!run_.direct) {
            doubts_.insert("it does not show IOzone's options; without -I it measures the page "
                           "cache. The figures are taken as KiB a second");
        }
    }

    input::LineReader& lines_;
    const Warn& warn_;
    IozoneRun run_;
    std::vector<std::size_t> column_ends_;
    std::map<std::tuple<std::uint64_t, unsigned, unsigned, std::size_t>, Stream> streams_;
    std::set<std::string_view> doubts_;
};

} // namespace

bool is_iozone_line(std::string_view line) {
    return holds(line, "Iozone: Performance Test") || holds(line, throughput_mark) ||
           (holds(line, "reclen") && is_table_header(words_of(line)));
}

std::vector<Benchmark> read_iozone(input::LineReader& lines, const Warn& warn) {
    return IozoneReader(lines, warn).read();
}

} // namespace handset::calibrate
