// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "harness/result/figures.hpp"
#include "harness/result/result.hpp"

namespace handset {

/// "No change" is for runs that are the same, seed for seed. Where the interval spans zero, or
/// there is no interval, a change is inconclusive.
enum class Verdict : std::uint8_t { faster, slower, no_change, inconclusive };
constexpr std::array<const char*, 4> names_of(Verdict /*kind*/) {
    return {"faster", "slower", "no change", "inconclusive"};
}
Verdict verdict_on(const Change& latency);
std::string to_string(Verdict verdict);
/// Of a metric, "better" and "worse" take the place of the first two.
std::string metric_verdict(const Change& change, bool more_is_better);

/// The runs that differ in their seed alone.
struct Variant {
    std::string scenario;
    std::string profile;
    std::string with; ///< "none" for the stock kernel
    std::string kernel;
    std::string settings;          ///< what --set, --param and --write said
    std::string varied;            ///< its place on the axes of --vary, which the others leave out
    std::string options;           ///< such as --append and --copy
    std::string file;              ///< that its first run was read from, if any
    std::string label;             ///< those of the above that tell it from the other variants
    std::vector<std::size_t> runs; ///< indices of its results
    std::vector<const Result*> results;  ///< in the same order
    std::optional<std::size_t> baseline; ///< the variant that it is compared with

    [[nodiscard]] std::vector<std::uint64_t> seeds() const;
    [[nodiscard]] const Experiment& experiment() const { return results.front()->experiment; }
    [[nodiscard]] bool has_app(const std::string& app) const;
    /// Of the runs that have the figure.
    [[nodiscard]] std::vector<double> values(const Figure& figure) const;
    [[nodiscard]] std::optional<Interval> interval(const Figure& figure) const;
    /// Seed by seed if the baseline has a run for each of this one's, and else between the two as
    /// wholes.
    [[nodiscard]] std::optional<Change> change_from(const Variant& other,
                                                    const Figure& figure) const;
};

/// Results side by side. The baseline of a variant is the first one on the same phone if mechanisms
/// or kernels vary, or with --vary, and else the first one of the same scenario.
struct Comparison {
    /// `files` says where each result was read from, if they were read.
    explicit Comparison(std::vector<Result> all, const std::vector<std::string>& files = {});
    Comparison(const Comparison&) = delete;
    Comparison(Comparison&&) = default;
    Comparison& operator=(const Comparison&) = delete;
    Comparison& operator=(Comparison&&) = default;
    ~Comparison() = default;

    /// From the variant's baseline, if it has one.
    [[nodiscard]] std::optional<Change> change(const Variant& variant, const Figure& figure) const;
    /// On the app's mean latency. A baseline gets none.
    [[nodiscard]] std::optional<Verdict> verdict(const Variant& variant,
                                                 const std::string& app) const;

    std::vector<Result> results;
    std::vector<Variant> variants;
    /// These are in the order of their first appearance.
    std::vector<std::string> apps;
    std::vector<std::string> metrics;
};

} // namespace handset
