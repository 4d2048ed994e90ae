// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/runner/slurm.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <thread>

#include "harness/runner/points.hpp"
#include "harness/support/paths.hpp"
#include "harness/support/process.hpp"
#include "harness/support/progress.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

using namespace std::chrono_literals;

/// Within Slurm's default MaxArraySize. In a larger sweep, a task runs several points.
constexpr std::size_t most_array_tasks = 1000;

std::string batch_script(const std::filesystem::path& sweep_file,
                         const std::vector<std::size_t>& indices, std::size_t tasks) {
    std::string script = "#!/bin/sh\ncase $SLURM_ARRAY_TASK_ID in\n";
    for (std::size_t task = 0; task < tasks; ++task) {
        script += fmt::format("{}) set --", task);
        for (auto share = task; share < indices.size(); share += tasks) {
            script += fmt::format(" --point {}", indices[share]);
        }
        script += " ;;\n";
    }
    return script + fmt::format("esac\nexec {} \"$@\"\n",
                                shell_line({"env", "HANDSET_JOBS=1", launcher_path(), "sweep",
                                            sweep_file.string()}));
}

Captured run_slurm_tool(const ProcessSpec& tool) {
    try {
        return capture(tool);
    } catch (const std::runtime_error& error) {
        throw std::runtime_error(std::string("--slurm needs Slurm's commands: ") + error.what());
    }
}

std::string submit_array(const std::string& script, std::size_t tasks, std::uint64_t memory_bytes) {
    const auto logs = cache_directory() / "logs";
    std::filesystem::create_directories(logs);
    // Slurm reads % in the name of a log as the start of a pattern.
    const auto log_pattern = join(split(logs.string(), '%'), "%%") + "/slurm-%A_%a.log";
    ProcessSpec sbatch{{"sbatch", "--parsable", "--job-name=handset", "--export=ALL",
                        fmt::format("--array=0-{}", tasks - 1),
                        fmt::format("--mem={}M", memory_bytes >> 20), "--output=" + log_pattern}};
    sbatch.input = script;
    const auto submitted = run_slurm_tool(sbatch);
    if (submitted.status != 0) {
        throw std::runtime_error("sbatch failed: " + std::string(last_lines(submitted.errors, 5)));
    }
    auto job = submitted.output.substr(0, submitted.output.find_first_of(";\n"));
    say(fmt::format("Slurm job {0} has {1} tasks, with logs in {2}; `scancel {0}` ends it", job,
                    tasks, logs.string()));
    return job;
}

bool is_in_queue(const std::string& job) {
    const auto listed = run_slurm_tool({{"squeue", "--noheader", "--jobs=" + job}});
    // A controller that does not answer has not lost the job.
    return listed.status == 0 ? !listed.output.empty()
                              : listed.errors.find("Invalid job id") == std::string::npos;
}

void await_points(const std::string& job, std::vector<StoredPoint> awaited) {
    const auto total = awaited.size();
    Progress progress("Slurm job " + job, total);
    // Asking the controller is dear on a large cluster, so it is asked ever more rarely.
    for (unsigned tick = 1, next_question = 2; !awaited.empty(); ++tick) {
        std::this_thread::sleep_for(500ms);
        if (std::erase_if(awaited, [](const auto& point) { return point.has_ended(); }) > 0) {
            progress.announce(total - awaited.size(), "points have ended");
        }
        if (tick == next_question) {
            next_question += std::min(tick, 60U);
            if (!is_in_queue(job)) {
                return;
            }
        }
    }
}

} // namespace

void run_points_on_slurm(const std::filesystem::path& sweep_file, const std::vector<Plan>& plans,
                         const std::vector<std::size_t>& indices) {
    if (indices.empty()) {
        return;
    }
    std::vector<StoredPoint> points;
    std::uint64_t memory_bytes = 0;
    for (const auto index : indices) {
        points.emplace_back(plans[index]).forget();
        memory_bytes = std::max(memory_bytes, memory_bound_bytes(plans[index]));
    }
    const auto tasks = std::min(indices.size(), most_array_tasks);
    await_points(submit_array(batch_script(sweep_file, indices, tasks), tasks, memory_bytes),
                 points);
}

} // namespace handset
