// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/runner/slurm.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <set>
#include <thread>

#include "harness/runner/store.hpp"
#include "harness/runner/task.hpp"
#include "harness/support/digest.hpp"
#include "harness/support/files.hpp"
#include "harness/support/paths.hpp"
#include "harness/support/process.hpp"
#include "harness/support/progress.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

using namespace std::chrono_literals;
namespace fs = std::filesystem;

/// Of squeue, in a row, after which the user is told, and after which we stop waiting.
constexpr unsigned failures_to_tell = 3;
constexpr unsigned failures_to_give_up = 30;

/// A checkout's program is rebuilt in place when its tree is edited, so the tasks get a copy.
fs::path lasting_program() {
    auto program = launcher_path();
    if (program != program_path() || // A bundle's launcher, wherever it was unpacked.
        !program.string().starts_with(fs::weakly_canonical(cache_directory()).string() + '/')) {
        return program;
    }
    auto copy = cache_directory() / "files" / own_build_id() / program.filename();
    fs::create_directories(copy.parent_path());
    if (!fs::exists(copy)) {
        write_file(copy, read_file("/proc/self/exe"));
    }
    fs::permissions(copy, fs::status("/proc/self/exe").permissions());
    fs::last_write_time(copy.parent_path(), fs::file_time_type::clock::now());
    return copy;
}

/// Where there are more files than the array has tasks, a task runs several in turn.
std::string batch_script(const std::vector<fs::path>& files, std::size_t tasks) {
    std::string script = "#!/bin/sh\ncase $SLURM_ARRAY_TASK_ID in\n";
    for (std::size_t task = 0; task < tasks; ++task) {
        std::vector<std::string> words{"set", "--"};
        for (auto share = task; share < files.size(); share += tasks) {
            words.push_back(files[share]);
        }
        script += fmt::format("{}) {} ;;\n", task, shell_line(words));
    }
    return script + fmt::format("esac\nexec {} \"$@\"\n",
                                shell_line({"env", "HANDSET_CACHE=" + cache_directory().string(),
                                            lasting_program(), "task"}));
}

Captured run_slurm_tool(const ProcessSpec& tool) {
    try {
        return capture(tool);
    } catch (const std::runtime_error& error) {
        throw std::runtime_error(std::string("--slurm needs Slurm's commands: ") + error.what());
    }
}

struct SlurmJob {
    std::string id;
    std::string cluster; ///< empty unless sbatch named one

    /// The tool's words, with those that lead it to the job's cluster.
    [[nodiscard]] std::vector<std::string> command(std::vector<std::string> words) const {
        if (!cluster.empty()) {
            words.insert(words.begin() + 1, "--clusters=" + cluster);
        }
        return words;
    }
};

SlurmJob submit_array(const std::string& script, std::size_t tasks, std::uint64_t memory_bytes) {
    const auto logs = cache_directory() / "logs";
    fs::create_directories(logs);
    // Slurm reads % in the name of a log as the start of a pattern.
    const auto log_pattern = join(split(logs.string(), '%'), "%%") + "/slurm-%A_%a.log";
    ProcessSpec sbatch{{"sbatch", "--parsable", "--job-name=handset", "--export=ALL",
                        fmt::format("--array=0-{}", tasks - 1),
                        fmt::format("--mem={}M", memory_bytes >> 20), "--output=" + log_pattern}};
    sbatch.input = script;
    const auto submitted = run_slurm_tool(sbatch);
    if (submitted.status != 0) {
        throw std::runtime_error(
            "sbatch failed: " + std::string(last_lines(submitted.errors, 5)) +
            (tasks > 1 ? "\nIf the site allows only smaller arrays, set HANDSET_SLURM_TASKS."
                       : ""));
    }
    const auto parts = split(last_lines(submitted.output, 1), ';');
    SlurmJob job{parts.front(), parts.size() > 1 ? parts[1] : ""};
    say(fmt::format("Slurm job {} has {} tasks, with logs in {}; `{}` ends it", job.id, tasks,
                    logs.string(), shell_line(job.command({"scancel", job.id}))));
    return job;
}

/// Asks whether a job is still in the queue.
class QueueWatch {
public:
    explicit QueueWatch(const SlurmJob& job) : job_(job), command_{"env"} {
        // A user's defaults, such as SQUEUE_STATES or SQUEUE_PARTITION, could hide the job.
        for (char** variable = environ; *variable != nullptr; ++variable) {
            if (const std::string_view entry = *variable; entry.starts_with("SQUEUE_")) {
                command_.insert(command_.end(), {"-u", split(entry, '=').front()});
            }
        }
        std::ranges::copy(job.command({"squeue", "--noheader", "--jobs=" + job.id}),
                          std::back_inserter(command_));
    }

    /// A controller that does not answer has not lost the job.
    bool holds_job() {
        const auto listed = run_slurm_tool({command_});
        if (listed.status == 0 || listed.errors.find("Invalid job id") != std::string::npos) {
            failures_ = 0;
            // With --clusters, the list has a heading even when it is empty.
            return std::ranges::any_of(split(listed.output, '\n'), [](const std::string& line) {
                return !line.empty() && !line.starts_with("CLUSTER:");
            });
        }
        const auto complaint = fmt::format("squeue has failed {} times in a row: {}", ++failures_,
                                           last_lines(listed.errors, 1));
        if (failures_ == failures_to_give_up) {
            throw std::runtime_error(complaint + "\nSlurm job " + job_.id +
                                     " may go on; what it finishes reaches the cache.");
        }
        if (failures_ == failures_to_tell) {
            say(complaint + "; still waiting");
        }
        return true;
    }

private:
    const SlurmJob& job_;
    std::vector<std::string> command_;
    unsigned failures_ = 0;
};

void await_runs(const SlurmJob& job, std::vector<StoredRun> awaited,
                std::chrono::duration<double> file_system_delay) {
    const auto total = awaited.size();
    Progress progress("Slurm job " + job.id, total);
    QueueWatch queue(job);
    std::optional<HostMeter> since_gone;
    // Asking the controller is dear on a large cluster, so it is asked ever more rarely.
    for (unsigned tick = 1, next_question = 1; !awaited.empty(); ++tick) {
        std::this_thread::sleep_for(500ms);
        if (std::erase_if(awaited, [](const auto& run) { return run.has_ended(); }) > 0) {
            progress.announce(total - awaited.size(), "points have ended");
        } else if (since_gone && since_gone->elapsed() >= file_system_delay) {
            return;
        } else if (!since_gone && tick >= next_question) {
            next_question = tick + std::min(tick, 60U);
            if (!queue.holds_job()) {
                say("the job has ended; waiting for its last results to reach this machine");
                since_gone.emplace();
            }
        }
    }
}

} // namespace

void run_on_slurm(const std::vector<Plan>& plans) {
    // Slurm's default MaxArraySize is 1001, and NFS may take a minute to show a new file.
    const auto most_tasks = environment_quantity("HANDSET_SLURM_TASKS", Quantity::count, "1000");
    const std::chrono::duration<double, std::nano> delay(
        environment_quantity("HANDSET_SLURM_DELAY", Quantity::duration, "70 s"));
    std::set<std::string> keys;
    std::vector<StoredRun> runs;
    std::vector<fs::path> files;
    std::uint64_t memory_bytes = 0;
    for (const auto& plan : plans) {
        if (const auto key = store_key(plan); keys.insert(key).second) {
            runs.emplace_back(key).forget();
            files.push_back(write_task(plan));
            memory_bytes = std::max(memory_bytes, memory_bound_bytes(plan));
        }
    }
    const auto tasks =
        static_cast<std::size_t>(std::clamp(most_tasks, 1.0, static_cast<double>(files.size())));
    await_runs(submit_array(batch_script(files, tasks), tasks, memory_bytes), runs, delay);
}

} // namespace handset
