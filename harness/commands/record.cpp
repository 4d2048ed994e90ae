// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/page-cache/recording.hpp"

#include <algorithm>
#include <iostream>

#include <fmt/core.h>

#include "harness/commands/booting.hpp"
#include "harness/result/document.hpp"
#include "harness/support/files.hpp"

namespace handset {
namespace {

struct RecordOptions {
    BootOptions boot;
    std::filesystem::path output;
};

int record_page_trace(const RecordOptions& options) {
    auto experiment = options.boot.experiment();
    if (std::ranges::count(experiment.with, cache::recording_mechanism) == 0) {
        experiment.with.emplace_back(cache::recording_mechanism);
    }
    if (options.boot.dry_run) {
        return print_dry_run(plan_experiments({experiment}), options.boot.profile.json);
    }
    AtomicFile file(options.output);
    auto result = carry_out(plan_experiments({experiment}).front()).result;
    const auto recording = cache::take_recording(result.outcome);
    file.write(recording.csv);
    file.commit();

    if (options.boot.profile.json) {
        std::cout << result_document(result);
    } else {
        std::cout << fmt::format("{} requests in {:.0f} ms\n",
                                 std::ranges::count(recording.csv, '\n') - 1,
                                 1000 * recording.duration.count());
    }
    return 0;
}

} // namespace

void add_record_command(cli::Program& program) {
    auto& command = program.add_command("record", "Run a scenario and write its page trace");
    auto& options = command.state<RecordOptions>();
    command.option("SCENARIO", options.boot.parts.scenario, "A built-in scenario or a TOML file")
        .required();
    command.option("-o,--output FILE", options.output, "The page trace, for `handset cache`")
        .required();
    add_single_boot_options(command, options.boot);
    add_app_option(command, options.boot);
    command.on_run([&options] { return record_page_trace(options); });
}

} // namespace handset
