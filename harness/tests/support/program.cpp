// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/tests/support/program.hpp"

#include <algorithm>
#include <cstdlib>

#include "harness/support/json.hpp"
#include "harness/support/paths.hpp"
#include "harness/support/text.hpp"

namespace handset::test {

ProcessSpec handset_process(const std::vector<std::string>& arguments) {
    const char* program = std::getenv("HANDSET_PROGRAM");
    ProcessSpec spec{{program != nullptr ? program : resource("handset").string()}};
    spec.arguments.insert(spec.arguments.end(), arguments.begin(), arguments.end());
    return spec;
}

Captured run_handset(const std::vector<std::string>& arguments, const std::string& input) {
    auto spec = handset_process(arguments);
    spec.input = input;
    return capture(spec);
}

Json handset_json(std::vector<std::string> arguments) {
    arguments.insert(std::ranges::find(arguments, "--"), "--json");
    const auto run = run_handset(arguments);
    const auto command = "handset " + shell_line(arguments);
    if (run.status != 0) {
        throw std::runtime_error(command + " gave status " + std::to_string(run.status) + ":\n" +
                                 run.errors);
    }
    return parse_json(run.output, command);
}

Json without_host(Json result) { // NOLINT(misc-no-recursion): as deep as the result
    if (result.is_object()) {
        result.erase("host");
    }
    if (result.is_structured()) {
        for (auto& part : result) {
            part = without_host(std::move(part));
        }
    }
    return result;
}

std::optional<std::filesystem::path> shared_file(const std::filesystem::path& relative) {
    const char* folder = std::getenv("HANDSET_SHARED");
    if (folder == nullptr || !std::filesystem::exists(folder / relative)) {
        return std::nullopt;
    }
    return folder / relative;
}

} // namespace handset::test
