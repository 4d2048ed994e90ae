// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/support/paths.hpp"

#include <glib.h>

#include "harness/support/bundled.hpp"
#include "harness/support/files.hpp"
#include "harness/support/process.hpp"
#include "harness/support/status.hpp"
#include "harness/support/text.hpp"

namespace handset {

void adopt_build_folder() {
    const auto build = program_path().parent_path().parent_path();
    if (const auto note = build / "recipes/checkout.path"; std::filesystem::exists(note)) {
        g_setenv("HANDSET_ROOT", std::string(last_lines(read_file(note), 1)).c_str(), FALSE);
        g_setenv("HANDSET_BUILD", build.c_str(), TRUE);
    }
}

std::filesystem::path resource(const std::filesystem::path& relative) {
    const char* root = g_getenv("HANDSET_ROOT");
    if (root == nullptr) {
        throw std::runtime_error("HANDSET_ROOT is not set; start this program with ./handset");
    }
    return root / relative;
}

std::filesystem::path cache_directory() {
    const char* chosen = g_getenv("HANDSET_CACHE");
    return chosen != nullptr && *chosen != 0
               ? std::filesystem::absolute(chosen)
               : std::filesystem::path(g_get_user_cache_dir()) / "handset";
}

std::filesystem::path program_path() {
    // What the kernel started in a bundle is the loader.
    return bundled::in_use() ? resource("prebuilt/host/build/harness/handset")
                             : std::filesystem::read_symlink("/proc/self/exe");
}

std::filesystem::path launcher_path() {
    return bundled::in_use() ? resource("../handset").lexically_normal() : program_path();
}

std::vector<std::string> start_words(const std::filesystem::path& program) {
    if (!bundled::in_use()) {
        return {program};
    }
    // $ORIGIN is the program's folder. The loader would split a whole path at any colon in it.
    const auto loader = resource(bundled::loader);
    return {loader / "ld.so", "--inhibit-cache", "--library-path",
            "$ORIGIN" / loader.lexically_relative(program.parent_path()), program};
}

std::filesystem::path chart_script() {
    return bundled::in_use() ? resource("prebuilt/chart.min.js")
                             : "/usr/share/javascript/chart.js/chart.min.js";
}

std::filesystem::path recipe_artefact(const std::string& name,
                                      const std::vector<std::string>& arguments) {
    if (bundled::in_use()) {
        return bundled::artefact(name, arguments);
    }
    ProcessSpec recipe{{"bash", resource("recipes/" + name + ".sh")}};
    recipe.arguments.insert(recipe.arguments.end(), arguments.begin(), arguments.end());
    std::string folder;
    const auto exit = Process(recipe, {{STDOUT_FILENO, append_to(folder)}}).wait();
    if (exit.status != 0) {
        throw Failure(exit.status == exit_status::bad_input ? exit.status : exit_status::failed,
                      "could not build the " + name);
    }
    return last_lines(folder, 1);
}

void require_host_packages(const std::vector<std::string>& packages) {
    recipe_artefact("packages", packages);
}

std::filesystem::path library_folder(const std::vector<std::string>& libraries) {
    return recipe_artefact("host", libraries);
}

} // namespace handset
