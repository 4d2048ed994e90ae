// SPDX-License-Identifier: GPL-2.0-or-later
#include "qemu-plugins/probe.hpp"

#include <mutex>
#include <optional>

namespace handset::plugins {
namespace {

struct Attachment {
    Probe probe;
    qemu_plugin_vcpu_mem_cb_t on_access;
    decltype(&handset_code_address) code_address;
    std::mutex lock; ///< an unpatched QEMU may run each core in a thread of its own
};

/// QEMU's translation callback takes no user data, so each plugin has to keep this one pointer.
Attachment* attachment = nullptr;

// Encodings from the Arm Architecture Reference Manual, "A64 instruction set encoding".
bool accesses_memory(std::uint32_t opcode) {
    const bool load_or_store = (opcode & 0x0a000000) == 0x08000000;
    const bool sve = (opcode & 0x1e000000) == 0x04000000;
    const bool dc_zva = (opcode & 0xffffffe0) == 0xd50b7420;
    return load_or_store || sve || dc_zva;
}

std::optional<unsigned> free_hint(std::uint32_t opcode) {
    const unsigned number = (opcode >> 5) & 0x7f;
    if ((opcode & 0xfffff01f) == 0xd503201f && number >= first_free_hint) {
        return number;
    }
    return std::nullopt;
}

void filter_portably(const HandsetAccessFilter* filter, qemu_plugin_meminfo_t info,
                     std::uint64_t address) {
    if (const auto* physical = qemu_plugin_get_hwaddr(info, address)) {
        handset_filter_apply(filter, qemu_plugin_hwaddr_phys_addr(physical),
                             qemu_plugin_mem_is_store(info));
    }
}

void on_access_portably(unsigned /*vcpu*/, qemu_plugin_meminfo_t info, std::uint64_t address,
                        void* userdata) {
    const auto* filter = static_cast<const HandsetAccessFilter*>(userdata);
    const auto last = address + (1U << qemu_plugin_mem_size_shift(info)) - 1;
    const std::lock_guard alone(attachment->lock);
    filter_portably(filter, info, address);
    if ((address ^ last) >> filter->shift != 0) {
        filter_portably(filter, info, last);
    }
}

template <Filters Probe::*mode>
void on_fetch(unsigned /*vcpu*/, void* address) {
    handset_filter_apply((attachment->probe.*mode).fetch, reinterpret_cast<std::uintptr_t>(address),
                         false);
}

void on_free_hint(unsigned /*vcpu*/, void* number) {
    const std::lock_guard alone(attachment->lock);
    attachment->probe.on_hint(static_cast<unsigned>(reinterpret_cast<std::uintptr_t>(number)));
}

void watch_data(qemu_plugin_insn* instruction, const Filters& filters) {
    const auto watch = [&](qemu_plugin_mem_rw kind, HandsetAccessFilter* filter) {
        qemu_plugin_register_vcpu_mem_cb(instruction, attachment->on_access, QEMU_PLUGIN_CB_NO_REGS,
                                         kind, filter);
    };
    if (filters.read == filters.write) {
        watch(QEMU_PLUGIN_MEM_RW, filters.read);
    } else {
        watch(QEMU_PLUGIN_MEM_R, filters.read);
        watch(QEMU_PLUGIN_MEM_W, filters.write);
    }
}

void watch_fetch(qemu_plugin_insn* instruction, bool in_kernel) {
    const auto address = attachment->code_address(qemu_plugin_insn_vaddr(instruction));
    if (address != HANDSET_NO_ADDRESS) {
        qemu_plugin_register_vcpu_insn_exec_cb(
            instruction, in_kernel ? on_fetch<&Probe::kernel> : on_fetch<&Probe::user>,
            QEMU_PLUGIN_CB_NO_REGS, reinterpret_cast<void*>(address));
    }
}

void on_translation(qemu_plugin_id_t /*id*/, qemu_plugin_tb* block) {
    const auto& probe = attachment->probe;
    const bool in_kernel = qemu_plugin_tb_vaddr(block) >> 63 != 0;
    const auto& filters = in_kernel ? probe.kernel : probe.user;
    const auto offset_mask = (std::uint64_t{1} << filters.fetch->shift) - 1;

    for (std::size_t index = 0; index < qemu_plugin_tb_n_insns(block); ++index) {
        auto* instruction = qemu_plugin_tb_get_insn(block, index);
        if (attachment->code_address != nullptr &&
            (index == 0 || (qemu_plugin_insn_vaddr(instruction) & offset_mask) == 0)) {
            watch_fetch(instruction, in_kernel);
        }
        std::uint32_t opcode = 0;
        qemu_plugin_insn_data(instruction, &opcode, sizeof opcode);
        opcode = GUINT32_FROM_LE(opcode);
        if (accesses_memory(opcode)) {
            watch_data(instruction, filters);
        } else if (const auto hint = free_hint(opcode); hint && probe.on_hint) {
            qemu_plugin_register_vcpu_insn_exec_cb(instruction, on_free_hint,
                                                   QEMU_PLUGIN_CB_NO_REGS,
                                                   reinterpret_cast<void*>(std::uintptr_t{*hint}));
        }
    }
}

} // namespace

void attach(qemu_plugin_id_t id, Probe probe) {
    const auto filter_in_qemu = probe.portable ? nullptr : HANDSET_FIND(handset_filter_access);
    const bool fast = filter_in_qemu != nullptr;
    attachment = new Attachment{
        .probe = std::move(probe),
        .on_access = fast ? filter_in_qemu : on_access_portably,
        .code_address = fast ? HANDSET_FIND(handset_code_address) : nullptr,
        .lock = {},
    };
    qemu_plugin_register_vcpu_tb_trans_cb(id, on_translation);
}

} // namespace handset::plugins
