// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/commands/options.hpp"
#include "harness/machine/artefacts.hpp"
#include "harness/support/progress.hpp"
#include "harness/support/status.hpp"

namespace handset {
namespace {

int build_everything(MachineOptions options) {
    options.plugins = {{"page-touch"}};
    ArtefactBuilder builder;
    for (const auto& name : builtin_profile_names()) {
        if (auto profile = load_profile(name); !profile.clusters.empty()) {
            builder.build({std::move(profile), 1, options});
        }
    }
    say("everything is built");
    return exit_status::done;
}

} // namespace

void add_build_command(cli::Program& program) {
    auto& command = program.add_command("build", "Build everything that is missing or stale");
    auto& options = command.state<MachineOptions>();
    cli::add_kernel_option(command, options);
    cli::add_build_options(command, options);
    command.on_run([&options] { return build_everything(options); });
}

} // namespace handset
