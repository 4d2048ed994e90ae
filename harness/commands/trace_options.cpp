// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/commands/trace_options.hpp"

#include "base/spelling.hpp"
#include "harness/support/progress.hpp"
#include "harness/support/text.hpp"
#include "harness/traces/detect.hpp"

namespace handset::cli {

void add_trace_options(Command& command, traces::TraceOptions& options) {
    options.warn = say;
    command.option("--format NAME", options.format,
                   "The trace's format, if its content does not show it: " +
                       join(traces::format_names(), ", "));
    command.option("--columns LIST", options.columns,
                   "What the columns of any other table hold, by name or number, as in "
                   "time_us=Timestamp,op=3,sector=LBA,bytes=5,read=0,write=1");
    command.parsed_option(
        "--time-unit UNIT",
        [&options](const std::string& name) {
            options.time_unit = traces::time_unit_named(name);
            if (!options.time_unit) {
                throw InputError(quote_for_message(name) + " is not s, ms, us or ns");
            }
        },
        "What the trace's times count, if not the format's usual unit: s, ms, us or ns");
    command.option("--device NAME", options.device,
                   "Keep one device's requests, named as in the trace, or `all`");
    command
        .option("--lba-size BYTES", options.lba_bytes,
                "What an LBA of ufshcd_command counts, if the trace does not show it")
        .choices({"512", "4096"});
    command.flag("--fold", options.fold,
                 "Take addresses modulo the capacity: for a trace from a larger disk");
    command.flag("--sort", options.sort_whole,
                 "Sort the whole trace in memory: for one far out of order that comes by a pipe");
}

} // namespace handset::cli
