// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/runner/task.hpp"

#include "base/toml_file.hpp"
#include "harness/runner/store.hpp"
#include "harness/support/files.hpp"
#include "harness/support/json.hpp"
#include "harness/support/paths.hpp"
#include "harness/support/progress.hpp"

namespace handset {
namespace {

constexpr int task_format_version = 1;

/// The file's first line. The steps of each stage follow it.
struct TaskHeader {
    struct StageSize {
        std::size_t bytes = 0;
        bool snapshot = false;

        void fields(auto& visit) {
            visit.required("bytes", bytes);
            visit.required("snapshot", snapshot);
        }
    };

    int version = task_format_version;
    std::string key = {};
    Result blank = {};
    bool timeline = false;
    std::string profile = {}; ///< with every override applied
    Artefacts artefacts = {};
    std::vector<StageSize> stages = {};

    void fields(auto& visit) {
        visit.required("version", version);
        visit.required("key", key);
        visit.required("result", blank);
        visit.required("timeline", timeline);
        visit.required("profile", profile);
        visit.required("artefacts", artefacts);
        visit.required("stages", stages);
    }
};

Plan plan_in(const TaskHeader& header, std::string_view steps) {
    auto experiment = header.blank.experiment;
    experiment.timeline = header.timeline;
    experiment.machine.timeout = header.blank.host.timeout;
    experiment.machine.no_snapshots = header.blank.host.no_snapshots;
    Plan plan{experiment,
              {profile_from_toml(parse_toml(header.profile, "the task"), experiment.profile),
               experiment.seed, experiment.machine, experiment.timeline},
              {},
              header.artefacts,
              header.blank.provenance.value_or(Provenance{})};
    for (const auto& [bytes, snapshot] : header.stages) {
        schema::expect(bytes <= steps.size(), "whole");
        plan.job.stages.push_back({std::string(steps.substr(0, bytes)), snapshot});
        steps.remove_prefix(bytes);
    }
    return plan;
}

std::pair<std::string, Plan> read_task(const std::filesystem::path& file) try {
    const auto contents = read_file(file);
    const auto end = contents.find('\n');
    const auto header = read_as<TaskHeader>(parse_json(contents.substr(0, end), file));
    schema::expect(header.version == task_format_version, "of this handset's version");
    return {header.key, plan_in(header, std::string_view(contents).substr(end + 1))};
} catch (const schema::Mismatch& mismatch) {
    throw InputError(file.string() + ": is not a task: " + mismatch.what());
}

} // namespace

std::filesystem::path write_task(const Plan& plan) {
    TaskHeader header{.key = store_key(plan),
                      .blank = plan.blank_result(),
                      .timeline = plan.experiment.timeline,
                      .profile = to_toml(plan.machine.profile),
                      .artefacts = plan.artefacts};
    header.blank.host.timeout = plan.machine.options.timeout;
    header.blank.host.no_snapshots = plan.machine.options.no_snapshots;
    std::string steps;
    for (const auto& stage : plan.job.stages) {
        header.stages.push_back({stage.steps.size(), stage.snapshot});
        steps += stage.steps;
    }
    auto file = cache_directory() / "results" / (header.key + ".task");
    create_directories(file.parent_path());
    write_file(file, json_line(as_json(header)) + '\n' + steps);
    return file;
}

int run_task(const std::filesystem::path& file) {
    const auto [key, plan] = read_task(file);
    int status = exit_status::done;
    try {
        StoredRun(key).store(carry_out(plan));
    } catch (const std::exception& error) {
        say(command_line(plan.experiment) + ": " + error.what());
        status = exit_status_of(error);
        StoredRun(key).store(Failure(status, error.what()));
    }
    remove(file);
    return status;
}

} // namespace handset
