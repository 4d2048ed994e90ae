// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/page-cache/page_trace.hpp"

namespace handset::cache {
namespace {

enum PageTraceColumn : std::uint8_t { page_column, op_column, state_column };

constexpr std::uint32_t most_trace_pages = 1U << 30;

} // namespace

PageTraceReader::PageTraceReader(input::LineReader& lines)
    : lines_(lines), csv_(lines, {{{"page"}}, {{"op"}}, {{"state"}}}) {}

std::optional<Access> PageTraceReader::next() {
    if (!csv_.next()) {
        return std::nullopt;
    }
    const auto unused_number = static_cast<std::uint32_t>(numbers_.size());
    const auto number = numbers_.try_emplace(csv_.whole(page_column), unused_number).first->second;
    if (number >= most_trace_pages) {
        lines_.fail("a trace may have at most 2^30 different pages");
    }
    return Access{.page = number,
                  .write = csv_.choice(op_column, {"R", "W"}) == 1,
                  .foreground = csv_.choice(state_column, {"fg", "bg"}) == 0};
}

std::vector<Access> PageTraceReader::read_all() {
    std::vector<Access> accesses;
    while (const auto access = next()) {
        accesses.push_back(*access);
    }
    return accesses;
}

} // namespace handset::cache
