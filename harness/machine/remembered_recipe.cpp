// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/machine/remembered_recipe.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

#include "harness/support/bundled.hpp"
#include "harness/support/paths.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

namespace fs = std::filesystem;

/// A recipe also marks what it uses for `handset clean`, and sees changes to the host's packages.
constexpr std::chrono::minutes longest_memory(10);

void describe_file(const fs::path& path, std::string& state) {
    struct stat facts {};
    if (stat(path.c_str(), &facts) == 0) {
        state += path.native() + ' ' + std::to_string(facts.st_size) + ' ' +
                 std::to_string(facts.st_ctim.tv_sec) + '.' +
                 std::to_string(facts.st_ctim.tv_nsec) + '\n';
    }
}

/// All that a recipe reads is in these folders, and no edit can keep a file's time of change.
std::string state_of_sources(const std::string& recipe) {
    std::vector<const char*> folders{"recipes", "devices", "guest-kernel", "images"};
    if (recipe == "host" || recipe == "agent") {
        folders.insert(folders.end(), {"base", "qemu-plugins", "meson.build", "meson_options.txt"});
    }
    std::string state;
    for (const auto* folder : folders) {
        std::error_code no_folder;
        describe_file(resource(folder), state);
        for (const auto& entry : fs::recursive_directory_iterator(resource(folder), no_folder)) {
            describe_file(entry.path(), state);
        }
    }
    return state;
}

std::string our_environment() {
    std::string text;
    for (char** variable = environ; *variable != nullptr; ++variable) {
        if (std::string_view(*variable).starts_with("HANDSET_")) {
            text.append(*variable).push_back('\n');
        }
    }
    return text;
}

/// A recipe warns each time about an artefact that is "unlocked".
bool is_usable(const fs::path& folder) {
    std::error_code missing;
    const fs::directory_iterator entries(folder, missing);
    return !missing && std::all_of(begin(entries), end(entries), [](const auto& entry) {
        std::error_code dangling;
        return entry.exists(dangling) && entry.path().filename() != "unlocked";
    });
}

} // namespace

fs::path remembered_artefact(const std::string& name, const std::vector<std::string>& arguments) {
    const auto environment = our_environment();
    const bool reads_users_files = std::ranges::count(arguments, "--tree") > 0 ||
                                   environment.find("_TARBALL=") != std::string::npos;
    if (bundled::in_use() || reads_users_files) {
        return recipe_artefact(name, arguments);
    }
    const auto stamp =
        cache_directory() / "stamps" /
        ("recipe-" + digest({resource(name).native(), shell_line(arguments), environment}));
    const auto state = digest({state_of_sources(name)});
    std::error_code absent;
    const bool is_recent =
        fs::last_write_time(stamp, absent) > fs::file_time_type::clock::now() - longest_memory;
    std::ifstream memory(stamp);
    std::string remembered_state;
    std::string folder;
    // The folder's line is whole only if the file does not end within it.
    if (std::getline(memory, remembered_state) && std::getline(memory, folder).good() &&
        remembered_state == state && is_recent && is_usable(folder)) {
        return folder;
    }
    auto artefact = recipe_artefact(name, arguments);
    fs::create_directories(stamp.parent_path(), absent);
    std::ofstream(stamp) << state + '\n' + artefact.native() + '\n';
    return artefact;
}

} // namespace handset
