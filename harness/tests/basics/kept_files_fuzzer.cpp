// SPDX-License-Identifier: GPL-2.0-or-later
#include <glib.h>

#include <cstdint>

#include "base/errors.hpp"
#include "harness/machine/kept/disk_file.hpp"
#include "harness/report/gate.hpp"
#include "harness/report/tables.hpp"
#include "harness/result/document.hpp"
#include "harness/support/temporary.hpp"
#include "harness/tests/support/fuzzed_file.hpp"

namespace handset::test {
namespace {

/// The checksum is made to fit, so that the fuzzer reaches what lies behind it.
void unpack_fuzzed_disk(const std::string& bytes) {
    static const TemporaryDirectory folder;
    static const DiskFile file(folder / "disk");
    g_autofree const char* checksum = g_compute_checksum_for_data(
        G_CHECKSUM_SHA256, reinterpret_cast<const guchar*>(bytes.data()), bytes.size());
    write_scratch_file(folder / "disk", bytes + checksum + '\n');
    static_cast<void>(file.read());
}

void judge_fuzzed_baseline(const std::string& bytes) {
    const Comparison baseline(read_results(FuzzedFile(bytes).path()).runs);
    comparison_document(baseline, {});
    printed_report(baseline);
    junit_report(judge(baseline, &baseline, {.by_interval = true}));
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
