// SPDX-License-Identifier: GPL-2.0-or-later
#include <cstdint>

#include "base/toml_file.hpp"
#include "devices/profiles/profile.hpp"
#include "devices/tests/profiles/small_device.hpp"
#include "harness/machine/disk_file.hpp"
#include "harness/report/gate.hpp"
#include "harness/support/temporary.hpp"
#include "harness/tests/support/fuzzed_file.hpp"

namespace handset::test {
namespace {

void unpack_fuzzed_disk(const std::string& bytes) {
    static const auto flash =
        flash::Config::from(profile_from_toml(parse_toml(two_dies, "two dies"), "").settings);
    static const TemporaryDirectory folder;
    static const DiskFile disk(folder / "disk", "image");
    for (const auto* name : {"disk", "storage-model", "storage-blocks"}) {
        std::filesystem::remove(folder / name);
    }
    write_scratch_file(folder / "disk", bytes);
    static_cast<void>(disk.unpack(folder.path(), flash));
}

void judge_fuzzed_baseline(const std::string& bytes) {
    const auto baseline = read_baseline(FuzzedFile(bytes).path());
    junit_report(judge(baseline, baseline, 0));
}

} // namespace
} // namespace handset::test

/// Any bytes are either refused or what an earlier run left: a --disk or a --baseline.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace handset;
    const std::string bytes(data, data + size);
    try {
        if (bytes.starts_with('h')) {
            test::unpack_fuzzed_disk(bytes);
        } else {
            test::judge_fuzzed_baseline(bytes);
        }
    } catch (const InputError&) {
        return 0;
    }
    return 0;
}
