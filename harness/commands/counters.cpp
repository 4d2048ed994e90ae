// SPDX-License-Identifier: GPL-2.0-or-later
#include <iostream>

#include "harness/cli/program.hpp"
#include "harness/report/table.hpp"
#include "harness/result/outcome.hpp"
#include "harness/support/json.hpp"

namespace handset {
namespace {

int list_counters(bool as_json) {
    Table table({"Counter", "Unit", "Meaning"});
    auto described = Json::object();
    for (const auto& [path, counter] : result_counters()) {
        table.add_row({path, std::string(counter.unit), std::string(counter.meaning)});
        described[path] = {{"unit", counter.unit}, {"meaning", counter.meaning}};
    }
    std::cout << (as_json ? json_document({{"schema", result_schema}, {"counters", described}})
                          : table.text());
    return 0;
}

} // namespace

void add_counters_command(cli::Program& program) {
    auto& command =
        program.add_command("counters", "List a result's counters, with their units and meanings");
    auto& as_json = command.state<bool>();
    command.flag("--json", as_json, "Print JSON");
    command.on_run([&as_json] { return list_counters(as_json); });
}

} // namespace handset
