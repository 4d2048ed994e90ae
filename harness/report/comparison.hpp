// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "harness/support/json_fwd.hpp"
#include "harness/support/statistics.hpp"

namespace handset {

inline constexpr const char* mean_latency = "latency_ms.mean";

/// The runs that differ in their seed alone.
struct Variant {
    /// Each number of a result, by its dotted path such as "latency_ms.mean", with a value a seed.
    using Figures = std::map<std::string, std::vector<double>>;

    std::string scenario;
    std::string profile;
    std::string with; ///< "none" for the stock kernel
    std::string kernel;
    std::string settings; ///< what --set and --param said
    std::string label;    ///< those of the above in which the variants differ
    std::vector<std::uint64_t> seeds;
    std::vector<std::size_t> runs; ///< indices of its results
    /// By app. Those of the whole run are under "".
    std::map<std::string, Figures> figures;
    std::optional<std::size_t> baseline; ///< the variant that it is compared with

    /// Null if no run has it.
    [[nodiscard]] const std::vector<double>* values(const std::string& app,
                                                    const std::string& figure) const;
    [[nodiscard]] std::optional<Interval> interval(const std::string& app,
                                                   const std::string& figure) const;
};

/// Run results, side by side. The baseline of a variant is the first one on the same phone if
/// mechanisms or kernels vary, and else the first one of the same scenario.
struct Comparison {
    /// `results` is an array of run results.
    explicit Comparison(const Json& results);

    /// In per cent, if the variant has a baseline with the same seeds.
    [[nodiscard]] std::optional<Interval> change(const Variant& variant, const std::string& app,
                                                 const std::string& figure) const;
    /// The field "summary" of compare's result.
    [[nodiscard]] Json summary() const;

    std::vector<Variant> variants;
    std::vector<std::string> apps; ///< in the order of their first appearance
};

} // namespace handset
