// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <vector>

#include "harness/runner/plan.hpp"
#include "harness/support/status.hpp"

namespace handset {

/// What the cache holds of one point of a sweep. It is keyed by all that decides the result, so
/// any sweep, on any machine that shares the cache, can use it.
class StoredPoint {
public:
    /// Those who store something other than a sweep's result give it a `prefix` of their own.
    explicit StoredPoint(const Plan& plan, const std::string& prefix = {});

    /// Whether there is a result or a failure.
    [[nodiscard]] bool has_ended() const;
    [[nodiscard]] std::optional<Json> result() const;
    [[nodiscard]] std::optional<Failure> failure() const;

    void store(const Json& result) const;
    void store(const std::exception& error) const;
    /// Makes way for another try.
    void forget() const;

private:
    std::filesystem::path result_file_;
    std::filesystem::path failure_file_;
};

/// By the point's index.
using PointFailures = std::map<std::size_t, Failure>;

/// Runs some of the plans on this machine, and stores each one's result or failure as soon as it is
/// known. A result that was stored before stays if its point now fails.
PointFailures run_points(const std::vector<Plan>& plans, const std::vector<std::size_t>& indices);

} // namespace handset
