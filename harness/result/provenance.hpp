// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "base/schema.hpp"

namespace handset {

/// A scenario or a profile.
struct Definition {
    std::string digest = {};
    /// A user's own, as one file that extends no other. Empty for a built-in one.
    std::string text = {};

    void fields(auto& visit) {
        visit("digest", digest);
        visit.if_set("text", text);
    }
};

/// Something that a run read, and that is too large for its result to hold.
struct Input {
    std::string option = {}; ///< "copy", "disk" or "stdin"
    std::filesystem::path path = {};
    std::string digest = {}; ///< empty for a disk that the run made

    void fields(auto& visit) {
        visit.required("option", option);
        visit.if_set("path", path);
        visit.required("digest", digest);
    }
};

/// Of what handset and its machine were made of.
struct Digests {
    std::string harness = {};
    std::string catalogue = {}; ///< the built-in apps and mechanisms
    std::string models = {};    ///< the flash's library, and the plugins in use
    std::string agent = {};
    std::string qemu = {};
    std::string kernel = {};
    std::string image = {};

    void fields(auto& visit) {
        visit("harness", harness);
        visit("catalogue", catalogue);
        visit("models", models);
        visit("agent", agent);
        visit("qemu", qemu);
        visit("kernel", kernel);
        visit("image", image);
    }
};

/// What went in. With the Experiment, it decides all of a result outside `host`.
struct Provenance {
    Digests digests = {};
    std::string compiler = {};
    Definition scenario = {};
    Definition profile = {};
    std::vector<Input> inputs = {};
    /// Packages that were built at another version than the lock names, a line each.
    std::vector<std::string> unlocked = {};

    void fields(auto& visit) {
        visit("digests", digests);
        visit("compiler", compiler);
        visit("scenario", scenario);
        visit("profile", profile);
        visit("inputs", inputs);
        visit("unlocked", unlocked);
    }
};

} // namespace handset
