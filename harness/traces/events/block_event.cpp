// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/traces/events/block_event.hpp"

#include <array>
#include <cctype>

#include <fmt/core.h>

#include "base/spelling.hpp"
#include "harness/input/numbers.hpp"

namespace handset::traces {
namespace {

struct KnownEvent {
    std::string_view name;
    EventKind kind;
    /// blktrace's.
    std::string_view letter{}, word{};
};

constexpr auto known_events = std::to_array<KnownEvent>({
    {"block_rq_issue", {Layer::request, Step::start}, "D", "issue"},
    {"block_rq_complete", {Layer::request, Step::complete}, "C", "complete"},
    {"block_rq_requeue", {Layer::request, Step::requeue}, "R", "requeue"},
    {"block_rq_insert", {Layer::scheduler, Step::start}, "I", "insert"},
    {"block_io_start", {Layer::accounting, Step::start}},
    {"block_io_done", {Layer::accounting, Step::complete}},
    {"block_bio_queue", {Layer::bio, Step::start}, "Q", "queue"},
    {"block_bio_complete", {Layer::bio, Step::complete}},
});

std::optional<Operation> operation_of_letter(char letter) {
    constexpr std::string_view in_order_of_operation = "RWDF";
    const auto index = in_order_of_operation.find(letter);
    return index == std::string_view::npos ? std::nullopt
                                           : std::optional(static_cast<Operation>(index));
}

} // namespace

std::optional<Operation> RequestFlags::operation_for(std::uint64_t sectors) const {
    if (operation == Operation::flush || (preflush && sectors == 0)) {
        return Operation::flush;
    }
    return sectors > 0 ? operation : std::nullopt;
}

std::optional<RequestFlags> parse_request_flags(std::string_view letters) {
    if (letters == "R" || letters == "W") {
        return RequestFlags{operation_of_letter(letters[0])};
    }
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
        return std::nullopt;
    }
    flags.operation = rest.starts_with("WZ") ? std::nullopt : operation_of_letter(rest[0]);
    flags.preflush = flags.preflush || rest.starts_with("WB");
    flags.force_unit_access = rest.starts_with("WF");
    return flags;
}

RequestFlags read_request_flags(std::string_view letters, const ParseContext& context,
                                std::uint64_t line) {
    const auto flags = parse_request_flags(letters);
    if (!flags) {
        context.fail_at(line, "the operation is " + quote_for_message(letters) +
                                  "; it must be R, W, D or F, with any of the kernel's flags");
    }
    return *flags;
}

std::optional<EventKind> kind_of_action(std::string_view action) {
    for (const auto& event : known_events) {
        if (!action.empty() && (action == event.letter || action == event.word)) {
            return event.kind;
        }
    }
    return std::nullopt;
}

std::optional<EventKind> kind_of_block_event(std::string_view name) {
    for (const auto& event : known_events) {
        if (name == event.name) {
            return event.kind;
        }
    }
    return std::nullopt;
}

bool is_device_number(std::string_view word) {
    const auto comma = word.find(',');
    return comma != std::string_view::npos && input::parse_whole(word.substr(0, comma)) &&
           input::parse_whole(word.substr(comma + 1));
}

std::string kernel_device_name(std::uint64_t device) {
    constexpr std::uint64_t minors = 1U << 20U;
    return fmt::format("{},{}", device / minors, device % minors);
}

} // namespace handset::traces
