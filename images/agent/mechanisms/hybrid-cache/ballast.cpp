// SPDX-License-Identifier: GPL-2.0-or-later
#include "images/agent/mechanisms/hybrid-cache/ballast.hpp"

#include <cstdio>
#include <string>

#include <sys/mman.h>
#include <unistd.h>

#include "images/agent/errors.hpp"
#include "images/agent/files.hpp"

namespace handset::agent {
namespace {

/// Node 0's free pages above its high watermarks, with those that wait in the cores' own lists.
std::int64_t spare_dram_bytes() {
    const auto zones = read_file("/proc/zoneinfo");
    const auto node_end = zones.find("Node 1,");
    long pages = 0;
    for (std::size_t start = 0; start < zones.size() && start < node_end;) {
        const auto end = std::min(zones.find('\n', start), zones.size());
        const auto line = zones.substr(start, end - start);
        long count = 0;
        if (std::sscanf(line.c_str(), " pages free %ld", &count) == 1 ||
            std::sscanf(line.c_str(), " count: %ld", &count) == 1) {
            pages += count;
        } else if (std::sscanf(line.c_str(), " high %ld", &count) == 1) {
            pages -= count;
        }
        start = end + 1;
    }
    return pages * sysconf(_SC_PAGESIZE);
}

} // namespace

void leave_free_dram(std::int64_t bytes) {
    const auto spare = spare_dram_bytes();
    if (spare < bytes) {
        throw BadStep("cannot leave " + std::to_string(bytes >> 20) + " MiB of DRAM: only " +
                      std::to_string(spare >> 20) + " MiB are free");
    }
    const auto size = static_cast<std::size_t>(spare - bytes);
    if (size == 0) {
        return;
    }
    void* ballast = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    checked(ballast == MAP_FAILED ? -1 : 0, "mapping the ballast");
    checked(madvise(ballast, size, MADV_DONTFORK), "keeping the ballast from apps");
    checked(mlock(ballast, size), "locking the ballast");
}

} // namespace handset::agent
