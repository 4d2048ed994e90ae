// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "harness/result/comparison.hpp"

/// The files and the output that hold results.
namespace handset {

/// A point of a sweep that gave no result.
struct FailedRun {
    std::string command;
    int status = 0;
    std::string message;

    void fields(auto& visit) {
        visit.required("command", command);
        visit.required("status", status);
        visit.required("message", message);
    }
};

struct SavedResults {
    std::vector<Result> runs = {};
    std::vector<FailedRun> failures = {};
    bool is_one_run = false; ///< the file is a run's own result, and no list of them
};

/// Reads what run, exec, compare or sweep printed with --json. Throws an InputError that names the
/// file and the member.
SavedResults read_results(const std::filesystem::path& file);

/// What run and exec print with --json.
std::string result_document(const Result& result);
/// What compare and sweep print with --json.
std::string comparison_document(const Comparison& comparison,
                                const std::vector<FailedRun>& failures);

} // namespace handset
