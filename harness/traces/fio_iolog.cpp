// SPDX-License-Identifier: GPL-2.0-or-later
// fio's iolog.c: "[TIME] FILE ACTION [OFFSET LENGTH]", in bytes and microseconds. Version 3 has the
// time; version 2 has only "wait" actions.
#include <algorithm>
#include <array>

#include "base/spelling.hpp"
#include "harness/traces/detect.hpp"

namespace handset::traces {
namespace {

template <int Version>
bool is_iolog_header(std::string_view line) {
    return equal_ignoring_case(trim(line),
                               Version == 2 ? "fio version 2 iolog" : "fio version 3 iolog");
}

template <int Version>
class IologParser : public Parser {
public:
    explicit IologParser(ParseContext& context) : context_(context) {
        for (auto line = context.lines.next(); line && !is_iolog_header<Version>(*line);) {
            line = context.lines.next();
        }
    }

    std::optional<Record> next() override {
        while (const auto line = context_.lines.next()) {
            const auto text = trim(*line);
            if (is_iolog_header<Version>(text)) {
                // fio appends each run to an existing log, and its clock starts again.
                run_start_ = now_;
                context_.warn("it holds several logs, which are replayed one after the other; it "
                              "does not say whether their jobs ran side by side");
            } else if (!text.empty() && !text.starts_with('#')) {
                if (auto record = parse(text)) {
                    return record;
                }
            }
        }
        return std::nullopt;
    }

private:
    /// Reads from the end of the line, because a file's name may hold spaces.
    std::optional<Record> parse(std::string_view text) {
        if (Version == 3) {
            move_clock(run_start_, take_word(text));
        }
        const auto length = take_last_word(text);
        if (length == "add" || length == "open" || length == "close") {
            return std::nullopt;
        }
        const auto offset = take_last_word(text);
        const auto action = take_last_word(text);
        if (text.empty()) {
            context_.lines.fail("expected a file, an action, an offset and a length");
        }
        if (action == "wait" && Version == 2) {
            move_clock(now_, offset);
            context_.warn("each wait is taken as fio's manual has it, in us since the wait before; "
                          "fio itself takes it in ms since the start");
            return std::nullopt;
        }
        // sync_file_range starts the page cache's write-back, and sends the device no flush.
        const auto file = context_.wanted_device(text);
        if (action == "sync_file_range" || !file) {
            return std::nullopt;
        }
        Record record{.operation = operation_of(action), .arrival = now_};
        record.line = context_.lines.line_number();
        context_.assign(record, *file);
        if (record.operation != Operation::flush) {
            const auto start = context_.whole(offset, "offset");
            set_extent(record, start, true, context_.whole(length, "length"), true);
        }
        return record;
    }

    void move_clock(Time from, std::string_view microseconds) {
        const auto step = context_.time(microseconds, std::chrono::microseconds(1));
        if (step < Time{} || step > std::chrono::years(100) - from) {
            context_.lines.fail("the time is negative, or beyond 100 years");
        }
        now_ = from + step;
    }

    [[nodiscard]] Operation operation_of(std::string_view action) const {
        constexpr auto actions =
            std::to_array<std::pair<std::string_view, Operation>>({{"read", Operation::read},
                                                                   {"write", Operation::write},
                                                                   {"trim", Operation::discard},
                                                                   {"sync", Operation::flush},
                                                                   {"datasync", Operation::flush},
                                                                   {"syncfs", Operation::flush}});
        for (const auto& [name, operation] : actions) {
            if (equal_ignoring_case(name, action)) {
                return operation;
            }
        }
        context_.lines.fail("the action is " + quote_for_message(action) +
                            "; it must be read, write, trim, sync, datasync or syncfs");
    }

    ParseContext& context_;
    Time run_start_{};
    Time now_{};
};

} // namespace

const Format fio_iolog2_format{.name = "fio-iolog2",
                               .open = open_parser<IologParser<2>>,
                               .recognises = is_iolog_header<2>,
                               .timed = false,
                               .separate_volumes = true};
const Format fio_iolog3_format{.name = "fio-iolog3",
                               .open = open_parser<IologParser<3>>,
                               .recognises = is_iolog_header<3>,
                               .separate_volumes = true};

} // namespace handset::traces
