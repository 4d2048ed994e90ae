// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/tests/replay/mqsim.hpp"

#include <fmt/core.h>

#include "harness/tests/support/program.hpp"

namespace handset::test {

const std::string_view mqsim_drive_profile = R"([storage]
interface = "ufs"
capacity = "511 GB"
queue_depth = 32
write_buffer.size = "256 MiB"
mapping.cache = "2 MiB"
[storage.nand]
channels = 8
dies_per_channel = 8
planes_per_die = 2
blocks_per_plane = 2048
pages_per_block = 256
page_size = "8 KiB"
read = "75 us"
program = "750 us"
erase = "3.8 ms"
channel_rate = "333 MB/s"
)";

Usage run_mqsim(const std::filesystem::path& executable,
                const std::vector<traces::Record>& records) {
    const TemporaryDirectory folder;
    AtomicFile trace(folder / "requests");
    for (const auto& record : records) {
        // MQSim ignores an event at time 0.
        trace.write(fmt::format("{} 0 {} {} {}\n", record.arrival.count() + 1000,
                                number(record.sector), record.sectors,
                                record.operation == flash::Operation::read ? 1 : 0));
    }
    trace.commit();
    std::string flow;
    for (const auto& [name, value] : std::vector<std::pair<const char*, const char*>>{
             {"Device_Level_Data_Caching_Mode", "WRITE_CACHE"},
             {"Priority_Class", "HIGH"},
             {"Channel_IDs", "0,1,2,3,4,5,6,7"},
             {"Chip_IDs", "0,1,2,3"},
             {"Die_IDs", "0,1"},
             {"Plane_IDs", "0,1"},
             {"Initial_Occupancy_Percentage", "0"},
             {"File_Path", "requests"},
             {"Percentage_To_Be_Executed", "100"},
             {"Relay_Count", "1"},
             {"Time_Unit", "NANOSECOND"}}) {
        flow += fmt::format("<{0}>{1}</{0}>", name, value);
    }
    write_file(folder / "workload.xml",
               fmt::format("<{0}><{1}><{2}>{3}</{2}></{1}></{0}>", "MQSim_IO_Scenarios",
                           "IO_Scenario", "IO_Flow_Parameter_Set_Trace_Based", flow));
    const auto run =
        capture({.arguments = {executable, "-i", executable.parent_path() / "ssdconfig.xml", "-w",
                               "workload.xml"},
                 .directory = folder.path()});
    if (run.status != 0 ||
        run.output.find(fmt::format("serviced:{}", records.size())) == std::string::npos) {
        throw std::runtime_error("MQSim did not serve every request: " + run.output + run.errors);
    }
    return run.usage;
}

} // namespace handset::test
