// SPDX-License-Identifier: GPL-2.0-or-later
#include "images/agent/wire.hpp"

#include <nlohmann/json.hpp>

#include "base/schema_json.hpp"
#include "images/agent/errors.hpp"

namespace handset::agent {
namespace {

std::string one_line(const nlohmann::json& json) {
    return json.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

} // namespace

ReceivedStep decode_step(std::string_view line) {
    const auto json = nlohmann::json::parse(line.data(), line.data() + line.size());
    ReceivedStep received;
    try {
        schema::Reader<nlohmann::json> framing(json);
        framing.required("do", received.name);
        framing("payload", received.payload_bytes);
        const bool of_a_mechanism = received.name.find('.') != std::string::npos;
        if (!schema::read_tagged(json, of_a_mechanism ? step::OfMechanism::name : received.name,
                                 received.step)) {
            throw BadStep("there is no step '" + received.name + "'");
        }
    } catch (const schema::Mismatch& mismatch) {
        throw BadStep("in the step '" + received.name + "', " + mismatch.what());
    }
    return received;
}

std::string encode_event(const Event& event, std::size_t payload_bytes) {
    auto json = schema::write_tagged<nlohmann::json>("event", event);
    if (payload_bytes > 0) {
        json["payload"] = payload_bytes;
    }
    return one_line(json) + '\n';
}

Fields fields_of(const step::AppDefinition& definition) {
    return Fields::parse(one_line(schema::write<nlohmann::json>(definition)));
}

} // namespace handset::agent
