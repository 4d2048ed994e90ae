// SPDX-License-Identifier: GPL-2.0-or-later
#include "images/agent/tracer.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

namespace handset::agent {
namespace {

std::string in_instance(const std::string& file) {
    return "/sys/kernel/tracing/instances/handset/" + file;
}

/// In the kernel's own encoding, which trace events use.
std::string zram_device_number() {
    struct stat status {};
    checked(stat("/dev/zram0", &status), "/dev/zram0");
    return std::to_string(major(status.st_rdev) << 20U | minor(status.st_rdev));
}

} // namespace

void Tracer::set_up() {
    if (!exists("/sys/kernel/tracing/instances")) {
        return;
    }
    // An instance inherits this option, which would add a second probe to every switch.
    const std::string keeps_names = "/sys/kernel/tracing/options/record-cmd";
    write_file(keeps_names, "0");
    checked(mkdir(in_instance("").c_str(), 0700), "making an ftrace instance");
    write_file(keeps_names, "1");
    switch_ = Descriptor(in_instance("tracing_on"), O_WRONLY);
    switch_.write_all("0", "tracing_on");
    write_file(in_instance("buffer_size_kb"), "512");
    write_file(in_instance("trace_clock"), "mono");
    for (const auto* event :
         {"sched/sched_switch", "sched/sched_waking", "sched/sched_wakeup_new",
          "filemap/mm_filemap_fault", "vmscan/mm_vmscan_direct_reclaim_begin",
          "vmscan/mm_vmscan_direct_reclaim_end", "vmscan/mm_vmscan_memcg_reclaim_begin",
          "vmscan/mm_vmscan_memcg_reclaim_end"}) {
        enable(event);
    }
    for (std::int64_t core = 0; exists(in_instance("per_cpu/cpu" + std::to_string(core))); ++core) {
        const auto& buffer = buffers_.emplace_back(
            in_instance("per_cpu/cpu" + std::to_string(core) + "/trace_pipe_raw"),
            O_RDONLY | O_NONBLOCK);
        // It becomes readable when it is half full.
        supervisor_.on_output(
            buffer, [this, &buffer, core](const std::string& page) { drain(buffer, core, page); });
    }
}

void Tracer::enable(const std::string& event, const std::string& filter) {
    const auto folder = in_instance("events/" + event);
    if (!exists(folder)) {
        return;
    }
    if (!filter.empty()) {
        write_file(folder + "/filter", filter);
    }
    write_file(folder + "/enable", "1");
    link_.send(handset::event::TraceFormat{}, read_file(folder + "/format"));
}

void Tracer::start() {
    if (!switch_.is_open()) {
        return;
    }
    if (!traces_zram_ && read_file("/proc/swaps").find("zram0") != std::string::npos) {
        traces_zram_ = true;
        // zram serves a request within the thread that makes it, between these two events.
        const auto reads = "dev == " + zram_device_number() + " && rwbs ~ \"R*\"";
        enable("block/block_bio_queue", reads);
        enable("block/block_bio_complete", reads);
    }
    switch_.write_all("1", "tracing_on");
}

void Tracer::stop() {
    if (!switch_.is_open()) {
        return;
    }
    switch_.write_all("0", "tracing_on");
    std::int64_t core = 0;
    for (const auto& buffer : buffers_) {
        drain(buffer, core++, {});
    }
}

void Tracer::drain(const Descriptor& buffer, std::int64_t core, std::string pages) {
    for (auto page = buffer.read_some(); !page.empty(); page = buffer.read_some()) {
        pages += page;
    }
    if (!pages.empty()) {
        link_.send(
            event::TracePages{static_cast<int>(core), static_cast<std::size_t>(getpagesize())},
            pages);
    }
}

} // namespace handset::agent
