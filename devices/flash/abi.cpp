// SPDX-License-Identifier: GPL-2.0-or-later
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <exception>
#include <string>

#include "devices/flash/device.hpp"

#pragma GCC visibility push(default)
#include "devices/flash/flash-abi.h"
#pragma GCC visibility pop

using namespace handset;
using namespace handset::flash;

static_assert(HANDSET_FLASH_SD == static_cast<int>(Interface::sd));
static_assert(HANDSET_FLASH_FLUSH == static_cast<int>(Operation::flush));
static_assert(HANDSET_FLASH_OUT_OF_RANGE == static_cast<int>(Status::out_of_range));
static_assert(HANDSET_FLASH_IDLE_COLLECTION == static_cast<int>(Feature::idle_collection));
static_assert(HANDSET_FLASH_MEDIA == static_cast<int>(State::media));

struct HandsetFlash {
    HandsetFlash(const char* text, std::uint64_t seed)
        : settings(Settings::parse(text)), device(Config::from(settings), seed) {}

    Device& at(std::int64_t now) {
        device.advance(Time(now));
        return device;
    }

    const char* keep(std::string returned) {
        returned_text = std::move(returned);
        return returned_text.c_str();
    }

    Settings settings;
    Device device;
    std::string returned_text;
    std::vector<std::uint8_t> returned_bytes;
};

namespace {

HandsetFlash* abi_create(const char* settings, std::uint64_t seed, char* error,
                         std::size_t error_size) noexcept {
    try {
        return new HandsetFlash(settings, seed);
    } catch (const std::exception& refusal) {
        std::snprintf(error, error_size, "%s", refusal.what());
        return nullptr;
    }
}

void abi_destroy(HandsetFlash* flash) noexcept {
    delete flash;
}

void abi_geometry(HandsetFlash* flash, HandsetFlashGeometry* geometry) noexcept {
    const Config& config = flash->device.config();
    *geometry = {.interface = static_cast<HandsetFlashInterface>(config.interface),
                 .queue_depth = config.queue_depth,
                 .sectors = config.sectors(),
                 .page_bytes = config.nand.page_size,
                 .block_bytes = std::uint64_t{config.nand.page_size} * config.nand.pages_per_block,
                 .write_cache_bytes = config.write_buffer.size,
                 .booster_bytes = config.slc_cache.size};
}

double abi_setting(HandsetFlash* flash, const char* key, double fallback) noexcept {
    const auto found = flash->settings.values().find(key);
    const auto* value =
        found == flash->settings.values().end() ? nullptr : std::get_if<double>(&found->second);
    return value == nullptr ? fallback : *value;
}

void abi_health(HandsetFlash* flash, std::int64_t now, HandsetFlashHealth* result) noexcept {
    const auto percent = [](double share) {
        return static_cast<std::uint32_t>(share * 100 + 1e-9);
    };
    const Health health = flash->at(now).health();
    *result = {.life_used_percent = percent(health.life_used),
               .booster_life_used_percent = percent(health.booster_life_used),
               .reserve_used_percent = percent(health.reserve_used),
               .booster_free_percent = percent(health.booster_free),
               .booster_flushing = health.booster_flushing,
               .read_only = health.read_only};
}

void abi_set_feature(HandsetFlash* flash, std::int64_t now, HandsetFlashFeature feature,
                     bool enabled) noexcept {
    flash->at(now).set_feature(static_cast<Feature>(feature), enabled);
}

std::uint64_t abi_submit(HandsetFlash* flash, std::int64_t now,
                         const HandsetFlashRequest* request) noexcept {
    return flash->device.submit({.operation = static_cast<Operation>(request->operation),
                                 .sector = Sector{request->sector},
                                 .sectors = request->sectors,
                                 .arrival = Time(now),
                                 .tag = request->tag,
                                 .force_unit_access = request->force_unit_access});
}

std::int64_t abi_next_event_time(HandsetFlash* flash) noexcept {
    const Device& device = flash->device;
    if (device.has_completion()) {
        return device.now().count();
    }
    return device.outstanding() == 0 ? HANDSET_FLASH_NEVER : device.next_event_time().count();
}

bool abi_next_completion(HandsetFlash* flash, std::int64_t now,
                         HandsetFlashCompletion* result) noexcept {
    if (!flash->at(now).has_completion()) {
        return false;
    }
    const Completion completion = flash->device.take_completion();
    *result = {.tag = completion.request.tag,
               .time = completion.completed.count(),
               .failed_sector = number(completion.failed_sector),
               .status = static_cast<HandsetFlashStatus>(completion.status)};
    return true;
}

std::uint64_t abi_oldest_volatile_serial(HandsetFlash* flash) noexcept {
    return flash->device.oldest_volatile_serial();
}

void abi_cut_power(HandsetFlash* flash, std::int64_t now, HandsetFlashLost* lost,
                   void* opaque) noexcept {
    for (const Loss& loss : flash->at(now).cut_power()) {
        lost(opaque, number(loss.sector), loss.sectors, loss.serial);
    }
    flash->device.take_completions();
}

const char* abi_counters(HandsetFlash* flash, std::int64_t now) noexcept {
    const Device& device = flash->at(now);
    return flash->keep(to_json(device.counters(), device.energy(), device.health()));
}

void abi_record_timeline(HandsetFlash* flash, std::int64_t now, bool enabled) noexcept {
    flash->at(now).record_timeline(enabled);
}

const char* abi_take_timeline(HandsetFlash* flash, std::int64_t now) noexcept {
    return flash->keep(to_json(flash->at(now).take_timeline()));
}

const std::uint8_t* abi_save(HandsetFlash* flash, std::int64_t now, HandsetFlashState state,
                             std::size_t* size) noexcept {
    flash->returned_bytes = flash->at(now).save(static_cast<State>(state));
    *size = flash->returned_bytes.size();
    return flash->returned_bytes.data();
}

const char* abi_load(HandsetFlash* flash, HandsetFlashState state, const std::uint8_t* bytes,
                     std::size_t size) noexcept {
    try {
        flash->device.load(static_cast<State>(state), {bytes, size});
        return nullptr;
    } catch (const std::exception& refusal) {
        return flash->keep(refusal.what());
    }
}

} // namespace

const HandsetFlashApi* handset_flash_api(std::uint32_t version) {
    static constexpr HandsetFlashApi api{.create = abi_create,
                                         .destroy = abi_destroy,
                                         .geometry = abi_geometry,
                                         .setting = abi_setting,
                                         .health = abi_health,
                                         .set_feature = abi_set_feature,
                                         .submit = abi_submit,
                                         .next_event_time = abi_next_event_time,
                                         .next_completion = abi_next_completion,
                                         .oldest_volatile_serial = abi_oldest_volatile_serial,
                                         .cut_power = abi_cut_power,
                                         .counters = abi_counters,
                                         .record_timeline = abi_record_timeline,
                                         .take_timeline = abi_take_timeline,
                                         .save = abi_save,
                                         .load = abi_load};
    return version == HANDSET_FLASH_ABI_VERSION ? &api : nullptr;
}
