// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/controller/saved_state.hpp"
#include "devices/tests/flash/rig.hpp"

namespace handset::flash::test {
namespace {

using Bytes = std::vector<std::uint8_t>;

const Changes& tiny_device() {
    static const Changes changes{{"nand.blocks_per_plane", 8.0},
                                 {"capacity", 64 * kib},
                                 {"mapping.cache", 4096.0},
                                 {"write_buffer.size", 16 * kib}};
    return changes;
}

/// What lies behind the header and the checksum of a device that has been collecting, and is busy.
Bytes busy_state(State state) {
    Rig rig(tiny_device());
    rig.write_at_random(200, 16);
    rig.submit(Operation::write, 0, 8);
    rig.submit(Operation::read, 9);
    rig.wait(30us);
    Archive archive;
    load_state(rig.device.config(), 1, state, rig.device.save(state))->archive(archive, state);
    return archive.output();
}

/// Each three bytes of `edits` give a place and a new value.
Bytes edited(Bytes bytes, std::span<const std::uint8_t> edits) {
    for (; edits.size() >= 3; edits = edits.subspan(3)) {
        bytes[(edits[0] + std::size_t{256} * edits[1]) % bytes.size()] = edits[2];
    }
    return bytes;
}

} // namespace
} // namespace handset::flash::test

/// Any bytes, and any edit of a good state, are either refused or loaded.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace handset::flash;
    static const auto config = Config::from(test::two_dies(test::tiny_device()));
    static const auto snapshot = test::busy_state(State::snapshot);
    static const auto media = test::busy_state(State::media);
    const auto may_refuse = [](auto load) {
        try {
            load();
        } catch (const handset::InputError&) {
            return;
        }
    };
    may_refuse([&] { load_state(config, 1, State::snapshot, {data, size}); });
    // No fuzzer gets past the checksum, so the edits go straight to what lies behind it.
    for (const auto state : {State::snapshot, State::media}) {
        const auto bytes = test::edited(state == State::media ? media : snapshot, {data, size});
        may_refuse([&] {
            Archive archive(bytes);
            Controller(config, 1).archive(archive, state);
        });
    }
    return 0;
}
