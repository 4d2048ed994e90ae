// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/calibrate/measurement.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>

#include <fmt/core.h>

#include "base/spelling.hpp"
#include "devices/flash/config.hpp"
#include "harness/traces/trace.hpp"

namespace handset::calibrate {
namespace {

constexpr std::size_t largest_report_bytes = std::size_t{64} << 20U;
/// Each trial of a fit replays them all.
constexpr std::size_t most_requests_fitted = 100'000;
constexpr std::size_t fewest_requests_in_part = 100;

bool has_line_starting(input::LineReader& lines, std::string_view start) {
    constexpr std::size_t bytes_searched = 4096;
    return std::ranges::any_of(lines.preview(bytes_searched),
                               [&](auto line) { return trim(line).starts_with(start); });
}

std::string whole_text(input::LineReader& lines) {
    // JSON may stand on one line of any length, so this takes the text without reading lines.
    const auto all = lines.preview(largest_report_bytes);
    if (all.empty()) {
        return {};
    }
    std::string text(all.front().begin(), all.back().end());
    if (text.size() + input::max_line_bytes >= largest_report_bytes) {
        throw InputError(lines.name() + ": larger than the limit of 64 MiB for a report");
    }
    return text;
}

std::vector<traces::Record> read_timed_records(input::LineReader& lines, const Profile& profile,
                                               const traces::TraceOptions& options) {
    traces::Trace trace(lines, options, flash::Config::from(profile.settings).sectors());
    std::vector<traces::Record> records;
    while (const auto record = trace.next()) {
        if (records.size() == most_requests_fitted) {
            options.warn(fmt::format("warning: {}: only the first {} requests are used",
                                     lines.name(), most_requests_fitted));
            break;
        }
        records.push_back(*record);
    }
    if (std::ranges::none_of(records, &traces::Record::has_service)) {
        throw InputError(
            fmt::format("{}: this {} trace has no issue and completion times to fit to",
                        lines.name(), trace.format().name));
    }
    return records;
}

std::vector<Measurement> cut_trace(const std::string& name,
                                   const std::vector<traces::Record>& records, std::size_t parts) {
    if (records.size() < parts * fewest_requests_in_part) {
        parts = 1;
    }
    std::vector<Measurement> measurements;
    for (std::size_t part = 0; part < parts; ++part) {
        // The parts before it are replayed too, unjudged, so that the device is in the right state.
        auto replayed = records;
        replayed.resize(records.size() * (part + 1) / parts);
        for (std::size_t earlier = 0; earlier < records.size() * part / parts; ++earlier) {
            replayed[earlier].completed = flash::never;
        }
        measurements.push_back(
            trace_measurement(parts == 1 ? name : fmt::format("{} ({}/{})", name, part + 1, parts),
                              name, std::move(replayed)));
    }
    return measurements;
}

/// Cauchy's loss: within the tolerance it shares an error out evenly, and far beyond it a figure
/// that the model cannot meet does not drag the others away.
double throughput_loss(const Figure& figure, double tolerance) {
    constexpr double smallest = 1e-3;
    const double miss = std::log(std::max(figure.modelled / figure.measured, smallest)) /
                        std::max(tolerance, smallest);
    return Benchmark{}.tolerance * std::log1p(miss * miss);
}

} // namespace

double mean_absolute_error(const std::vector<Figure>& figures) {
    double sum = 0;
    for (const auto& figure : figures) {
        sum += std::abs(figure.error());
    }
    return figures.empty() ? 0 : sum / static_cast<double>(figures.size());
}

Figure throughput_figure(const Benchmark& benchmark, const Stream& stream,
                         double bytes_per_second) {
    const bool iops = stream.random && stream.block_bytes <= flash::unit_bytes;
    const double unit = iops ? static_cast<double>(stream.block_bytes) : 1e6;
    return {benchmark.name_of(stream), iops ? "IOPS" : "MB/s", stream.bytes_per_second / unit,
            bytes_per_second / unit};
}

Measurement benchmark_measurement(Benchmark benchmark) {
    Measurement measurement{benchmark.name, benchmark.source, {}};
    measurement.evaluate = [benchmark = std::move(benchmark)](const Profile& profile,
                                                              std::uint64_t seed) {
        const auto rates = predict(benchmark, profile, seed);
        Evaluation evaluation;
        for (std::size_t index = 0; index < rates.size(); ++index) {
            const auto& stream = benchmark.streams[index];
            evaluation.figures.push_back(throughput_figure(benchmark, stream, rates[index]));
            evaluation.loss += throughput_loss(evaluation.figures.back(), benchmark.tolerance) /
                               static_cast<double>(rates.size());
        }
        return evaluation;
    };
    return measurement;
}

std::vector<Measurement> read_measurements(const std::string& path, const Profile& profile,
                                           const traces::TraceOptions& options,
                                           std::size_t trace_parts) {
    input::LineReader lines(path);
    const std::string name = std::filesystem::path(lines.name()).filename();
    std::vector<Benchmark> benchmarks;
    if (has_line_starting(lines, "[[figure]]")) {
        benchmarks = parse_figures(parse_toml(whole_text(lines), lines.name()));
    } else if (has_line_starting(lines, "{")) {
        benchmarks = parse_fio_json(whole_text(lines), lines.name(), options.warn);
        for (auto& benchmark : benchmarks) {
            benchmark.source = name;
        }
    } else {
        return cut_trace(name, read_timed_records(lines, profile, options), trace_parts);
    }
    std::vector<Measurement> measurements;
    std::ranges::transform(benchmarks, std::back_inserter(measurements), benchmark_measurement);
    return measurements;
}

} // namespace handset::calibrate
