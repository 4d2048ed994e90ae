// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "harness/runner/plan.hpp"
#include "harness/support/status.hpp"

namespace handset {

/// Covers all that decides a run: its provenance, the harness among it, its options, and its steps.
std::string store_key(const Plan& plan);
/// False if running it changes the user's files, which a stored result would not.
bool can_be_stored(const Plan& plan);

/// What the cache holds of one run. Every command, on any machine that shares the cache, can use
/// it.
class StoredRun {
public:
    explicit StoredRun(const std::string& key);

    /// Whether there is a run or a failure.
    [[nodiscard]] bool has_ended() const;
    /// These give nothing for a file that is missing or damaged, so that the run is made again.
    [[nodiscard]] std::optional<Run> run() const;
    [[nodiscard]] std::optional<Failure> failure() const;

    /// The events' payloads are kept only for a timeline. A full disk is told of, and fails
    /// neither.
    void store(const Run& run) const;
    void store(const Failure& failure) const;
    /// Makes way for another try.
    void forget() const;

private:
    std::filesystem::path run_file_;
    std::filesystem::path failure_file_;
};

} // namespace handset
