// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/controller/folder.hpp"

namespace handset::flash {

bool Folder::pick_victim() {
    const auto oldest = Candidates{.superblocks = translation_.pool().slc()}.cheapest(
        [](const Superblock& superblock) { return superblock.filled_at; });
    if (oldest != Superblock::none) {
        relocation_.begin(context_.geometry.superblocks + oldest);
    }
    return relocation_.has_victim();
}

void Folder::put_down() {
    while (relocation_.has_page() && collector_.writable_pages() != 0) {
        relocation_.program_page();
    }
    relocation_.finish();
}

void Folder::fold(bool idle) {
    put_down();
    while (idle && relocation_.ready() && (relocation_.has_victim() || pick_victim())) {
        relocation_.read_batch();
        put_down();
    }
}

} // namespace handset::flash
