// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/replay/report.hpp"

#include <fmt/core.h>

#include "harness/report/table.hpp"
#include "harness/support/json.hpp"

namespace handset::replay {
namespace {

Json operation_json(const OperationResult& operation) {
    Json json;
    json["count"] = operation.service.count();
    json["bytes"] = operation.bytes;
    json["service_us"] = operation.service.microseconds();
    json["response_us"] = operation.response.microseconds();
    if (operation.measured_response.count() > 0) {
        json["measured"]["service_us"] = operation.measured_service.microseconds();
        json["measured"]["response_us"] = operation.measured_response.microseconds();
    }
    return json;
}

Json storage_json(const StorageResult& storage) {
    Json json;
    json["host_bytes_read"] = storage.host_bytes_read;
    json["host_bytes_written"] = storage.host_bytes_written;
    json["nand_bytes_written"] = storage.nand_bytes_written;
    json["gc_bytes_moved"] = storage.gc_bytes_moved;
    json["erases"] = storage.erases;
    json["write_amplification"] = storage.write_amplification();
    json["mapping_misses"] = storage.mapping_misses;
    json["wake_ups"] = storage.wake_ups;
    json["energy_mj"] = storage.energy_joules * 1e3;
    return json;
}

Json reading_json(const traces::Reading& reading) {
    Json json;
    json["events"] = reading.events.empty() ? Json() : Json(reading.events);
    json["time_unit"] =
        reading.time_unit ? Json(traces::time_unit_name(*reading.time_unit)) : Json();
    json["devices"] = reading.devices;
    json["folded"] = reading.folded;
    return json;
}

std::string mebibytes_text(std::uint64_t bytes) {
    return fmt::format("{:.2f} MiB", static_cast<double>(bytes) / 0x1p20);
}

Table::Row times_row(const std::string& title, std::string_view origin, const Stats& stats) {
    Table::Row row{title, std::string(origin), std::to_string(stats.count)};
    for (const auto figure : {&Stats::p50, &Stats::mean, &Stats::p99, &Stats::max}) {
        row.push_back(stats.tells(figure) ? fmt::format("{:.1f}", stats.*figure) : "");
    }
    return row;
}

void add_times(Table& table, const std::string& title, const Distribution& modelled,
               const Distribution& measured) {
    const auto ours = modelled.microseconds();
    table.add_row(times_row(title, "modelled", ours));
    if (measured.count() == 0) {
        return;
    }
    const auto theirs = measured.microseconds();
    table.add_row(times_row("", "measured", theirs));
    Table::Row errors{"", "error", ""};
    for (const auto figure : {&Stats::p50, &Stats::mean, &Stats::p99}) {
        errors.push_back(theirs.tells(figure) && theirs.*figure > 0
                             ? fmt::format("{:+.1f}%", 100 * (ours.*figure / theirs.*figure - 1))
                             : "");
    }
    table.add_row(errors);
}

} // namespace

Json replay_json(const ReplayResult& result, const HostMeter& host) {
    Json json;
    json["schema"] = result_schema;
    json["profile"] = result.profile;
    json["format"] = result.reading.format;
    json["trace"] = reading_json(result.reading);
    for (std::size_t index = 0; index < operation_names.size(); ++index) {
        json[std::string(operation_names.at(index))] = operation_json(result.operations.at(index));
    }
    json["failed"] = result.failed;
    json["duration_s"] = std::chrono::duration<double>(result.duration).count();
    json["storage"] = storage_json(result.storage);
    json["host"] = host.json();
    return json;
}

std::string replay_text(const ReplayResult& result) {
    Table table({"Time (us)", "", "Count", "Median", "Mean", "p99", "Max"});
    std::uint64_t requests = 0;
    for (std::size_t index = 0; index < operation_names.size(); ++index) {
        const auto& operation = result.operations.at(index);
        const std::string name(operation_names.at(index));
        requests += operation.service.count();
        if (operation.service.count() > 0) {
            add_times(table, name + " service", operation.service, operation.measured_service);
            add_times(table, name + " response", operation.response, operation.measured_response);
        }
    }
    const auto& storage = result.storage;
    auto text = fmt::format("{} requests ({}) on {}, over {:.6g} s\nRead as {}\n\n{}\n", requests,
                            result.reading.format, result.profile,
                            std::chrono::duration<double>(result.duration).count(),
                            result.reading.text(), table.text());
    text += fmt::format("Host: {} read, {} written\n", mebibytes_text(storage.host_bytes_read),
                        mebibytes_text(storage.host_bytes_written));
    text += fmt::format("NAND: {} written (amplification {:.2f}), {} moved by collection, "
                        "{} erases\n",
                        mebibytes_text(storage.nand_bytes_written), storage.write_amplification(),
                        mebibytes_text(storage.gc_bytes_moved), storage.erases);
    if (storage.energy_joules > 0) {
        text += fmt::format("Energy: {:.1f} mJ\n", storage.energy_joules * 1e3);
    }
    if (result.failed > 0) {
        text += fmt::format("Failed: {} requests\n", result.failed);
    }
    return text;
}

} // namespace handset::replay
