// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/result/result.hpp"

#include "harness/support/json.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

/// The fields that open a result. They repeat the commonest options, and hold if the two disagree.
struct Heading {
    Experiment experiment;
    std::map<std::string, std::string> versions;
    int schema = result_schema;

    void fields(auto& visit) {
        visit.required("schema", schema);
        visit.if_set("command", experiment.command);
        if (experiment.command.empty()) {
            visit.required("scenario", experiment.scenario);
        }
        visit.required("profile", experiment.profile);
        visit("with", experiment.with);
        visit.required("seed", experiment.seed);
        visit.if_set("set", experiment.overrides);
        visit.if_set("param", experiment.scenario_overrides);
        visit.if_set("kernel", experiment.machine.kernel);
        visit("versions", versions);
    }
};

/// A result's member `provenance`.
struct WholeProvenance {
    Experiment options;
    Provenance provenance;

    void fields(auto& visit) {
        visit("options", options);
        provenance.fields(visit);
    }
};

} // namespace

void to_json(Json& json, const Result& result) {
    schema::Writer<Json> writer;
    writer.others(Heading{result.experiment, result.versions});
    writer.others(result.outcome);
    if (result.provenance) {
        writer("provenance", WholeProvenance{result.experiment, *result.provenance});
    }
    writer("host", result.host);
    json = std::move(writer.object);
}

void from_json(const Json& json, Result& result) {
    schema::Reader<Json> reader(json);
    std::optional<WholeProvenance> whole;
    reader("provenance", whole);
    Heading heading{whole ? whole->options : Experiment{}, {}};
    heading.fields(reader);
    result = {heading.experiment, heading.versions};
    if (whole) {
        result.provenance = whole->provenance;
    }
    if (result.experiment.command.empty()) {
        reader.required("latency_ms", result.outcome.latency_ms);
    }
    result.outcome.fields(reader);
    reader("host", result.host);
}

std::string setup_of(const Result& result) {
    return digest({json_line(as_json(result.experiment)), json_line(as_json(result.versions)),
                   json_line(as_json(result.provenance))});
}

bool is_repeat_of(const Result& result, const Result& earlier) {
    return setup_of(result) == setup_of(earlier) &&
           result.experiment.seed == earlier.experiment.seed &&
           parse_json(json_line(as_json(result.outcome)), "the result") == as_json(earlier.outcome);
}

} // namespace handset
