// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/controller/page_reader.hpp"

namespace handset::flash {

PageReader::Fetch PageReader::read(LogicalUnit first, LogicalUnit end, Job job) {
    using Location = TranslationLayer::Location;
    Fetch fetch;
    for (auto index = number(first); index < number(end); ++index) {
        const LogicalUnit unit{index};
        const Location location = translation_.locate(unit);
        if (buffer_.holds(unit) ||
            (location.kind == Location::stored && buffer_.holds(location.place))) {
            ++fetch.buffered;
        } else if (location.kind == Location::discarded) {
            ++fetch.discarded;
        } else if (fetch.jobs != 0 && geometry_.same_page(job.address, location.place)) {
            job.bytes += unit_bytes;
        } else {
            if (fetch.jobs++ == 0) {
                fetch.first_from_nand = unit;
            } else {
                nand_.submit(job);
            }
            job.address = location.place;
            job.bytes = unit_bytes;
        }
    }
    if (fetch.jobs != 0) {
        nand_.submit(job);
    }
    return fetch;
}

} // namespace handset::flash
