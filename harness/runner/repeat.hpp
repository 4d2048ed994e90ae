// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <functional>
#include <vector>

#include "harness/result/result.hpp"
#include "harness/support/temporary.hpp"

namespace handset {

/// Turns saved results back into experiments. They write no file of the user's, and can be run for
/// as long as this object lives.
class Repeater {
public:
    /// `offered` are files and folders that may be what a result names by its digest.
    explicit Repeater(std::vector<std::filesystem::path> offered = {})
        : offered_(std::move(offered)) {}

    /// Throws an InputError if something that the run read is not to be found.
    Experiment experiment_of(const Result& saved);

private:
    using Path = std::filesystem::path;

    [[nodiscard]] Path find(const Input& input,
                            const std::function<std::string(const Path&)>& digest_of) const;
    void stand_in_for(const Input& input, std::size_t& copies_seen, Experiment& experiment);
    void stand_in_for_kernel(const Result& saved, const std::string& wanted,
                             Experiment& experiment) const;
    Path new_scratch_path();

    std::vector<Path> offered_;
    TemporaryDirectory scratch_;
    std::size_t scratch_paths_ = 0;
};

} // namespace handset
