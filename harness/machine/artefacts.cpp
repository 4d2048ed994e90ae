// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/machine/artefacts.hpp"

#include <fstream>
#include <set>

#include "devices/memory/config.hpp"
#include "harness/machine/remembered_recipe.hpp"
#include "harness/registry.hpp"
#include "harness/support/files.hpp"
#include "harness/support/paths.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

namespace fs = std::filesystem;

constexpr const char* flash_library = "devices/libhandset-flash.so";

std::string plugin_library(const Plugin& plugin) {
    return "qemu-plugins/lib" + plugin.name + ".so";
}

std::string version_in(const fs::path& folder) {
    return std::string(last_lines(read_file(folder / "version"), 1));
}

std::vector<std::string> image_arguments(const MachineSpec& machine,
                                         const std::vector<std::string>& more_packages) {
    std::set<std::string> packages(more_packages.begin(), more_packages.end());
    packages.insert(machine.options.packages.begin(), machine.options.packages.end());
    std::vector<std::string> arguments{"--data", machine.profile.text("system.data_filesystem")};
    for (const auto& package : packages) {
        arguments.insert(arguments.end(), {"--package", package});
    }
    return arguments;
}

/// Beside the Image, or at the top of the build tree whose arch/arm64/boot it is in.
fs::path vmlinux_near(const fs::path& image) {
    for (const auto* place : {"vmlinux", "../../../vmlinux"}) {
        const auto candidate = fs::canonical(image).parent_path() / place;
        if (fs::is_regular_file(candidate)) {
            return candidate.lexically_normal();
        }
    }
    return {};
}

/// The header is in Linux's Documentation/arch/arm64/booting.rst. QEMU also unpacks gzip.
bool is_arm64_image(const fs::path& path) {
    std::string header(64, '\0');
    std::ifstream(path, std::ios::binary).read(header.data(), std::ssize(header));
    return header.substr(56, 4) == "ARM\x64" || header.starts_with("\x1f\x8b");
}

void check_kernel(const fs::path& kernel, bool debug_kernel) {
    const auto refuse = [&kernel](const std::string& reason) {
        throw InputError("--kernel " + kernel.string() + ": " + reason);
    };
    if (!fs::exists(kernel)) {
        refuse("no such file or folder");
    } else if (fs::is_directory(kernel)) {
        if (!fs::exists(kernel / "arch/arm64/Kconfig")) {
            refuse("is not a Linux source tree: it has no arch/arm64/Kconfig");
        }
    } else if (!fs::is_regular_file(kernel) || !is_arm64_image(kernel)) {
        refuse("is not an arm64 kernel Image, as in arch/arm64/boot/Image");
    } else if (debug_kernel) {
        refuse("is already built, so --debug-kernel cannot apply; give a source tree");
    }
}

} // namespace

std::string Artefacts::identity() const {
    std::vector files{qemu, kernel, initramfs, system_image, data_image, flash_model};
    for (const auto& [name, path] : plugins) {
        files.push_back(path);
    }
    // Paths in the cache are keyed by content, but those of an installed copy are not.
    std::string text = HANDSET_VERSION;
    for (const auto& file : files) {
        text += '\n' + file.string() + ' ' + std::to_string(fs::file_size(file)) + ' ' +
                std::to_string(fs::last_write_time(file).time_since_epoch().count());
    }
    return text;
}

Artefacts ArtefactBuilder::build(const MachineSpec& machine, const Words& packages) {
    check_options(machine.options);
    const auto plugins = plugins_of(machine);
    Words libraries{flash_library};
    for (const auto& plugin : plugins) {
        libraries.push_back(plugin_library(plugin));
    }
    const auto linux_build = kernel(machine.options);
    const auto image = recipe("image", image_arguments(machine, packages));
    const auto qemu = recipe("qemu", {});
    const auto agent = recipe("agent", {});
    const auto built = once(libraries, [agent, libraries] {
        agent.wait(); // The two share a build folder.
        return remembered_artefact("host", libraries);
    });

    Artefacts artefacts;
    artefacts.system_image = image.get() / "system.img";
    artefacts.data_image = image.get() / "data.img";
    artefacts.qemu = qemu.get() / "qemu-system-aarch64";
    artefacts.initramfs = pinned(agent.get() / "initramfs.cpio");
    artefacts.flash_model = pinned(built.get() / flash_library);
    for (const auto& plugin : plugins) {
        artefacts.plugins[plugin.name] = pinned(built.get() / plugin_library(plugin));
    }
    artefacts.versions = {{"handset", HANDSET_VERSION},
                          {"qemu", version_in(qemu.get())},
                          {"image", version_in(image.get())}};
    if (fs::is_directory(linux_build.get())) {
        artefacts.kernel_folder = linux_build.get();
        artefacts.kernel = linux_build.get() / "Image";
        artefacts.vmlinux = vmlinux_near(artefacts.kernel);
        artefacts.versions["kernel"] = version_in(linux_build.get());
    } else {
        artefacts.kernel = linux_build.get();
        artefacts.vmlinux = vmlinux_near(machine.options.kernel);
        artefacts.versions["kernel"] = "Image " + artefacts.kernel.parent_path().stem().string();
    }
    return artefacts;
}

ArtefactBuilder::Pending ArtefactBuilder::once(const Words& key, std::function<fs::path()> make) {
    auto& pending = started_[key];
    if (!pending.valid()) {
        pending = std::async(std::launch::async, std::move(make));
    }
    return pending;
}

ArtefactBuilder::Pending ArtefactBuilder::recipe(const std::string& name, const Words& arguments) {
    return once({name, shell_line(arguments)},
                [name, arguments] { return remembered_artefact(name, arguments); });
}

ArtefactBuilder::Pending ArtefactBuilder::kernel(const MachineOptions& options) {
    if (fs::is_regular_file(options.kernel)) {
        return once({"Image", options.kernel}, [image = pinned(options.kernel)] { return image; });
    }
    auto arguments = options.debug_kernel ? Words{"--debug"} : Words{};
    if (!options.kernel.empty()) {
        arguments.insert(arguments.end(), {"--tree", fs::canonical(options.kernel)});
    }
    return recipe("kernel", arguments);
}

/// A copy that is named by its contents, so that a rebuild cannot change a run that is under way.
fs::path ArtefactBuilder::pinned(const fs::path& file) {
    const auto copy_to_cache = [file] {
        const auto contents = read_file(file);
        const auto folder = cache_directory() / "files" / digest({contents});
        auto copy = folder / file.filename();
        fs::create_directories(folder);
        if (!fs::exists(copy)) {
            write_file(copy, contents);
        }
        fs::last_write_time(folder, fs::file_time_type::clock::now());
        return copy;
    };
    return once({"pinned", file}, copy_to_cache).get();
}

std::vector<Plugin> plugins_of(const MachineSpec& machine) {
    auto plugins = machine.options.plugins;
    if (memory::Config::from(machine.profile.settings).timed) {
        plugins.insert(plugins.begin(), {"memory-latency", {"settings=settings"}});
    }
    return plugins;
}

void check_options(const MachineOptions& options) {
    if (!options.kernel.empty()) {
        check_kernel(options.kernel, options.debug_kernel);
    }
    for (const auto& package : options.packages) {
        if (package.size() < 2 || package.find_first_of("+-.") == 0 ||
            package.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789+-.") !=
                std::string::npos) {
            throw InputError("--package: '" + package + "' is not the name of a Debian package");
        }
    }
}

} // namespace handset
