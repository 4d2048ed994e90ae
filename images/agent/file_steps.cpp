// SPDX-License-Identifier: GPL-2.0-or-later
#include <filesystem>
#include <system_error>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "images/agent/errors.hpp"
#include "images/agent/files.hpp"
#include "images/agent/held_files.hpp"
#include "images/agent/link.hpp"
#include "images/agent/steps.hpp"

namespace handset::agent {
namespace {

void copy_in(const step::CopyIn& step, Link& link) {
    auto path = std::filesystem::absolute(step.path);
    if (step.directory) {
        make_folders(path);
        return;
    }
    // As with cp, a file that is copied to a folder goes into it.
    if (!step.file_name.empty() && std::filesystem::is_directory(path)) {
        path /= step.file_name;
    }
    make_folders(path.parent_path());
    if (step.link) {
        unlink(path.c_str());
        checked(symlink(step.link->c_str(), path.c_str()), path);
        return;
    }
    const Descriptor file(path, O_WRONLY | O_CREAT | O_TRUNC);
    link.take_payload([&](std::string_view piece) { file.write_all(piece, path); });
    checked(fchmod(file.number(), step.mode), path);
}

// NOLINTNEXTLINE(misc-no-recursion): as deep as the folder
void copy_out(const std::string& path, const std::string& relative, Link& link) {
    struct stat status {};
    checked(relative.empty() ? stat(path.c_str(), &status) : lstat(path.c_str(), &status), path);
    event::File entry{relative, status.st_mode & 0777U};
    if (S_ISLNK(status.st_mode)) {
        entry.link = std::filesystem::read_symlink(path);
        link.send(entry);
    } else if (S_ISDIR(status.st_mode)) {
        entry.directory = true;
        link.send(entry);
        for (const auto& name : list_folder(path)) {
            copy_out(path + "/" + name, relative.empty() ? name : relative + "/" + name, link);
        }
    } else if (S_ISREG(status.st_mode)) {
        const Descriptor file(path, O_RDONLY | O_NONBLOCK);
        auto piece = file.read_some();
        do {
            link.send(entry, piece);
            entry.offset += piece.size();
            piece = file.read_some();
        } while (!piece.empty());
    } else if (relative.empty()) {
        throw BadStep(path + " is neither a file nor a folder");
    }
}

/// The user chose the path, so a failure is the step's fault and not the agent's.
template <typename Action>
auto blaming_the_step(Action action) {
    return [action](const auto& step) {
        try {
            action(step);
        } catch (const std::system_error& error) {
            throw BadStep(std::string("in the guest, ") + error.what());
        }
    };
}

} // namespace

void add_file_steps(Steps& steps, Link& link) {
    steps.on<step::CopyIn>(blaming_the_step([&link](const auto& step) { copy_in(step, link); }));
    steps.on<step::CopyOut>(
        blaming_the_step([&link](const auto& step) { copy_out(step.path, "", link); }));
    steps.on<step::Write>(
        blaming_the_step([](const auto& step) { write_unless_held(step.path, step.value.value); }));
    steps.on<step::Hold>(
        blaming_the_step([](const auto& step) { hold_files(step.path, step.value.value); }));
    steps.on<step::Read>(blaming_the_step(
        [&link](const auto& step) { link.record(step.record, step.app, read_file(step.path)); }));
    steps.on<step::Sync>([](const auto& /*step*/) { sync(); });
}

} // namespace handset::agent
