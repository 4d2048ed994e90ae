// SPDX-License-Identifier: GPL-2.0-or-later
#include "qemu-plugins/plugin.hpp"

#include <algorithm>
#include <cstdio>
#include <fstream>
#include <stdexcept>

extern "C" {
QEMU_PLUGIN_EXPORT int qemu_plugin_version = QEMU_PLUGIN_VERSION;
}

namespace handset::plugins {

Arguments::Arguments(std::span<char*> arguments, std::initializer_list<std::string_view> known) {
    for (const std::string argument : arguments) {
        const auto equals = argument.find('=');
        const auto name = argument.substr(0, equals);
        if (equals == std::string::npos || std::ranges::find(known, name) == known.end()) {
            throw std::runtime_error("unknown argument '" + argument + "'");
        }
        values_[name] = argument.substr(equals + 1);
    }
}

std::string Arguments::text(const std::string& name, const std::string& fallback) const {
    const auto found = values_.find(name);
    return found == values_.end() ? fallback : found->second;
}

bool Arguments::flag(const std::string& name) const {
    bool value = false;
    if (!qemu_plugin_bool_parse(name.c_str(), text(name, "off").c_str(), &value)) {
        throw std::runtime_error(name + " must be on or off");
    }
    return value;
}

Output::Output(std::string path) : path_(std::move(path)) {
    if (!path_.empty() && !std::ofstream(path_)) {
        throw std::runtime_error("cannot create " + path_);
    }
}

void Output::write_line(const std::string& line) const {
    // A line that cannot reach its file is not lost.
    if (path_.empty() || !(std::ofstream(path_, std::ios::app) << line << std::endl)) {
        std::fprintf(stderr, "%s\n", line.c_str());
    }
}

bool succeeds(std::string_view plugin, const std::function<void()>& work) {
    try {
        work();
        return true;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s: %s\n", std::string(plugin).c_str(), error.what());
        return false;
    }
}

void require_arm64_system(const qemu_info_t& info) {
    if (!info.system_emulation || std::string_view(info.target_name) != "aarch64") {
        throw std::runtime_error("only qemu-system-aarch64 can load this plugin");
    }
}

} // namespace handset::plugins
