// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/machine/kept/media.hpp"

#include <fcntl.h>

#include "harness/support/files.hpp"

namespace handset {
namespace {

constexpr const char* model_file = "storage-model";
constexpr const char* blocks_file = "storage-blocks";

} // namespace

void write_media(const std::filesystem::path& folder, std::string_view model,
                 const BlockSet& blocks) {
    write_scratch_file(folder / model_file, model);
    const auto path = folder / blocks_file;
    const Descriptor file(open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600));
    blocks.save([&](std::string_view piece) { write_all(file.get(), piece, path); });
}

bool has_media(const std::filesystem::path& folder) {
    return exists(folder / blocks_file);
}

std::string read_media_model(const std::filesystem::path& folder) {
    return FilePart(folder / model_file).read();
}

BlockSet read_media_blocks(const std::filesystem::path& folder) {
    return BlockSet::load(FilePart(folder / blocks_file));
}

} // namespace handset
