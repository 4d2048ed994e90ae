// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/result/guest_trace.hpp"

#include <algorithm>
#include <cstring>
#include <stdexcept>
#include <utility>

#include <traceevent/event-parse.h>
extern "C" {
#include <traceevent/kbuffer.h>
}

#include "harness/machine/events.hpp"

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

/// libtraceevent trusts the lengths in a page, and a kernel under test may have spoilt them. The
/// layout is that of `struct ring_buffer_event`.
void check_page(std::string_view page) {
    constexpr std::size_t word_bytes = 4;
    constexpr std::uint32_t padding = 29;
    constexpr std::uint32_t length_bits = (1U << 27U) - 1;
    constexpr std::uint32_t lost_count_follows = 1U << 30U;
    const auto take = [&page](std::uint64_t bytes) {
        if (bytes > page.size()) {
            throw std::runtime_error("the guest's kernel sent a damaged page of its trace");
        }
        return std::exchange(page, page.substr(bytes)).substr(0, bytes);
    };
    const auto take_word = [&take] {
        std::uint32_t word = 0;
        std::memcpy(&word, take(word_bytes).data(), word_bytes);
        return word;
    };
    take(sizeof(std::uint64_t)); // the time
    const auto commit = take_word();
    take_word();
    const auto records = take(commit & length_bits);
    take((commit & lost_count_follows) != 0 ? sizeof(std::uint64_t) : 0);
    for (page = records; !page.empty();) {
        const auto type = take_word() % 32;
        if (type == 0 || type == padding) {
            // This length counts its own word.
            const std::uint64_t length = take_word() - word_bytes;
            take(length % word_bytes == 0 ? length : UINT64_MAX);
        } else {
            take(word_bytes * (type > padding ? 1 : type));
        }
    }
}

/// One record of the ring buffer, read by the format that its kernel gave.
class TraceRecord {
public:
    TraceRecord(tep_event* format, std::string_view bytes) : format_(format), bytes_(bytes) {}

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
    /// Null if the format has no such field, or the record ends before it.
    [[nodiscard]] tep_format_field* find(const char* name) const {
        auto* field = tep_find_any_field(format_, name);
        const bool fits = field != nullptr && field->offset >= 0 && field->size >= 0 &&
                          std::int64_t{field->offset} + field->size <= std::ssize(bytes_);
        return fits ? field : nullptr;
    }

    [[nodiscard]] std::uint64_t number(const char* name) const {
        unsigned long long value = 0;
        tep_read_number_field(find(name), bytes_.data(), &value);
        return value;
    }

    [[nodiscard]] std::string text(const char* name) const {
        const auto* field = find(name);
        if (field == nullptr || (field->flags & TEP_FIELD_IS_DYNAMIC) != 0) {
            return {};
        }
        const auto padded = bytes_.substr(field->offset, field->size);
        return std::string(padded.substr(0, padded.find('\0')));
    }

    tep_event* format_;
    std::string_view bytes_;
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
    std::chrono::nanoseconds began{};

    void read_page(std::string bytes, int core) {
        check_page(bytes);
        kbuffer_load_subbuffer(page.get(), bytes.data());
        unsigned long long time = 0;
        for (void* data = kbuffer_read_event(page.get(), &time); data != nullptr;
             data = kbuffer_next_event(page.get(), &time)) {
            const std::string_view record(static_cast<const char*>(data),
                                          kbuffer_event_size(page.get()));
            std::uint16_t type = 0;
            record.copy(reinterpret_cast<char*>(&type), sizeof type);
            if (auto* format = tep_find_event(formats.get(), type)) {
                events.push_back(TraceRecord(format, record).decode());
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

std::vector<GuestEvent> GuestTraceReader::feed(const Event& event) {
    const auto& payload = event.payload;
    if (event.as<event::TraceFormat>() != nullptr) {
        // Only the fields are needed. A "print fmt" that the library cannot parse does no harm.
        tep_parse_event(state_->formats.get(), payload.data(), payload.size(), "guest");
    } else if (const auto* pages = event.as<event::TracePages>()) {
        const auto size = pages->page_size;
        for (std::size_t start = 0; size > 0 && size <= payload.size() - start; start += size) {
            state_->read_page(payload.substr(start, size), pages->core);
        }
    } else if (const auto* mark = event.as<event::Mark>();
               mark != nullptr && mark->label.starts_with(event::sample_begins)) {
        state_->began = mark->time;
    }
    const auto* sample = event.as<event::Sample>();
    if (sample == nullptr) {
        return {};
    }
    const auto lag = state_->began - sample->monotonic;
    auto events = std::exchange(state_->events, {});
    std::ranges::stable_sort(events, {}, &GuestEvent::time);
    for (auto& one : events) {
        one.time += lag;
    }
    return events;
}

} // namespace handset
