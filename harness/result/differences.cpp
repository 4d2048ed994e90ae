// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/result/differences.hpp"

#include <algorithm>
#include <set>

#include "harness/support/json.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

using Facts = std::map<std::string, std::string>;

constexpr std::size_t shown_digits = 12;

/// Gathers the fields of a type as text.
struct FactGatherer {
    Facts& facts;
    std::string (*title)(std::string name);

    void operator()(const char* name, const auto& member) { if_set(name, member); }

    void if_set(const char* name, const auto& member) {
        if (!schema::is_unset(member)) {
            facts[title(name)] = json_line(as_json(member));
        }
    }
};

std::string as_option(std::string name) {
    std::ranges::replace(name, '_', '-');
    return "--" + name;
}

std::string as_part(std::string name) {
    return "the " + std::move(name);
}

/// All that a result with no provenance says of itself.
Facts heading_facts(const Result& result) {
    const auto& asked = result.experiment;
    Experiment heading{.scenario = asked.scenario,
                       .profile = asked.profile,
                       .with = asked.with,
                       .overrides = asked.overrides,
                       .scenario_overrides = asked.scenario_overrides,
                       .machine = {.kernel = asked.machine.kernel},
                       .command = asked.command};
    Facts facts;
    FactGatherer options{facts, as_option};
    heading.fields(options);
    for (const auto& [part, version] : result.versions) {
        facts[part == "kernel" ? as_part(part) : "the version of " + part] = version;
    }
    return facts;
}

Facts all_facts(Experiment asked, Provenance provenance) {
    Facts facts;
    FactGatherer parts{facts, as_part};
    provenance.digests.fields(parts);
    parts("scenario", provenance.scenario.digest);
    parts("profile", provenance.profile.digest);
    for (auto& [part, digits] : facts) {
        digits = digits.substr(1, std::min(shown_digits, digits.size() - 2));
    }
    parts("compiler", provenance.compiler);
    for (const auto& input : provenance.inputs) {
        auto& contents = facts["what " + as_option(input.option) + " gave"];
        contents += (contents.empty() ? "" : " ") +
                    (input.digest.empty() ? "a new file" : input.digest.substr(0, shown_digits));
    }
    // The digests stand for these, and nothing is copied out until all has been measured.
    asked.scenario = asked.profile = asked.label = "";
    asked.machine.kernel = asked.machine.disk = "";
    asked.copies_in = asked.copies_out = {};
    FactGatherer options{facts, as_option};
    asked.fields(options);
    return facts;
}

} // namespace

std::vector<Difference> differences(const Result& earlier, const Result& later) {
    const bool both_tell_all = earlier.provenance && later.provenance;
    const auto facts_of = [both_tell_all](const Result& result) {
        return both_tell_all && result.provenance ? all_facts(result.experiment, *result.provenance)
                                                  : heading_facts(result);
    };
    auto before = facts_of(earlier);
    auto after = facts_of(later);
    for (const auto& fact : before) {
        after.try_emplace(fact.first, "none");
    }
    const std::set<std::string> under_test{"the kernel", "--kernel", "--with", "--set",
                                           "--param",    "--write",  "--vary"};
    std::vector<Difference> found;
    for (const auto& [name, value] : after) {
        if (const auto& was = before.try_emplace(name, "none").first->second; was != value) {
            found.push_back(
                {name + " (" + was + ", now " + value + ')', under_test.contains(name)});
        }
    }
    if (!both_tell_all) {
        found.push_back({"whatever a result with no provenance leaves out"});
    }
    return found;
}

std::string in_words(const std::vector<Difference>& differences, bool under_test) {
    std::vector<std::string> chosen;
    for (const auto& difference : differences) {
        if (difference.under_test == under_test) {
            chosen.push_back(difference.what);
        }
    }
    return join(chosen, "; ");
}

} // namespace handset
