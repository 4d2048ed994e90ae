// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <algorithm>
#include <vector>

#include "devices/flash/base/archive.hpp"

namespace handset::flash {

/// A queue in one piece of memory, which it keeps. std::deque allocates every few items, and that
/// took a tenth of a replay. Only push_back() moves the items.
template <typename Item>
class Fifo {
public:
    [[nodiscard]] bool empty() const { return head_ == items_.size(); }
    [[nodiscard]] std::size_t size() const { return items_.size() - head_; }

    auto begin() { return items_.begin() + head_; }
    auto end() { return items_.end(); }
    [[nodiscard]] auto begin() const { return items_.begin() + head_; }
    [[nodiscard]] auto end() const { return items_.end(); }
    Item& operator[](std::size_t index) { return items_[head_ + index]; }
    const Item& operator[](std::size_t index) const { return items_[head_ + index]; }
    [[nodiscard]] const Item& front() const { return items_[head_]; }

    Item& push_back(const Item& item) {
        if (empty() || (items_.size() == items_.capacity() && head_ >= size())) {
            compact();
        }
        return items_.emplace_back(item);
    }

    void pop_front(std::size_t count = 1) { head_ += count; }

    /// Cheap near the front. The items behind it stay where they are.
    void erase(typename std::vector<Item>::iterator item) {
        std::move_backward(begin(), item, item + 1);
        pop_front();
    }

    void archive(Archive& archive) {
        compact();
        archive(items_);
    }

private:
    void compact() {
        items_.erase(items_.begin(), begin());
        head_ = 0;
    }

    std::vector<Item> items_;
    std::size_t head_ = 0;
};

} // namespace handset::flash
