// SPDX-License-Identifier: GPL-2.0-or-later
//
// Records which page frames are touched between two marks from the guest.
//
//     -plugin libpage-touch.so[,begin=PREFIX][,end=PREFIX][,out=FILE][,portable=on]
//
// A mark is one of the agent's whose label starts with a prefix, or the instruction HINT #126 to
// begin and HINT #127 to end. A window that an instruction ends is written to `out`.

#include <array>

#include "devices/memory/config.hpp"
#include "qemu-plugins/probe.hpp"
#include "qemu-plugins/touched_pages.hpp"

namespace handset::plugins {
namespace {

/// Passes on one kind of touch, and has QEMU skip the pages that it has lately passed on.
class TouchChannel {
public:
    HandsetAccessFilter* connect(TouchedPages& pages, Touch how) {
        pages_ = &pages;
        how_ = how;
        return &filter_;
    }

    void forget() { seen_.fill(0); }
    void forget(std::uint64_t frame) { seen_[frame % seen_.size()] = 0; }

private:
    static void on_touch(void* opaque, std::uint64_t address, bool /*is_write*/) {
        auto& self = *static_cast<TouchChannel*>(opaque);
        const auto frame = address >> memory::page_shift;
        self.seen_[frame % self.seen_.size()] = static_cast<std::uint32_t>(2 * frame + 1);
        self.pages_->touch(address, self.how_);
    }

    TouchedPages* pages_ = nullptr;
    Touch how_{};
    std::array<std::uint32_t, 1024> seen_{};
    HandsetAccessFilter filter_{.skip = seen_.data(),
                                .mask = seen_.size() - 1,
                                .shift = memory::page_shift,
                                .report = on_touch,
                                .opaque = this};
};

class PageTouch {
public:
    static constexpr std::string_view name = "page-touch";

    PageTouch(qemu_plugin_id_t id, const Arguments& arguments)
        : begin_(arguments.text("begin", "touch-begin")), end_(arguments.text("end", "touch-end")),
          output_(arguments.text("out")) {
        using enum Touch;
        attach(id, {.user = {connect(user_read), connect(user_write), connect(user_fetch)},
                    .kernel = {connect(kernel_read), connect(kernel_write), connect(kernel_fetch)},
                    .portable = arguments.flag("portable"),
                    .on_hint = [this](unsigned number) { on_hint(number); }});
        observe(*this, "touched");
    }

    std::string mark(std::string_view label) {
        const auto json = label.starts_with(end_) ? pages_.close() : "null";
        if (label.starts_with(begin_)) {
            open();
        }
        // A mark's field is a table even if no window has closed.
        return json == "null" ? "{}" : json;
    }

    /// A frame that a device fills whole starts a new life.
    void dma(std::uint64_t address, std::uint64_t length, bool is_write) {
        const auto end = is_write ? (address + length) / memory::page_bytes : 0;
        for (auto frame = (address + memory::page_bytes - 1) / memory::page_bytes; frame < end;
             ++frame) {
            pages_.refill(frame * memory::page_bytes);
            for (auto& channel : channels_) {
                channel.forget(frame);
            }
        }
    }

    [[nodiscard]] std::vector<std::uint8_t> save() const { return pages_.save(); }
    void load(std::span<const std::uint8_t> state) {
        open();
        pages_.load(state);
    }

private:
    HandsetAccessFilter* connect(Touch how) {
        return channels_.at(static_cast<std::size_t>(how)).connect(pages_, how);
    }

    void open() {
        pages_.open();
        for (auto& channel : channels_) {
            channel.forget();
        }
    }

    void on_hint(unsigned number) {
        if (number == first_free_hint) {
            open();
        } else {
            output_.write_line(pages_.close());
        }
    }

    std::string begin_;
    std::string end_;
    Output output_;
    TouchedPages pages_;
    std::array<TouchChannel, touch_names.size()> channels_;
};

} // namespace
} // namespace handset::plugins

QEMU_PLUGIN_EXPORT int qemu_plugin_install(qemu_plugin_id_t id, const qemu_info_t* info, int argc,
                                           char** argv) {
    using namespace handset::plugins;
    const auto install = [&] {
        require_arm64_system(*info);
        // Translated code points into it until QEMU exits, so it is never freed.
        new PageTouch(id, Arguments({argv, argv + argc}, {"begin", "end", "out", "portable"}));
    };
    return succeeds(PageTouch::name, install) ? 0 : 1;
}
