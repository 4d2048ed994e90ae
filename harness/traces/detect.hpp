// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <span>

#include "harness/traces/format.hpp"

namespace handset::traces {

extern const Format alibaba_format;
extern const Format biosnoop_format;
extern const Format biotracer_format;
extern const Format blkparse_format;
extern const Format blktrace_format;
extern const Format columns_format;
extern const Format csv_format;
extern const Format disksim_format;
extern const Format disksim_validation_format;
extern const Format fio_iolog2_format;
extern const Format fio_iolog3_format;
extern const Format fiu_format;
extern const Format ftrace_format;
extern const Format mqsim_format;
extern const Format msr_format;
extern const Format perfetto_format;
extern const Format perfetto_text_format;
extern const Format spc_format;
extern const Format systrace_format;
extern const Format tencent_format;

/// What --format takes.
std::vector<std::string> format_names();

/// The format that the options name, or else the one that the file's start shows. Throws an
/// InputError if there is none, or if nothing decides between two.
const Format& choose_format(input::LineReader& lines, const TraceOptions& options);

/// Whether the file is a binary trace, or a page that holds a trace. It consumes nothing.
bool is_trace_container(input::LineReader& lines);

/// The file to open for a name that the user gave. blktrace writes one a CPU, and its tools take
/// the common start of their names; any of them, that name, or their folder give the same file.
std::string locate_trace(const std::string& path);

// What the formats' own files tell the above.
using Lines = std::span<const std::string_view>;
bool is_blktrace(input::LineReader& file);
bool is_perfetto(input::LineReader& file);
bool is_systrace(Lines start);
/// The columns of a CSV trace that a line does not name.
std::vector<std::string_view> missing_csv_columns(std::string_view line);
/// The table with no fixed header, if any, that has its first row at this index.
const Format* table_starting_at(std::size_t row, Lines start, const input::LineReader& file,
                                const TraceOptions& options);

} // namespace handset::traces
