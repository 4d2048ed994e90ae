// SPDX-License-Identifier: GPL-2.0-or-later
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <stdexcept>

#include "harness/machine/events.hpp"
#include "harness/result/guest_trace.hpp"
#include "harness/tests/scenario/traced_page.hpp"

namespace handset::test {
namespace {

/// Nothing if the stream is refused.
std::optional<std::string> decode_in_pieces(std::string_view stream, std::size_t piece) {
    EventDecoder decoder;
    std::string decoded;
    try {
        for (std::size_t start = 0; start < stream.size(); start += piece) {
            decoded += encode_events(decoder.feed(stream.substr(start, piece)));
        }
    } catch (const std::runtime_error&) {
        return std::nullopt;
    }
    return decoded;
}

} // namespace
} // namespace handset::test

/// Any bytes give the same messages however they arrive, and are safe to read as a page of ftrace.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace handset::test;
    const std::string bytes(data, data + size);
    if (decode_in_pieces(bytes, size) != decode_in_pieces(bytes, 3)) {
        std::abort();
    }
    static WakeUpReader reader;
    try {
        reader.read(bytes);
    } catch (const std::runtime_error&) {
        return 0;
    }
    return 0;
}
