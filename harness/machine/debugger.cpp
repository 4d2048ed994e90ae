// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/machine/debugger.hpp"

#include <gio/gio.h>

#include <array>

namespace handset {

std::vector<std::string> gdb_command(const DebugStub& stub, const Artefacts& artefacts) {
    // The helpers are loaded by name below, so that the user's safe-path does not matter.
    std::vector<std::string> words{"gdb-multiarch", "-quiet", "-iex",
                                   "set auto-load python-scripts off"};
    const auto execute = [&words](const std::string& command) {
        words.insert(words.end(), {"-ex", command});
    };
    if (artefacts.vmlinux.empty()) {
        execute("set architecture aarch64");
    } else {
        words.push_back("--se=" + artefacts.vmlinux.string());
        const auto build = artefacts.kernel_folder.empty() ? artefacts.vmlinux.parent_path()
                                                           : artefacts.kernel_folder / "work/build";
        if (const auto helpers = build / "vmlinux-gdb.py"; exists(helpers)) {
            execute("source " + helpers.string());
        }
    }
    execute("set remotetimeout 60");
    execute("target remote " +
            (stub.port ? "127.0.0.1:" + std::to_string(*stub.port) : stub.socket.string()));
    if (stub.break_at) {
        execute("continue");
    }
    return words;
}

bool release_machine(const DebugStub& stub) {
    // The remote protocol's "detach", for a stub in either of its modes.
    constexpr std::string_view detach = "$D;1#b0";
    g_autoptr(GSocketAddress) address = g_unix_socket_address_new(stub.socket.c_str());
    g_autoptr(GSocket) socket = g_socket_new(G_SOCKET_FAMILY_UNIX, G_SOCKET_TYPE_STREAM,
                                             G_SOCKET_PROTOCOL_DEFAULT, nullptr);
    g_socket_set_timeout(socket, 10);
    if (g_socket_connect(socket, address, nullptr, nullptr) == FALSE) {
        return false;
    }
    std::string replies;
    g_socket_send(socket, detach.data(), detach.size(), nullptr, nullptr);
    std::array<char, 256> reply{};
    while (replies.find("$OK") == std::string::npos) {
        const auto length = g_socket_receive(socket, reply.data(), reply.size(), nullptr, nullptr);
        if (length <= 0) {
            return false;
        }
        replies.append(reply.data(), length);
    }
    return true;
}

} // namespace handset
