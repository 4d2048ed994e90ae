// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <functional>
#include <initializer_list>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <dlfcn.h>
#include <glib.h>

extern "C" {
#include <qemu-plugin.h>
}

#include "devices/qemu/overlay/include/hw/handset/access-filter.h"
#include "devices/qemu/overlay/include/hw/handset/observer.h"

/// One of the functions that our QEMU adds, or null in an unpatched QEMU.
#define HANDSET_FIND(function)                                                                     \
    reinterpret_cast<decltype(&(function))>(dlsym(RTLD_DEFAULT, #function))

namespace handset::plugins {

/// The NAME=VALUE arguments of `-plugin`.
class Arguments {
public:
    /// Throws on a name that is not known.
    Arguments(std::span<char*> arguments, std::initializer_list<std::string_view> known);

    [[nodiscard]] std::string text(const std::string& name, const std::string& fallback = {}) const;
    [[nodiscard]] bool flag(const std::string& name) const;

private:
    std::map<std::string, std::string> values_;
};

/// Where lines of JSON go when no harness collects them: a file, or else standard error.
class Output {
public:
    explicit Output(std::string path);
    void write_line(const std::string& line) const;

private:
    std::string path_;
};

/// Runs `work`, and turns an exception into a message and false, as QEMU is C.
bool succeeds(std::string_view plugin, const std::function<void()>& work);

/// Throws unless QEMU emulates a whole arm64 machine.
void require_arm64_system(const qemu_info_t& info);

/// Joins in marks and snapshots through the plugin's `mark`, `save` and `load`, and its `dma` if it
/// has one. Returns false in an unpatched QEMU.
template <typename Plugin>
bool observe(Plugin& plugin, const char* field) {
    const auto add_observer = HANDSET_FIND(handset_observe);
    if (add_observer == nullptr) {
        return false;
    }
    HandsetObserver observer{};
    observer.name = field;
    observer.opaque = &plugin;
    observer.mark = [](void* self, const char* label, GString* json) {
        g_string_append(json, static_cast<Plugin*>(self)->mark(label).c_str());
    };
    observer.save = [](void* self, GByteArray* state) {
        const std::vector<std::uint8_t> bytes = static_cast<Plugin*>(self)->save();
        g_byte_array_append(state, bytes.data(), static_cast<guint>(bytes.size()));
    };
    observer.load = [](void* self, const std::uint8_t* state, std::size_t length) {
        return succeeds(Plugin::name, [&] { static_cast<Plugin*>(self)->load({state, length}); });
    };
    if constexpr (requires { &Plugin::dma; }) {
        observer.dma = [](void* self, std::uint64_t address, std::uint64_t length, bool is_write) {
            static_cast<Plugin*>(self)->dma(address, length, is_write);
        };
    }
    add_observer(&observer);
    return true;
}

} // namespace handset::plugins
