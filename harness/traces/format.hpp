// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "harness/input/line_reader.hpp"
#include "harness/traces/record.hpp"

namespace handset::traces {

struct TraceOptions {
    /// In place of the format's own unit.
    std::optional<Time> time_unit;
    /// Keeps one device's requests, or with "all" takes all devices as one.
    std::string device;
    /// Holds the whole trace in memory, so that its lines may stand in any order.
    bool sort_whole = false;
    std::function<void(const std::string&)> warn = [](const std::string&) {};
};

/// What every format's parser needs: the lines, the options, and the checks that all share.
class ParseContext {
public:
    ParseContext(input::LineReader& reader, TraceOptions options)
        : lines(reader), options_(std::move(options)) {}

    [[nodiscard]] const TraceOptions& options() const { return options_; }

    /// These read a field of the current line, or fail naming it.
    [[nodiscard]] std::uint64_t whole(std::string_view text, std::string_view field) const;
    [[nodiscard]] Time time(std::string_view text, Time usual_unit) const;

    /// Whether --device lets this device's lines through.
    bool wants_device(std::string_view name);
    /// Fails if a request is for a second device and the user has not said what to do about it.
    void require_one_device(std::string_view name, std::uint64_t line);
    [[nodiscard]] const std::vector<std::string>& devices_seen() const { return devices_seen_; }

    /// Says each message once.
    void warn(const std::string& message);

    input::LineReader& lines;

private:
    TraceOptions options_;
    std::vector<std::string> devices_seen_;
    std::optional<std::string> only_device_;
    std::vector<std::string> warnings_;
};

/// Gives a file's requests in the file's order, with the file's own clock.
class Parser {
public:
    virtual ~Parser() = default;
    virtual std::optional<Record> next() = 0;
};

struct Format {
    std::string_view name;
    /// Whether a line can only be from a file of this format.
    bool (*recognises)(std::string_view line);
    std::unique_ptr<Parser> (*open)(ParseContext& context);
    /// Whether the format says when each request arrived.
    bool timed = true;
};

template <typename FormatParser>
std::unique_ptr<Parser> open_parser(ParseContext& context) {
    return std::make_unique<FormatParser>(context);
}

/// Sets a record's extent to the whole sectors that hold these bytes.
void cover_bytes(Record& record, std::uint64_t offset, std::uint64_t length);

extern const Format biotracer_format;
extern const Format blkparse_format;
extern const Format csv_format;
extern const Format fio_iolog2_format;
extern const Format fio_iolog3_format;
extern const Format ftrace_format;
extern const Format mqsim_format;

/// Whether a line names most of the columns of a CSV trace, if not all.
bool resembles_csv_header(std::string_view line);

/// The format of the first line that one recognises. Throws an InputError if there is none.
const Format& detect_format(input::LineReader& lines);

/// Takes the first word off a text, and the spaces before it.
std::string_view take_word(std::string_view& text);
std::string_view last_word(std::string_view text);

} // namespace handset::traces
