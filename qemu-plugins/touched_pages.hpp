// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace handset::plugins {

enum class Touch : std::uint8_t {
    user_read,
    user_write,
    user_fetch,
    kernel_read,
    kernel_write,
    kernel_fetch,
};

inline constexpr std::array<std::string_view, 6> touch_names{
    "user_read", "user_write", "user_fetch", "kernel_read", "kernel_write", "kernel_fetch"};

/// The page frames of RAM that were touched while a window was open, and how.
class TouchedPages {
public:
    /// Forgets every earlier touch.
    void open();
    void touch(std::uint64_t address, Touch how);
    /// Forgets the touches of the frame at this address, which now holds something else.
    void refill(std::uint64_t address);
    /// Returns {"user_read":[[FIRST_FRAME,COUNT],...],...}, or null if no window was open.
    std::string close();

    [[nodiscard]] std::vector<std::uint8_t> save() const;
    void load(std::span<const std::uint8_t> state);

private:
    [[nodiscard]] std::string ranges_json(Touch how) const;

    bool is_open_ = false;
    std::vector<std::uint8_t> touches_; ///< for each frame from the start of RAM, a bit a Touch
};

} // namespace handset::plugins
