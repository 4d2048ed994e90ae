// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/runner/identity.hpp"

#include "harness/scenario/scenario.hpp"
#include "harness/support/digest.hpp"
#include "harness/support/files.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

#ifdef __clang__
constexpr const char* compiler_version = __VERSION__;
#else
constexpr const char* compiler_version = "GCC " __VERSION__;
#endif

/// The program holds the path of the cache that it was built in. Its folder is named by a digest of
/// all that went into it, which is the same on every host.
std::string qemu_digest(const Artefacts& artefacts) {
    return digest(
        {artefacts.qemu.parent_path().filename().string(), artefacts.versions.at("qemu")});
}

/// A recipe leaves this file if the locked versions were not to be had.
std::vector<std::string> unlocked_packages(const Artefacts& artefacts) {
    std::vector<std::string> lines;
    for (const auto& folder : {artefacts.qemu.parent_path(), artefacts.kernel_folder,
                               artefacts.system_image.parent_path()}) {
        if (!folder.empty() && exists(folder / "unlocked")) {
            std::ranges::copy(split(read_file(folder / "unlocked"), '\n'),
                              std::back_inserter(lines));
        }
    }
    std::erase(lines, "");
    return lines;
}

} // namespace

std::string disk_digest(const std::filesystem::path& disk) {
    return is_regular_file(disk) ? file_digest(disk) : "";
}

const std::string& Identifier::once(const std::filesystem::path& file,
                                    std::string (*digest_of)(const std::filesystem::path&)) {
    const auto found = known_.find(file);
    return found != known_.end() ? found->second : known_[file] = digest_of(file);
}

void Identifier::complete_provenance(Plan& plan) {
    static const auto harness = own_build_id();
    static const auto catalogue = catalogue_digest();
    const auto& artefacts = plan.artefacts;
    auto models = once(artefacts.flash_model, build_id);
    for (const auto& [name, plugin] : artefacts.plugins) {
        models = digest({models, once(plugin, build_id)});
    }
    auto& provenance = plan.provenance;
    provenance.digests = {.harness = harness,
                          .catalogue = catalogue,
                          .models = models,
                          .agent = once(artefacts.initramfs, file_digest),
                          .qemu = qemu_digest(artefacts),
                          .kernel = once(artefacts.kernel, file_digest),
                          .image = digest({once(artefacts.system_image, remembered_digest),
                                           once(artefacts.data_image, remembered_digest)})};
    provenance.compiler = compiler_version;
    provenance.unlocked = unlocked_packages(artefacts);
    if (const auto& disk = plan.machine.options.disk; !disk.empty()) {
        provenance.inputs.push_back(
            {"disk", plan.experiment.machine.disk, once(disk, disk_digest)});
    }
    if (!plan.experiment.input.empty()) {
        provenance.inputs.push_back({"stdin", {}, digest({plan.experiment.input})});
    }
}

} // namespace handset
