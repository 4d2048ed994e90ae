// SPDX-License-Identifier: GPL-2.0-or-later
#include "images/agent/files.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <filesystem>
#include <optional>
#include <system_error>

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

namespace handset::agent {
namespace {

std::optional<std::int64_t> leading_number(std::string_view text) {
    text.remove_prefix(std::min(text.find_first_not_of(": \t"), text.size()));
    std::int64_t number = 0;
    if (std::from_chars(text.begin(), text.end(), number).ec != std::errc{}) {
        return std::nullopt;
    }
    return number;
}

} // namespace

long checked(long result, const std::string& what) {
    if (result < 0) {
        throw std::system_error(errno, std::generic_category(), what);
    }
    return result;
}

Descriptor::Descriptor(const std::string& path, int flags, unsigned mode)
    : number_(static_cast<int>(checked(::open(path.c_str(), flags | O_CLOEXEC, mode), path))) {}

Descriptor Descriptor::in_memory() {
    return Descriptor(static_cast<int>(checked(memfd_create("agent", MFD_CLOEXEC), "memfd")));
}

Descriptor& Descriptor::operator=(Descriptor&& other) noexcept {
    close();
    number_ = std::exchange(other.number_, -1);
    return *this;
}

void Descriptor::close() {
    if (is_open()) {
        ::close(std::exchange(number_, -1));
    }
}

std::string Descriptor::read_some() const {
    std::array<char, 1U << 16U> buffer; // NOLINT(*-member-init): read fills it
    const auto length = ::read(number_, buffer.data(), buffer.size());
    if (length < 0 && errno == EAGAIN) {
        return {};
    }
    return {buffer.data(), static_cast<std::size_t>(checked(length, "read"))};
}

std::string Descriptor::read_rest() const {
    std::string text;
    for (auto piece = read_some(); !piece.empty(); piece = read_some()) {
        text += piece;
    }
    return text;
}

void Descriptor::write_all(std::string_view bytes, const std::string& what) const {
    while (!bytes.empty()) {
        bytes.remove_prefix(checked(::write(number_, bytes.data(), bytes.size()), what));
    }
}

bool exists(const std::string& path) {
    return access(path.c_str(), F_OK) == 0;
}

void make_folders(const std::string& path) {
    std::error_code error;
    std::filesystem::create_directories(path, error);
    if (error) {
        throw std::system_error(error, path);
    }
}

std::vector<std::string> list_folder(const std::string& path) {
    std::vector<std::string> names;
    for (const auto& entry : std::filesystem::directory_iterator(path)) {
        names.push_back(entry.path().filename());
    }
    std::sort(names.begin(), names.end());
    return names;
}

std::string read_file(const std::string& path) {
    return Descriptor(path, O_RDONLY).read_rest();
}

void write_file(const std::string& path, std::string_view value) {
    const int create = path.starts_with("/sys/") || path.starts_with("/proc/") ? 0 : O_CREAT;
    Descriptor(path, O_WRONLY | O_TRUNC | create)
        .write_all(value, "writing '" + std::string(value.substr(0, 80)) + "' to " + path);
}

std::vector<std::string_view> split_lines(std::string_view text) {
    std::vector<std::string_view> lines;
    while (!text.empty()) {
        lines.push_back(text.substr(0, text.find('\n')));
        text.remove_prefix(std::min(lines.back().size() + 1, text.size()));
    }
    return lines;
}

Counters read_counters(const std::string& path) {
    Counters counters;
    const auto text = read_file(path);
    for (const auto line : split_lines(text)) {
        const auto name = line.substr(0, line.find_first_of(": \t"));
        if (const auto number = leading_number(line.substr(name.size()))) {
            counters.emplace(name, *number);
        }
    }
    return counters;
}

Counters read_counter_folder(const std::string& path) {
    Counters counters;
    for (const auto& name : list_folder(path)) {
        try {
            if (const auto number = leading_number(read_file(path + "/" + name))) {
                counters[name] = *number;
            }
        } catch (const std::system_error&) {
            continue; // a folder, or a file that is only written
        }
    }
    return counters;
}

std::chrono::nanoseconds now() {
    return std::chrono::steady_clock::now().time_since_epoch();
}

} // namespace handset::agent
