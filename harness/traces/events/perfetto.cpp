// SPDX-License-Identifier: GPL-2.0-or-later
// Perfetto's trace: protos/perfetto/trace/trace.proto, a run of TracePackets. Those of ftrace each
// hold a bundle of one CPU's events. The numbers are from that folder's .proto files.
#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "harness/input/decompress.hpp"
#include "harness/traces/detect.hpp"
#include "harness/traces/events/event_parser.hpp"
#include "harness/traces/events/kernel_events.hpp"
#include "harness/traces/events/protobuf.hpp"

namespace handset::traces {
namespace {

constexpr std::size_t largest_packet_bytes = std::size_t{64} << 20U;
constexpr std::size_t longest_packet_header = 11;
constexpr int largest_zstd_window_bits = 27;

struct TracePacket {
    static constexpr std::uint32_t ftrace_events = 1, compressed = 50, zstd_compressed = 133;
};
struct FtraceEventBundle {
    static constexpr std::uint32_t event = 2, lost_events = 3, generic_event_descriptor = 11;
};
struct FtraceEvent {
    static constexpr std::uint32_t timestamp = 1, generic = 327;
};
struct GenericEventDescriptor {
    static constexpr std::uint32_t field_id = 1, descriptor = 2;
};
/// With the FieldDescriptorProto within it.
struct DescriptorProto {
    static constexpr std::uint32_t name = 1, field = 2, number = 3;
};
/// With its Field.
struct GenericEvent {
    static constexpr std::uint32_t name = 1, field = 2, text = 3, signed_value = 4, value = 5;
};

/// An event's name, and its fields' by their numbers.
struct Schema {
    std::string name;
    std::map<std::uint64_t, std::string> fields;
};
using Schemas = std::map<std::uint64_t, Schema>;

/// By their numbers in FtraceEvent.
Schemas built_in_schemas() {
    const auto block = [](const char* name, decltype(Schema::fields) fields) {
        fields.insert({{1, "dev"}, {2, "sector"}, {3, "nr_sector"}});
        return Schema{name, std::move(fields)};
    };
    return {{45, block("block_rq_issue", {{5, "rwbs"}})},
            {117, block("block_bio_complete", {{4, "error"}, {5, "rwbs"}})},
            {119, block("block_bio_queue", {{4, "rwbs"}})},
            {125, block("block_rq_complete", {{4, "errors"}, {5, "rwbs"}, {7, "error"}})},
            {126, block("block_rq_insert", {{5, "rwbs"}})},
            {129, block("block_rq_requeue", {{5, "rwbs"}})},
            {546, block("block_io_start", {{6, "rwbs"}})},
            {547, block("block_io_done", {{6, "rwbs"}})},
            {406,
             {"ufshcd_command",
              {{1, "dev_name"},
               {4, "lba"},
               {5, "opcode"},
               {6, "str"},
               {7, "tag"},
               {8, "transfer_len"},
               {10, "str_t"}}}}};
}

struct PacketHeader {
    std::size_t bytes, packet_bytes;
};

/// Throws one of protozero's exceptions if the length is damaged.
std::optional<PacketHeader> packet_header(std::string_view start) {
    constexpr char packet_field = 0x0a;
    if (!start.starts_with(packet_field)) {
        return std::nullopt;
    }
    const auto* end = std::next(start.data());
    const auto size = protozero::decode_varint(&end, start.data() + start.size());
    return PacketHeader{static_cast<std::size_t>(end - start.data()), size};
}

class PerfettoParser : public EventParser {
public:
    explicit PerfettoParser(ParseContext& context) : EventParser(context, Order::by_cpu) {}

private:
    std::optional<BlockEvent> read_event() override {
        try {
            while (ready_.empty() && read_packet()) {
            }
        } catch (const protozero::exception&) {
            refuse("it is damaged or cut short");
        }
        if (ready_.empty()) {
            return std::nullopt;
        }
        const auto event = ready_.front();
        ready_.pop_front();
        return event;
    }

    [[noreturn]] void refuse(std::string_view reason) const {
        throw InputError(fmt::format("{}: packet {}: {}", context_.lines.name(), packets_, reason));
    }

    /// From the packets that a compressed one holds, while there are any.
    std::string_view peek(std::size_t bytes) {
        if (!unpacked_) {
            return context_.lines.peek_bytes(bytes);
        }
        try {
            return unpacked_->peek(bytes);
        } catch (const InputError& error) {
            refuse(error.what());
        }
    }

    bool read_packet() {
        if (unpacked_ && peek(1).empty()) {
            unpacked_.reset();
        }
        if (peek(1).empty()) {
            return false;
        }
        packets_ += unpacked_ ? 0 : 1;
        const auto header = packet_header(peek(longest_packet_header));
        if (!header || header->packet_bytes > largest_packet_bytes) {
            refuse(header ? "it is larger than the limit of 64 MiB" : "it is not Perfetto's");
        }
        const auto size = header->bytes + header->packet_bytes;
        if (peek(size).size() < size) {
            refuse("it is cut short");
        }
        const auto whole = unpacked_ ? unpacked_->take(size) : context_.lines.take_bytes(size);
        for_each_field(
            whole.substr(header->bytes),
            [this](auto field, auto bytes) { read_part(field, bytes); }, ignore_field);
        return true;
    }

    void read_part(std::uint32_t field, std::string_view bytes) {
        if (field == TracePacket::ftrace_events) {
            read_bundle(bytes);
        } else if (field == TracePacket::compressed || field == TracePacket::zstd_compressed) {
            if (unpacked_) {
                refuse("it is compressed twice");
            }
            input::ByteReader packed{std::string(bytes)};
            unpacked_ = field == TracePacket::compressed
                            ? input::inflated(std::move(packed))
                            : input::from_zstd(std::move(packed), largest_zstd_window_bits);
        }
    }

    void read_bundle(std::string_view bundle) {
        // The descriptors stand after the events that they describe.
        for_each_field(
            bundle,
            [this](auto field, auto bytes) {
                if (field == FtraceEventBundle::generic_event_descriptor) {
                    learn_schema(bytes);
                }
            },
            [this](auto field, auto number) {
                if (field == FtraceEventBundle::lost_events && number != 0) {
                    warn_of_lost_events();
                }
            });
        for_each_field(
            bundle,
            [this](auto field, auto bytes) {
                if (field == FtraceEventBundle::event) {
                    read_ftrace_event(bytes);
                }
            },
            ignore_field);
    }

    /// Events that Perfetto was not built with, such as MMC's, come with a DescriptorProto.
    void learn_schema(std::string_view described) {
        constexpr std::size_t most_schemas = 256;
        const auto descriptor = bytes_in(described, GenericEventDescriptor::descriptor);
        const auto number = number_in(described, GenericEventDescriptor::field_id).value_or(0);
        Schema schema{std::string(bytes_in(descriptor, DescriptorProto::name)), {}};
        if (!is_storage_event(schema.name) || schemas_.size() > most_schemas) {
            return;
        }
        for_each_field(
            descriptor,
            [&](auto field, auto bytes) {
                if (field == DescriptorProto::field) {
                    schema.fields[number_in(bytes, DescriptorProto::number).value_or(0)] =
                        bytes_in(bytes, DescriptorProto::name);
                }
            },
            ignore_field);
        schemas_[number] = std::move(schema);
    }

    void read_ftrace_event(std::string_view event) {
        std::uint64_t time = 0;
        std::string_view name;
        for_each_field(
            event,
            [&](auto field, auto bytes) {
                if (field == FtraceEvent::generic) {
                    name = read_generic_fields(bytes);
                } else if (const auto known = schemas_.find(field); known != schemas_.end()) {
                    name = known->second.name;
                    read_fields(bytes, known->second);
                }
            },
            [&](auto field, auto number) {
                time = field == FtraceEvent::timestamp ? number : time;
            });
        if (!is_storage_event(name)) {
            return;
        }
        if (time > latest_event_ns) {
            refuse("a time is beyond 146 years");
        }
        if (auto found = event_from_fields(name, fields_, ++events_, context_)) {
            found->time = Time(time);
            ready_.push_back(*found);
        }
    }

    void read_fields(std::string_view message, const Schema& schema) {
        fields_.clear();
        const auto add = [&](auto field, auto value) {
            if (const auto named = schema.fields.find(field); named != schema.fields.end()) {
                fields_.add(named->second, value);
            }
        };
        for_each_field(message, add, add);
    }

    /// Before version 53 each such event names itself and its fields. Gives its name.
    std::string_view read_generic_fields(std::string_view message) {
        fields_.clear();
        const auto add = [this](auto field, auto bytes) {
            if (field != GenericEvent::field) {
                return;
            }
            auto number = number_in(bytes, GenericEvent::value);
            if (number || (number = number_in(bytes, GenericEvent::signed_value))) {
                fields_.add(bytes_in(bytes, GenericEvent::name), *number);
            } else {
                fields_.add(bytes_in(bytes, GenericEvent::name),
                            bytes_in(bytes, GenericEvent::text));
            }
        };
        const auto event_name = bytes_in(message, GenericEvent::name);
        if (is_storage_event(event_name)) {
            for_each_field(message, add, ignore_field);
        }
        return event_name;
    }

    Schemas schemas_ = built_in_schemas();
    std::optional<input::ByteReader> unpacked_;
    Fields fields_;
    std::deque<BlockEvent> ready_;
    std::uint64_t packets_ = 0;
    std::uint64_t events_ = 0;
};

} // namespace

/// It has no magic number, and begins with a line feed as a text may. So the first packet must be
/// sound, and hold a byte that text does not.
bool is_perfetto(input::LineReader& file) {
    try {
        const auto header = packet_header(file.peek_bytes(longest_packet_header));
        if (!header || header->packet_bytes > largest_packet_bytes) {
            return false;
        }
        const auto start = file.peek_bytes(header->bytes + header->packet_bytes);
        const auto packet = start.substr(header->bytes);
        for_each_field(packet, ignore_field, ignore_field);
        return std::ranges::any_of(packet, [](unsigned char byte) {
            return byte < ' ' && byte != '\t' && byte != '\n' && byte != '\r';
        });
    } catch (const protozero::exception&) {
        return false;
    }
}

const Format perfetto_format{
    .name = "perfetto", .open = open_parser<PerfettoParser>, .binary = true};

} // namespace handset::traces
