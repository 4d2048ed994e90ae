// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <deque>
#include <queue>

#include "harness/traces/events/matcher.hpp"

namespace handset::traces {

/// Turns the kernel's events into requests. A request starts at the best layer that the trace
/// records, and is matched with its completion if one comes.
class EventParser : public Parser {
public:
    /// How many events a late one can pass, in a file that holds them CPU by CPU.
    static constexpr std::size_t sorting_window = 32768;

    std::optional<Record> next() final;

protected:
    enum class Order { by_time, by_cpu };

    EventParser(ParseContext& context, Order order)
        : context_(context), order_(order), matcher_(context) {}

    /// Nothing at the end.
    virtual std::optional<BlockEvent> read_event() = 0;
    void warn_of_lost_events();

    ParseContext& context_;

private:
    struct Later {
        bool operator()(const BlockEvent& left, const BlockEvent& right) const {
            return std::tie(left.time, left.line) > std::tie(right.time, right.line);
        }
    };

    std::optional<BlockEvent> read_in_order();
    void survey();
    void choose_layer();
    void describe_layer();
    [[nodiscard]] bool is_stacked(const BlockEvent& event) const;
    void apply(const BlockEvent& event);
    void start(BlockEvent event);
    void finish(const BlockEvent& event);

    Order order_;
    std::priority_queue<BlockEvent, std::deque<BlockEvent>, Later> unsorted_;
    Time sorted_until_ = Time::min();
    bool read_all_ = false;

    std::deque<BlockEvent> surveyed_;
    bool survey_done_ = false;
    Layer layer_ = Layer::bio;
    bool only_completions_ = false;
    bool requests_complete_ = false;
    bool has_disk_ = false;
    std::uint64_t sectors_per_lba_ = 1;

    Matcher matcher_;
    std::uint64_t erase_from_ = 1, erase_to_ = 0;
    bool flushes_complete_by_name_ = false;
    bool ended_ = false;
};

} // namespace handset::traces
