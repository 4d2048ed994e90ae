// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "devices/flash/controller/collector.hpp"

namespace handset::flash {

/// Folds the SLC cache into the main NAND while the host is idle, the oldest superblock first.
class Folder {
public:
    Folder(Context& context, NandArray& nand, TranslationLayer& translation, Faults& faults,
           const Collector& collector)
        : context_(context), translation_(translation), collector_(collector),
          relocation_({Client::folder, Activity::folding, Activity::folding_read,
                       Activity::folding_program, Stream::host, &Counters::folded_bytes},
                      context, nand, translation, faults) {}

    void step(bool idle) {
        if (idle || relocation_.has_victim()) {
            fold(idle);
        }
    }

    Relocation& relocation() { return relocation_; }
    [[nodiscard]] bool folding() const { return relocation_.has_victim(); }

private:
    void fold(bool idle);
    bool pick_victim();
    void put_down();

    const Context& context_;
    const TranslationLayer& translation_;
    const Collector& collector_;
    Relocation relocation_;
};

} // namespace handset::flash
