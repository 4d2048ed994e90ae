// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "base/schema.hpp"

/// What the harness tells the guest to do. On the link a step is one line of JSON, with its `name`
/// in the member "do", and then as many raw bytes as the member "payload" says. A scenario writes
/// the steps of `OfScenarios` with these same fields (docs/scenarios.md).
namespace handset::step {

// These differ in how a scenario writes them.
using Bytes = Tagged<std::int64_t, struct BytesTag>;
using CommandLine = Tagged<std::vector<std::string>, struct CommandLineTag>;
using Request = Tagged<std::string, struct RequestTag>;   ///< one line, for a resident app
using FileText = Tagged<std::string, struct FileTextTag>; ///< true and false are 1 and 0

/// A step that has only a name.
struct Bare {
    void fields(auto& /*visit*/) {}
};

struct OnApp {
    std::string app = {};

    void fields(auto& visit) { visit.required("app", app); }
};

struct Timed : OnApp {
    std::string series = "latency";
    bool measured = true;

    void fields(auto& visit) {
        OnApp::fields(visit);
        visit("series", series);
        visit("measured", measured);
    }
};

struct Launch : Timed {
    static constexpr auto name = "launch";
    bool cold = true;

    void fields(auto& visit) {
        Timed::fields(visit);
        visit("cold", cold);
    }
};

struct Switch : Timed {
    static constexpr auto name = "switch";
    Request request = {"resume"};

    void fields(auto& visit) {
        Timed::fields(visit);
        visit("request", request);
    }
};

struct Use : Timed {
    static constexpr auto name = "use";
    Request request = {};
    bool wait = true;
    bool timed = false;
    std::optional<std::string> record = {};

    void fields(auto& visit) {
        Timed::fields(visit);
        visit.required("request", request);
        visit("wait", wait);
        visit.if_set("timed", timed);
        visit.if_set("record", record);
    }
};

struct Start : OnApp {
    static constexpr auto name = "start";
};

struct Wait : OnApp {
    static constexpr auto name = "wait";
};

struct Stop : OnApp {
    static constexpr auto name = "stop";
};

struct Home : Bare {
    static constexpr auto name = "home";
};

struct Run {
    static constexpr auto name = "run";
    CommandLine command = {};
    std::string expect = {};
    std::optional<std::string> record = {};
    std::string app = {}; ///< for the record

    void fields(auto& visit) {
        visit.required("command", command);
        visit.if_set("expect", expect);
        visit.if_set("record", record);
        visit.if_set("app", app);
    }
};

struct Write {
    static constexpr auto name = "write";
    std::string path = {};
    FileText value = {};

    void fields(auto& visit) {
        visit.required("path", path);
        visit.required("value", value);
    }
};

struct Read {
    static constexpr auto name = "read";
    std::string path = {};
    std::string record = {};
    std::string app = {}; ///< for the record

    void fields(auto& visit) {
        visit.required("path", path);
        visit.required("record", record);
        visit.if_set("app", app);
    }
};

struct Sleep {
    static constexpr auto name = "sleep";
    std::chrono::nanoseconds time = {};

    void fields(auto& visit) { visit.required("time", time); }
};

struct Sync : Bare {
    static constexpr auto name = "sync";
};

struct DropCaches : Bare {
    static constexpr auto name = "drop_caches";
};

struct Zram {
    static constexpr auto name = "zram";
    Bytes size = {};
    std::string algorithm = "lz4";
    std::optional<std::uint64_t> priority = {};

    void fields(auto& visit) {
        visit.required("size", size);
        visit("algorithm", algorithm);
        visit.if_set("priority", priority);
    }
};

struct Swap {
    static constexpr auto name = "swap";
    std::optional<Bytes> size = {};
    std::optional<std::string> file = {};
    bool discard = false;
    std::optional<std::uint64_t> priority = {};

    void fields(auto& visit) {
        visit.if_set("size", size);
        visit.if_set("file", file);
        visit.if_set("discard", discard);
        visit.if_set("priority", priority);
    }
};

struct PinMemory {
    static constexpr auto name = "pin_memory";
    std::optional<Bytes> leave = {};
    std::optional<Bytes> size = {};

    void fields(auto& visit) {
        visit.if_set("leave", leave);
        visit.if_set("size", size);
    }
};

enum class Pages : std::uint8_t { all, file, anon };
constexpr std::array<const char*, 3> names_of(Pages /*kind*/) {
    return {"all", "file", "anon"};
}

struct PageOut : OnApp {
    static constexpr auto name = "page_out";
    Pages pages = Pages::all;

    void fields(auto& visit) {
        OnApp::fields(visit);
        visit("pages", pages);
    }
};

struct LowMemoryKiller {
    static constexpr auto name = "low_memory_killer";
    std::optional<Bytes> below = {};
    Bytes swap_below = {};
    bool enabled = true;

    void fields(auto& visit) {
        visit.if_set("below", below);
        visit("swap_below", swap_below);
        visit("enabled", enabled);
    }
};

struct Mark {
    static constexpr auto name = "mark";
    std::string label = {};

    void fields(auto& visit) { visit.required("label", label); }
};

/// A mechanism's own step. Its "do" is MECHANISM.VERB, and the mechanism reads the rest.
struct OfMechanism {
    static constexpr auto name = "MECHANISM.VERB";
    OpenTable whole = {};

    void fields(auto& visit) { visit.others(whole); }
};

/// Mounts the file systems.
struct Boot {
    static constexpr auto name = "boot";
    std::string data_filesystem = "f2fs";

    void fields(auto& visit) { visit("data_filesystem", data_filesystem); }
};

/// The payload is the command's input. It gives Output events, and then an Exit.
struct Exec {
    static constexpr auto name = "exec";
    CommandLine command = {};
    OpenTable environment = {};

    void fields(auto& visit) {
        visit.required("command", command);
        visit.if_set("environment", environment);
    }
};

/// On the console. It gives an Exit.
struct Shell {
    static constexpr auto name = "shell";
    unsigned short rows = 24;
    unsigned short columns = 80;
    std::string terminal = "xterm";

    void fields(auto& visit) {
        visit("rows", rows);
        visit("columns", columns);
        visit("terminal", terminal);
    }
};

/// Makes a folder, a link, or a file of the payload.
struct CopyIn {
    static constexpr auto name = "copy_in";
    std::string path = {};
    unsigned mode = 0644;
    bool directory = false;
    std::optional<std::string> link = {};
    std::string file_name = {}; ///< used if the path is a folder's

    void fields(auto& visit) {
        visit.required("path", path);
        visit("mode", mode);
        visit.if_set("directory", directory);
        visit.if_set("link", link);
        visit.if_set("name", file_name);
    }
};

/// It gives File events.
struct CopyOut {
    static constexpr auto name = "copy_out";
    std::string path = {};

    void fields(auto& visit) { visit.required("path", path); }
};

struct AppDefinition {
    CommandLine command = {};
    std::optional<std::string> expect = {};
    OpenTable environment = {};
    std::optional<std::string> folder = {};
    /// Of virtual time. It turns an app that waits for ever into an error.
    std::chrono::nanoseconds timeout = std::chrono::minutes(10);
    bool resident = false;
    bool service = false;
    OpenTable hints = {}; ///< for the mechanisms

    void fields(auto& visit) {
        visit.required("command", command);
        visit.if_set("expect", expect);
        visit.if_set("environment", environment);
        visit.if_set("folder", folder);
        visit("timeout", timeout);
        visit.if_set("resident", resident);
        visit.if_set("service", service);
        visit.if_set("hints", hints);
    }
};

struct Declare {
    static constexpr auto name = "declare";
    std::string app = {};
    std::string key = {}; ///< a form of its name that is safe in paths and in sysfs
    AppDefinition definition = {};

    void fields(auto& visit) {
        visit.required("app", app);
        visit.required("key", key);
        visit.required("definition", definition);
    }
};

struct Enable {
    static constexpr auto name = "enable";
    std::string mechanism = {};
    OpenTable settings = {};

    void fields(auto& visit) {
        visit.required("mechanism", mechanism);
        visit("settings", settings);
    }
};

/// From now on, TracePages come before each Sample.
struct Explain : Bare {
    static constexpr auto name = "explain";
};

/// From now on, each Sample's payload is what its app printed.
struct KeepOutput : Bare {
    static constexpr auto name = "keep_output";
};

/// Writes each file that the path matches, and keeps it at that value whatever later steps write.
struct Hold : Write {
    static constexpr auto name = "hold";
};

template <typename... More>
using OfScenariosAnd =
    std::variant<DropCaches, Home, Launch, LowMemoryKiller, Mark, PageOut, PinMemory, Read, Run,
                 Sleep, Start, Stop, Swap, Switch, Sync, Use, Wait, Write, Zram, More...>;
using OfScenarios = OfScenariosAnd<>;
using Any = OfScenariosAnd<OfMechanism, Boot, CopyIn, CopyOut, Declare, Enable, Exec, Explain, Hold,
                           KeepOutput, Shell>;

} // namespace handset::step
