// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/config.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <string_view>
#include <utility>

#include "devices/flash/base/geometry.hpp"

namespace handset::flash {
namespace {

constexpr std::uint64_t mebibyte = 1 << 20;
constexpr std::uint64_t largest_size = std::uint64_t{4} << 40;

/// Reads the keys of one table, within limits that keep the model's arithmetic from overflowing.
class TableReader {
public:
    TableReader(const Settings& settings, std::string_view table)
        : settings_(settings), prefix_(std::string(table) + '.') {}

    [[nodiscard]] bool has(std::string_view name) const { return settings_.has(key(name)); }
    [[noreturn]] void refuse(std::string_view name, const std::string& reason) const {
        throw SettingError(key(name), reason);
    }

    [[nodiscard]] bool boolean(std::string_view name) const { return settings_.boolean(key(name)); }
    [[nodiscard]] double number(std::string_view name) const { return settings_.number(key(name)); }

    [[nodiscard]] double share(std::string_view name) const {
        const double value = number(name);
        if (!(value >= 0 && value <= 1)) {
            refuse(name, "must be from 0 to 1");
        }
        return value;
    }

    /// `derived` stands for a key that is left out and has no default of its own.
    [[nodiscard]] std::uint32_t count(std::string_view name, std::uint32_t least,
                                      std::uint32_t most, std::uint32_t derived = 0) const {
        const auto value = whole(name, derived);
        if (value < least || value > most) {
            refuse(name, "must be from " + std::to_string(least) + " to " + std::to_string(most));
        }
        return value;
    }

    [[nodiscard]] std::uint64_t size(std::string_view name, std::uint64_t most = largest_size,
                                     std::uint64_t derived = 0) const {
        const auto value = whole(name, derived);
        if (has(name) && value > most) {
            refuse(name, most == largest_size
                             ? "is over the limit of 4 TiB"
                             : "is over the limit of " + std::to_string(most / mebibyte) + " MiB");
        }
        return value;
    }

    [[nodiscard]] Time cost(std::string_view name, Time fallback = {}) const {
        const Time value = settings_.duration(key(name), fallback);
        if (has(name) && value > std::chrono::seconds(10)) {
            refuse(name, "is over the limit of 10 s");
        }
        return value;
    }

    [[nodiscard]] Time timer(std::string_view name, Time fallback = never) const {
        return settings_.duration(key(name), fallback);
    }

    [[nodiscard]] Rate rate(std::string_view name) const {
        if (has(name) && !(number(name) >= 1000)) {
            refuse(name, "must be at least 1 kB/s; leave it out for no limit");
        }
        return has(name) ? Rate(number(name)) : Rate();
    }

    [[nodiscard]] std::string text(std::string_view name) const {
        static_cast<void>(choice(name));
        return settings_.text(key(name), declared(name).fallback.text);
    }

    /// The value's place among the key's choices.
    [[nodiscard]] unsigned choice(std::string_view name) const {
        const auto& row = declared(name);
        const auto choices = ',' + std::string(row.choices) + ',';
        const auto value = settings_.text(key(name), row.fallback.text);
        const auto found = choices.find(',' + value + ',');
        if (found == std::string::npos || value.find(',') != std::string::npos) {
            refuse(name, "must be one of " + std::string(row.choices));
        }
        return std::count(choices.begin(), choices.begin() + found, ',');
    }

private:
    [[nodiscard]] const Key& declared(std::string_view name) const {
        return *std::ranges::find(keys(), key(name), &Key::name);
    }

    [[nodiscard]] std::uint64_t whole(std::string_view name, std::uint64_t derived) const {
        const auto& fallback = declared(name).fallback;
        return settings_.whole(key(name), fallback.derived.empty()
                                              ? static_cast<std::uint64_t>(fallback.number)
                                              : derived);
    }

    [[nodiscard]] std::string key(std::string_view name) const {
        return prefix_ + std::string(name);
    }

    const Settings& settings_;
    std::string prefix_;
};

void refuse_settings_without_effect(const TableReader& storage) {
    static constexpr auto needs = std::to_array<std::pair<std::string_view, std::string_view>>({
        {"nand.read_spread", "nand.cell"},
        {"nand.program_spread", "nand.cell"},
        {"firmware.scattered_read_span", "firmware.scattered_read_unit"},
        {"write_buffer.flush_after", "write_buffer.size"},
        {"mapping.write_back_pages", "mapping.dirty_segments"},
        {"slc_cache.read", "slc_cache.size"},
        {"slc_cache.program", "slc_cache.size"},
        {"slc_cache.largest_write", "slc_cache.size"},
        {"slc_cache.fold_after", "slc_cache.size"},
        {"gc.idle_after", "gc.idle_target"},
        {"gc.idle_target", "gc.idle_after"},
        {"wear.used", "wear.endurance"},
        {"sleep.doze.wake", "sleep.doze.after"},
        {"sleep.light.wake", "sleep.light.after"},
        {"sleep.light.power", "sleep.light.after"},
        {"sleep.deep.wake", "sleep.deep.after"},
        {"sleep.deep.power", "sleep.deep.after"},
    });
    for (const auto& [name, needed] : needs) {
        if (storage.has(name) && !storage.has(needed)) {
            storage.refuse(name, "has no effect without storage." + std::string(needed));
        }
    }
}

Config::Nand read_nand(const TableReader& table) {
    Config::Nand nand;
    nand.channels = table.count("channels", 1, 64);
    nand.dies_per_channel = table.count("dies_per_channel", 1, 64);
    nand.planes_per_die = table.count("planes_per_die", 1, 32);
    nand.blocks_per_plane = table.count("blocks_per_plane", 1, 1 << 20);
    nand.pages_per_block = table.count("pages_per_block", 1, 1 << 16);
    const auto page_size = table.size("page_size");
    if (!std::has_single_bit(page_size) || page_size < unit_bytes ||
        page_size / unit_bytes > Geometry::most_page_units) {
        table.refuse("page_size", "must be 4, 8, 16, 32 or 64 KiB");
    }
    nand.page_size = page_size;
    nand.bits_per_cell = 1 + table.choice("cell");
    nand.read = table.cost("read");
    nand.program = table.cost("program");
    nand.erase = table.cost("erase");
    nand.read_spread = table.share("read_spread");
    nand.program_spread = table.share("program_spread");
    nand.jitter = table.share("jitter");
    nand.channel_rate = table.rate("channel_rate");
    nand.multi_plane = static_cast<MultiPlane>(table.choice("multi_plane"));
    nand.program_suspend = table.cost("program_suspend", never);
    nand.erase_suspend = table.cost("erase_suspend", never);
    const bool suspends = nand.program_suspend != never || nand.erase_suspend != never;
    nand.read_priority = table.count("read_priority", 0, 1 << 20, suspends ? 16 : 0);
    return nand;
}

Config::Firmware read_firmware(const TableReader& table) {
    return {.cores = table.count("cores", 1, 64),
            .read = table.cost("read"),
            .write = table.cost("write"),
            .discard = table.cost("discard"),
            .flush = table.cost("flush"),
            .read_unit = table.cost("read_unit"),
            .write_unit = table.cost("write_unit"),
            .packed_write = table.cost("packed_write"),
            .scattered_read = table.cost("scattered_read"),
            .scattered_read_unit = table.cost("scattered_read_unit"),
            .turnaround = table.cost("turnaround"),
            .scattered_read_span = table.size("scattered_read_span", largest_size, UINT64_MAX),
            .jitter = table.share("jitter")};
}

Config::Mapping read_mapping(const TableReader& table, Time nand_read) {
    const Config::Mapping mapping{.cache = table.size("cache"),
                                  .segment = table.size("segment", mebibyte),
                                  .dirty_segments = table.count("dirty_segments", 0, 1 << 20),
                                  .write_back_pages = table.count("write_back_pages", 1, 4096),
                                  .read = table.cost("read", nand_read)};
    if (mapping.segment < 256) {
        table.refuse("segment", "must be at least 256 B");
    }
    return mapping;
}

Config::SleepState read_sleep_state(const TableReader& table) {
    return {table.timer("after"), table.cost("wake"), table.number("power")};
}

Config::Wear read_wear(const TableReader& table, const Config& config) {
    constexpr std::uint32_t most = 1'000'000'000;
    const auto blocks =
        std::uint64_t{config.dies()} * config.nand.planes_per_die * config.nand.blocks_per_plane;
    const auto two_percent = std::min<std::uint64_t>(most, divide_rounding_up(blocks, 50));
    return {.endurance = table.count("endurance", 0, most),
            .levelling_gap = table.count("levelling_gap", 0, most),
            .reserved_blocks = table.count("reserved_blocks", 0, most, two_percent),
            .used = table.share("used")};
}

Config::Faults read_faults(const TableReader& table, std::uint64_t capacity) {
    const auto from = table.size("from");
    if (from >= capacity) {
        table.refuse("from", "lies past the end of the device");
    }
    return {.read_retry = table.share("read_retry"),
            .uncorrectable_read = table.share("uncorrectable_read"),
            .worn_out_block = table.share("worn_out_block"),
            .timeout = table.share("timeout"),
            .retry_steps = table.count("retry_steps", 1, 1000),
            .after = table.timer("after", {}),
            .from = from,
            .size = table.size("size", largest_size, capacity - from)};
}

void read_device(Config& config, const TableReader& storage) {
    config.interface = static_cast<Interface>(storage.choice("interface"));
    const bool ufs = config.interface == Interface::ufs;
    config.capacity = storage.size("capacity") / sector_bytes * sector_bytes;
    if (config.capacity < unit_bytes) {
        storage.refuse("capacity", "must be at least 4 KiB");
    }
    config.queue_depth = storage.count("queue_depth", 1, 65536, ufs ? 32 : 1);
    config.fill = storage.share("fill");
    config.steady = storage.text("age") == "steady";
    config.link = {storage.rate("link.rate"), ufs, storage.cost("link.latency")};
    config.write_buffer = {storage.size("write_buffer.size", 4096 * mebibyte),
                           storage.timer("write_buffer.flush_after")};
    config.read_ahead = {storage.size("read_ahead.size", 256 * mebibyte)};
}

} // namespace

Config Config::from(const Settings& settings) {
    const TableReader storage(settings, "storage");
    const TableReader slc(settings, "storage.slc_cache");
    const TableReader collection(settings, "storage.gc");
    const TableReader joules(settings, "storage.energy");
    refuse_settings_without_effect(storage);
    for (const auto& key : keys()) {
        if (key.fallback.required) {
            settings.require(key.name);
        }
    }

    Config config;
    read_device(config, storage);
    config.nand = read_nand({settings, "storage.nand"});
    config.firmware = read_firmware({settings, "storage.firmware"});
    config.mapping = read_mapping({settings, "storage.mapping"}, config.nand.read);
    config.slc_cache = {slc.size("size"), slc.size("largest_write", largest_size, UINT64_MAX),
                        slc.cost("read"), slc.cost("program"), slc.timer("fold_after", {})};
    config.gc = {collection.text("policy"), collection.boolean("separate_blocks"),
                 collection.timer("idle_after"), collection.size("idle_target")};
    config.wear = read_wear({settings, "storage.wear"}, config);
    config.sleep = {read_sleep_state({settings, "storage.sleep.doze"}),
                    read_sleep_state({settings, "storage.sleep.light"}),
                    read_sleep_state({settings, "storage.sleep.deep"})};
    config.energy = {joules.number("read_per_kib"), joules.number("program_per_kib"),
                     joules.number("erase"), joules.number("active_power"),
                     joules.number("idle_power")};
    config.faults = read_faults({settings, "storage.faults"}, config.capacity);
    static_cast<void>(Geometry(config));
    return config;
}

} // namespace handset::flash
