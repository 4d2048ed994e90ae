// SPDX-License-Identifier: GPL-2.0-or-later
#include <filesystem>
#include <system_error>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "images/agent/errors.hpp"
#include "images/agent/files.hpp"
#include "images/agent/link.hpp"
#include "images/agent/steps.hpp"

namespace handset::agent {
namespace {

void copy_in(const Fields& step, Link& link) {
    auto path = std::filesystem::absolute(step.text("path"));
    const auto mode = static_cast<mode_t>(step.integer("mode", 0644));
    if (step.flag("directory")) {
        make_folders(path);
        return;
    }
    // As with cp, a file that is copied to a folder goes into it.
    if (step.has("name") && std::filesystem::is_directory(path)) {
        path /= step.text("name");
    }
    make_folders(path.parent_path());
    if (step.has("link")) {
        unlink(path.c_str());
        checked(symlink(step.text("link").c_str(), path.c_str()), path);
        return;
    }
    const Descriptor file(path, O_WRONLY | O_CREAT | O_TRUNC);
    link.take_payload([&](std::string_view piece) { file.write_all(piece, path); });
    checked(fchmod(file.number(), mode), path);
}

// NOLINTNEXTLINE(misc-no-recursion): as deep as the folder
void copy_out(const std::string& path, const std::string& relative, Link& link) {
    struct stat status {};
    checked(relative.empty() ? stat(path.c_str(), &status) : lstat(path.c_str(), &status), path);
    const auto entry = [&] {
        return Fields().set("path", relative).set("mode", status.st_mode & 0777U);
    };
    if (S_ISLNK(status.st_mode)) {
        link.send("file", entry().set("link", std::filesystem::read_symlink(path).string()));
    } else if (S_ISDIR(status.st_mode)) {
        link.send("file", entry().set_flag("directory", true));
        for (const auto& name : list_folder(path)) {
            copy_out(path + "/" + name, relative.empty() ? name : relative + "/" + name, link);
        }
    } else if (S_ISREG(status.st_mode)) {
        const Descriptor file(path, O_RDONLY | O_NONBLOCK);
        auto piece = file.read_some();
        std::int64_t offset = 0;
        do {
            link.send("file", entry().set("offset", offset), piece);
            offset += static_cast<std::int64_t>(piece.size());
            piece = file.read_some();
        } while (!piece.empty());
    } else if (relative.empty()) {
        throw BadStep(path + " is neither a file nor a folder");
    }
}

/// The user chose the path, so a failure is the step's fault and not the agent's.
template <typename Action>
auto blaming_the_step(Action action) {
    return [action](const Fields& step) {
        try {
            action(step);
        } catch (const std::system_error& error) {
            throw BadStep(std::string("in the guest, ") + error.what());
        }
    };
}

} // namespace

void add_file_steps(Steps& steps, Link& link) {
    steps["copy_in"] = blaming_the_step([&link](const Fields& step) { copy_in(step, link); });
    steps["copy_out"] =
        blaming_the_step([&link](const Fields& step) { copy_out(step.text("path"), "", link); });
    steps["write"] = blaming_the_step(
        [](const Fields& step) { write_file(step.text("path"), step.text("value")); });
    steps["read"] = blaming_the_step([&link](const Fields& step) {
        link.record(
            step.text("record"),
            Fields().set("app", step.text("app", "")).set("text", read_file(step.text("path"))));
    });
    steps["sync"] = [](const Fields& /*step*/) { sync(); };
}

} // namespace handset::agent
