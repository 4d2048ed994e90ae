// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/runner/copies.hpp"

#include <set>

#include "base/errors.hpp"
#include "harness/machine/job.hpp"

namespace handset {
namespace {

namespace fs = std::filesystem;

/// The steps are held in memory, and /data is no larger.
constexpr std::uint64_t max_copied_bytes = 2ULL << 30;
constexpr const char* copy_out_label = "copy out";

Copy split_copy(const std::string& text, std::size_t colon) {
    Copy copy{text.substr(0, colon), text.substr(colon + 1)};
    if (!copy.destination.has_filename()) {
        copy.destination /= (copy.source / "").parent_path().filename();
    }
    return copy;
}

std::string entry_step(const Copy& entry, const fs::path& name, fs::file_status kind) {
    const auto& [source, destination] = entry;
    step::CopyIn step{destination, static_cast<unsigned>(kind.permissions() & fs::perms::all)};
    std::string contents;
    if (fs::is_directory(kind)) {
        step.directory = true;
    } else if (fs::is_symlink(kind)) {
        step.link = fs::read_symlink(source);
    } else if (fs::is_regular_file(kind)) {
        step.file_name = name;
        contents = read_file(source);
    } else {
        throw InputError("--copy: " + source.string() +
                         (fs::exists(kind) ? " is not a file or a folder" : " does not exist"));
    }
    return encode(step, contents);
}

std::string tree_steps(const Copy& copy, const fs::path& name) {
    // The host lists a folder in any order, and the guest's disk must not depend on that.
    std::set<fs::path> entries;
    std::uint64_t bytes = fs::is_regular_file(copy.source) ? fs::file_size(copy.source) : 0;
    if (fs::is_directory(copy.source)) {
        for (const auto& entry : fs::recursive_directory_iterator(copy.source)) {
            entries.insert(entry.path());
            bytes += fs::is_regular_file(entry.symlink_status()) ? entry.file_size() : 0;
        }
    }
    if (bytes > max_copied_bytes) {
        throw InputError("--copy: " + copy.source.string() + " is larger than the limit of 2 GiB");
    }
    auto steps = entry_step(copy, name, fs::status(copy.source));
    for (const auto& entry : entries) {
        steps += entry_step({entry, copy.destination / entry.lexically_relative(copy.source)},
                            entry.filename(), fs::symlink_status(entry));
    }
    return steps;
}

/// The place of `relative` under `root`, with no symbolic link on the way to it.
fs::path confined_path(fs::path root, const fs::path& relative) {
    bool through_link = false;
    for (const auto& part : relative) {
        if (through_link || part == ".." || part.is_absolute() || part.empty()) {
            throw std::runtime_error("--copy-out: refusing the guest's path " + relative.string());
        }
        root /= part;
        through_link = fs::is_symlink(root);
    }
    if (through_link) {
        fs::remove(root);
    }
    return root;
}

} // namespace

Copy parse_copy_in(const std::string& text) {
    const auto colon = text.rfind(":/");
    if (colon == std::string::npos || colon == 0) {
        throw InputError("'" + text + "' is not HOST_PATH:/GUEST_PATH");
    }
    return split_copy(text, colon);
}

Copy parse_copy_out(const std::string& text) {
    const auto colon = text.find(':');
    if (!text.starts_with('/') || colon == std::string::npos || colon + 1 == text.size()) {
        throw InputError("'" + text + "' is not /GUEST_PATH:HOST_PATH");
    }
    auto copy = split_copy(text, colon);
    if (const auto folder = fs::absolute(copy.destination).parent_path();
        !fs::is_directory(folder)) {
        throw InputError("the folder " + folder.string() + " does not exist");
    }
    return copy;
}

std::string copy_in_steps(const Copy& copy, const fs::path& source) {
    try {
        return tree_steps({source, copy.destination}, copy.source.filename());
    } catch (const fs::filesystem_error& error) {
        throw InputError(std::string("--copy: ") + error.what());
    }
}

std::string copy_out_steps(const std::vector<Copy>& copies) {
    std::string steps;
    for (const auto& copy : copies) {
        steps += encode(step::Mark{copy_out_label}) + encode(step::CopyOut{copy.source});
    }
    return steps;
}

bool CopyReceiver::take(const Event& event) {
    if (const auto* mark = event.as<event::Mark>(); mark && mark->label == copy_out_label) {
        finish();
        ++begun_;
        return true;
    }
    const auto* entry = event.as<event::File>();
    if (entry == nullptr) {
        return false;
    }
    if (entry->offset == 0) {
        finish();
        begin_entry(*entry);
    }
    if (file_) {
        file_->write(event.payload);
    }
    return true;
}

void CopyReceiver::begin_entry(const event::File& entry) {
    const auto& copy = copies_.at(begun_ - 1);
    const fs::path relative = entry.path;
    auto path = confined_path(copy.destination, relative);
    if (entry.directory) {
        fs::create_directories(path);
        return;
    }
    if (relative.empty() && fs::is_directory(path)) {
        path = confined_path(path, copy.source.filename());
    }
    if (entry.link) {
        fs::remove(path);
        fs::create_symlink(*entry.link, path);
        return;
    }
    file_.emplace(path);
    file_path_ = path;
    file_mode_ = static_cast<fs::perms>(entry.mode) & fs::perms::all;
}

void CopyReceiver::finish() {
    if (file_) {
        file_->commit();
        file_.reset();
        if (fs::is_regular_file(fs::symlink_status(file_path_))) {
            fs::permissions(file_path_, file_mode_);
        }
    }
}

} // namespace handset
