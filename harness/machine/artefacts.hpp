// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <functional>
#include <future>
#include <map>
#include <string>
#include <vector>

#include "harness/machine/machine.hpp"

namespace handset {

/// The built files that a machine is made of. None of them changes once it is named here.
struct Artefacts {
    std::filesystem::path qemu;
    std::filesystem::path kernel;
    std::filesystem::path vmlinux;       ///< empty if the kernel's symbols are not to be found
    std::filesystem::path kernel_folder; ///< the recipe's; empty for a user's Image
    std::filesystem::path initramfs;
    std::filesystem::path system_image;
    std::filesystem::path data_image;
    std::filesystem::path flash_model;
    std::map<std::string, std::filesystem::path> plugins;
    std::map<std::string, std::string> versions;

    /// Text that differs whenever one of the files does.
    [[nodiscard]] std::string identity() const;

    void fields(auto& visit) {
        visit.required("qemu", qemu);
        visit.required("kernel", kernel);
        visit.required("vmlinux", vmlinux);
        visit.required("kernel_folder", kernel_folder);
        visit.required("initramfs", initramfs);
        visit.required("system_image", system_image);
        visit.required("data_image", data_image);
        visit.required("flash_model", flash_model);
        visit.required("plugins", plugins);
        visit.required("versions", versions);
    }
};

/// Builds what machines need, independent parts side by side, and each part once.
class ArtefactBuilder {
public:
    /// `packages` are needed beyond those of the machine's options.
    Artefacts build(const MachineSpec& machine, const std::vector<std::string>& packages = {});

private:
    using Words = std::vector<std::string>;
    using Pending = std::shared_future<std::filesystem::path>;

    Pending once(const Words& key, std::function<std::filesystem::path()> make);
    Pending recipe(const std::string& name, const Words& arguments);
    Pending kernel(const MachineOptions& options);
    std::filesystem::path pinned(const std::filesystem::path& file);

    std::map<Words, Pending> started_;
};

/// The machine's own plugins, and the one for timed memory if its profile has any.
std::vector<Plugin> plugins_of(const MachineSpec& machine);

/// Throws an InputError unless the options name a usable kernel and well-formed packages.
void check_options(const MachineOptions& options);

} // namespace handset
