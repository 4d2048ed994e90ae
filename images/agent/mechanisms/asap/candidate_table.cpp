// SPDX-License-Identifier: GPL-2.0-or-later
#include "images/agent/mechanisms/asap/candidate_table.hpp"

#include <charconv>
#include <cstdio>
#include <system_error>

#include <fcntl.h>
#include <unistd.h>

#include "images/agent/errors.hpp"
#include "images/agent/files.hpp"

namespace handset::agent::asap {
namespace {

constexpr std::string_view table_magic = "asap-candidates ";
constexpr int table_version = 1;

void check_table_header(std::string_view line, const std::string& path) {
    if (const std::string_view byte_order_mark = "\xEF\xBB\xBF";
        line.starts_with(byte_order_mark)) {
        line.remove_prefix(byte_order_mark.size());
    }
    int version = 0;
    if (line.starts_with(table_magic)) {
        std::from_chars(line.begin() + table_magic.size(), line.end(), version);
    }
    if (version < 1) {
        throw BadStep(path + ":1: this is not a candidate table");
    }
    if (version > table_version) {
        throw BadStep(path + ":1: version " + std::to_string(version) +
                      " is newer than this handset reads (" + std::to_string(table_version) + ")");
    }
}

} // namespace

void save_candidates(pid_t pid, const std::string& path) {
    auto table = std::string(table_magic) + std::to_string(table_version) + '\n';
    const auto owner = std::to_string(pid) + ' ';
    const auto listing = read_file("/proc/asap/candidates");
    for (const auto line : split_lines(listing)) {
        if (line.starts_with(owner)) {
            table.append(line.substr(owner.size())).push_back('\n');
        }
    }
    make_folders(path.substr(0, path.rfind('/')));
    const auto draft = path + ".new";
    Descriptor(draft, O_WRONLY | O_CREAT | O_TRUNC | O_SYNC).write_all(table, draft);
    checked(std::rename(draft.c_str(), path.c_str()), path);
}

void load_candidates(pid_t pid, const std::string& path) {
    const auto table = read_file(path);
    const auto lines = split_lines(table);
    check_table_header(lines.empty() ? "" : lines.front(), path);

    const Descriptor kernel(std::string(sysfs) + "add_candidate", O_WRONLY);
    for (std::size_t index = 1; index < lines.size(); ++index) {
        const auto extent = lines[index].substr(0, lines[index].find_last_not_of('\r') + 1);
        const auto command = std::to_string(pid) + ' ' + std::string(extent);
        if (!extent.empty() && write(kernel.number(), command.data(), command.size()) < 0 &&
            errno != ENOENT) {
            const auto reason = errno == EINVAL ? "expected FIRST_PAGE PAGES PATH of a regular file"
                                                : std::generic_category().message(errno);
            throw BadStep(path + ':' + std::to_string(index + 1) + ": " + reason);
        }
    }
}

} // namespace handset::agent::asap
