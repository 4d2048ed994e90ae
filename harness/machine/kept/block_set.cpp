// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/machine/kept/block_set.hpp"

#include <fcntl.h>
#include <glib.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <system_error>

#include "base/errors.hpp"

namespace handset {
namespace {

constexpr std::uint64_t piece_bytes = 1 << 20;

constexpr std::string_view store_magic{"handset blocks\0\0", 16};
constexpr std::uint32_t store_version = 1;
constexpr std::uint64_t store_run_bytes = 12;

[[noreturn]] void throw_damaged() {
    throw InputError("is damaged or cut short");
}

template <std::size_t Count>
std::array<std::uint64_t, Count> get_words(std::string_view bytes) {
    std::array<std::uint64_t, Count> words{};
    for (auto& word : words) {
        std::uint32_t little = 0;
        std::memcpy(&little, bytes.data(), sizeof little);
        word = GUINT32_FROM_LE(little);
        bytes.remove_prefix(sizeof little);
    }
    return words;
}

void append_words(std::string& bytes, std::initializer_list<std::uint64_t> words) {
    for (const auto word : words) {
        const std::uint32_t little = GUINT32_TO_LE(word);
        bytes.append(reinterpret_cast<const char*>(&little), sizeof little);
    }
}

bool is_all_zeros(std::string_view block) {
    static const std::string zeros(disk_block_bytes, '\0');
    return block == zeros;
}

} // namespace

FilePart::FilePart(const std::filesystem::path& path)
    : file_(std::make_shared<Descriptor>(open(path.c_str(), O_RDONLY | O_CLOEXEC))) {
    if (!file_->is_open()) {
        throw InputError("cannot read " + path.string() + ": " + std::strerror(errno));
    }
    size_ = lseek(file_->get(), 0, SEEK_END);
}

FilePart FilePart::part(std::uint64_t offset, std::uint64_t bytes) const {
    if (offset > size_ || bytes > size_ - offset) {
        throw_damaged();
    }
    auto inner = *this;
    inner.offset_ += offset;
    inner.size_ = bytes;
    return inner;
}

std::string FilePart::read() const {
    std::string bytes(size_, '\0');
    for (std::uint64_t done = 0; done < size_;) {
        const auto length = TEMP_FAILURE_RETRY(
            pread(file_->get(), &bytes[done], size_ - done, static_cast<off_t>(offset_ + done)));
        if (length <= 0) {
            throw std::system_error(length < 0 ? errno : EIO, std::generic_category(),
                                    "cannot read a disk's blocks");
        }
        done += length;
    }
    return bytes;
}

void FilePart::read_in_pieces(const ByteSink& take) const {
    for (std::uint64_t done = 0; done < size_; done += piece_bytes) {
        take(part(done, std::min(piece_bytes, size_ - done)).read());
    }
}

std::uint64_t FilePart::skip_holes(std::uint64_t offset) const {
    const auto found = lseek(file_->get(), static_cast<off_t>(offset_ + offset), SEEK_DATA);
    if (found < 0) {
        return errno == ENXIO ? size_ : offset;
    }
    return std::min(found - offset_, size_);
}

BlockSet::Run BlockSet::Run::cut(BlockRange range) const {
    if (!data) {
        return {range.count};
    }
    return {range.count,
            data->part(range.first * disk_block_bytes, range.count * disk_block_bytes)};
}

BlockSet BlockSet::zeros(std::uint64_t size) {
    BlockSet set(size);
    set.runs_[0] = {size};
    return set;
}

BlockSet BlockSet::of_image(const FilePart& image) {
    BlockSet set(image.size() / disk_block_bytes);
    set.runs_[0] = {set.size_, image.part(0, set.size_ * disk_block_bytes)};
    return set;
}

BlockSet BlockSet::load(const FilePart& saved) {
    const auto header = saved.part(0, store_magic.size() + 4 * sizeof(std::uint32_t)).read();
    const auto [version, size, slots, runs] =
        get_words<4>(std::string_view(header).substr(store_magic.size()));
    if (!header.starts_with(store_magic) || version != store_version) {
        throw_damaged();
    }
    BlockSet set(size);
    const auto list =
        runs == 0 ? "" : saved.part(slots * disk_block_bytes, runs * store_run_bytes).read();
    std::uint64_t end = 0;
    for (std::size_t offset = 0; offset < list.size(); offset += store_run_bytes) {
        const auto [first, count, slot] = get_words<3>(std::string_view(list).substr(offset));
        if (first < end || count == 0 || first + count > size) {
            throw_damaged();
        }
        end = first + count;
        auto& run = set.runs_[first] = {count};
        if (slot != 0) {
            run.data = saved.part(slot * disk_block_bytes, count * disk_block_bytes);
        }
    }
    return set;
}

std::uint64_t BlockSet::data_blocks() const {
    std::uint64_t blocks = 0;
    for (const auto& [first, run] : runs_) {
        blocks += run.data ? run.count : 0;
    }
    return blocks;
}

bool BlockSet::holds_data() const {
    return data_blocks() > 0;
}

std::optional<std::string> BlockSet::read(std::uint64_t block) const {
    const auto one = slice({block, 1});
    if (one.runs_.empty()) {
        return std::nullopt;
    }
    const auto& data = one.runs_.begin()->second.data;
    return data ? data->read() : std::string(disk_block_bytes, '\0');
}

BlockSet BlockSet::slice(BlockRange range) const {
    BlockSet part(range.count);
    auto run = runs_.upper_bound(range.first);
    if (run != runs_.begin()) {
        --run;
    }
    for (; run != runs_.end() && run->first < range.end(); ++run) {
        const auto first = std::max(run->first, range.first);
        const auto end = std::min(run->first + run->second.count, range.end());
        if (first < end) {
            part.runs_[first - range.first] = run->second.cut({first - run->first, end - first});
        }
    }
    return part;
}

BlockSet BlockSet::without_zeros() const {
    BlockSet kept(size_);
    for (const auto& [first, run] : runs_) {
        if (!run.data) {
            continue;
        }
        const auto& data = *run.data;
        const auto next_written = [&data](std::uint64_t block) {
            return data.skip_holes(block * disk_block_bytes) / disk_block_bytes;
        };
        for (auto start = next_written(0); start < run.count;) {
            auto end = start;
            while (end < run.count &&
                   !is_all_zeros(data.part(end * disk_block_bytes, disk_block_bytes).read())) {
                ++end;
            }
            if (end > start) {
                kept.runs_[first + start] = run.cut({start, end - start});
            }
            start = next_written(end + 1);
        }
    }
    return kept;
}

void BlockSet::split_at(std::uint64_t block) {
    const auto after = runs_.lower_bound(block);
    if (after == runs_.begin()) {
        return;
    }
    auto& [first, run] = *std::prev(after);
    if (const auto head = block - first; head < run.count) {
        runs_[block] = run.cut({head, run.count - head});
        run = run.cut({0, head});
    }
}

void BlockSet::erase(BlockRange range) {
    split_at(range.first);
    split_at(range.end());
    runs_.erase(runs_.lower_bound(range.first), runs_.lower_bound(range.end()));
}

void BlockSet::put(std::uint64_t first, const BlockSet& other) {
    if (first + other.size_ > size_) {
        throw std::logic_error("blocks were put past the end of their disk");
    }
    for (const auto& [start, run] : other.runs_) {
        erase({first + start, run.count});
        runs_[first + start] = run;
    }
}

std::uint64_t BlockSet::saved_bytes() const {
    return (1 + data_blocks()) * disk_block_bytes + runs_.size() * store_run_bytes;
}

void BlockSet::save(const ByteSink& write) const {
    std::string header(store_magic);
    append_words(header, {store_version, size_, 1 + data_blocks(), runs_.size()});
    header.resize(disk_block_bytes);
    write(header);
    std::string list;
    std::uint64_t slot = 1;
    for (const auto& [first, run] : runs_) {
        append_words(list, {first, run.count, run.data ? slot : 0});
        if (run.data) {
            run.data->read_in_pieces(write);
            slot += run.count;
        }
    }
    write(list);
}

} // namespace handset
