// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "harness/runner/runner.hpp"
#include "harness/support/json.hpp"
#include "harness/support/paths.hpp"

namespace handset::test {

inline std::filesystem::path stress_file(const std::string& name) {
    return resource("guest-kernel/tests/stress/" + name);
}

/// The phone gets so little PCM that memory runs short. It is not timed, which would slow the debug
/// kernel several times over.
inline Experiment with_every_mechanism(Experiment experiment, bool debug_kernel) {
    experiment.profile = "pixel4";
    experiment.with = {"paralfetch", "asap", "mars", "hybrid-cache"};
    experiment.overrides.emplace_back("memory.pcm.size=32 MiB");
    experiment.machine.debug_kernel = debug_kernel;
    experiment.machine.kernel_arguments = {"panic_on_warn=1"};
    return experiment;
}

/// The same Linux and configuration, without a line of ours.
inline std::filesystem::path unpatched_kernel() {
    return recipe_artefact("kernel", {"--stock"}) / "Image";
}

} // namespace handset::test
