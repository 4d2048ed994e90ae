// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <chrono>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "images/agent/fields.hpp"

namespace handset::agent {

/// Returns a system call's result. Throws a std::system_error that names `what` if it is negative.
long checked(long result, const std::string& what);

/// Owns a file descriptor.
class Descriptor {
public:
    explicit Descriptor(int number = -1) : number_(number) {}
    /// Opens with O_CLOEXEC, or throws.
    Descriptor(const std::string& path, int flags, unsigned mode = 0644);
    /// A new file without a name, in RAM.
    static Descriptor in_memory();
    Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
    Descriptor& operator=(Descriptor&& other) noexcept;
    ~Descriptor() { close(); }

    [[nodiscard]] int number() const { return number_; }
    [[nodiscard]] bool is_open() const { return number_ >= 0; }
    void close();

    /// One read. Empty at the end of the file, or if it would block.
    [[nodiscard]] std::string read_some() const;
    [[nodiscard]] std::string read_rest() const;
    void write_all(std::string_view bytes, const std::string& what) const;

private:
    int number_;
};

bool exists(const std::string& path);
/// Makes a folder and those above it.
void make_folders(const std::string& path);
/// The names in a folder, in order.
std::vector<std::string> list_folder(const std::string& path);
std::string read_file(const std::string& path);
/// Creates or truncates. An error names the path and the value.
void write_file(const std::string& path, std::string_view value);

std::vector<std::string_view> split_lines(std::string_view text);
/// Reads lines of "NAME VALUE" or "NAME: VALUE", such as those of /proc/vmstat.
Counters read_counters(const std::string& path);
/// Reads a sysfs folder that has one number a file. Other files are passed over.
Counters read_counter_folder(const std::string& path);

/// The guest's monotonic clock.
std::chrono::nanoseconds now();

} // namespace handset::agent
