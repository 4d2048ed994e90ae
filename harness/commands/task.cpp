// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/runner/task.hpp"

#include "harness/cli/program.hpp"

namespace handset {

void add_task_command(cli::Program& program) {
    auto& command = program.add_command("task", "What a node runs for --slurm");
    auto& files = command.state<std::vector<std::filesystem::path>>();
    command.option("FILE", files, "A plan that --slurm left in the cache").required();
    command.on_run([&files] {
        int worst_status = 0;
        for (const auto& file : files) {
            worst_status = std::max(worst_status, run_task(file));
        }
        return worst_status;
    });
}

} // namespace handset
