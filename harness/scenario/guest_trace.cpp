// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/scenario/guest_trace.hpp"

#include <algorithm>
#include <cstring>

#include <traceevent/event-parse.h>
extern "C" {
#include <traceevent/kbuffer.h>
}

#include "harness/machine/job.hpp"

namespace handset {
namespace {

using EventKind = GuestEvent::Kind;

// From the kernel's `enum trace_flag_type` and its task states.
constexpr unsigned in_hard_or_soft_interrupt = 0x08U | 0x10U;
constexpr unsigned not_runnable = 0xffU;
constexpr unsigned uninterruptible = 0x02U;

EventKind kind_of_tracepoint(std::string_view name) {
    if (name.starts_with("sched_")) {
        return name == "sched_switch" ? EventKind::task_switch : EventKind::wake_up;
    }
    if (name.starts_with("mm_vmscan_")) {
        return name.ends_with("_begin") ? EventKind::reclaim_begins : EventKind::reclaim_ends;
    }
    if (name.starts_with("block_")) {
        return name == "block_bio_queue" ? EventKind::decompression_begins
                                         : EventKind::decompression_ends;
    }
    return EventKind::file_fault;
}

/// One record of the ring buffer, read by the format that its kernel gave.
class TraceRecord {
public:
    TraceRecord(tep_event* format, const char* bytes) : format_(format), bytes_(bytes) {}

    [[nodiscard]] GuestEvent decode() const {
        GuestEvent event{.kind = kind_of_tracepoint(format_->name)};
        event.thread = static_cast<int>(number("common_pid"));
        event.in_interrupt = (number("common_flags") & in_hard_or_soft_interrupt) != 0;
        if (event.kind == EventKind::task_switch) {
            const auto state = number("prev_state") & not_runnable;
            event.leaves = state == 0                 ? GuestEvent::Leaves::runnable
                           : state == uninterruptible ? GuestEvent::Leaves::blocked
                                                      : GuestEvent::Leaves::sleeping;
            event.other = static_cast<int>(number("next_pid"));
            event.detail = text("next_comm");
        } else if (event.kind == EventKind::wake_up) {
            event.other = static_cast<int>(number("pid"));
            event.detail = text("comm");
        } else if (event.kind == EventKind::file_fault) {
            event.detail = "inode " + std::to_string(number("i_ino")) + ", page " +
                           std::to_string(number("index"));
        }
        return event;
    }

private:
    [[nodiscard]] std::uint64_t number(const char* name) const {
        unsigned long long value = 0;
        tep_read_number_field(tep_find_any_field(format_, name), bytes_, &value);
        return value;
    }

    [[nodiscard]] std::string text(const char* name) const {
        const auto* field = tep_find_any_field(format_, name);
        if (field == nullptr || (field->flags & TEP_FIELD_IS_DYNAMIC) != 0) {
            return {};
        }
        return {bytes_ + field->offset, strnlen(bytes_ + field->offset, field->size)};
    }

    tep_event* format_;
    const char* bytes_;
};

} // namespace

const char* to_string(GuestEvent::Kind kind) {
    constexpr std::array names = {"switch",       "wake-up",   "file fault",    "reclaim begins",
                                  "reclaim ends", "zram read", "zram read ends"};
    return names.at(static_cast<std::size_t>(kind));
}

struct GuestTraceReader::State {
    std::unique_ptr<tep_handle, decltype(&tep_free)> formats{tep_alloc(), tep_free};
    std::unique_ptr<kbuffer, decltype(&kbuffer_free)> page{
        kbuffer_alloc(KBUFFER_LSIZE_8, KBUFFER_ENDIAN_LITTLE), kbuffer_free};
    std::vector<GuestEvent> events;
    std::int64_t began_ns = 0;

    void read_page(std::string bytes, int core) {
        kbuffer_load_subbuffer(page.get(), bytes.data());
        unsigned long long time = 0;
        for (void* data = kbuffer_read_event(page.get(), &time); data != nullptr;
             data = kbuffer_next_event(page.get(), &time)) {
            std::uint16_t type = 0;
            std::memcpy(&type, data, sizeof type);
            if (auto* format = tep_find_event(formats.get(), type)) {
                events.push_back(TraceRecord(format, static_cast<const char*>(data)).decode());
                events.back().time = std::chrono::nanoseconds(time);
                events.back().core = core;
            }
        }
    }
};

GuestTraceReader::GuestTraceReader() : state_(std::make_unique<State>()) {
    tep_set_long_size(state_->formats.get(), 8);
}

GuestTraceReader::~GuestTraceReader() = default;

std::vector<GuestEvent> GuestTraceReader::feed(const Message& event) {
    const auto& payload = event.payload;
    if (event.is_event("trace_format")) {
        // Only the fields are needed. A "print fmt" that the library cannot parse does no harm.
        tep_parse_event(state_->formats.get(), payload.data(), payload.size(), "guest");
    } else if (event.is_event("trace_pages")) {
        const auto size = event.fields.at("page_size").get<std::size_t>();
        for (std::size_t start = 0; start + size <= payload.size(); start += size) {
            state_->read_page(payload.substr(start, size), event.fields.at("core").get<int>());
        }
    } else if (event.is_event("mark") && event.fields.value("label", "").starts_with("begin ")) {
        state_->began_ns = event.fields.at("time_ns").get<std::int64_t>();
    }
    if (!event.is_event("sample")) {
        return {};
    }
    // The agent read the guest's monotonic clock just before the mark.
    const std::chrono::nanoseconds lag(state_->began_ns -
                                       event.fields.at("monotonic_ns").get<std::int64_t>());
    auto events = std::exchange(state_->events, {});
    std::ranges::stable_sort(events, {}, &GuestEvent::time);
    for (auto& one : events) {
        one.time += lag;
    }
    return events;
}

} // namespace handset
