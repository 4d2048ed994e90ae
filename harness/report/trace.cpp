// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/report/trace.hpp"

#include <fmt/core.h>
#include <glib.h>

#include <algorithm>
#include <map>

#include "harness/experiment/experiment.hpp"
#include "harness/report/timeline.hpp"
#include "harness/support/text.hpp"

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

std::string matched_group(const GMatchInfo* match, int number) {
    g_autofree const char* text = g_match_info_fetch(match, number);
    return text;
}

/// "... next_comm=NAME next_pid=12 next_prio=120" gives "NAME 12"; the idle task gives nothing.
std::string next_task(const std::string& detail) {
    constexpr std::string_view name_key = "next_comm=";
    constexpr std::string_view id_key = " next_pid=";
    const auto id_at = detail.rfind(id_key);
    const auto name_at = detail.rfind(name_key, id_at);
    if (id_at == std::string::npos || name_at == std::string::npos) {
        return {};
    }
    const auto id = split(detail.substr(id_at + id_key.size()), ' ').front();
    const auto name = detail.substr(name_at + name_key.size(), id_at - name_at - name_key.size());
    return id == "0" ? "" : name + ' ' + id;
}

/// `text` is ftrace's, on the guest's monotonic clock, which is `lag` behind virtual time.
void write_guest_tracks(TraceWriter& writer, const std::string& text, nanoseconds lag) {
    g_autoptr(GRegex) pattern =
        g_regex_new(R"(\[0*(\d{1,3})\] .*? (\d{1,9})\.(\d{6}): (\w+): (.*))", G_REGEX_RAW,
                    G_REGEX_MATCH_DEFAULT, nullptr);
    std::map<std::string, Timeline::Span> running;
    for (const auto& line : split(text, '\n')) {
        g_autoptr(GMatchInfo) match = nullptr;
        if (g_regex_match(pattern, line.c_str(), G_REGEX_MATCH_DEFAULT, &match) == FALSE) {
            continue;
        }
        const auto core = "core " + matched_group(match, 1);
        const auto time = lag + std::chrono::microseconds(
                                    std::stoll(matched_group(match, 2) + matched_group(match, 3)));
        const auto event = matched_group(match, 4);
        if (event != "sched_switch") {
            writer.instant("Guest events", core, event, time, matched_group(match, 5));
            continue;
        }
        auto& task = running[core];
        if (!task.name.empty()) {
            task.end = time;
            writer.slice("Guest scheduling", core, task);
        }
        task = {next_task(matched_group(match, 5)), 0, time, time};
    }
}

} // namespace

void write_trace(const Run& run, AtomicFile& file) {
    const Timeline timeline(run);
    std::string guest_text;
    nanoseconds lag{};
    for (const auto& event : run.events) {
        if (event.is_event("trace")) {
            guest_text += event.payload;
        } else if (event.is_event("trace_clock")) {
            lag = nanoseconds(event.fields.at("time_ns").get<std::int64_t>() -
                              event.fields.at("monotonic_ns").get<std::int64_t>());
        }
    }
    TraceWriter writer(file);
    write_in_lanes(writer, "Scenario", "timed steps", timeline.steps);
    write_guest_tracks(writer, guest_text, lag);
    write_flash_tracks(writer, timeline);
    writer.finish();
}

} // namespace handset
