// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/controller/saved_state.hpp"
#include "devices/tests/flash/rig.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace handset::flash;
    static const auto config = Config::from(test::two_dies(
        {{"nand.blocks_per_plane", 4.0}, {"capacity", 64 * test::kib}, {"mapping.cache", 4096.0}}));
    const auto may_refuse = [](auto load) {
        try {
            load();
        } catch (const handset::InputError&) {
            return;
        }
    };
    may_refuse([&] { load_state(config, 1, State::snapshot, {data, size}); });
    // No fuzzer gets past the checksum, so the bytes also go straight to what lies behind it.
    may_refuse([&] {
        Archive archive({data, size});
        Controller(config, 1).archive(archive, State::snapshot);
    });
    return 0;
}
