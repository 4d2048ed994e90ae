// SPDX-License-Identifier: GPL-2.0-or-later
// What blktrace records: struct blk_io_trace and blk_io_trace2 of include/uapi/linux/
// blktrace_api.h, in the traced machine's byte order, each followed by pdu_len bytes. It writes
// one file a CPU, NAME.blktrace.CPU; `blktrace -o -` and `blkparse -d` write a single one.
#include <algorithm>
#include <filesystem>
#include <map>

#include <fmt/format.h>

#include "harness/input/numbers.hpp"
#include "harness/traces/detect.hpp"
#include "harness/traces/events/event_parser.hpp"

namespace handset::traces {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view per_cpu_mark = ".blktrace.";

struct PerCpuName {
    std::string set; ///< with any ending after the CPU, such as ".gz"
    std::uint64_t cpu;
};

std::optional<PerCpuName> split_per_cpu_name(std::string_view name) {
    const auto mark = name.rfind(per_cpu_mark);
    if (mark == std::string_view::npos) {
        return std::nullopt;
    }
    const auto rest = name.substr(mark + per_cpu_mark.size());
    const auto ending = std::min(rest.find('.'), rest.size());
    const auto cpu = input::parse_whole(rest.substr(0, ending));
    if (!cpu) {
        return std::nullopt;
    }
    return PerCpuName{fmt::format("{}/{}", name.substr(0, mark), rest.substr(ending)), *cpu};
}

/// Each set's files in a folder, by CPU. A CPU that did no I/O leaves an empty file.
std::map<std::string, std::map<std::uint64_t, std::string>> per_cpu_files(const fs::path& folder) {
    std::map<std::string, std::map<std::uint64_t, std::string>> sets;
    std::error_code unreadable;
    for (const auto& entry : fs::directory_iterator(folder.empty() ? "." : folder, unreadable)) {
        const auto name = split_per_cpu_name(entry.path().filename().string());
        if (name && entry.is_regular_file(unreadable) && entry.file_size(unreadable) > 0) {
            sets[name->set][name->cpu] = folder / entry.path().filename();
        }
    }
    return sets;
}

/// One record's fixed part.
class RawRecord {
public:
    static constexpr std::size_t magic_bytes = 4;

    explicit RawRecord(std::string_view bytes)
        : bytes_(bytes), big_endian_(bytes.starts_with("eat")) {}

    /// 0 if the magic number is wrong.
    [[nodiscard]] std::size_t size() const {
        constexpr std::uint64_t magic = 0x65617400;
        const auto version = bytes_.size() < magic_bytes ? 0 : field(0, magic_bytes) - magic;
        return version == 7 ? 48 : (version == 8 ? 64 : 0);
    }
    [[nodiscard]] std::uint64_t time() const { return field(8, 8); }
    [[nodiscard]] std::uint64_t sector() const { return field(16, 8); }
    [[nodiscard]] std::uint64_t bytes() const { return field(24, 4); }
    [[nodiscard]] std::uint64_t action() const { return wide() ? field(32, 8) : field(28, 4); }
    [[nodiscard]] std::uint64_t device() const { return field(wide() ? 40 : 36, 4); }
    [[nodiscard]] std::uint64_t error() const { return field(wide() ? 48 : 44, 2); }
    [[nodiscard]] std::size_t payload_bytes() const { return field(wide() ? 50 : 46, 2); }

private:
    [[nodiscard]] bool wide() const { return bytes_.size() == 64; }

    [[nodiscard]] std::uint64_t field(std::size_t offset, std::size_t size) const {
        std::uint64_t value = 0;
        for (std::size_t index = 0; index < size; ++index) {
            const auto byte = bytes_[offset + (big_endian_ ? index : size - 1 - index)];
            value = value << 8U | static_cast<unsigned char>(byte);
        }
        return value;
    }

    std::string_view bytes_;
    bool big_endian_;
};

/// The bits of enum blktrace_cat.
enum class Category : unsigned {
    write = 1,
    flush = 2,
    pass_through = 9,
    notify = 10,
    discard = 13,
    force_unit_access = 15,
    first_on_zones = 16, ///< The commands on zones follow, and then the write of zeroes.
};

bool has_category(std::uint64_t action, Category category) {
    return (action >> (16 + static_cast<unsigned>(category)) & 1U) != 0;
}

std::optional<EventKind> kind_of_record(std::uint64_t action) {
    constexpr std::string_view letters_by_number = "-Q----RDC---I"; // enum blktrace_act
    const auto number = action & 0xffU;
    if (number >= letters_by_number.size() || has_category(action, Category::notify) ||
        has_category(action, Category::pass_through)) {
        return std::nullopt;
    }
    return kind_of_action(letters_by_number.substr(number, 1));
}

RequestFlags flags_of_record(std::uint64_t action) {
    RequestFlags flags{Operation::read, has_category(action, Category::flush)};
    if (action >> (16 + static_cast<unsigned>(Category::first_on_zones)) != 0) {
        flags.operation = std::nullopt;
    } else if (has_category(action, Category::discard)) {
        flags.operation = Operation::discard;
    } else if (has_category(action, Category::write)) {
        flags.operation = Operation::write;
        flags.force_unit_access = has_category(action, Category::force_unit_access);
    }
    return flags;
}

class BlktraceParser : public EventParser {
public:
    explicit BlktraceParser(ParseContext& context) : EventParser(context, Order::by_cpu) {
        files_.push_back({&context.lines});
        const fs::path path = context.lines.name();
        if (const auto name = split_per_cpu_name(path.filename().string())) {
            auto sets = per_cpu_files(path.parent_path());
            for (const auto& [cpu, other] : sets[name->set]) {
                if (cpu != name->cpu) {
                    files_.push_back({&others_.emplace_back(other)});
                }
            }
        }
        for (auto& file : files_) {
            advance(file);
        }
    }

private:
    struct File {
        input::LineReader* reader;
        std::uint64_t offset = 0;
        std::optional<BlockEvent> coming{};
    };

    std::optional<BlockEvent> read_event() override {
        // At one time a start comes before a completion, whatever their CPUs.
        auto& earliest = *std::ranges::min_element(files_, {}, [](const File& file) {
            return file.coming ? std::pair(file.coming->time, file.coming->step)
                               : std::pair(flash::never, Step::start);
        });
        auto event = earliest.coming;
        if (event) {
            event->line = ++events_;
            advance(earliest);
        }
        return event;
    }

    [[noreturn]] static void refuse(const File& file, std::string_view reason) {
        throw InputError(fmt::format("{}: byte {}: {}", file.reader->name(), file.offset, reason));
    }

    void advance(File& file) {
        file.coming.reset();
        while (!file.coming) {
            const auto start = file.reader->peek_bytes(RawRecord::magic_bytes);
            if (start.empty()) {
                return;
            }
            const auto size = RawRecord(start).size();
            if (size == 0) {
                refuse(file, "this is not a record of blktrace, of version 7 or 8");
            }
            const auto fixed = file.reader->take_bytes(size);
            if (fixed.size() < size) {
                refuse(file, "the record is cut short");
            }
            const RawRecord record(fixed);
            file.coming = event_of(record, file);
            const auto payload = record.payload_bytes();
            if (file.reader->take_bytes(payload).size() < payload) {
                refuse(file, "the record is cut short");
            }
            file.offset += size + payload;
        }
    }

    std::optional<BlockEvent> event_of(const RawRecord& record, const File& file) {
        const auto kind = kind_of_record(record.action());
        const auto device =
            kind ? context_.wanted_device(kernel_device_name(record.device())) : std::nullopt;
        if (!kind || !device) {
            return std::nullopt;
        }
        if (record.time() > latest_event_ns) {
            refuse(file, "the time is beyond 146 years");
        }
        return BlockEvent{.layer = kind->layer,
                          .step = kind->step,
                          .flags = flags_of_record(record.action()),
                          .failed = record.error() != 0,
                          .device = *device,
                          .sector = record.sector(),
                          .sectors = record.bytes() / flash::sector_bytes,
                          .time = Time(record.time())};
    }

    std::deque<input::LineReader> others_;
    std::vector<File> files_;
    std::uint64_t events_ = 0;
};

} // namespace

bool is_blktrace(input::LineReader& file) {
    return RawRecord(file.peek_bytes(RawRecord::magic_bytes)).size() != 0;
}

std::string locate_trace(const std::string& path) {
    std::error_code absent;
    const bool folder = fs::is_directory(path, absent);
    const auto name = fs::path(path).filename().string();
    const auto own = split_per_cpu_name(name);
    if (path == "-" || (!folder && own.has_value() != fs::exists(path, absent))) {
        return path;
    }
    std::vector<std::string> firsts;
    for (const auto& [set, files] :
         per_cpu_files(folder ? fs::path(path) : fs::path(path).parent_path())) {
        const auto start = set.substr(0, set.find('/'));
        if (folder || (own ? set == own->set : name == start || name == start + ".blktrace")) {
            firsts.push_back(files.begin()->second);
        }
    }
    if (firsts.size() > 1) {
        throw InputError(fmt::format("{}: holds several of blktrace's recordings; give one of {}",
                                     path, fmt::join(firsts, ", ")));
    }
    if (firsts.empty()) {
        return path;
    }
    // A text that only has such a name stands alone.
    input::LineReader first(firsts.front());
    return is_blktrace(first) ? firsts.front() : path;
}

const Format blktrace_format{
    .name = "blktrace", .open = open_parser<BlktraceParser>, .binary = true};

} // namespace handset::traces
