// SPDX-License-Identifier: GPL-2.0-or-later
//
// QEMU's CPU time for `launch` from power-on, with no plugin, with ours and with QEMU's own cache
// simulator. The arguments are the apps to launch.

#include <cstdio>

#include "harness/runner/runner.hpp"

namespace {

double launch_cpu_seconds(const std::vector<std::string>& apps, const std::string& profile,
                          std::vector<handset::Plugin> plugins) {
    handset::Experiment experiment{.profile = profile, .apps = apps};
    experiment.machine.plugins = std::move(plugins);
    experiment.machine.no_snapshots = true;
    const auto runs = handset::run_experiments({experiment});
    return runs.front().result.host.use.cpu_seconds.value_or(0);
}

} // namespace

int main(int count, char** words) {
    std::vector<std::string> apps(words + 1, words + count);
    if (apps.empty()) {
        apps = {"sqlite", "pdftoppm"};
    }
    const auto without = launch_cpu_seconds(apps, "pixel4", {});
    const auto show = [&](const char* name, double seconds) {
        std::printf("%-28s %7.2f s %6.2fx\n", name, seconds, seconds / without);
    };
    show("no plugin", without);
    show("memory-latency", launch_cpu_seconds(apps, "pcm-phone", {}));
    show("page-touch", launch_cpu_seconds(apps, "pixel4", {{"page-touch"}}));
    show("QEMU's contrib cache.c", launch_cpu_seconds(apps, "pixel4", {{"qemu-cache"}}));
}
