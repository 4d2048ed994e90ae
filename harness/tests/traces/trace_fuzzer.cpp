// SPDX-License-Identifier: GPL-2.0-or-later
#include <cstdint>
#include <cstdlib>

#include "harness/page-cache/page_trace.hpp"
#include "harness/traces/trace.hpp"

namespace {

/// The size picks the options, and a first line that starts with "#!" is --columns.
handset::traces::TraceOptions options_for(const std::string& text) {
    handset::traces::TraceOptions options;
    options.device = text.size() % 2 == 0 ? "" : "all";
    options.fold = text.size() % 3 == 0;
    if (text.starts_with("#!")) {
        options.columns = text.substr(2, text.find('\n') - 2);
    }
    return options;
}

} // namespace

/// Any bytes are either refused or a page trace, or give requests that are in order and within the
/// device.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace handset;
    constexpr std::uint64_t capacity = 1'000'000'000;
    try {
        const std::string text(data, data + size);
        if (text.find("\x28\xb5\x2f\xfd") == 0 || text.find("\x50\x2a\x4d\x18") == 0) {
            return 0; // zstd may reserve 2 GiB, which is beyond libFuzzer's limit.
        }
        input::LineReader lines("fuzzed", text);
        if (text.find("state") != std::string::npos) {
            cache::PageTraceReader(lines).read_all();
            return 0;
        }
        traces::Trace trace(lines, options_for(text), capacity);
        flash::Time latest{};
        while (const auto record = trace.next()) {
            if (record->arrival < latest || number(record->sector) + record->sectors > capacity ||
                (record->has_service() && record->measured_service() < flash::Time{})) {
                std::abort();
            }
            latest = record->arrival;
        }
    } catch (const InputError&) {
        return 0;
    }
    return 0;
}
