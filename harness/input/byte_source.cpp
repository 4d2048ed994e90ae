// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/input/byte_source.hpp"

#include <algorithm>
#include <cerrno>
#include <system_error>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/errors.hpp"
#include "base/spelling.hpp"
#include "harness/input/unwrap.hpp"

namespace handset::input {
namespace {

class FileStream : public ByteStream {
public:
    FileStream(const std::string& path, std::uint64_t& size, std::uint64_t& bytes_read)
        : descriptor_(path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                  : open(path.c_str(), O_RDONLY | O_CLOEXEC)),
          bytes_read_(bytes_read) {
        if (descriptor_ < 0) {
            refuse();
        }
        if (struct stat status{}; fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode)) {
            size = static_cast<std::uint64_t>(status.st_size);
        }
    }
    ~FileStream() override { close(descriptor_); }

    std::string_view read() override {
        const auto size = TEMP_FAILURE_RETRY(::read(descriptor_, piece_.data(), piece_.size()));
        if (size < 0) {
            refuse();
        }
        bytes_read_ += static_cast<std::uint64_t>(size);
        return {piece_.data(), static_cast<std::size_t>(size)};
    }

private:
    [[noreturn]] static void refuse() {
        throw InputError(errno == EISDIR
                             ? "is a folder, not a file"
                             : "cannot be read: " + std::generic_category().message(errno));
    }

    int descriptor_;
    std::uint64_t& bytes_read_;
    std::string piece_ = std::string(piece_bytes, '\0');
};

bool is_web_page(ByteReader& content) {
    constexpr std::string_view start = "<!doctype html";
    return equal_ignoring_case(content.peek(start.size()), start);
}

} // namespace

ByteSource::ByteSource(const std::string& path)
    : content_(unwrap(ByteReader(std::make_unique<FileStream>(path, file_bytes_, bytes_read_)))),
      web_page_(is_web_page(content_)) {}

ByteSource::ByteSource(InMemory content)
    : content_(unwrap(ByteReader(std::move(content.bytes)))), web_page_(is_web_page(content_)) {}

bool ByteSource::append_text(std::string& text) {
    if (ended_) {
        return false;
    }
    const auto piece = content_.read();
    ended_ = piece.empty();
    if (web_page_) {
        // A page's scripts may hold any byte, and a zero would pass for a binary file.
        std::string cleaned(piece);
        std::ranges::replace(cleaned, '\0', ' ');
        decoder_.decode(cleaned, text);
    } else {
        decoder_.decode(piece, text);
    }
    return true;
}

std::optional<double> ByteSource::progress() const {
    if (file_bytes_ == 0) {
        return std::nullopt;
    }
    return static_cast<double>(bytes_read_) / static_cast<double>(file_bytes_);
}

} // namespace handset::input
