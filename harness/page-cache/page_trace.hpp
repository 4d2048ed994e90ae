// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <optional>
#include <unordered_map>
#include <vector>

#include "harness/input/csv_reader.hpp"

namespace handset::cache {

/// One request. Pages are numbered from 0 in the order of their first use.
struct Access {
    std::uint32_t page : 30;
    std::uint32_t write : 1;
    std::uint32_t foreground : 1;
};

/// Streams a CSV file with the columns page, op (R or W) and state (fg or bg).
class PageTraceReader {
public:
    explicit PageTraceReader(input::LineReader& lines);

    std::optional<Access> next();
    std::vector<Access> read_all();
    /// The number of different pages so far.
    [[nodiscard]] std::uint64_t footprint() const { return numbers_.size(); }

private:
    input::LineReader& lines_;
    input::CsvReader csv_;
    std::unordered_map<std::uint64_t, std::uint32_t> numbers_;
};

} // namespace handset::cache
