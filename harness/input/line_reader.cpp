// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/input/line_reader.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "base/errors.hpp"
#include "harness/input/byte_source.hpp"

namespace handset::input {
namespace {

template <typename Content>
std::unique_ptr<ByteSource> open_source(const std::string& name, Content content) {
    try {
        return std::make_unique<ByteSource>(std::move(content));
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}: {}", name, error.what()));
    }
}

} // namespace

LineReader::LineReader(const std::string& path)
    : name_(path == "-" ? "standard input" : path), source_(open_source(name_, path)) {}

LineReader::LineReader(std::string name, std::string bytes)
    : name_(std::move(name)), source_(open_source(name_, ByteSource::InMemory{std::move(bytes)})) {}

LineReader::~LineReader() = default;

bool LineReader::read_more() {
    read_as_text_ = true;
    text_.erase(0, position_);
    position_ = 0;
    try {
        return source_->append_text(text_);
    } catch (const InputError& error) {
        const auto lines_ahead = static_cast<std::uint64_t>(
            std::ranges::count(std::string_view(text_).substr(0, text_.find('\0')), '\n'));
        fail_at(line_number_ + lines_ahead + 1, error.what());
    }
}

std::optional<std::string_view> LineReader::next_piece() {
    auto end = text_.find('\n', position_);
    while (end == std::string::npos && text_.size() - position_ <= max_line_bytes && read_more()) {
        end = text_.find('\n');
    }
    if (position_ == text_.size()) {
        return std::nullopt;
    }
    line_number_ += line_ended_ ? 1 : 0;
    const auto piece =
        std::string_view(text_).substr(position_, std::min(end - position_, max_line_bytes + 1));
    line_ended_ = position_ + piece.size() == end;
    position_ += piece.size() + (line_ended_ ? 1 : 0);
    return piece;
}

std::optional<std::string_view> LineReader::next() {
    const auto line = next_piece();
    if (line && line->size() > max_line_bytes) {
        fail(fmt::format("the line is longer than the limit of {} KiB", max_line_bytes >> 10U));
    }
    return line;
}

std::string_view LineReader::peek_bytes(std::size_t bytes) {
    try {
        return source_->bytes().peek(read_as_text_ ? 0 : bytes);
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}: {}", name_, error.what()));
    }
}

std::string_view LineReader::take_bytes(std::size_t bytes) {
    return source_->bytes().take(peek_bytes(bytes).size());
}

std::vector<std::string_view> LineReader::preview(std::size_t bytes) {
    bool more = true;
    while (more && text_.size() - position_ < bytes) {
        more = read_more();
    }
    std::vector<std::string_view> lines;
    auto rest = std::string_view(text_).substr(position_);
    for (auto end = rest.find('\n'); end != std::string_view::npos; end = rest.find('\n')) {
        lines.push_back(rest.substr(0, end));
        rest.remove_prefix(end + 1);
    }
    if (!rest.empty() && (!more || lines.empty())) {
        lines.push_back(rest);
    }
    return lines;
}

std::optional<double> LineReader::progress() const {
    return source_->progress();
}

void LineReader::fail(std::string_view reason) const {
    fail_at(line_number_, reason);
}

void LineReader::fail_at(std::uint64_t line, std::string_view reason) const {
    throw InputError(fmt::format("{}: line {}: {}", name_, line, reason));
}

} // namespace handset::input
