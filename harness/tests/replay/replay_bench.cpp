// SPDX-License-Identifier: GPL-2.0-or-later
// The speed and memory of `handset replay`: against MQSim if HANDSET_MQSIM names its executable,
// against ten times the requests, and on the largest profile. Then ten times the file, for each
// format.
#include <cstdlib>
#include <random>

#include <fmt/core.h>

#include "harness/report/table.hpp"
#include "harness/support/json.hpp"
#include "harness/support/paths.hpp"
#include "harness/tests/replay/mqsim.hpp"
#include "harness/tests/support/program.hpp"
#include "harness/tests/traces/writers.hpp"
#include "harness/traces/trace.hpp"

namespace handset::test {
namespace {

using namespace std::chrono_literals;
using Records = std::vector<traces::Record>;

Records read_records(const std::string& path) {
    input::LineReader lines(path);
    traces::Trace trace(lines, {}, UINT64_MAX);
    Records records;
    while (const auto record = trace.next()) {
        records.push_back(*record);
    }
    return records;
}

Records random_records(int count) {
    std::mt19937_64 random(1);
    Records records;
    for (int index = 0; index < count; ++index) {
        records.push_back({.operation = static_cast<flash::Operation>(random() % 2),
                           .sector = flash::Sector{random() % 2'000'000 * 8},
                           .sectors = std::uint64_t{8} << random() % 4,
                           .arrival = index * 1ms});
    }
    return records;
}

void write_repeated(const std::filesystem::path& path, const Records& records, int times) {
    AtomicFile file(path);
    file.write("time_ns,op,sector,sectors\n");
    for (int round = 0; round < times; ++round) {
        for (const auto& record : records) {
            const auto arrival = record.arrival + round * (records.back().arrival + 1s);
            file.write(fmt::format("{},{},{},{}\n", arrival.count(),
                                   "RWDF"[static_cast<int>(record.operation)],
                                   number(record.sector), record.sectors));
        }
    }
    file.commit();
}

/// The quickest of three runs. Memory is the program's own figure, since the kernel's figure for a
/// child is never less than its parent's was.
Usage measure(std::vector<std::string> arguments) {
    arguments.emplace_back("--json");
    Usage best{std::chrono::hours(1), 0};
    for (int attempt = 0; attempt < 3 && (attempt == 0 || best.cpu_time < 1s); ++attempt) {
        const auto run = run_handset(arguments);
        if (run.status != 0) {
            throw std::runtime_error(run.errors);
        }
        const double mebibytes = parse_json(run.output, "replay")["host"]["peak_rss_mib"];
        best = {std::min(best.cpu_time, run.usage.cpu_time),
                static_cast<std::uint64_t>(mebibytes * 0x1p20)};
    }
    return best;
}

Usage measure_replay(const std::string& trace, const std::string& profile) {
    return measure({"replay", trace, "--profile", profile});
}

void add_usage(Table& table, const std::string& name, const Usage& usage, const Usage& baseline) {
    const auto bytes = static_cast<double>(usage.peak_rss_bytes);
    table.add_row({name, fmt::format("{:.3f}", usage.cpu_time.count()),
                   fmt::format("{:.2f}x", usage.cpu_time / baseline.cpu_time),
                   fmt::format("{:.1f}", bytes / 0x1p20),
                   fmt::format("{:.2f}x", bytes / static_cast<double>(baseline.peak_rss_bytes))});
}

void run_replay_benchmark() {
    const TemporaryDirectory folder;
    const auto telegram = shared_file("traces/pixel6a/telegram_exec.csv.gz");
    const auto records = telegram ? read_records(*telegram) : random_records(250'000);
    write_repeated(folder / "once.csv", records, 1);
    write_repeated(folder / "tenfold.csv", records, 10);
    write_file(folder / "drive.toml", mqsim_drive_profile);
    const std::string trace = telegram.value_or(folder / "once.csv");

    Table table({fmt::format("{} requests ({})", records.size(), telegram ? "Telegram" : "random"),
                 "CPU s", "Ratio", "Peak MiB", "Ratio"});
    const auto drive = measure_replay(trace, folder / "drive.toml");
    add_usage(table, "handset, MQSim's drive", drive, drive);
    if (const char* mqsim = std::getenv("HANDSET_MQSIM")) {
        add_usage(table, "  MQSim", run_mqsim(std::filesystem::absolute(mqsim), records), drive);
    } else {
        table.add_row({"  MQSim: set HANDSET_MQSIM"});
    }
    const auto once = measure_replay(folder / "once.csv", "pixel6");
    add_usage(table, "handset, pixel6", once, once);
    add_usage(table, "  ten times over", measure_replay(folder / "tenfold.csv", "pixel6"), once);
    add_usage(table, "  qlc-laptop (1 TB)", measure_replay(folder / "once.csv", "qlc-laptop"),
              once);
    fmt::print("{}", table.text());
}

/// Measures a command on a file of `count` parts, and on one of ten times as many.
void add_growth(Table& table, const std::string& name, std::vector<std::string> command,
                const std::string& header, int count, const std::function<std::string(int)>& part) {
    const TemporaryDirectory folder;
    command.insert(command.begin() + 1, folder / "input");
    std::vector<Usage> usages;
    for (const int parts : {count, 10 * count}) {
        AtomicFile file(folder / "input");
        file.write(header);
        for (int index = 0; index < parts; ++index) {
            file.write(part(index));
        }
        file.commit();
        usages.push_back(measure(command));
    }
    add_usage(table, name, usages[1], usages[0]);
}

void run_growth_benchmark() {
    constexpr int requests = 50'000;
    Table table({"Ten times the file", "CPU s", "Ratio", "Peak MiB", "Ratio"});
    const auto records = random_records(requests);
    for (const auto& writer : trace_writers()) {
        std::vector<std::string> command{"replay", "--profile", "pixel6"};
        if (!writer.columns.empty()) {
            command.insert(command.end(), {"--columns", writer.columns});
        }
        add_growth(table, writer.format + writer.events, command, writer.header, requests,
                   [&](int index) {
                       auto record = records.at(index % requests);
                       record.arrival = index * 1ms;
                       record.set_service(200us);
                       return writer.request(record);
                   });
    }
    const TemporaryDirectory folder;
    for (const auto* sample : {"fio-status-interval.json", "fio-plain.txt", "iozone.txt"}) {
        const auto report = read_file(resource("harness/tests/replay/measurement-seeds") / sample);
        add_growth(table, sample,
                   {"calibrate", "--profile", "pixel6", "--trials", "1", "--folds", "0", "--fit",
                    "storage.nand.read", "-o", folder / "out.toml"},
                   "", 2000, [&](int) { return std::string(report); });
    }
    fmt::print("\n{}", table.text());
}

} // namespace
} // namespace handset::test

int main() {
    handset::test::run_replay_benchmark();
    handset::test::run_growth_benchmark();
}
