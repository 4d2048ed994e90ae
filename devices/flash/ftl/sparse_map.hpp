// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "devices/flash/base/archive.hpp"

namespace handset::flash {

/// A table of one entry for each logical unit, whose memory follows the entries that were set.
/// It is a tree of three levels in which all uniform parts share a node.
class SparseMap {
public:
    using Entry = std::uint32_t;
    static constexpr Entry untouched = 0;
    static constexpr Entry discarded = 1;

    explicit SparseMap(std::uint32_t size);

    [[nodiscard]] Entry get(std::uint32_t index) const {
        return leaves_[branches_[root_[index / branch_span]][twig(index)]][index % leaf_span];
    }

    /// Returns the entry that it replaces.
    Entry exchange(std::uint32_t index, Entry entry) {
        auto& branch = branches_.own(root_[index / branch_span]);
        return std::exchange(leaves_.own(branch[twig(index)])[index % leaf_span], entry);
    }

    void discard(std::uint32_t first, std::uint32_t end);
    /// How many entries from this one on are known to equal it, without looking at each.
    [[nodiscard]] std::uint32_t run_length(std::uint32_t index) const;

    void archive(Archive& archive);

private:
    static constexpr std::uint32_t leaf_span = 32;
    static constexpr std::uint32_t branch_leaves = 128;
    static constexpr std::uint32_t branch_span = leaf_span * branch_leaves;

    /// Nodes by number. Nodes `untouched` and `discarded` are the shared ones: each is full of its
    /// own number, which in a branch names the shared leaf and in a leaf is the entry.
    template <std::size_t width>
    class Nodes {
    public:
        using Node = std::array<std::uint32_t, width>;

        Nodes() {
            (*this)[allocate()].fill(untouched);
            (*this)[allocate()].fill(discarded);
        }

        Node& operator[](std::uint32_t id) const { return (*slabs_[id / slab])[id % slab]; }
        static bool is_shared(std::uint32_t id) { return id <= discarded; }

        /// Makes `id` name a node that may be changed.
        Node& own(std::uint32_t& id) {
            if (is_shared(id)) [[unlikely]] {
                id = copy_of_shared(id);
            }
            return (*this)[id];
        }

        void discard(std::uint32_t& id) {
            if (!is_shared(id)) {
                unused_.push_back(id);
            }
            id = discarded;
        }

    private:
        static constexpr std::uint32_t slab = 256;

        [[gnu::noinline]] std::uint32_t copy_of_shared(std::uint32_t id) {
            const auto copy = allocate();
            (*this)[copy].fill(id);
            return copy;
        }

        std::uint32_t allocate() {
            if (!unused_.empty()) {
                const auto id = unused_.back();
                unused_.pop_back();
                return id;
            }
            if (size_ % slab == 0) {
                slabs_.push_back(std::make_unique_for_overwrite<std::array<Node, slab>>());
            }
            return size_++;
        }

        std::vector<std::unique_ptr<std::array<Node, slab>>> slabs_;
        std::vector<std::uint32_t> unused_;
        std::uint32_t size_ = 0;
    };

    static std::uint32_t twig(std::uint32_t index) { return index / leaf_span % branch_leaves; }
    void discard_branch(std::uint32_t& branch);

    std::vector<std::uint32_t> root_;
    Nodes<branch_leaves> branches_;
    Nodes<leaf_span> leaves_;
};

} // namespace handset::flash
