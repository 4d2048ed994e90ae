// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/support/temporary.hpp"

#include <glib.h>
#include <sys/wait.h>

#include <array>
#include <system_error>

#include "harness/support/bundled.hpp"

namespace handset {

TemporaryDirectory::TemporaryDirectory(const std::filesystem::path& parent) {
    std::filesystem::create_directories(parent);
    auto name = (parent / "handset-XXXXXX").string();
    if (mkdtemp(name.data()) == nullptr) {
        throw std::system_error(errno, std::generic_category(), "cannot write " + parent.string());
    }
    path_ = name;
    // The read ends when our end of the pipe closes. A dying QEMU may still add a file. The janitor
    // keeps our standard error open, so whoever reads that to its end finds the folder gone.
    constexpr const char* script = R"(trap '' HUP INT TERM; read -r _
        rm -rf -- "$0" 2>/dev/null || { sleep 1; rm -rf -- "$0"; })";
    std::array<const char*, 5> arguments{"/bin/sh", "-c", script, name.c_str(), nullptr};
    const auto janitor = bundled::in_use() ? resource(bundled::loader) / "janitor" : "";
    if (!janitor.empty()) { // A bundle's host may have no shell.
        arguments = {janitor.c_str(), name.c_str()};
    }
    const auto flags =
        static_cast<GSpawnFlags>(G_SPAWN_DO_NOT_REAP_CHILD | G_SPAWN_STDOUT_TO_DEV_NULL);
    int lifeline = -1;
    g_autoptr(GError) error = nullptr;
    if (g_spawn_async_with_pipes_and_fds(
            nullptr, arguments.data(), nullptr, flags, [](void*) { setsid(); }, nullptr, -1, -1, -1,
            nullptr, nullptr, 0, &janitor_, &lifeline, nullptr, nullptr, &error) == FALSE) {
        std::filesystem::remove(path_);
        throw std::runtime_error(error->message);
    }
    lifeline_ = Descriptor(lifeline);
}

TemporaryDirectory::~TemporaryDirectory() {
    lifeline_ = Descriptor();
    TEMP_FAILURE_RETRY(waitpid(janitor_, nullptr, 0));
}

} // namespace handset
