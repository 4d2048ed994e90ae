// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/support/files.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <array>
#include <cstring>
#include <system_error>

#include "base/errors.hpp"
#include "base/text_decoder.hpp"

namespace handset {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t file_buffer_bytes = 1 << 16;
constexpr std::size_t largest_read_bytes = 2ULL << 30;

[[noreturn]] void throw_write_error(const std::string& name) {
    throw std::system_error(errno, std::generic_category(), "cannot write " + name);
}

std::uint64_t allocated_bytes(const fs::path& path) {
    struct stat status {};
    return lstat(path.c_str(), &status) == 0 ? status.st_blocks * S_BLKSIZE : 0;
}

} // namespace

std::string read_file(const fs::path& path) {
    const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
    std::string contents;
    std::array<char, file_buffer_bytes> buffer{};
    while (file.is_open()) {
        const auto length = TEMP_FAILURE_RETRY(read(file.get(), buffer.data(), buffer.size()));
        if (length == 0) {
            return contents;
        }
        if (length < 0) {
            break;
        }
        contents.append(buffer.data(), length);
        if (contents.size() > largest_read_bytes) {
            throw InputError(path.string() + " is larger than the limit of 2 GiB");
        }
    }
    throw InputError("cannot read " + path.string() + ": " + std::strerror(errno));
}

std::string read_text_file(const std::filesystem::path& path) {
    const auto bytes = read_file(path);
    std::string text;
    try {
        TextDecoder decoder;
        decoder.decode(bytes, text);
        decoder.decode({}, text);
    } catch (const InputError& error) {
        throw InputError(path.string() + ": " + error.what());
    }
    return text;
}

void write_file(const fs::path& path, std::string_view contents) {
    AtomicFile file(path);
    file.write(contents);
    file.commit();
}

void write_scratch_file(const fs::path& path, std::string_view contents) {
    const Descriptor file(open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666));
    if (!file.is_open()) {
        throw_write_error(path);
    }
    write_all(file.get(), contents, path);
}

void write_all(int descriptor, std::string_view bytes, const std::string& name) {
    while (!bytes.empty()) {
        const auto length = TEMP_FAILURE_RETRY(write(descriptor, bytes.data(), bytes.size()));
        if (length < 0) {
            throw_write_error(name);
        }
        bytes.remove_prefix(length);
    }
}

std::uint64_t disk_usage(const fs::path& path) {
    auto bytes = allocated_bytes(path);
    std::error_code vanished;
    for (fs::recursive_directory_iterator entry(path, vanished), end; entry != end && !vanished;
         entry.increment(vanished)) {
        bytes += allocated_bytes(*entry);
    }
    return bytes;
}

AtomicFile::AtomicFile(const fs::path& path) : path_(path) {
    constexpr int flags = O_WRONLY | O_CLOEXEC;
    constexpr mode_t mode = 0666;
    std::error_code unknown;
    const auto existing = fs::status(path, unknown);
    if (fs::exists(existing) && (!fs::is_regular_file(existing) || path == "/dev/stdout")) {
        file_ = Descriptor(open(path.c_str(), flags | O_APPEND));
    } else {
        // A symbolic link stays, and the file that it names is replaced.
        path_ = fs::exists(existing) ? fs::canonical(path) : fs::absolute(path);
        partial_ = path_.parent_path() / (".handset-" + std::to_string(gettid()) + "-" +
                                          std::to_string(fs::hash_value(path_)));
        // A file with no name cannot be left behind by a kill. Not every file system has them.
        file_ = Descriptor(open(path_.parent_path().c_str(), flags | O_TMPFILE, mode));
        unnamed_ = file_.is_open();
        if (!unnamed_) {
            file_ = Descriptor(open(partial_.c_str(), flags | O_CREAT | O_TRUNC, mode));
        }
        if (file_.is_open() && fs::exists(existing)) {
            fchmod(file_.get(), static_cast<mode_t>(existing.permissions()));
        }
    }
    if (!file_.is_open() && (errno == ENOSPC || errno == EDQUOT)) {
        throw_write_error(path);
    }
    if (!file_.is_open()) {
        throw InputError("cannot write " + path.string() + ": " + std::strerror(errno));
    }
}

AtomicFile::~AtomicFile() {
    if (!partial_.empty()) {
        unlink(partial_.c_str());
    }
}

void AtomicFile::write(std::string_view bytes) {
    if (buffer_.size() + bytes.size() < file_buffer_bytes) {
        buffer_ += bytes;
        return;
    }
    write_all(file_.get(), std::exchange(buffer_, {}), path_);
    write_all(file_.get(), bytes, path_);
}

void AtomicFile::commit() {
    write_all(file_.get(), std::exchange(buffer_, {}), path_);
    if (partial_.empty()) {
        return;
    }
    const auto open_file = "/proc/self/fd/" + std::to_string(file_.get());
    if (fdatasync(file_.get()) != 0 ||
        (unnamed_ &&
         linkat(AT_FDCWD, open_file.c_str(), AT_FDCWD, partial_.c_str(), AT_SYMLINK_FOLLOW) != 0) ||
        rename(partial_.c_str(), path_.c_str()) != 0) {
        throw_write_error(path_);
    }
}

} // namespace handset
