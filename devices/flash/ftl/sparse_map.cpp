// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/ftl/sparse_map.hpp"

#include <algorithm>

namespace handset::flash {
namespace {

/// Stores whether a node is shared, and returns it if it is not.
template <typename Nodes>
typename Nodes::Node* archive_node(Archive& archive, Nodes& nodes, std::uint32_t& id) {
    constexpr std::uint32_t owned = SparseMap::discarded + 1;
    std::uint32_t kind = std::min(id, owned);
    archive(kind);
    if (Nodes::is_shared(kind)) {
        id = kind;
        return nullptr;
    }
    return &nodes.own(id);
}

} // namespace

SparseMap::SparseMap(std::uint32_t size)
    : root_(divide_rounding_up(size, branch_span), untouched) {}

std::uint32_t SparseMap::run_length(std::uint32_t index) const {
    const auto branch = root_[index / branch_span];
    if (branches_.is_shared(branch)) {
        return branch_span - index % branch_span;
    }
    return leaves_.is_shared(branches_[branch][twig(index)]) ? leaf_span - index % leaf_span : 1;
}

void SparseMap::discard_branch(std::uint32_t& branch) {
    if (!branches_.is_shared(branch)) {
        for (auto& leaf : branches_[branch]) {
            leaves_.discard(leaf);
        }
    }
    branches_.discard(branch);
}

void SparseMap::discard(std::uint32_t first, std::uint32_t end) {
    for (auto index = first; index < end;) {
        auto& branch = root_[index / branch_span];
        if (index % branch_span == 0 && end - index >= branch_span) {
            discard_branch(branch);
            index += branch_span;
        } else if (index % leaf_span == 0 && end - index >= leaf_span) {
            leaves_.discard(branches_.own(branch)[twig(index)]);
            index += leaf_span;
        } else {
            exchange(index++, discarded);
        }
    }
}

void SparseMap::archive(Archive& archive) {
    for (auto& branch_id : root_) {
        auto* branch = archive_node(archive, branches_, branch_id);
        for (std::size_t index = 0; branch != nullptr && index < branch->size(); ++index) {
            if (auto* leaf = archive_node(archive, leaves_, (*branch)[index])) {
                archive(*leaf);
            }
        }
    }
}

} // namespace handset::flash
