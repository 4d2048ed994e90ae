// SPDX-License-Identifier: GPL-2.0-or-later
#include <algorithm>
#include <iostream>
#include <map>

#include "harness/commands/options.hpp"
#include "harness/commands/report_options.hpp"
#include "harness/papers/report.hpp"
#include "harness/registry.hpp"
#include "harness/support/files.hpp"
#include "harness/support/json.hpp"
#include "harness/support/progress.hpp"
#include "harness/support/status.hpp"

namespace handset::reproduce {

#define DECLARE_PAPER(name) Findings reproduce_##name(const Request& request);
HANDSET_PAPERS(DECLARE_PAPER)

namespace {

/// It stands among the papers but is none, so it runs only when it is named.
constexpr const char* all_at_once = "together";

struct ReproduceOptions {
    std::string paper;
    Request request;
    bool json = false;
    std::filesystem::path html;
};

using Papers = std::map<std::string, Findings (*)(const Request&)>;

[[maybe_unused]] std::string hyphenated(std::string name) {
    std::ranges::replace(name, '_', '-');
    return name;
}

Papers all_papers() {
#define NAME_PAPER(name) {hyphenated(#name), reproduce_##name},
    return {HANDSET_PAPERS(NAME_PAPER)};
}

int run_reproductions(const ReproduceOptions& options) {
    std::optional<AtomicFile> page;
    if (!options.html.empty()) {
        page.emplace(options.html);
    }
    std::vector<Reproduction> reproductions;
    for (const auto& [paper, repeat] : all_papers()) {
        if (options.paper.empty() ? paper != all_at_once : paper == options.paper) {
            say("reproducing " + paper);
            reproductions.push_back({paper, repeat(options.request)});
        }
    }
    if (options.json) {
        print_json(report_json(reproductions));
    } else {
        std::cout << report_text(reproductions);
    }
    if (page) {
        page->write(report_html(reproductions));
        page->commit();
    }
    return exit_status::done;
}

} // namespace
} // namespace handset::reproduce

namespace handset {

void add_reproduce_command(cli::Program& program) {
    cli::Command& command = program.add_command(
        "reproduce", "Repeat a paper's experiments, and set the results beside its own");
    auto& options = command.state<reproduce::ReproduceOptions>();
    std::vector<std::string> names;
    for (const auto& paper : reproduce::all_papers()) {
        names.push_back(paper.first);
    }
    command
        .option(
            "PAPER", options.paper,
            "The paper, all of them if left out; or together, for every mechanism on every phone")
        .choices(names);
    command.flag("--quick", options.request.quick, "Use fewer apps and rounds");
    add_runner_options(command, options.request.runner);
    command.option("--seed N", options.request.seed, "The seed of every run (default 1)");
    command.flag("--json", options.json, "Print the result as JSON");
    command.option("--html FILE", options.html, "Also draw the figures on one page");
    cli::add_machine_options(command, options.request.machine);
    cli::add_kernel_option(command, options.request.machine);
    command.on_run([&options] { return reproduce::run_reproductions(options); });
}

} // namespace handset
