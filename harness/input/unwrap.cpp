// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/input/unwrap.hpp"

#include <algorithm>
#include <exception>
#include <new>
#include <optional>
#include <utility>

#include <archive.h>
#include <archive_entry.h>
#include <fmt/core.h>

#include "base/errors.hpp"
#include "base/spelling.hpp"
#include "harness/input/decompress.hpp"

namespace handset::input {
namespace {

using namespace std::string_view_literals;

/// What people and their desktops put in an archive beside the data.
bool is_side_file(std::string_view path) {
    const auto name = path.substr(path.find_last_of('/') + 1);
    const auto starts = {".", "readme", "license", "disclaimer", "md5"};
    return std::ranges::any_of(starts, [name](std::string_view start) {
        return equal_ignoring_case(name.substr(0, start.size()), start);
    });
}

/// An xz stream, or the one file of an archive.
class Extractor : public ByteStream {
public:
    Extractor(ByteReader source, bool xz) : source_(std::move(source)), xz_(xz) {
        if (!archive_) {
            throw std::bad_alloc();
        }
        if (xz) {
            archive_read_support_filter_xz(archive_.get());
            archive_read_support_format_raw(archive_.get());
            archive_read_support_format_empty(archive_.get());
        } else {
            archive_read_support_format_zip_streamable(archive_.get());
            archive_read_support_format_tar(archive_.get());
        }
        if (archive_read_open(archive_.get(), this, nullptr, supply, nullptr) != ARCHIVE_OK) {
            refuse();
        }
        name_ = next_file();
    }

    std::string_view read() override {
        if (!name_) {
            return {};
        }
        const auto size = archive_read_data(archive_.get(), output_.data(), output_.size());
        if (size < 0) {
            refuse();
        }
        if (size == 0 && !xz_) {
            finish_archive();
        }
        return {output_.data(), static_cast<std::size_t>(size)};
    }

private:
    /// No exception may cross libarchive's C code.
    static la_ssize_t supply(archive* /*reader*/, void* data, const void** bytes) {
        auto& self = *static_cast<Extractor*>(data);
        try {
            const auto piece = self.source_.read();
            *bytes = piece.data();
            return static_cast<la_ssize_t>(piece.size());
        } catch (...) {
            self.failure_ = std::current_exception();
            return ARCHIVE_FATAL;
        }
    }

    std::optional<std::string> next_file() {
        for (archive_entry* entry = nullptr;;) {
            const int status = archive_read_next_header(archive_.get(), &entry);
            if (status == ARCHIVE_EOF) {
                return std::nullopt;
            }
            // It warns of a name that the locale cannot hold.
            if (status != ARCHIVE_OK && status != ARCHIVE_WARN) {
                refuse();
            }
            const char* path = archive_entry_pathname(entry);
            std::string name = path != nullptr ? path : "";
            if (archive_entry_filetype(entry) == AE_IFREG && !is_side_file(name)) {
                return name;
            }
        }
    }

    void finish_archive() {
        const auto first = std::exchange(name_, std::nullopt).value_or("");
        if (const auto second = next_file()) {
            throw InputError(fmt::format("the archive holds several files, such as {} and {}; "
                                         "unpack it, and give one",
                                         quote_for_message(first), quote_for_message(*second)));
        }
        // The checksum of a compressed archive stands after its end.
        while (!source_.read().empty()) {
        }
    }

    [[noreturn]] void refuse() const {
        if (failure_) {
            std::rethrow_exception(failure_);
        }
        const char* reason = archive_error_string(archive_.get());
        throw InputError(std::string("the file is damaged or cut short") +
                         (reason != nullptr ? std::string(": ") + reason : ""));
    }

    ByteReader source_;
    bool xz_;
    std::unique_ptr<archive, int (*)(archive*)> archive_{archive_read_new(), archive_read_free};
    std::optional<std::string> name_;
    std::string output_ = std::string(piece_bytes, '\0');
    std::exception_ptr failure_;
};

/// `adb shell` on a terminal puts a carriage return before each line feed, even in binary data.
class TerminalUndoer : public ByteStream {
public:
    explicit TerminalUndoer(ByteReader source) : source_(std::move(source)) {}

    std::string_view read() override {
        const auto ahead = source_.peek(piece_bytes + 1);
        const auto size = std::min(ahead.size(), piece_bytes);
        output_.clear();
        for (std::size_t index = 0; index < size; ++index) {
            if (ahead.substr(index, 2) != "\r\n") {
                output_ += ahead[index];
            }
        }
        source_.take(size);
        return output_;
    }

private:
    ByteReader source_;
    std::string output_;
};

struct AtraceHeader {
    std::size_t bytes;
    unsigned carriage_returns;
};

/// "TRACE:" on a line, and then a zlib stream (RFC 1950), whose first two bytes divide by 31.
std::optional<AtraceHeader> compressed_atrace_header(std::string_view start) {
    constexpr auto mark = "TRACE:"sv;
    const auto found = start.find(mark);
    if (found == std::string_view::npos) {
        return std::nullopt;
    }
    const auto end = std::min(start.find_first_not_of('\r', found + mark.size()), start.size());
    const auto rest = start.substr(end);
    if (rest.size() < 3 || !rest.starts_with("\nx") ||
        ('x' * 256 + static_cast<unsigned char>(rest[2])) % 31 != 0 || rest[2] == ' ') {
        return std::nullopt;
    }
    return AtraceHeader{end + 1, static_cast<unsigned>(end - found - mark.size())};
}

bool is_archive(std::string_view start) {
    constexpr std::size_t tar_mark_at = 257;
    const auto mark = start.substr(std::min(tar_mark_at, start.size()));
    return start.starts_with("PK\3\4") || mark.starts_with("ustar\0"sv) ||
           mark.starts_with("ustar  \0"sv);
}

bool is_zstd(std::string_view start) {
    // pzstd begins with a frame to skip.
    return start.starts_with("\x28\xb5\x2f\xfd") || start.starts_with("\x50\x2a\x4d\x18");
}

} // namespace

ByteReader unwrap(ByteReader file) {
    constexpr int most_layers = 4;
    constexpr int longest_zstd_window_bits = 31;
    constexpr std::size_t bytes_examined = 512;
    constexpr unsigned most_terminals = 2;
    for (int layer = 0; layer < most_layers; ++layer) {
        const auto start = file.peek(bytes_examined);
        const bool xz = start.starts_with("\xfd\x37zXZ\0"sv);
        if (start.starts_with("\x1f\x8b")) {
            file = inflated(std::move(file));
        } else if (start.starts_with("BZh") && start.find_first_of("123456789") == 3) {
            file = from_bzip2(std::move(file));
        } else if (is_zstd(start)) {
            file = from_zstd(std::move(file), longest_zstd_window_bits);
        } else if (xz || is_archive(start)) {
            file = ByteReader(std::make_unique<Extractor>(std::move(file), xz));
        } else if (const auto header = compressed_atrace_header(start)) {
            file.take(header->bytes);
            for (auto left = std::min(header->carriage_returns, most_terminals); left > 0; --left) {
                file = ByteReader(std::make_unique<TerminalUndoer>(std::move(file)));
            }
            file = inflated(std::move(file), true);
        } else {
            break;
        }
    }
    return file;
}

} // namespace handset::input
