// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/calibrate/measurement.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>

#include <fmt/core.h>

#include "base/spelling.hpp"
#include "devices/flash/config.hpp"
#include "harness/calibrate/fio_report.hpp"
#include "harness/calibrate/iozone.hpp"
#include "harness/traces/detect.hpp"
#include "harness/traces/trace.hpp"

namespace handset::calibrate {
namespace {

constexpr std::size_t largest_figures_bytes = std::size_t{64} << 20U;
/// Each trial of a fit replays them all.
constexpr std::size_t most_requests_fitted = 100'000;
constexpr std::size_t fewest_requests_in_part = 100;

enum class Content { trace, published_figures, fio, iozone };

Content content_of(input::LineReader& lines, const traces::TraceOptions& options) {
    constexpr std::size_t bytes_searched = std::size_t{128} << 10U;
    if (!options.format.empty() || !options.columns.empty() || traces::is_trace_container(lines)) {
        return Content::trace;
    }
    for (const auto line : lines.preview(bytes_searched)) {
        if (trim(line).starts_with("[[figure]]")) {
            return Content::published_figures;
        }
        if (is_iozone_line(line)) {
            return Content::iozone;
        }
        if (FioTextReader::recognises(line) || starts_json_object(trim(line))) {
            return Content::fio;
        }
    }
    return Content::trace;
}

std::string whole_text(input::LineReader& lines) {
    const auto all = lines.preview(largest_figures_bytes);
    if (all.empty()) {
        return {};
    }
    std::string text(all.front().begin(), all.back().end());
    if (text.size() + input::max_line_bytes >= largest_figures_bytes) {
        throw InputError(lines.name() + ": larger than the limit of 64 MiB");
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
    options.warn(fmt::format("{}: read as {}", lines.name(), trace.reading().text()));
    return records;
}

std::vector<traces::Record> read_sorted_records(const std::string& path, input::LineReader& lines,
                                                const Profile& profile,
                                                traces::TraceOptions options) {
    try {
        return read_timed_records(lines, profile, options);
    } catch (const traces::OutOfOrder& error) {
        if (path == "-" || !std::filesystem::is_regular_file(path)) {
            throw InputError(fmt::format("{}; give --sort, or use a file", error.what()));
        }
    }
    options.sort_whole = true;
    input::LineReader again(path);
    return read_timed_records(again, profile, options);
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
    Figure figure{benchmark.name_of(stream), iops ? "IOPS" : "MB/s", stream.bytes_per_second / unit,
                  bytes_per_second / unit};
    if (stream.read_share == 0 || stream.read_share == 1) {
        figure.operation =
            stream.read_share == 1 ? flash::Operation::read : flash::Operation::write;
    }
    return figure;
}

Measurement benchmark_measurement(Benchmark benchmark) {
    Measurement measurement{benchmark.name, benchmark.source, {}, benchmark.streams};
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
    const auto content = content_of(lines, options);
    if (content == Content::trace) {
        return cut_trace(name, read_sorted_records(path, lines, profile, options), trace_parts);
    }
    std::vector<Benchmark> benchmarks;
    if (content == Content::published_figures) {
        benchmarks = parse_figures(parse_toml(whole_text(lines), lines.name()));
    } else {
        benchmarks = (content == Content::fio ? read_fio : read_iozone)(lines, options.warn);
        for (auto& benchmark : benchmarks) {
            benchmark.source = name;
        }
    }
    std::vector<Measurement> measurements;
    std::ranges::transform(benchmarks, std::back_inserter(measurements), benchmark_measurement);
    return measurements;
}

} // namespace handset::calibrate
