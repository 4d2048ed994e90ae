// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/errors.hpp"
#include "harness/input/line_reader.hpp"
#include "harness/traces/devices.hpp"
#include "harness/traces/options.hpp"

namespace handset::traces {

/// A request stands too far from its place for a stream to put it right. See `sort_whole`.
class OutOfOrder : public InputError {
public:
    using InputError::InputError;
};

class ParseContext;

/// Gives a file's requests in the file's order, with the file's own clock.
class Parser {
public:
    virtual ~Parser() = default;
    virtual std::optional<Record> next() = 0;
};

struct Format {
    std::string_view name;
    std::unique_ptr<Parser> (*open)(ParseContext& context);
    /// Whether a line can only be from a file of this format.
    bool (*recognises)(std::string_view line) = nullptr;
    /// Whether the format says when each request arrived.
    bool timed = true;
    /// It has numbered events in place of lines, and a clock of nanoseconds.
    bool binary = false;
    /// Its devices are files or volumes, which each have addresses of their own.
    bool separate_volumes = false;
    /// Its simulator replays all devices together, so the user need not ask for that.
    bool takes_all_devices = false;
};

/// What every format's parser needs: the file, the options, and the checks that all share.
class ParseContext {
public:
    ParseContext(input::LineReader& reader, const Format& format, TraceOptions options);

    [[nodiscard]] const Format& format() const { return format_; }
    [[nodiscard]] const TraceOptions& options() const { return options_; }
    [[nodiscard]] const Devices& devices() const { return devices_; }

    /// These read a field of the current line, or fail naming it.
    [[nodiscard]] std::uint64_t whole(std::string_view text, std::string_view field) const;
    Time time(std::string_view text, Time usual_unit);

    /// Nothing if --device leaves this device's lines out.
    std::optional<DeviceId> wanted_device(std::string_view name);
    /// Gives a request its volume. Fails on a second device, unless the user has asked for all.
    void assign(Record& record, DeviceId device);

    /// As in "FILE: line 7".
    [[nodiscard]] std::string place(std::uint64_t line) const;
    [[noreturn]] void fail_at(std::uint64_t line, std::string_view reason) const;
    /// Says each message once.
    void warn(std::string_view message);

    input::LineReader& lines;
    /// Parsers fill in the time unit and the events.
    Reading reading;
    bool used_lba_bytes = false;

private:
    const Format& format_;
    TraceOptions options_;
    Devices devices_;
    std::vector<std::string> warnings_;
};

template <typename FormatParser>
std::unique_ptr<Parser> open_parser(ParseContext& context) {
    return std::make_unique<FormatParser>(context);
}

/// The address and the length each count sectors or bytes. Bytes give the sectors that hold them.
void set_extent(Record& record, std::uint64_t address, bool address_in_bytes, std::uint64_t length,
                bool length_in_bytes);

/// Takes the first word off a text, and the spaces before it.
std::string_view take_word(std::string_view& text);
std::string_view take_last_word(std::string_view& text);
std::string_view last_word(std::string_view text);

} // namespace handset::traces
