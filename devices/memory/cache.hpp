// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "devices/memory/config.hpp"

namespace handset::memory {

/// A physical address divided by the size of a line. Line 0 is never RAM.
enum class Line : std::uint32_t {};

enum class Operation : std::uint8_t { read, write };

/// A physically indexed, write-back cache with true LRU in each set. It holds no data.
class Cache {
public:
    struct Outcome {
        bool hit = false;
        std::optional<Line> write_back;
    };

    explicit Cache(CacheConfig config);

    Outcome access(Line line, Operation operation);
    [[nodiscard]] bool holds(Line line) const;
    /// Forgets a line without writing it back.
    void invalidate(Line line);

    /// The newest line of each set, as 2 * line + dirty. Reading such a line changes nothing, nor
    /// does writing a dirty one, so a caller may skip those accesses. The span stays valid.
    [[nodiscard]] std::span<const std::uint32_t> newest_lines() const { return newest_; }

    template <typename Visitor>
    void visit_state(Visitor& visit) {
        visit(tags_);
        visit(newest_);
    }

private:
    [[nodiscard]] std::size_t set_of(Line line) const;

    std::size_t ways_;
    std::vector<std::uint32_t> tags_;   ///< each set from newest to oldest; 0 is empty
    std::vector<std::uint32_t> newest_; ///< a dense copy, which stays in the host's own cache
};

} // namespace handset::memory
