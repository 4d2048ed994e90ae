// SPDX-License-Identifier: GPL-2.0-or-later
#include "qemu-plugins/touched_pages.hpp"

#include <algorithm>
#include <stdexcept>

#include "devices/memory/config.hpp"

namespace handset::plugins {
namespace {

constexpr std::uint8_t touched_state_version = 1;
constexpr std::uint64_t first_ram_frame = memory::ram_base >> memory::page_shift;
/// On the virt board, devices begin again at 256 GiB.
constexpr std::uint64_t ram_limit = std::uint64_t{256} << 30;

std::uint8_t bit_of(Touch how) {
    return static_cast<std::uint8_t>(1U << static_cast<unsigned>(how));
}

} // namespace

void TouchedPages::open() {
    is_open_ = true;
    touches_.clear();
}

void TouchedPages::touch(std::uint64_t address, Touch how) {
    if (!is_open_ || address < memory::ram_base || address >= ram_limit) {
        return;
    }
    const auto index = (address >> memory::page_shift) - first_ram_frame;
    if (index >= touches_.size()) {
        touches_.resize(index + 1);
    }
    touches_[index] |= bit_of(how);
}

void TouchedPages::refill(std::uint64_t address) {
    const auto index = (address >> memory::page_shift) - first_ram_frame;
    if (index < touches_.size()) {
        touches_[index] = 0;
    }
}

std::string TouchedPages::ranges_json(Touch how) const {
    const auto is_touched = [bit = bit_of(how)](std::uint8_t bits) { return (bits & bit) != 0; };
    std::string ranges;
    auto first = std::ranges::find_if(touches_, is_touched);
    while (first != touches_.end()) {
        const auto last = std::find_if_not(first, touches_.end(), is_touched);
        ranges += ranges.empty() ? "[" : ",[";
        ranges += std::to_string(first_ram_frame + (first - touches_.begin())) + ',' +
                  std::to_string(last - first) + ']';
        first = std::find_if(last, touches_.end(), is_touched);
    }
    return '[' + ranges + ']';
}

std::string TouchedPages::close() {
    if (!is_open_) {
        return "null";
    }
    std::string json;
    for (std::size_t kind = 0; kind < touch_names.size(); ++kind) {
        json += kind == 0 ? "{\"" : ",\"";
        json += std::string(touch_names[kind]) + "\":" + ranges_json(static_cast<Touch>(kind));
    }
    *this = {};
    return json + '}';
}

std::vector<std::uint8_t> TouchedPages::save() const {
    auto state = touches_;
    state.insert(state.begin(), {touched_state_version, static_cast<std::uint8_t>(is_open_)});
    return state;
}

void TouchedPages::load(std::span<const std::uint8_t> state) {
    if (state.size() < 2 || state[0] != touched_state_version) {
        throw std::runtime_error("the saved state is from another version of handset");
    }
    is_open_ = state[1] != 0;
    touches_.assign(state.begin() + 2, state.end());
}

} // namespace handset::plugins
