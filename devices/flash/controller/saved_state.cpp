// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/controller/saved_state.hpp"

#include <string>
#include <utility>

namespace handset::flash {
namespace {

constexpr std::array<std::uint8_t, 8> state_magic{'h', 's', '-', 'f', 'l', 'a', 's', 'h'};
constexpr std::uint32_t state_version = 1;

/// 64-bit FNV-1a, the low byte first.
std::array<std::uint8_t, 8> checksum_of(std::span<const std::uint8_t> bytes) {
    std::uint64_t hash = 0xcbf29ce484222325;
    for (const std::uint8_t byte : bytes) {
        hash = (hash ^ byte) * 0x100000001b3;
    }
    std::array<std::uint8_t, 8> checksum{};
    for (auto& byte : checksum) {
        byte = static_cast<std::uint8_t>(std::exchange(hash, hash >> 8));
    }
    return checksum;
}

void archive_shape(Archive& archive, const Context& context, State state) {
    const auto match = [&](const char* key, std::uint64_t present) {
        std::uint64_t saved = present;
        archive(saved);
        if (saved != present) {
            throw InputError("the flash was saved with " + std::string(key) + " = " +
                             std::to_string(saved) + ", not " + std::to_string(present));
        }
    };
    const Config& config = context.config;
    match("storage.capacity", config.capacity);
    match("storage.nand.channels", config.nand.channels);
    match("storage.nand.dies_per_channel", config.nand.dies_per_channel);
    match("storage.nand.planes_per_die", config.nand.planes_per_die);
    match("storage.nand.blocks_per_plane", config.nand.blocks_per_plane);
    match("storage.nand.pages_per_block", config.nand.pages_per_block);
    match("storage.nand.page_size", config.nand.page_size);
    match("storage.slc_cache.size", config.slc_cache.size);
    match("SLC superblocks (from storage.nand.cell)", context.geometry.slc_superblocks);
    match("storage.gc.separate_blocks", config.gc.separate_blocks ? 1 : 0);
    if (state == State::snapshot) {
        match("storage.queue_depth", config.queue_depth);
        match("storage.firmware.cores", config.firmware.cores);
        match("storage.mapping.cache", config.mapping.cache);
        match("storage.mapping.segment", config.mapping.segment);
        match("storage.mapping.dirty_segments", config.mapping.dirty_segments);
    }
}

} // namespace

std::vector<std::uint8_t> save_state(Controller& controller, State state) {
    Archive archive;
    auto magic = state_magic;
    auto version = state_version;
    archive(magic, version, state);
    archive_shape(archive, controller.context(), state);
    controller.archive(archive, state);
    auto bytes = std::move(archive.output());
    const auto checksum = checksum_of(bytes);
    bytes.insert(bytes.end(), checksum.begin(), checksum.end());
    return bytes;
}

std::unique_ptr<Controller> load_state(const Config& config, std::uint64_t seed, State state,
                                       std::span<const std::uint8_t> bytes) {
    constexpr auto checksum_size = sizeof(std::uint64_t);
    if (bytes.size() <= state_magic.size() + checksum_size ||
        !std::ranges::equal(bytes.first(state_magic.size()), state_magic)) {
        throw InputError("this is not a saved state of the flash");
    }
    const auto checked = bytes.first(bytes.size() - checksum_size);
    Archive archive(checked.subspan(state_magic.size()));
    std::uint64_t version = 0;
    archive(version);
    if (version > state_version) {
        throw InputError("the flash was saved in version " + std::to_string(version) +
                         " of the format; this handset reads up to version " +
                         std::to_string(state_version));
    }
    Archive::expect(std::ranges::equal(checksum_of(checked), bytes.last(checksum_size)));
    State saved{};
    archive(saved);
    if (saved != state) {
        throw InputError(state == State::media ? "this is a snapshot of the flash, not its media"
                                               : "this is the flash's media, not a snapshot");
    }
    auto controller = std::make_unique<Controller>(config, seed);
    archive_shape(archive, controller->context(), state);
    controller->archive(archive, state);
    return controller;
}

} // namespace handset::flash
