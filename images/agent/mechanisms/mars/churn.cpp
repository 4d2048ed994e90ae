// SPDX-License-Identifier: GPL-2.0-or-later
#include "images/agent/mechanisms/mars/churn.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include "images/agent/errors.hpp"
#include "images/agent/files.hpp"

namespace handset::agent {
namespace {

constexpr std::int64_t churn_piece_bytes = 128 << 10;

std::int64_t churn_percentage(const Fields& step, const std::string& name) {
    const auto percent = step.integer(name);
    if (percent < 0 || percent > 100) {
        throw BadStep(name + " must be from 0 to 100");
    }
    return percent;
}

} // namespace

void SwapChurn::run(const Fields& step) {
    const auto fill = churn_percentage(step, "fill_percent");
    const auto turnover = churn_percentage(step, "turnover_percent");
    const auto total = read_counters("/proc/meminfo").at("SwapTotal") * 1024;
    if (total == 0) {
        throw BadStep("there is no swap area to churn");
    }
    if (spare_.empty() && swapped_.empty()) {
        reserve_addresses(total);
    }
    dice_.seed(step.integer("seed"));
    for (auto pieces = std::ssize(swapped_) * turnover / 100; pieces > 0; --pieces) {
        free_piece();
    }
    const auto used = total - read_counters("/proc/meminfo").at("SwapFree") * 1024;
    auto missing = (total * fill / 100 - used) / churn_piece_bytes;
    for (; missing < 0 && !swapped_.empty(); ++missing) {
        free_piece();
    }
    for (; missing > 0 && !spare_.empty(); --missing) {
        swap_out_piece();
    }
}

void SwapChurn::reserve_addresses(std::size_t bytes) {
    void* const start = mmap(nullptr, bytes, PROT_READ | PROT_WRITE,
                             MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    checked(start == MAP_FAILED ? -1 : 0, "mapping memory to churn");
    // The agent locks all its memory.
    checked(munlock(start, bytes), "munlock");
    checked(madvise(start, bytes, MADV_DONTFORK), "madvise");
    for (std::size_t end = churn_piece_bytes; end <= bytes; end += churn_piece_bytes) {
        spare_.push_back(static_cast<char*>(start) + end - churn_piece_bytes);
    }
}

void SwapChurn::swap_out_piece() {
    char* const piece = spare_.back();
    spare_.pop_back();
    swapped_.push_back(piece);
    // The kernel does not write a page that is all zeros.
    for (std::int64_t offset = 0; offset < churn_piece_bytes; offset += getpagesize()) {
        piece[offset] = 1;
    }
    checked(madvise(piece, churn_piece_bytes, MADV_PAGEOUT), "swapping out");
}

void SwapChurn::free_piece() {
    std::swap(swapped_[dice_() % swapped_.size()], swapped_.back());
    checked(madvise(swapped_.back(), churn_piece_bytes, MADV_DONTNEED), "freeing swap");
    spare_.push_back(swapped_.back());
    swapped_.pop_back();
}

} // namespace handset::agent
