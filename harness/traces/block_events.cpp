// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/traces/block_events.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <limits>

#include "base/spelling.hpp"
#include "harness/input/numbers.hpp"

namespace handset::traces {
namespace {

using Step = BlockEvent::Step;

constexpr std::size_t events_surveyed = 4096;
/// A request stops waiting for its completion once this many have started after it.
constexpr std::size_t most_pending = 8192;
/// An older issue of the same sectors has lost its completion, and is a request of its own.
constexpr std::chrono::seconds longest_retry{1};

std::optional<Operation> operation_of_letter(char letter) {
    switch (letter) {
    case 'R':
        return Operation::read;
    case 'W':
        return Operation::write;
    case 'D':
        return Operation::discard;
    case 'F':
        return Operation::flush;
    default:
        return std::nullopt;
    }
}

} // namespace

std::optional<Operation> RequestFlags::operation_for(std::uint64_t sectors) const {
    if (operation == Operation::flush || (preflush && sectors == 0)) {
        return Operation::flush;
    }
    return sectors > 0 ? operation : std::nullopt;
}

RequestFlags parse_request_flags(std::string_view letters, const input::LineReader& lines) {
    std::string upper(letters);
    for (char& letter : upper) {
        letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
    }
    constexpr std::string_view operations = "RWDFNZ";
    // B is an old kernel's barrier, E a secure erase, U an atomic write and Z a write of zeroes.
    constexpr std::string_view modifiers = "FASMBEUZ";
    constexpr std::string_view zone_commands = "ARFOC";
    RequestFlags flags;
    std::string_view rest = upper;
    flags.preflush =
        rest.size() > 1 && rest[0] == 'F' && operations.find(rest[1]) != std::string_view::npos;
    rest.remove_prefix(flags.preflush ? 1 : 0);
    const bool on_zone = rest.starts_with('Z');
    if (rest.empty() || operations.find(rest[0]) == std::string_view::npos ||
        (on_zone && rest.find_first_of(zone_commands) != 1) ||
        rest.find_first_not_of(modifiers, on_zone ? 2 : 1) != std::string_view::npos) {
        lines.fail("the operation is " + quote_for_message(letters) +
                   "; it must be R, W, D or F, with any of the kernel's flags");
    }
    flags.operation = operation_of_letter(rest[0]);
    flags.preflush = flags.preflush || rest.starts_with("WB");
    flags.force_unit_access = rest.starts_with("WF");
    return flags;
}

std::optional<Step> step_of_action(std::string_view action) {
    constexpr std::string_view letters_in_order_of_step = "CQIDR";
    constexpr std::array words{"complete", "queue", "insert", "issue", "requeue"};
    for (std::size_t index = 0; index < words.size(); ++index) {
        if (action == letters_in_order_of_step.substr(index, 1) || action == words.at(index)) {
            return static_cast<Step>(index);
        }
    }
    return std::nullopt;
}

bool is_device_number(std::string_view word) {
    const auto comma = word.find(',');
    return comma != std::string_view::npos && input::parse_whole(word.substr(0, comma)) &&
           input::parse_whole(word.substr(comma + 1));
}

std::optional<BlockEvent> BlockEventParser::make_event(Step step, std::string_view device,
                                                       std::string_view time,
                                                       std::string_view details) {
    if (!context_.wants_device(device)) {
        return std::nullopt;
    }
    const auto flags = parse_request_flags(take_word(details), context_.lines);
    if (!trim(details).ends_with(']')) {
        context_.lines.fail("the event is cut short");
    }
    BlockEvent event{step, std::string(device), flags};
    event.time = context_.time(time, std::chrono::seconds(1));
    event.line = context_.lines.line_number();
    details = details.substr(0, details.find('['));
    if (const auto plus = details.find('+'); plus != std::string_view::npos) {
        event.sector = context_.whole(last_word(details.substr(0, plus)), "sector");
        details.remove_prefix(plus + 1);
        event.sectors = context_.whole(take_word(details), "count of sectors");
    } else if (step == Step::complete) {
        // blktrace writes an empty completion as its sector alone.
        event.sector = input::parse_whole(take_word(details)).value_or(0);
    }
    return event;
}

bool BlockEventParser::note_lost_events(std::string_view line) {
    // As trace_pipe, the file `trace` and trace-cmd put it.
    const auto marks = {"[LOST ", " buffer started ####", "EVENTS DROPPED]"};
    const bool lost = std::ranges::any_of(
        marks, [line](const char* mark) { return line.find(mark) != std::string_view::npos; });
    if (lost) {
        context_.warn("the kernel lost events; record it again with a larger buffer");
    }
    return lost;
}

std::optional<BlockEvent> BlockEventParser::read_event() {
    while (const auto line = context_.lines.next()) {
        if (auto event = parse_line(*line)) {
            return event;
        }
    }
    return std::nullopt;
}

void BlockEventParser::survey() {
    starting_step_ = Step::complete;
    while (surveyed_.size() < events_surveyed) {
        auto event = read_event();
        if (!event) {
            break;
        }
        if (event->step != Step::requeue) {
            starting_step_ = std::max(*starting_step_, event->step);
        }
        surveyed_.push_back(std::move(*event));
    }
    if (starting_step_ == Step::complete && !surveyed_.empty()) {
        context_.warn("it has only completions, so each request is taken to arrive at its own");
    }
}

BlockEventParser::Pending& BlockEventParser::close(OpenRequests::iterator open) {
    auto& request = pending(open);
    request.open.reset();
    open_.erase(open);
    return request;
}

void BlockEventParser::start(const BlockEvent& event, Operation operation) {
    context_.require_one_device(event.device, event.line);
    const bool flush = operation == Operation::flush;
    Record record{.operation = Operation::flush, .arrival = event.time, .line = event.line};
    if (!flush) {
        if (event.flags.preflush) {
            pending_.push_back({record, std::nullopt});
        }
        record.operation = operation;
        record.force_unit_access = event.flags.force_unit_access;
        record.sector = flash::Sector{event.sector};
        record.sectors = event.sectors;
    }
    const auto open = open_.emplace(Address{event.device, operation, number(record.sector)},
                                    released_ + pending_.size());
    pending_.push_back({record, open});
}

/// A driver that is busy hands a request back, and it is issued again, often with no event between.
/// So the last issue is the one that completes, and earlier ones count only if they complete too.
void BlockEventParser::finish_issued(const BlockEvent& event, const Address& address) {
    const auto [first, end] = open_.equal_range(address);
    if (first == end) {
        return;
    }
    const auto last = std::prev(end);
    if (event.step == Step::requeue) {
        close(last).counts = false;
        return;
    }
    const auto issued = pending(last).record.arrival;
    for (auto earlier = first; earlier != last; ++earlier) {
        pending(earlier).counts = issued - pending(earlier).record.arrival > longest_retry;
    }
    auto& request = close(last);
    request.counts = true;
    request.record.issued = issued;
    request.record.completed = event.time;
}

/// Requests grow and merge while they are queued, so the completion tells what the device saw.
void BlockEventParser::finish_inserted(const BlockEvent& event, const Address& address) {
    const auto covered = [&](OpenRequests::iterator open) {
        return open != open_.end() && std::get<0>(open->first) == std::get<0>(address) &&
               std::get<1>(open->first) == std::get<1>(address) &&
               std::get<2>(open->first) - std::get<2>(address) <
                   std::max<std::uint64_t>(event.sectors, 1);
    };
    Pending* earliest = nullptr;
    for (auto open = open_.lower_bound(address); covered(open);) {
        const auto following = open_.upper_bound(open->first);
        auto& part = close(open);
        part.counts = false;
        if (earliest == nullptr || part.record.line < earliest->record.line) {
            earliest = &part;
        }
        open = following;
    }
    if (earliest != nullptr) {
        earliest->counts = true;
        earliest->record.sector = flash::Sector{std::get<2>(address)};
        earliest->record.sectors = event.sectors;
        earliest->record.completed = event.time;
    }
}

void BlockEventParser::apply(const BlockEvent& event) {
    auto operation = event.flags.operation_for(event.sectors);
    if (event.step != Step::requeue && event.step >= *starting_step_) {
        starting_step_ = event.step;
        if (operation) {
            start(event, *operation);
        } else if (event.sectors > 0) {
            context_.warn("commands other than read, write, discard and flush are left out");
        }
        return;
    }
    if (event.step != Step::complete && event.step != Step::requeue) {
        return;
    }
    // Old kernels complete a flush as an empty write. New ones do that as well as naming it.
    flushes_complete_by_name_ = flushes_complete_by_name_ || operation == Operation::flush;
    const bool no_address =
        event.sector == 0 || event.sector == std::numeric_limits<std::uint64_t>::max();
    if (!operation && !flushes_complete_by_name_ && no_address &&
        event.flags.operation == Operation::write) {
        operation = Operation::flush;
    }
    if (!operation) {
        return;
    }
    const Address address{event.device, *operation,
                          operation == Operation::flush ? 0 : event.sector};
    if (starting_step_ == Step::issue) {
        finish_issued(event, address);
    } else if (event.step == Step::complete) {
        finish_inserted(event, address);
    }
}

bool BlockEventParser::may_release_first() const {
    return !pending_.empty() &&
           (ended_ || !pending_.front().open || pending_.size() > most_pending);
}

std::optional<Record> BlockEventParser::next() {
    if (!starting_step_) {
        survey();
    }
    while (!ended_ || !pending_.empty()) {
        if (may_release_first()) {
            if (const auto open = pending_.front().open) {
                close(*open);
            }
            const auto first = pending_.front();
            pending_.pop_front();
            ++released_;
            if (first.counts) {
                return first.record;
            }
        } else if (!surveyed_.empty()) {
            apply(surveyed_.front());
            surveyed_.pop_front();
        } else if (const auto event = read_event()) {
            apply(*event);
        } else {
            ended_ = true;
        }
    }
    return std::nullopt;
}

} // namespace handset::traces
