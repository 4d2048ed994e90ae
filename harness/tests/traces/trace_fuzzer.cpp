// SPDX-License-Identifier: GPL-2.0-or-later
#include <cstdint>
#include <cstdlib>

#include "harness/page-cache/page_trace.hpp"
#include "harness/traces/trace.hpp"

/// Any bytes are either refused or a page trace, or give requests that are in order and within the
/// device.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace handset;
    constexpr std::uint64_t capacity = 1'000'000'000;
    try {
        const std::string text(data, data + size);
        input::LineReader lines("fuzzed", text);
        if (text.find("state") != std::string::npos) {
            cache::PageTraceReader(lines).read_all();
            return 0;
        }
        traces::Trace trace(lines, {}, capacity);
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
