// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/ftl/superblock_pool.hpp"

#include <algorithm>
#include <functional>
#include <stdexcept>

namespace handset::flash {

SuperblockPool::SuperblockPool(const Context& context, const InitialLayout& layout)
    : geometry_(context.geometry), separate_blocks_(context.config.gc.separate_blocks),
      superblocks_(geometry_.superblocks + geometry_.slc_superblocks) {
    const auto& wear = context.config.wear;
    for (std::uint32_t index = 0; index < superblocks_.size(); ++index) {
        Superblock& superblock = superblocks_[index];
        superblock.erase_count = static_cast<std::uint32_t>(wear.used * wear.endurance);
        superblock.written_pages = geometry_.is_slc(index) ? 0 : layout.written_pages(index);
        if (superblock.written_pages == 0) {
            add_to_free(index);
            continue;
        }
        superblock.valid_units = layout.valid_units(index);
        superblock.initial_slots = superblock.written_pages * geometry_.page_units;
        superblock.filled_at = pages_written_ += superblock.written_pages;
        superblock.full = superblock.written_pages == geometry_.superblock_pages;
        if (!superblock.full) {
            open_[static_cast<std::size_t>(Stream::host)] = index;
            main_.free_pages += geometry_.superblock_pages - superblock.written_pages;
        }
    }
}

std::span<const Superblock> SuperblockPool::main() const {
    return std::span(superblocks_).first(geometry_.superblocks);
}

std::span<const Superblock> SuperblockPool::slc() const {
    return std::span(superblocks_).subspan(geometry_.superblocks);
}

void SuperblockPool::add_to_free(std::uint32_t index) {
    Region& region = geometry_.is_slc(index) ? slc_ : main_;
    region.free.push_back(std::uint64_t{superblocks_[index].erase_count} << 32 | index);
    std::push_heap(region.free.begin(), region.free.end(), std::greater{});
    region.free_pages += geometry_.pages_in(index);
}

PhysicalUnit SuperblockPool::take_page(Stream stream) {
    if (stream == Stream::moved && !separate_blocks_) {
        stream = Stream::host;
    }
    Region& region = stream == Stream::slc ? slc_ : main_;
    std::uint32_t& open = open_[static_cast<std::size_t>(stream)];
    if (open == Superblock::none) {
        if (region.free.empty()) {
            throw std::logic_error("the flash model has run out of blocks");
        }
        std::pop_heap(region.free.begin(), region.free.end(), std::greater{});
        open = static_cast<std::uint32_t>(region.free.back());
        region.free.pop_back();
    }
    Superblock& superblock = superblocks_[open];
    const auto page = geometry_.address(open, superblock.written_pages << geometry_.page_bits);
    --region.free_pages;
    ++pages_written_;
    if (++superblock.written_pages == geometry_.pages_in(open)) {
        superblock.full = true;
        superblock.filled_at = pages_written_;
        open = Superblock::none;
    }
    return page;
}

void SuperblockPool::release(std::uint32_t index) {
    Superblock erased;
    erased.erase_count = superblocks_[index].erase_count + 1;
    superblocks_[index] = std::move(erased);
    add_to_free(index);
}

void SuperblockPool::archive(Archive& archive) {
    for (Superblock& superblock : superblocks_) {
        archive(superblock);
    }
    archive(main_, slc_, open_, pages_written_);
}

} // namespace handset::flash
