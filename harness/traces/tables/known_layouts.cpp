// SPDX-License-Identifier: GPL-2.0-or-later
// The tables of simulators and of published trace sets, and how to tell them apart.
#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>

#include <fmt/format.h>

#include "base/spelling.hpp"
#include "harness/input/numbers.hpp"
#include "harness/traces/detect.hpp"
#include "harness/traces/tables/layout.hpp"

namespace handset::traces {
namespace {

using namespace std::chrono_literals;

// clang-format off
/// MQSim's src/host/ASCII_Trace_Definition.h.
const Layout mqsim_layout{
    .fewest_cells = 5, .time = 0, .time_unit = 1ns,
    .operation = 4, .codes = Layout::Codes::one_reads, .address = 2, .length = 3, .device = 1};
/// iotrace_ascii_get_ioreq_event() in DiskSim's disksim_iotrace.c.
const Layout disksim_layout{
    .fewest_cells = 5, .time = 0, .time_unit = 1ms,
    .operation = 4, .codes = Layout::Codes::disksim_flags, .address = 2, .length = 3, .device = 1};
/// Timestamp,Offset,Size,IOType,VolumeID
const Layout tencent_layout{
    .fewest_cells = 5, .time = 0, .time_unit = 1s,
    .operation = 3, .codes = Layout::Codes::one_writes, .address = 1, .length = 2, .device = 4};
/// Timestamp,Hostname,DiskNumber,Type,Offset,Size,ResponseTime
const Layout msr_layout{
    .fewest_cells = 7, .time = 0, .time_unit = 100ns, .windows_time = true, .operation = 3,
    .address = 4, .address_in_bytes = true, .length = 5, .length_in_bytes = true,
    .device = 1, .subdevice = 2, .service = 6, .service_unit = 100ns};
/// ASU,LBA,Size,Opcode,Timestamp, and then any optional fields
const Layout spc_layout{
    .fewest_cells = 5, .most_cells = Layout::absent, .time = 4, .time_unit = 1s, .operation = 3,
    .address = 1, .length = 2, .length_in_bytes = true, .device = 0};
/// device_id,opcode,offset,length,timestamp
const Layout alibaba_layout{
    .fewest_cells = 5, .time = 4, .time_unit = 1us, .operation = 1,
    .address = 2, .address_in_bytes = true, .length = 3, .length_in_bytes = true, .device = 0};
/// time, pid, process, sector, sectors, R or W, major, minor, and the data's digests
const Layout fiu_layout{
    .fewest_cells = 9, .most_cells = Layout::absent, .time = 0, .time_unit = 1ns, .operation = 5,
    .address = 3, .length = 4, .device = 6, .subdevice = 7, .process = 2};
// clang-format on

template <const Layout& Known>
std::unique_ptr<Parser> open_layout(ParseContext& context) {
    return std::make_unique<LayoutParser>(context, Known);
}

std::unique_ptr<Parser> open_tencent(ParseContext& context) {
    if (!context.options().time_unit) {
        context.warn("its times are whole seconds, so each second's requests arrive at once and "
                     "response times mean little; --depth gives a closed loop");
    }
    return open_layout<tencent_layout>(context);
}

struct Candidate {
    const Format* format;
    const Layout* layout;
    char separator = ' ';
    std::size_t rows = 0;
};

bool fits(const Layout& layout, Row row) {
    layout.shorten_process(row);
    return layout.has_shape(row) && layout.operation_of(row[layout.operation]);
}

std::string lower_case(std::string_view text) {
    std::string lower(text);
    std::ranges::transform(lower, lower.begin(), [](unsigned char c) { return std::tolower(c); });
    return lower;
}

bool mentions(std::string_view name, std::initializer_list<std::string_view> words) {
    return std::ranges::any_of(words, [lower = lower_case(name)](std::string_view word) {
        return lower.find(word) != std::string::npos;
    });
}

bool names_time(std::string_view name) {
    return mentions(name, {"time", "arriv", "stamp"}) || equal_ignoring_case(name, "ts");
}

bool names_operation(std::string_view name) {
    return mentions(name, {"op", "type", "flag", "rw", "r/w", "read", "dir"});
}

bool names_address(std::string_view name) {
    return mentions(name, {"lba", "lbn", "lsn", "lsa", "sector", "offset", "addr", "blk", "block"});
}

bool names_length(std::string_view name) {
    return mentions(name, {"size", "len", "count", "sectors", "bytes", "blocks"});
}

/// As in "time_us" or "Time (us)".
std::optional<Time> unit_in_name(std::string_view name) {
    name = name.substr(0, name.find_last_not_of(")]") + 1);
    return time_unit_named(lower_case(name.substr(name.find_last_of("_([ ") + 1)));
}

/// Whether a line is a header that gives the columns other meanings or units than the layout's.
bool contradicts(std::string_view line, const Candidate& candidate, const TraceOptions& options) {
    Row header;
    header.split(line, candidate.separator);
    const auto& layout = *candidate.layout;
    std::size_t known_names = 0;
    for (std::size_t column = 0; column < header.size(); ++column) {
        const auto name = header[column];
        known_names +=
            names_time(name) || names_operation(name) || names_address(name) || names_length(name);
    }
    if (header.is_remark() || header.size() < layout.fewest_cells || known_names < 3) {
        return false;
    }
    const auto unit_agrees = [&](std::size_t column, bool bytes) {
        return !mentions(header[column], {bytes ? "sector" : "byte"});
    };
    const auto time_unit = unit_in_name(header[layout.time]).value_or(layout.time_unit);
    return !(names_time(header[layout.time]) && names_operation(header[layout.operation]) &&
             names_address(header[layout.address]) && names_length(header[layout.length]) &&
             unit_agrees(layout.address, layout.address_in_bytes) &&
             unit_agrees(layout.length, layout.length_in_bytes) &&
             (options.time_unit || time_unit == layout.time_unit));
}

/// What rows of five numbers show about their origin.
struct FiveNumbers {
    double earliest = HUGE_VAL, latest = -HUGE_VAL;
    std::size_t rows = 0;
    bool fractions = false;
    bool large_second_column = false;

    FiveNumbers(Lines lines, const Candidate& candidate) {
        constexpr std::uint64_t most_simulated_disks = 256;
        Row row;
        for (const auto line : lines) {
            row.split(line, candidate.separator);
            if (fits(*candidate.layout, row)) {
                add_time(row[0]);
                large_second_column |= input::parse_whole_cell(row[1]) > most_simulated_disks;
            }
        }
    }

    void add_time(std::string_view cell) {
        const auto time = static_cast<double>(input::parse_time(cell, 1ns).value_or(0ns).count());
        earliest = std::min(earliest, time);
        latest = std::max(latest, time);
        ++rows;
        // A spreadsheet may write a whole number as "7.0" or "7.00", but DiskSim's have more zeros.
        const auto decimals = cell.substr(std::min(cell.find_first_of(".,"), cell.size()));
        fractions |= cell.find_first_of("eE") == std::string_view::npos
                         ? decimals.size() > 3 || decimals.find_first_of("123456789") < 3
                         : input::parse_time(cell, 1us).value_or(0ns) % 1us != 0ns;
    }

    [[nodiscard]] bool has_unix_times() const { return earliest >= 1e9 && latest < 4e9; }
    [[nodiscard]] double mean_gap() const {
        return rows > 1 ? (latest - earliest) / static_cast<double>(rows - 1) : 0;
    }
};

const Format& choose_among_five_numbers(const std::vector<Candidate>& candidates, Lines rows,
                                        const input::LineReader& file,
                                        const TraceOptions& options) {
    const auto has = [&](const Format& format) {
        return std::ranges::find(candidates, &format, &Candidate::format) != candidates.end();
    };
    const FiveNumbers evidence(rows, candidates.front());
    if (has(tencent_format) && evidence.has_unix_times() && evidence.large_second_column) {
        return tencent_format;
    }
    if (!has(disksim_format)) {
        return mqsim_format;
    }
    // Nanoseconds that stand closer are over a million requests a second, and milliseconds that
    // stand further apart are under one.
    constexpr double dividing_gap = 1000;
    const bool close = evidence.mean_gap() > 0 && evidence.mean_gap() < dividing_gap;
    if (evidence.fractions || (!has(mqsim_format) && close)) {
        return disksim_format;
    }
    if (close && !options.time_unit) {
        throw InputError(fmt::format(
            "{}: five columns of whole numbers are MQSim's, whose times are in ns, or DiskSim's, "
            "in ms, and these stand {:.3g} apart; give --format mqsim, --format disksim or "
            "--time-unit",
            file.name(), evidence.mean_gap()));
    }
    return mqsim_format;
}

std::vector<Candidate> candidates_for(std::string_view first_row) {
    std::vector<Candidate> candidates;
    Row row;
    for (auto candidate : std::to_array<Candidate>({{&mqsim_format, &mqsim_layout},
                                                    {&disksim_format, &disksim_layout},
                                                    {&tencent_format, &tencent_layout},
                                                    {&msr_format, &msr_layout},
                                                    {&spc_format, &spc_layout},
                                                    {&alibaba_format, &alibaba_layout},
                                                    {&fiu_format, &fiu_layout}})) {
        const auto separator = row.split_to_pass(
            first_row, [&](const Row& cells) { return fits(*candidate.layout, cells); });
        if (separator) {
            candidate.separator = *separator;
            candidates.push_back(candidate);
        }
    }
    return candidates;
}

void keep_best_fitting(std::vector<Candidate>& candidates, Lines rows) {
    Row row;
    std::size_t most = 0;
    for (auto& candidate : candidates) {
        for (const auto line : rows) {
            row.split(line, candidate.separator);
            candidate.rows += fits(*candidate.layout, row) && row[candidate.layout->length] != "0";
        }
        most = std::max(most, candidate.rows);
    }
    std::erase_if(candidates, [most](const auto& candidate) { return candidate.rows < most; });
}

} // namespace

const Format* table_starting_at(std::size_t row, Lines start, const input::LineReader& file,
                                const TraceOptions& options) {
    auto candidates = candidates_for(start[row]);
    if (candidates.empty()) {
        return nullptr;
    }
    const auto above = start.first(row);
    const auto header = std::find_if(above.rbegin(), above.rend(), [](std::string_view line) {
        return std::ranges::count_if(line, [](unsigned char c) { return std::isalpha(c); }) >
               std::ranges::count_if(line, [](unsigned char c) { return std::isdigit(c); });
    });
    std::erase_if(candidates, [&](const Candidate& candidate) {
        return header != above.rend() && contradicts(*header, candidate, options);
    });
    if (candidates.empty()) {
        file.fail_at(static_cast<std::uint64_t>(above.rend() - header),
                     fmt::format("the header's columns are {}, which are those of no known "
                                 "format; rename them to time_s,op,sector,sectors, or say what "
                                 "each holds with --columns",
                                 quote_for_message(*header)));
    }
    const bool header_decides = candidates.size() == 1 && row > 0;
    const auto rows = start.subspan(row);
    keep_best_fitting(candidates, rows);
    const auto& best = candidates.front();
    if (candidates.size() == 1 && (best.format != &disksim_format || header_decides)) {
        return best.format;
    }
    if (best.layout->codes != Layout::Codes::words) {
        return &choose_among_five_numbers(candidates, rows, file, options);
    }
    throw InputError(fmt::format("{}: its rows fit both {} and {}; give --format", file.name(),
                                 best.format->name, candidates.back().format->name));
}

const Format mqsim_format{
    .name = "mqsim", .open = open_layout<mqsim_layout>, .takes_all_devices = true};
const Format disksim_format{.name = "disksim",
                            .open = open_layout<disksim_layout>,
                            .separate_volumes = true,
                            .takes_all_devices = true};
const Format tencent_format{.name = "tencent", .open = open_tencent, .separate_volumes = true};
const Format msr_format{.name = "msr", .open = open_layout<msr_layout>, .separate_volumes = true};
const Format spc_format{.name = "spc", .open = open_layout<spc_layout>, .separate_volumes = true};
const Format alibaba_format{
    .name = "alibaba", .open = open_layout<alibaba_layout>, .separate_volumes = true};
const Format fiu_format{.name = "fiu", .open = open_layout<fiu_layout>};

} // namespace handset::traces
