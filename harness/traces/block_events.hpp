// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <deque>
#include <map>
#include <optional>
#include <string>
#include <tuple>

#include "harness/traces/format.hpp"

namespace handset::traces {

/// The block layer's "RWBS" letters: blk_fill_rwbs() in kernel/trace/blktrace.c.
struct RequestFlags {
    std::optional<Operation> operation; ///< nothing for N (any other command) and Z (zones)
    bool preflush = false;
    bool force_unit_access = false;

    /// What the device is asked for. With no data, a write that wants a flush first is that flush.
    [[nodiscard]] std::optional<Operation> operation_for(std::uint64_t sectors) const;
};

/// Fails on the current line if the letters are unknown.
RequestFlags parse_request_flags(std::string_view letters, const input::LineReader& lines);

/// One step in a request's way through the block layer.
struct BlockEvent {
    /// The first four rise in how well they tell what reached the device.
    enum class Step { complete, queue, insert, issue, requeue };

    Step step = Step::issue;
    std::string device;
    RequestFlags flags;
    std::uint64_t sector = 0;
    std::uint64_t sectors = 0;
    Time time{};
    std::uint64_t line = 0;
};

/// The step for one of blktrace's action letters or words; nothing for a merge, a plug and so on.
std::optional<BlockEvent::Step> step_of_action(std::string_view action);
/// Whether a word is "MAJOR,MINOR".
bool is_device_number(std::string_view word);

/// Turns the events of blkparse or ftrace into requests. A request starts at the latest step that
/// the trace records, and is matched with its completion if one comes.
class BlockEventParser : public Parser {
public:
    explicit BlockEventParser(ParseContext& context) : context_(context) {}

    std::optional<Record> next() final;

protected:
    /// Nothing if the line holds no event of interest.
    virtual std::optional<BlockEvent> parse_line(std::string_view line) = 0;
    /// Reads "RWBS ... SECTOR + SECTORS ... [...]", which both tools write alike.
    std::optional<BlockEvent> make_event(BlockEvent::Step step, std::string_view device,
                                         std::string_view time, std::string_view details);
    /// Warns, and returns true, if the line says that the kernel's ring buffer overflowed.
    bool note_lost_events(std::string_view line);

    ParseContext& context_;

private:
    using Address = std::tuple<std::string, Operation, std::uint64_t>;
    using OpenRequests = std::multimap<Address, std::uint64_t>;

    struct Pending {
        Record record;
        std::optional<OpenRequests::iterator> open;
        bool counts = true; ///< false once it has merged into another, or been issued again
    };

    std::optional<BlockEvent> read_event();
    void survey();
    void apply(const BlockEvent& event);
    void start(const BlockEvent& event, Operation operation);
    void finish_issued(const BlockEvent& event, const Address& address);
    void finish_inserted(const BlockEvent& event, const Address& address);
    Pending& pending(OpenRequests::iterator open) { return pending_[open->second - released_]; }
    Pending& close(OpenRequests::iterator open);
    [[nodiscard]] bool may_release_first() const;

    std::deque<BlockEvent> surveyed_;
    std::deque<Pending> pending_;
    OpenRequests open_;
    std::uint64_t released_ = 0;
    std::optional<BlockEvent::Step> starting_step_;
    bool flushes_complete_by_name_ = false;
    bool ended_ = false;
};

} // namespace handset::traces
