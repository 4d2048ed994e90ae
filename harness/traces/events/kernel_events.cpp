// SPDX-License-Identifier: GPL-2.0-or-later
// The events of include/trace/events/{block,mmc}.h and drivers/ufs/core/ufs_trace.h, with those of
// Android's kernels before 4.9.
#include "harness/traces/events/kernel_events.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "base/spelling.hpp"

namespace handset::traces {
namespace {

struct DeviceEvent {
    std::string device;
    BlockEvent event;
};

/// Perfetto turns the kernel's dev_t into the C library's, which has the major in bits 8 to 19.
std::string device_name_of(std::uint64_t device) {
    const auto major = device >> 8U & 0xfffU;
    if (major == 0) {
        return kernel_device_name(device);
    }
    return fmt::format("{},{}", major, (device & 0xffU) | (device >> 20U << 8U));
}

DeviceEvent from_block_layer(EventKind kind, const Fields& fields, std::uint64_t line,
                             const ParseContext& context) {
    const auto number = [&](std::string_view name) {
        const auto value = fields.has(name) ? fields.number({name}) : 0;
        if (!value) {
            context.fail_at(line, fmt::format("{} is {}; it must be a whole number", name,
                                              quote_for_message(fields.text(name))));
        }
        return *value;
    };
    return {device_name_of(number("dev")),
            {.layer = kind.layer,
             .step = kind.step,
             .flags = read_request_flags(fields.text("rwbs"), context, line),
             .failed = number("error") != 0 || number("errors") != 0,
             .sector = number("sector"),
             .sectors = number("nr_sector")}};
}

std::optional<Step> ufs_step_of_word(std::string_view word) {
    if (word == "send_req" || word == "send" || word == "scsi_send" || word == "UFS_CMD_SEND") {
        return Step::start;
    }
    if (word == "complete_rsp" || word == "complete" || word == "scsi_cmpl" ||
        word == "UFS_CMD_COMP") {
        return Step::complete;
    }
    return std::nullopt;
}

std::optional<Operation> operation_of_scsi_command(std::uint64_t opcode) {
    switch (opcode) {
    case 0x08: // READ, of 6, 10 and 16 bytes
    case 0x28:
    case 0x88:
        return Operation::read;
    case 0x0a: // WRITE
    case 0x2a:
    case 0x8a:
        return Operation::write;
    case 0x35: // SYNCHRONIZE CACHE
    case 0x91:
        return Operation::flush;
    case 0x42: // UNMAP
        return Operation::discard;
    default:
        return std::nullopt;
    }
}

std::optional<DeviceEvent> from_ufs(const Fields& fields) {
    auto device = fields.text("dev_name");
    auto step = ufs_step_of_word(fields.text(fields.has("str") ? "str" : "str_t"));
    if (const auto stage = fields.number({"str_t"}); stage && *stage <= 1 && !fields.has("str")) {
        step = *stage == 0 ? Step::start : Step::complete;
    }
    // Kernels print the step and the device in either order.
    for (const auto label : fields.labels()) {
        if (const auto named = ufs_step_of_word(label)) {
            step = named;
        } else {
            device = label;
        }
    }
    const auto operation = operation_of_scsi_command(fields.number({"opcode", "cmd"}).value_or(0));
    const auto tag = fields.number({"tag"});
    if (!step || !tag || (!operation && step == Step::start)) {
        return std::nullopt;
    }
    BlockEvent event{.layer = Layer::driver, .step = *step, .flags = {operation}, .tag = *tag};
    event.unit =
        fields.has("hwq_id") ? BlockEvent::Unit::ufs_block : BlockEvent::Unit::sector_or_ufs_block;
    // For a command that the driver does not look into, the size is -1.
    const auto bytes = fields.number({"size", "transfer_len"}).value_or(0);
    if (bytes < UINT32_MAX && operation != Operation::flush) {
        event.sector = fields.number({"LBA", "lba"}).value_or(0);
        event.sectors = flash::divide_rounding_up(bytes, flash::sector_bytes);
    }
    return DeviceEvent{std::string(device.empty() ? "ufs" : device), event};
}

/// The commands are those of JESD84-B51 and of the SD specification. False for any that is no
/// request, such as SDIO's or a question about the card's state.
bool read_mmc_command(const Fields& fields, BlockEvent& event) {
    constexpr std::uint64_t data_written = 1U << 8U, data_read = 1U << 9U;
    constexpr std::uint64_t data_forced = 1U << 14U, reliable_write = 1U << 31U;
    constexpr std::uint64_t flush_cache_byte = 32;
    const auto argument = fields.number({"cmd_arg"}).value_or(0);
    const auto data = fields.number({"data_flags"}).value_or(0);
    switch (fields.number({"cmd_opcode"}).value_or(0)) {
    case 6: // SWITCH
        event.flags.operation = Operation::flush;
        return data == 0 && (argument >> 16U & 0xffU) == flush_cache_byte;
    case 32: // ERASE_WR_BLK_START
    case 35: // ERASE_GROUP_START
        event.step = Step::erase_from;
        event.sector = argument;
        return true;
    case 33: // ERASE_WR_BLK_END
    case 36: // ERASE_GROUP_END
        event.step = Step::erase_to;
        event.sector = argument;
        return true;
    case 38: // ERASE
        event.flags.operation = Operation::discard;
        return true;
    case 0:  // a task of the command queue has no command
    case 17: // READ_SINGLE_BLOCK
    case 18: // READ_MULTIPLE_BLOCK
    case 24: // WRITE_BLOCK
    case 25: // WRITE_MULTIPLE_BLOCK
    case 46: // EXECUTE_READ_TASK
    case 47: // EXECUTE_WRITE_TASK
        event.flags.operation = (data & data_written) != 0 ? Operation::write : Operation::read;
        event.flags.force_unit_access =
            (data & data_forced) != 0 ||
            (fields.number({"sbc_arg"}).value_or(0) & reliable_write) != 0;
        event.sector = fields.number({"blk_addr"}).value_or(argument);
        event.sectors = fields.number({"blocks"}).value_or(0);
        return (data & (data_written | data_read)) != 0;
    default:
        return false;
    }
}

std::optional<DeviceEvent> from_mmc(Step step, const Fields& fields) {
    const auto& labels = fields.labels();
    const auto host = labels.empty() ? fields.text("name") : labels.front();
    const auto request = labels.empty() ? fields.text("mrq") : labels.back();
    BlockEvent event{.layer = Layer::driver, .step = step};
    event.tag = fields.number({"mrq"}).value_or(std::hash<std::string_view>{}(request)) +
                fields.number({"tag"}).value_or(0);
    event.failed =
        fields.number({"cmd_err"}).value_or(0) != 0 || fields.number({"data_err"}).value_or(0) != 0;
    // SEND_STATUS and SDIO's two commands can outnumber all else.
    const auto opcode = fields.number({"cmd_opcode"}).value_or(0);
    if (opcode == 13 || opcode == 52 || opcode == 53 ||
        (step == Step::start && !read_mmc_command(fields, event))) {
        return std::nullopt;
    }
    return DeviceEvent{std::string(host.empty() ? "mmc" : host), event};
}

DeviceEvent from_old_mmc(std::string_view name, const Fields& fields) {
    constexpr std::uint64_t write_multiple_block = 25;
    BlockEvent event{.layer = Layer::driver,
                     .step = name.ends_with("_start") ? Step::start : Step::complete,
                     .sector = fields.number({"addr"}).value_or(0),
                     .sectors = fields.number({"size"}).value_or(0)};
    event.tag = event.sector;
    event.flags.operation =
        fields.number({"cmd"}) == write_multiple_block ? Operation::write : Operation::read;
    if (name.starts_with("mmc_blk_erase")) {
        event.flags.operation = Operation::discard;
    }
    return {"mmc", event};
}

bool is_old_mmc_event(std::string_view name) {
    return name == "mmc_blk_rw_start" || name == "mmc_blk_rw_end" ||
           name == "mmc_blk_erase_start" || name == "mmc_blk_erase_end";
}

} // namespace

bool is_storage_event(std::string_view name) {
    return kind_of_block_event(name) || name == "ufshcd_command" || name == "mmc_request_start" ||
           name == "mmc_request_done" || is_old_mmc_event(name);
}

std::optional<BlockEvent> event_from_fields(std::string_view name, const Fields& fields,
                                            std::uint64_t line, ParseContext& context) {
    std::optional<DeviceEvent> found;
    if (const auto kind = kind_of_block_event(name)) {
        found = from_block_layer(*kind, fields, line, context);
    } else if (name == "ufshcd_command") {
        found = from_ufs(fields);
    } else if (is_old_mmc_event(name)) {
        found = from_old_mmc(name, fields);
    } else if (is_storage_event(name)) {
        found = from_mmc(name.ends_with("_start") ? Step::start : Step::complete, fields);
    }
    const auto device = found ? context.wanted_device(found->device) : std::nullopt;
    if (!found || !device) {
        return std::nullopt;
    }
    found->event.device = *device;
    found->event.line = line;
    return found->event;
}

} // namespace handset::traces
