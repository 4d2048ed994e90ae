// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/calibrate/fio_options.hpp"

#include <algorithm>
#include <cctype>
#include <limits>

#include <fmt/format.h>

#include "base/spelling.hpp"
#include "harness/input/numbers.hpp"

namespace handset::calibrate {
namespace {

/// By default fio takes k, kb and m for powers of 1024, and KiB and MiB for powers of 1000. With
/// kb_base=1000 it is the other way round.
std::optional<std::uint64_t> parse_fio_size(std::string text, bool decimal_base) {
    std::ranges::transform(text, text.begin(), [](unsigned char c) { return std::tolower(c); });
    const auto digits = std::min(text.find_first_not_of("0123456789"), text.size());
    auto size = input::parse_whole(std::string_view(text).substr(0, digits));
    const auto suffix = text.substr(digits);
    if (!size || suffix.empty() || suffix == "b") {
        return size;
    }
    const auto power = std::string_view("kmgt").find(suffix[0]);
    const auto rest = suffix.substr(1);
    if (power == std::string_view::npos || *size >= (1U << 23U) ||
        !(rest.empty() || rest == "b" || rest == "i" || rest == "ib")) {
        return std::nullopt;
    }
    for (std::size_t step = 0; step <= power; ++step) {
        *size *= (rest == "ib") != decimal_base ? 1000 : 1024;
    }
    return size;
}

} // namespace

void FioOptions::refuse_unclear(std::string_view name, const std::vector<std::string>& values) {
    throw InputError(fmt::format("several [global] sections set {} (to {}), and the report does "
                                 "not show which applied; set it in the job's own section",
                                 name,
                                 quote_for_message(fmt::format("{}", fmt::join(values, ", ")))));
}

std::vector<std::string> FioOptions::values(Names names) const {
    std::vector<std::string> found;
    for (const auto* options : {&entry_.own, &entry_.global}) {
        for (const auto name : names) {
            for (auto [at, end] = options->equal_range(name); at != end; ++at) {
                if (std::ranges::find(found, at->second) == found.end()) {
                    found.push_back(at->second);
                }
            }
        }
        if (!found.empty()) {
            break;
        }
    }
    return found;
}

std::optional<std::string> FioOptions::option(Names names) const {
    const auto found = values(names);
    if (found.size() > 1) {
        refuse_unclear(*names.begin(), found);
    }
    return found.empty() ? std::nullopt : std::optional(found.front());
}

/// An option that is given with no value is on.
bool FioOptions::is_on(Names names) const {
    const auto found = values(names);
    if (found.size() > 1 && std::ranges::count(found, "0") > 0) {
        refuse_unclear(*names.begin(), found);
    }
    return !found.empty() && found.front() != "0";
}

std::vector<unsigned> FioOptions::counts(std::string_view name, unsigned fallback) const {
    std::vector<unsigned> numbers;
    for (const auto& text : values({name})) {
        const auto value = input::parse_whole(text);
        if (!value || *value > std::numeric_limits<std::uint16_t>::max()) {
            throw InputError(
                fmt::format("{}={} is not a small whole number", name, quote_for_message(text)));
        }
        numbers.push_back(static_cast<unsigned>(*value));
    }
    return numbers.empty() ? std::vector{fallback} : numbers;
}

std::optional<std::uint64_t> FioOptions::size(const std::string& text) const {
    return parse_fio_size(text, option({"kb_base"}) == "1000");
}

} // namespace handset::calibrate
