// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include "base/schema.hpp"

/// What the guest tells the harness. On the link an event is one line of JSON, with its `name` in
/// the member "event", and then as many raw bytes as the member "payload" says.
namespace handset::event {

/// Counts that only grow, by name.
using Counters = std::map<std::string, std::int64_t>;

/// The labels of the two marks between which all of a result's figures lie.
inline constexpr const char* measure_begins = "measure begin";
inline constexpr const char* measure_ends = "measure end";
/// The marks around a sample have these, and then the app's key.
inline constexpr const char* sample_begins = "begin ";
inline constexpr const char* sample_ends = "end ";

/// A moment. The link device makes it, and adds the counters of the cores and the devices.
struct Moment {
    static constexpr auto name = "mark";
    std::string label = {};
    std::chrono::nanoseconds time = {};

    void fields(auto& visit) {
        visit.required("label", label);
        visit.required("time_ns", time);
    }
};

enum class Stream : std::uint8_t { output, errors };
constexpr std::array<const char*, 2> names_of(Stream /*kind*/) {
    return {"stdout", "stderr"};
}

/// The payload is the next piece of what the command wrote.
struct Output {
    static constexpr auto name = "output";
    Stream stream = Stream::output;

    void fields(auto& visit) { visit.required("stream", stream); }
};

struct Exit {
    static constexpr auto name = "exit";
    int status = 0;

    void fields(auto& visit) { visit.required("status", status); }
};

/// A folder, a link, or a piece of a file that is being copied out.
struct File {
    static constexpr auto name = "file";
    std::string path = {}; ///< within what is copied
    unsigned mode = 0644;
    std::uint64_t offset = 0;
    bool directory = false;
    std::optional<std::string> link = {};

    void fields(auto& visit) {
        visit("path", path);
        visit("mode", mode);
        visit.if_set("offset", offset);
        visit.if_set("directory", directory);
        visit.if_set("link", link);
    }
};

/// What the guest's counters gained.
struct Growth {
    Counters guest = {};
    std::map<std::string, Counters> mechanisms = {};

    void fields(auto& visit) {
        visit("guest", guest);
        visit("mechanisms", mechanisms);
    }
};

/// A restart is a switch to an app that had been killed.
enum class SampleKind : std::uint8_t { launch, switched, restart, use };
constexpr std::array<const char*, 4> names_of(SampleKind /*kind*/) {
    return {"launch", "switch", "restart", "use"};
}

/// A timed step, which lay between the last two marks.
struct Sample {
    static constexpr auto name = "sample";
    std::string app = {};
    SampleKind kind = SampleKind::launch;
    std::string series = {};
    std::string answer = {};
    std::chrono::nanoseconds monotonic = {}; ///< the guest's clock, just before the first mark
    Growth growth = {};

    void fields(auto& visit) {
        visit.required("app", app);
        visit.required("kind", kind);
        visit.required("series", series);
        visit("answer", answer);
        visit("monotonic_ns", monotonic);
        growth.fields(visit);
    }
};

/// Over all the measured steps.
struct Totals {
    static constexpr auto name = "totals";
    Growth growth = {};
    std::int64_t kills = 0;

    void fields(auto& visit) {
        growth.fields(visit);
        visit("kills", kills);
    }
};

/// An entry for the result's list records.LIST.
struct Record {
    static constexpr auto name = "record";
    std::string list = {};
    OpenTable entry = {};

    void fields(auto& visit) {
        visit.required("name", list);
        visit.required("entry", entry);
    }
};

/// The payload is a tracepoint's file `format`.
struct TraceFormat {
    static constexpr auto name = "trace_format";

    void fields(auto& /*visit*/) {}
};

/// The payload is pages of one core's ftrace buffer, for the next sample.
struct TracePages {
    static constexpr auto name = "trace_pages";
    int core = 0;
    std::size_t page_size = 0;

    void fields(auto& visit) {
        visit.required("core", core);
        visit.required("page_size", page_size);
    }
};

/// Whose fault an error is: a program's that failed or answered wrongly, a step's, or ours.
enum class Fault : std::uint8_t { check, input, internal };
constexpr std::array<const char*, 3> names_of(Fault /*kind*/) {
    return {"check", "input", "internal"};
}

/// Ends the job.
struct Error {
    static constexpr auto name = "error";
    Fault fault = Fault::internal;
    std::string message = {};

    void fields(auto& visit) {
        visit("kind", fault);
        visit("message", message);
    }
};

/// Ends the job.
struct Done {
    static constexpr auto name = "done";

    void fields(auto& /*visit*/) {}
};

} // namespace handset::event
