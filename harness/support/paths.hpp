// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <string>
#include <vector>

/// The only place that knows where handset's own files are.
namespace handset {

/// Lets a program that was started from a Meson build folder find its checkout, and has the recipes
/// build in that folder. Call it first: it sets variables of the environment.
void adopt_build_folder();
/// A file or folder that ships with handset, by its path in the checkout: "devices/profiles".
std::filesystem::path resource(const std::filesystem::path& relative);
std::filesystem::path cache_directory();
/// The running program's own file. To start it again, use launcher_path().
std::filesystem::path program_path();
/// What starts this program, given our environment.
std::filesystem::path launcher_path();
/// The words that start a program that came with handset, such as its QEMU.
std::vector<std::string> start_words(const std::filesystem::path& program);
/// Debian's copy of Chart.js.
std::filesystem::path chart_script();
/// The folder that recipes/NAME.sh prints, after it has built what is missing or stale.
std::filesystem::path recipe_artefact(const std::string& name,
                                      const std::vector<std::string>& arguments = {});
/// Installs those of these Debian packages that are missing.
void require_host_packages(const std::vector<std::string>& packages);
/// The folder that holds these shared libraries of ours: "devices/libhandset-flash.so".
std::filesystem::path library_folder(const std::vector<std::string>& libraries);

} // namespace handset
