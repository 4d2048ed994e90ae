// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/input/byte_source.hpp"

#include <cerrno>
#include <filesystem>
#include <new>
#include <system_error>

#include <archive.h>
#include <unistd.h>

#include "base/errors.hpp"

namespace handset::input {
namespace {

constexpr std::size_t read_block_bytes = std::size_t{64} << 10U;

archive* new_decompressor() {
    archive* reader = archive_read_new();
    if (reader == nullptr) {
        throw std::bad_alloc();
    }
    archive_read_support_filter_xz(reader);
    archive_read_support_filter_zstd(reader);
    archive_read_support_filter_bzip2(reader);
    archive_read_support_format_raw(reader);
    archive_read_support_format_empty(reader);
    return reader;
}

} // namespace

ByteSource::ByteSource(const std::string& path) : archive_(new_decompressor(), archive_read_free) {
    if (path == "-") {
        start(archive_read_open_fd(archive_.get(), STDIN_FILENO, read_block_bytes));
        return;
    }
    if (access(path.c_str(), R_OK) != 0) {
        throw InputError("cannot be read: " + std::generic_category().message(errno));
    }
    if (std::filesystem::is_directory(path)) {
        throw InputError("is a folder, not a file");
    }
    if (std::filesystem::is_regular_file(path)) {
        file_bytes_ = std::filesystem::file_size(path);
    }
    start(archive_read_open_filename(archive_.get(), path.c_str(), read_block_bytes));
}

ByteSource::ByteSource(InMemory content)
    : memory_(std::move(content.bytes)), archive_(new_decompressor(), archive_read_free),
      file_bytes_(memory_.size()) {
    start(archive_read_open_memory(archive_.get(), memory_.data(), memory_.size()));
}

ByteSource::~ByteSource() = default;

void ByteSource::start(int open_status) {
    archive_entry* entry = nullptr;
    const int status =
        open_status == ARCHIVE_OK ? archive_read_next_header(archive_.get(), &entry) : open_status;
    if (status != ARCHIVE_OK && status != ARCHIVE_EOF) {
        refuse();
    }
    ended_ = status == ARCHIVE_EOF;
}

void ByteSource::refuse() const {
    const char* reason = archive_error_string(archive_.get());
    throw InputError(std::string("the file is damaged or cut short") +
                     (reason != nullptr ? std::string(": ") + reason : ""));
}

std::string_view ByteSource::read_block() {
    block_.resize(read_block_bytes);
    const auto size = archive_read_data(archive_.get(), block_.data(), block_.size());
    if (size < 0) {
        refuse();
    }
    return {block_.data(), static_cast<std::size_t>(size)};
}

std::string_view ByteSource::read_content() {
    if (!gunzip_) {
        const bool first = block_.empty();
        const auto block = read_block();
        if (!first || !Gunzip::recognises(block)) {
            return block;
        }
        gunzip_.emplace().give(block);
    }
    std::string_view piece;
    while (piece.empty()) {
        if (gunzip_->needs_input()) {
            const auto block = read_block();
            gunzip_->give(block);
            if (block.empty()) {
                break;
            }
        }
        piece = gunzip_->take();
    }
    return piece;
}

bool ByteSource::append_text(std::string& text) {
    if (ended_) {
        return false;
    }
    const auto content = read_content();
    ended_ = content.empty();
    decoder_.decode(content, text);
    return true;
}

std::optional<double> ByteSource::progress() const {
    if (file_bytes_ == 0) {
        return std::nullopt;
    }
    constexpr int file_itself = -1;
    return static_cast<double>(archive_filter_bytes(archive_.get(), file_itself)) /
           static_cast<double>(file_bytes_);
}

} // namespace handset::input
