// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/device.hpp"

#include <utility>

#include "devices/flash/controller/saved_state.hpp"

namespace handset::flash {

Device::Device(const Config& config, std::uint64_t seed)
    : controller_(std::make_unique<Controller>(config, seed)) {}
Device::Device(Device&& other) noexcept = default;
Device& Device::operator=(Device&& other) noexcept = default;
Device::~Device() = default;

const Config& Device::config() const {
    return controller_->context().config;
}

Time Device::now() const {
    return controller_->context().now();
}

std::size_t Device::outstanding() const {
    return controller_->commands().outstanding();
}

std::uint64_t Device::submit(const Request& request) {
    advance(std::max(now(), request.arrival));
    return controller_->submit(request);
}

Time Device::next_event_time() const {
    return controller_->next_event_time();
}

void Device::advance(Time until) {
    for (Time next = next_event_time(); next <= until && next != never; next = next_event_time()) {
        controller_->step();
    }
    if (until != never) {
        controller_->context().events.skip_to(until);
    }
}

void Device::drain(std::size_t outstanding) {
    while (controller_->commands().outstanding() > outstanding) {
        controller_->step();
    }
}

void Device::settle() {
    drain();
    controller_->empty_buffer();
}

std::span<const Completion> Device::take_completions() {
    return controller_->commands().take_completions();
}

bool Device::has_completion() const {
    return controller_->commands().has_completion();
}

Completion Device::take_completion() {
    return controller_->commands().take_completion();
}

void Device::set_feature(Feature feature, bool enabled) {
    controller_->set_feature(feature, enabled);
}

Counters Device::counters() const {
    return controller_->counters();
}

Energy Device::energy() const {
    return energy_of(counters(), config());
}

Health Device::health() const {
    return controller_->health();
}

void Device::record_timeline(bool enabled) {
    controller_->context().recording = enabled;
}

std::vector<Span> Device::take_timeline() {
    return std::exchange(controller_->context().timeline, {});
}

std::uint64_t Device::oldest_volatile_serial() const {
    return controller_->writes().oldest_volatile_serial();
}

std::vector<Loss> Device::cut_power() {
    const auto seed = controller_->context().seed;
    Random tearing(seed + now().count(), Random::Stream::tearing);
    auto losses = controller_->writes().lost_in_power_cut(tearing);
    auto restarted = load_state(config(), seed, State::media, save(State::media));
    restarted->continue_from(*controller_);
    ++restarted->context().counters.power_cuts;
    controller_ = std::move(restarted);
    return losses;
}

std::vector<std::uint8_t> Device::save(State state) const {
    return save_state(*controller_, state);
}

void Device::load(State state, std::span<const std::uint8_t> bytes) {
    auto loaded = load_state(config(), controller_->context().seed, state, bytes);
    loaded->context().recording = controller_->context().recording;
    if (state == State::media) {
        loaded->continue_from(*controller_);
    }
    controller_ = std::move(loaded);
}

} // namespace handset::flash
