// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/report/trace.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "harness/report/timeline.hpp"
#include "harness/result/guest_trace.hpp"
#include "harness/result/result.hpp"
#include "harness/support/json.hpp"

namespace handset {
namespace {

using std::chrono::nanoseconds;

double in_microseconds(nanoseconds time) {
    return std::chrono::duration<double, std::micro>(time).count();
}

/// The format has processes and threads; these stand for groups of tracks and for tracks.
class TraceWriter {
public:
    explicit TraceWriter(AtomicFile& file) : file_(file) {
        file_.write(R"({"displayTimeUnit":"ms","traceEvents":[)");
    }

    void slice(const std::string& group, const std::string& track, const Timeline::Span& span) {
        emit("X", place(group, track), span.name,
             fmt::format(R"("ts":{:.3f},"dur":{:.3f})", in_microseconds(span.start),
                         in_microseconds(span.end - span.start)));
    }

    void instant(const std::string& group, const std::string& track, const std::string& name,
                 nanoseconds time, const std::string& detail) {
        emit("i", place(group, track), name,
             fmt::format(R"("ts":{:.3f},"s":"t","args":{{"detail":{}}})", in_microseconds(time),
                         json_line(detail)));
    }

    void count(const std::string& group, const std::string& name, nanoseconds time,
               std::uint32_t value) {
        emit("C", place(group, name), name,
             fmt::format(R"("ts":{:.3f},"args":{{"commands":{}}})", in_microseconds(time), value));
    }

    void finish() { file_.write("\n]}\n"); }

private:
    void emit(const char* phase, const std::string& where, const std::string& name,
              const std::string& rest) {
        file_.write(fmt::format(R"({}{{"ph":"{}",{},"name":{},{}}})",
                                std::exchange(separator_, ",\n"), phase, where, json_line(name),
                                rest));
    }

    const std::string& place(const std::string& group, const std::string& track) {
        const auto named = [](const std::string& name) {
            return fmt::format(R"("args":{{"name":{}}})", json_line(name));
        };
        auto& where = places_[{group, track}];
        if (where.empty()) {
            const auto [process, is_new] = groups_.try_emplace(group, groups_.size() + 1);
            where = fmt::format(R"("pid":{},"tid":{})", process->second, 100 + places_.size());
            if (is_new) {
                emit("M", where, "process_name", named(group));
            }
            emit("M", where, "thread_name", named(track));
        }
        return where;
    }

    AtomicFile& file_;
    const char* separator_ = "\n";
    std::map<std::string, std::size_t> groups_;
    std::map<std::pair<std::string, std::string>, std::string> places_;
};

/// A die's planes, or two apps, can be at work at once, but slices on a track must not overlap.
void write_in_lanes(TraceWriter& writer, const std::string& group, const std::string& track,
                    std::vector<Timeline::Span> spans) {
    std::ranges::stable_sort(spans, {}, &Timeline::Span::start);
    std::vector<nanoseconds> lane_ends;
    for (const auto& span : spans) {
        const std::size_t lane =
            std::ranges::find_if(lane_ends, [&span](auto end) { return end <= span.start; }) -
            lane_ends.begin();
        lane_ends.resize(std::max(lane_ends.size(), lane + 1));
        lane_ends[lane] = span.end;
        writer.slice(group, lane == 0 ? track : fmt::format("{} ({})", track, lane + 1), span);
    }
}

void write_flash_tracks(TraceWriter& writer, const Timeline& timeline) {
    std::map<std::uint32_t, std::vector<Timeline::Span>> dies;
    for (const auto& span : timeline.dies) {
        dies[span.value].push_back(span);
    }
    for (const auto& [die, spans] : dies) {
        write_in_lanes(writer, "Flash", fmt::format("die {}", die), spans);
    }
    write_in_lanes(writer, "Flash", "collection", timeline.collections);
    std::map<nanoseconds, std::uint32_t> depths;
    for (const auto& span : timeline.queue_depths) {
        depths[span.start] = span.value;
        depths.try_emplace(span.end, 0);
    }
    for (const auto& [time, depth] : depths) {
        writer.count("Flash", "queue depth", time, depth);
    }
}

/// `events` are those of one timed step.
void write_guest_tracks(TraceWriter& writer, const std::vector<GuestEvent>& events) {
    std::map<std::string, Timeline::Span> running;
    const auto end_task = [&](const std::string& core, nanoseconds time) {
        if (auto& task = running[core]; !task.name.empty()) {
            task.end = time;
            writer.slice("Guest scheduling", core, task);
        }
    };
    for (const auto& event : events) {
        const auto core = fmt::format("core {}", event.core);
        if (event.kind != GuestEvent::Kind::task_switch) {
            writer.instant("Guest events", core, to_string(event.kind), event.time, event.detail);
            continue;
        }
        end_task(core, event.time);
        const bool idles = event.other == 0;
        running[core] = {idles ? "" : fmt::format("{} {}", event.detail, event.other), 0,
                         event.time};
    }
    for (const auto& [core, task] : running) {
        end_task(core, events.back().time);
    }
}

} // namespace

void write_trace(const Run& run, AtomicFile& file) {
    const Timeline timeline(run);
    TraceWriter writer(file);
    write_in_lanes(writer, "Scenario", "timed steps", timeline.steps);
    GuestTraceReader guest;
    for (const auto& event : run.events) {
        write_guest_tracks(writer, guest.feed(event));
    }
    write_flash_tracks(writer, timeline);
    writer.finish();
}

} // namespace handset
