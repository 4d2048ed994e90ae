// SPDX-License-Identifier: GPL-2.0-or-later
#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <numeric>

#include <fmt/core.h>

#include "harness/calibrate/measurement.hpp"
#include "harness/replay/replay.hpp"
#include "harness/replay/replayer.hpp"

namespace handset::calibrate {
namespace {

using flash::Operation;

constexpr std::size_t fewest_in_size_class = 20;
/// Median, mean and tail alone can be met by costs that are each wrong and cancel out. So the fit
/// also compares the requests of each size among themselves, with this weight.
constexpr double size_class_weight = 0.5;

/// The service times of a set of requests, in microseconds.
struct ServiceTimes {
    std::vector<double> measured, modelled;

    void add(const replay::Outcome& outcome) {
        using Microseconds = std::chrono::duration<double, std::micro>;
        measured.push_back(Microseconds(outcome.record.measured_service()).count());
        modelled.push_back(Microseconds(outcome.service).count());
    }
};

/// An operation, the power of two of its size, and whether it is a whole number of pages.
using SizeClass = std::tuple<Operation, std::uint64_t, bool>;

/// The size of a log ratio, rounded off near 0 so that the optimiser sees a smooth slope.
double misfit(double modelled, double measured) {
    constexpr double rounded_within = 0.05;
    constexpr double smallest_ratio = 1e-6;
    const double log_ratio = std::log(std::max(modelled / measured, smallest_ratio));
    return std::hypot(log_ratio, rounded_within) - rounded_within;
}

double quartile_misfit(ServiceTimes& times) {
    std::ranges::sort(times.measured);
    std::ranges::sort(times.modelled);
    const auto total = [](const std::vector<double>& values) {
        return std::accumulate(values.begin(), values.end(), 0.0);
    };
    double sum = misfit(total(times.modelled), total(times.measured));
    for (std::size_t quarter = 1; quarter <= 3; ++quarter) {
        const auto rank = times.measured.size() * quarter / 4;
        sum += misfit(times.modelled[rank], times.measured[rank]);
    }
    return sum / 4;
}

double size_class_loss(std::map<SizeClass, ServiceTimes>& classes) {
    double loss = 0;
    double weights = 0;
    for (auto& [size_class, times] : classes) {
        if (times.measured.size() >= fewest_in_size_class) {
            const double weight = std::sqrt(static_cast<double>(times.measured.size()));
            loss += weight * quartile_misfit(times);
            weights += weight;
        }
    }
    return weights > 0 ? loss / weights : 0;
}

void add_service_figures(const std::string& title, Operation operation, const ServiceTimes& times,
                         std::vector<Figure>& figures) {
    const auto measured = Stats::of(times.measured);
    const auto modelled = Stats::of(times.modelled);
    figures.push_back({title + " median", "us", measured.p50, modelled.p50, operation});
    figures.push_back({title + " mean", "us", measured.mean, modelled.mean, operation});
    figures.push_back({title + " p99", "us", measured.p99, modelled.p99, operation});
}

Evaluation evaluate_trace(const std::string& name, const std::vector<traces::Record>& records,
                          const Profile& profile, std::uint64_t seed) {
    std::map<Operation, ServiceTimes> operations;
    std::map<SizeClass, ServiceTimes> classes;
    flash::Device device(flash::Config::from(profile.settings), seed);
    replay::Replayer replayer(device, profile.settings, {}, [&](const replay::Outcome& outcome) {
        const auto& record = outcome.record;
        if (record.has_service() && record.measured_service() > flash::Time{}) {
            operations[record.operation].add(outcome);
            const bool whole_pages = record.sectors % flash::sectors_per_unit == 0;
            classes[{record.operation, std::bit_floor(record.sectors), whole_pages}].add(outcome);
        }
    });
    for (const auto& record : records) {
        replayer.submit(record);
    }
    replayer.finish();

    Evaluation evaluation;
    for (const auto& [operation, times] : operations) {
        const auto title = replay::operation_names.at(static_cast<std::size_t>(operation));
        add_service_figures(fmt::format("{}: {}", name, title), operation, times,
                            evaluation.figures);
    }
    for (const auto& figure : evaluation.figures) {
        evaluation.loss += misfit(figure.modelled, figure.measured) /
                           static_cast<double>(evaluation.figures.size());
    }
    evaluation.loss += size_class_weight * size_class_loss(classes);
    return evaluation;
}

} // namespace

Measurement trace_measurement(std::string name, std::string source,
                              std::vector<traces::Record> records) {
    Measurement measurement{name, std::move(source), {}};
    measurement.evaluate = [name = std::move(name), records = std::move(records)](
                               const Profile& profile, std::uint64_t seed) {
        return evaluate_trace(name, records, profile, seed);
    };
    return measurement;
}

} // namespace handset::calibrate
