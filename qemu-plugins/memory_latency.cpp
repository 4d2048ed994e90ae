// SPDX-License-Identifier: GPL-2.0-or-later
//
// Feeds every physical access to the memory model, and makes the core that made it wait.
//
//     -plugin libmemory-latency.so,settings=FILE[,out=FILE][,wear=FILE][,portable=on]

#include <fstream>
#include <iterator>
#include <stdexcept>

#include "devices/memory/system.hpp"
#include "qemu-plugins/probe.hpp"

namespace handset::plugins {
namespace {

/// An unpatched QEMU has no clock to read or to stall, so there the model only counts.
memory::Config config_for_this_qemu(const std::string& settings_path) {
    std::ifstream file(settings_path);
    if (!file) {
        throw std::runtime_error("cannot read settings=" + settings_path);
    }
    const std::string text(std::istreambuf_iterator<char>(file), {});
    auto config = memory::Config::from(Settings::parse(text));
    if (HANDSET_FIND(handset_clock_stall) == nullptr) {
        config.dram.read = config.dram.write = {};
        if (config.pcm) {
            config.pcm->read = config.pcm->write = {};
        }
    }
    return config;
}

class MemoryLatency {
public:
    static constexpr std::string_view name = "memory-latency";

    MemoryLatency(qemu_plugin_id_t id, const Arguments& arguments)
        : system_(config_for_this_qemu(arguments.text("settings"))), output_(arguments.text("out")),
          wear_path_(arguments.text("wear")), filter_{.skip = system_.newest_lines().data(),
                                                      .mask = system_.newest_lines().size() - 1,
                                                      .shift = memory::line_shift,
                                                      .report = on_access,
                                                      .opaque = this} {
        const Filters filters{&filter_, &filter_, &filter_};
        attach(id, {filters, filters, arguments.flag("portable"), {}});
        prints_totals_ = !observe(*this, "memory") || !arguments.text("out").empty();
        qemu_plugin_register_atexit_cb(id, on_exit, this);
    }

    [[nodiscard]] std::string mark(std::string_view /*label*/) const {
        return system_.counters().json();
    }

    void dma(std::uint64_t address, std::uint64_t length, bool is_write) {
        system_.transfer(address, length, operation(is_write), now());
    }

    std::vector<std::uint8_t> save() { return system_.save(); }
    void load(std::span<const std::uint8_t> state) { system_.load(state); }

private:
    static memory::Operation operation(bool is_write) {
        return is_write ? memory::Operation::write : memory::Operation::read;
    }

    static void on_access(void* opaque, std::uint64_t address, bool is_write) {
        auto& self = *static_cast<MemoryLatency*>(opaque);
        const auto stall = self.system_.access(address, operation(is_write), self.now());
        if (stall != memory::Picoseconds::zero()) {
            self.stall_(static_cast<std::uint64_t>(stall.count()));
        }
    }

    static void on_exit(qemu_plugin_id_t /*id*/, void* opaque) {
        const auto& self = *static_cast<MemoryLatency*>(opaque);
        if (self.prints_totals_) {
            self.output_.write_line(self.system_.counters().json());
        }
        if (!self.wear_path_.empty()) {
            succeeds(name, [&] { self.write_wear(); });
        }
    }

    [[nodiscard]] memory::Picoseconds now() const {
        return memory::Picoseconds(core_time_ == nullptr ? 0 : core_time_());
    }

    void write_wear() const {
        std::ofstream file(wear_path_);
        file << "page,line_writes\n";
        for (std::size_t page = 0; page < system_.wear().size(); ++page) {
            if (const auto writes = system_.wear()[page]; writes != 0) {
                file << page << ',' << writes << '\n';
            }
        }
        if (!file.flush()) {
            throw std::runtime_error("cannot write " + wear_path_);
        }
    }

    memory::System system_;
    Output output_;
    std::string wear_path_;
    bool prints_totals_ = false;
    HandsetAccessFilter filter_;
    decltype(&handset_clock_stall) stall_ = HANDSET_FIND(handset_clock_stall);
    decltype(&handset_clock_core_time) core_time_ = HANDSET_FIND(handset_clock_core_time);
};

} // namespace
} // namespace handset::plugins

QEMU_PLUGIN_EXPORT int qemu_plugin_install(qemu_plugin_id_t id, const qemu_info_t* info, int argc,
                                           char** argv) {
    using namespace handset::plugins;
    const auto install = [&] {
        require_arm64_system(*info);
        // Translated code points into it until QEMU exits, so it is never freed.
        new MemoryLatency(id,
                          Arguments({argv, argv + argc}, {"settings", "out", "wear", "portable"}));
    };
    return succeeds(MemoryLatency::name, install) ? 0 : 1;
}
