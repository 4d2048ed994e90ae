// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/runner/repeat.hpp"

#include "harness/runner/copies.hpp"
#include "harness/runner/identity.hpp"
#include "harness/scenario/scenario.hpp"
#include "harness/support/digest.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

namespace fs = std::filesystem;

/// An older result does not say whether --app was given, but has the apps that ran.
void infer_apps(const Result& saved, Experiment& experiment) {
    const Scenario scenario(
        {experiment.scenario, {}, experiment.with, experiment.scenario_overrides, experiment.seed});
    const auto ran = [&saved](const auto& app) { return saved.outcome.apps.find(app) != nullptr; };
    if (!std::ranges::all_of(scenario.listed_apps(), ran)) {
        for (const auto& app : saved.outcome.apps) {
            experiment.apps.push_back(app.first);
        }
    }
}

/// The cache has the Images that were built, and those that were given with --kernel.
std::vector<fs::path> cached_kernels() {
    std::vector<fs::path> images;
    std::error_code no_such_folder;
    for (const auto* part : {"kernel", "files"}) {
        for (const auto& folder :
             fs::directory_iterator(cache_directory() / part, no_such_folder)) {
            for (const auto& file : fs::directory_iterator(folder, no_such_folder)) {
                if (file.path().filename() != "vmlinux") {
                    images.push_back(file);
                }
            }
        }
    }
    return images;
}

} // namespace

Repeater::Path Repeater::new_scratch_path() {
    return scratch_ / std::to_string(++scratch_paths_);
}

Repeater::Path Repeater::find(const Input& input,
                              const std::function<std::string(const Path&)>& digest_of) const {
    auto candidates = offered_;
    candidates.insert(candidates.begin(), input.path);
    for (const auto& candidate : candidates) {
        if (exists(candidate) && digest_of(candidate) == input.digest) {
            return candidate;
        }
    }
    throw InputError("the run needs what --" + input.option + " gave it, with the digest " +
                     input.digest +
                     (input.path.empty()   ? ""
                      : exists(input.path) ? ", and " + input.path.string() + " has changed"
                                           : ", and " + input.path.string() + " is not there") +
                     "; give it with `handset rerun --input PATH`");
}

void Repeater::stand_in_for(const Input& input, std::size_t& copies_seen, Experiment& experiment) {
    auto& files = experiment.stand_ins.files;
    if (input.option == "copy" && copies_seen < experiment.copies_in.size()) {
        const auto& copy = experiment.copies_in[copies_seen++];
        files[copy.source] = find(input, [&copy](const Path& candidate) {
            return digest({copy_in_steps(copy, candidate)});
        });
    } else if (input.option == "disk") {
        const auto& scratch = files[experiment.machine.disk] = new_scratch_path();
        if (!input.digest.empty()) {
            fs::copy_file(find(input, disk_digest), scratch);
            fs::permissions(scratch, fs::perms::owner_write, fs::perm_options::add);
        }
    } else if (input.option == "stdin") {
        experiment.input = read_file(find(input, [](const Path& candidate) {
            return is_regular_file(candidate) ? digest({read_file(candidate)}) : "";
        }));
    } else {
        throw InputError("the run had an input, --" + input.option + ", that this handset lacks");
    }
}

void Repeater::stand_in_for_kernel(const Result& saved, const std::string& wanted,
                                   Experiment& experiment) const {
    const auto& named = experiment.machine.kernel;
    auto candidates = offered_;
    candidates.insert(candidates.begin(), named);
    std::ranges::copy(cached_kernels(), std::back_inserter(candidates));
    const auto image = std::ranges::find_if(candidates, [&wanted](const Path& candidate) {
        return is_regular_file(candidate) && file_digest(candidate) == wanted;
    });
    if (image != candidates.end() && !experiment.machine.debug_kernel) {
        experiment.stand_ins.files[named] = *image;
        if (const auto version = saved.versions.find("kernel"); version != saved.versions.end()) {
            experiment.stand_ins.kernel_version = version->second;
        }
    } else if (!is_directory(named)) {
        static_cast<void>(find({"kernel", named, wanted}, [](const Path&) { return ""; }));
    }
}

Experiment Repeater::experiment_of(const Result& saved) {
    auto experiment = saved.experiment;
    auto& machine = experiment.machine;
    // A result may be a stranger's, and these reach outside the guest.
    if (experiment.interactive || !machine.plugins.empty() || !machine.qemu_arguments.empty() ||
        !machine.storage_properties.empty()) {
        throw InputError(
            "a run with a terminal, or with options of QEMU's own, cannot be repeated");
    }
    experiment.stand_ins.copy_out_folder = scratch_.path();
    if (!machine.disk.empty()) {
        experiment.stand_ins.files[machine.disk] = new_scratch_path();
    }
    if (!saved.provenance) {
        if (experiment.command.empty()) {
            infer_apps(saved, experiment);
        }
        return experiment;
    }
    const auto& provenance = *saved.provenance;
    const auto text_of = [](const Definition& definition) {
        return definition.text.empty() ? std::nullopt : std::optional(definition.text);
    };
    experiment.stand_ins.scenario = text_of(provenance.scenario);
    experiment.stand_ins.profile = text_of(provenance.profile);
    std::size_t copies_seen = 0;
    for (const auto& input : provenance.inputs) {
        stand_in_for(input, copies_seen, experiment);
    }
    if (copies_seen < experiment.copies_in.size()) {
        throw InputError("the result names a --copy, but has no digest for it");
    }
    if (!machine.kernel.empty()) {
        stand_in_for_kernel(saved, provenance.digests.kernel, experiment);
    }
    return experiment;
}

} // namespace handset
