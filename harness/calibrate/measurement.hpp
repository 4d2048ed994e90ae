// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "devices/profiles/profile.hpp"
#include "harness/calibrate/benchmark.hpp"
#include "harness/traces/options.hpp"

namespace handset::calibrate {

/// One number from a real device, beside the model's.
struct Figure {
    std::string name;
    std::string_view unit;
    double measured = 0;
    double modelled = 0;
    /// Nothing for a mixture.
    std::optional<flash::Operation> operation{};

    [[nodiscard]] double error() const { return modelled / measured - 1; }
};

double mean_absolute_error(const std::vector<Figure>& figures);

struct Evaluation {
    std::vector<Figure> figures;
    /// What a fit minimises: about the size of a relative error.
    double loss = 0;
};

/// A benchmark or a trace: the smallest thing that is either fitted or held out.
struct Measurement {
    std::string name;
    /// For the mark on each fitted value.
    std::string source;
    std::function<Evaluation(const Profile&, std::uint64_t seed)> evaluate;
    /// A benchmark's.
    std::vector<Stream> streams{};
};

/// A stream's throughput as users state it: IOPS for small random requests, otherwise MB/s.
Figure throughput_figure(const Benchmark& benchmark, const Stream& stream, double bytes_per_second);

Measurement benchmark_measurement(Benchmark benchmark);
/// The records must be in order of arrival.
Measurement trace_measurement(std::string name, std::string source,
                              std::vector<traces::Record> records);

/// Reads fio's output, IOzone's, published figures, or a trace with service times, by content.
/// A trace is cut into `trace_parts` parts, one after the other.
std::vector<Measurement> read_measurements(const std::string& path, const Profile& profile,
                                           const traces::TraceOptions& options,
                                           std::size_t trace_parts);

} // namespace handset::calibrate
