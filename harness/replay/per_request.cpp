// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/replay/per_request.hpp"

#include <fmt/core.h>

namespace handset::replay {
namespace {

/// In whole numbers, because a double would lose the nanoseconds of a time since 1970.
std::string exact_seconds(flash::Time time) {
    const auto nanoseconds = std::chrono::abs(time).count();
    return fmt::format("{}{}.{:09}", time.count() < 0 ? "-" : "", nanoseconds / std::nano::den,
                       nanoseconds % std::nano::den);
}

std::string exact_microseconds(flash::Time time) {
    return fmt::format("{}.{:03}", time.count() / std::kilo::num, time.count() % std::kilo::num);
}

} // namespace

PerRequestFile::PerRequestFile(const std::filesystem::path& path) : file_(path) {
    file_.write("time_s,op,sector,sectors,service_us,response_us,measured_service_us,"
                "measured_response_us,line\n");
}

void PerRequestFile::add(const Outcome& outcome, flash::Time origin) {
    const auto& record = outcome.record;
    constexpr std::string_view letters = "RWDF";
    file_.write(fmt::format(
        "{},{},{},{},{},{},{},{},{}\n", exact_seconds(origin + outcome.arrival),
        letters.at(static_cast<std::size_t>(record.operation)), number(record.sector),
        record.sectors, exact_microseconds(outcome.service), exact_microseconds(outcome.response),
        record.has_service() ? exact_microseconds(record.measured_service()) : "",
        record.has_response() ? exact_microseconds(record.measured_response()) : "", record.line));
}

} // namespace handset::replay
