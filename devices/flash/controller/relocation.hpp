// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <vector>

#include "devices/flash/base/fifo.hpp"
#include "devices/flash/controller/faults.hpp"
#include "devices/flash/ftl/translation_layer.hpp"
#include "devices/flash/nand/nand_array.hpp"

namespace handset::flash {

/// Empties one superblock after another: reads a batch of valid units, programs them elsewhere in
/// whole pages, and at the end erases it. Its owner picks the victim and sets the pace.
class Relocation {
public:
    /// What collection and folding do differently.
    struct Purpose {
        Client client;
        Activity whole, read, program;
        Stream stream;
        std::uint64_t Counters::*bytes_moved;
    };

    Relocation(const Purpose& purpose, Context& context, NandArray& nand,
               TranslationLayer& translation, Faults& faults)
        : purpose_(purpose), context_(context), nand_(nand), translation_(translation),
          faults_(faults) {}

    [[nodiscard]] bool has_victim() const { return victim_ != Superblock::none; }
    void begin(std::uint32_t victim) { victim_ = victim; }

    /// Whether the dies have caught up, so that the next batch may be read.
    [[nodiscard]] bool ready() const {
        return reads_ == 0 && changes_ <= context_.geometry.row_pages && !has_page();
    }
    void read_batch();
    void on_job_done(const Job& job);

    [[nodiscard]] bool has_page() const {
        return carried_.size() >= context_.geometry.page_units || (!carried_.empty() && all_read());
    }
    void program_page();
    /// Erases the victim if nothing is left in it, and says whether it did.
    bool finish() { return has_victim() && all_read() && carried_.empty() && erase(); }

    /// The victim's pages that are as good as free: read, and not needed for what is carried.
    [[nodiscard]] std::uint32_t pages_won() const {
        return pages_read_ - context_.geometry.pages_for(carried_.size());
    }

    /// What is carried is still in the victim, so after a power cut it need only be listed.
    void archive_media(Archive& archive) { archive(victim_, pages_read_, carried_); }
    void archive(Archive& archive) { archive(batch_, batch_end_, reads_, changes_, busy_since_); }

private:
    struct Copy {
        LogicalUnit unit{};
        PhysicalUnit place{};

        void archive(Archive& archive) { archive(unit, place); }
    };

    [[nodiscard]] bool all_read() const {
        return pages_read_ == context_.geometry.pages_in(victim_);
    }
    void read_page(std::uint32_t page);
    void pick_up_batch();
    bool erase();
    void submit(Activity activity, PhysicalUnit address, std::uint32_t bytes);

    Purpose purpose_;
    Context& context_;
    NandArray& nand_;
    TranslationLayer& translation_;
    Faults& faults_;

    std::uint32_t victim_ = Superblock::none;
    std::uint32_t pages_read_ = 0, batch_end_ = 0;
    std::vector<Copy> batch_;
    Fifo<Copy> carried_;
    /// Jobs on the dies: reads, and programs and erasures.
    std::uint32_t reads_ = 0, changes_ = 0;
    Time busy_since_{};
};

} // namespace handset::flash
