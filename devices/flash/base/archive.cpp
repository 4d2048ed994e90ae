// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/base/archive.hpp"

#include "base/errors.hpp"
#include "devices/flash/counters.hpp"

namespace handset::flash {

void Archive::expect(bool sound) {
    if (!sound) {
        throw InputError("the saved state of the flash is damaged");
    }
}

void Archive::transfer(std::uint64_t& value) {
    constexpr std::uint8_t more = 0x80;
    if (!loading_) {
        auto rest = value;
        for (; rest >= more; rest >>= 7) {
            output_.push_back(static_cast<std::uint8_t>(rest | more));
        }
        output_.push_back(static_cast<std::uint8_t>(rest));
        return;
    }
    value = 0;
    for (unsigned shift = 0;; shift += 7) {
        expect(!input_.empty() && shift < 64);
        const std::uint8_t byte = input_.front();
        input_ = input_.subspan(1);
        value |= static_cast<std::uint64_t>(byte & ~more) << shift;
        if (byte < more) {
            return;
        }
    }
}

void archive_fields(Archive& archive, Breakdown& breakdown) {
    archive(breakdown.service, breakdown.queueing, breakdown.collection);
}

void archive_fields(Archive& archive, Request& request) {
    archive(request.operation, request.sector, request.sectors, request.arrival, request.tag,
            request.force_unit_access, request.packed_writes);
}

void archive_fields(Archive& archive, Completion& completion) {
    archive(completion.request, completion.taken, completion.completed, completion.breakdown,
            completion.status, completion.failed_sector);
}

void archive_fields(Archive& archive, OperationCounters& counters) {
    archive(counters.count, counters.bytes, counters.time);
}

void archive_fields(Archive& archive, Counters& counters) {
    archive(counters.read_response.counts);
    for_each_counter(counters, [&](const Counter&, auto& sum) { archive(sum); });
}

} // namespace handset::flash
