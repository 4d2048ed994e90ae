// SPDX-License-Identifier: GPL-2.0-or-later
#include <cinttypes>
#include <cstdio>
#include <cstring>

#include <fcntl.h>
#include <linux/types.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/swap.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

#include <linux/f2fs.h>

#include "images/agent/activity_manager.hpp"
#include "images/agent/held_files.hpp"
#include "images/agent/steps.hpp"

namespace handset::agent {
namespace {

/// Writes the header that the kernel's `union swap_header` describes, and turns the area on.
void start_swapping(const std::string& path, std::int64_t bytes,
                    std::optional<std::uint64_t> priority, bool discard = false) {
    const auto page_size = static_cast<std::size_t>(getpagesize());
    const std::array<std::uint32_t, 2> version_and_last_page = {
        1, static_cast<std::uint32_t>(bytes / page_size - 1)};
    const std::string_view magic = "SWAPSPACE2";
    std::string header(page_size, '\0');
    std::memcpy(&header[1024], version_and_last_page.data(), sizeof version_and_last_page);
    header.replace(page_size - magic.size(), magic.size(), magic);
    Descriptor(path, O_WRONLY | O_SYNC).write_all(header, path);

    int flags = discard ? SWAP_FLAG_DISCARD : 0;
    if (priority) {
        flags |= SWAP_FLAG_PREFER | static_cast<int>(*priority & SWAP_FLAG_PRIO_MASK);
    }
    checked(swapon(path.c_str(), flags), "swapping to " + path);
}

std::int64_t swap_size(step::Bytes asked) {
    const auto size = asked.value;
    if (size < 1 << 20) {
        throw BadStep("a swap area needs a size of at least 1 MiB");
    }
    return size;
}

void start_zram(const step::Zram& step) {
    const auto size = swap_size(step.size);
    write_unless_held("/sys/block/zram0/comp_algorithm", step.algorithm);
    write_file("/sys/block/zram0/disksize", std::to_string(size));
    // As on Android: there is no seek to save, so reading ahead only wastes decompressions.
    write_unless_held("/proc/sys/vm/page-cluster", "0");
    start_swapping("/dev/zram0", size, step.priority);
}

void make_swap_file(const std::string& path, std::int64_t size) {
    const Descriptor file(path, O_RDWR | O_CREAT | O_EXCL, 0600);
    // F2FS gives blocks that stay in place only to a pinned file. ext4 refuses, and has no need.
    const std::uint32_t pinned = 1;
    ioctl(file.number(), F2FS_IOC_SET_PIN_FILE, &pinned);
    checked(fallocate(file.number(), 0, 0, size), path);
}

void start_flash_swap(const step::Swap& step) {
    if (step.file) {
        const auto size = swap_size(step.size.value_or(step::Bytes{}));
        make_swap_file(*step.file, size);
        start_swapping(*step.file, size, step.priority, step.discard);
        return;
    }
    const auto room = lseek(Descriptor("/dev/swap", O_RDONLY).number(), 0, SEEK_END);
    const auto size = swap_size(step.size.value_or(step::Bytes{room}));
    if (size > room) {
        throw BadStep("the swap partition holds only " + std::to_string(room >> 20) + " MiB");
    }
    start_swapping("/dev/swap", size, step.priority, step.discard);
}

/// Memory that the agent keeps from everything else.
class Balloon {
public:
    void resize(const step::PinMemory& step) {
        if (step.leave.has_value() == step.size.has_value()) {
            throw BadStep("give either 'leave' or 'size'");
        }
        const auto spare = read_counters("/proc/meminfo").at("MemAvailable") * 1024;
        const auto held = static_cast<std::int64_t>(pieces_.size()) * piece_size;
        const auto wanted = step.size ? step.size->value : held + spare - step.leave->value;
        const auto pieces =
            static_cast<std::size_t>(std::max<std::int64_t>(wanted, 0) / piece_size);
        for (; pieces_.size() > pieces; pieces_.pop_back()) {
            munmap(pieces_.back(), piece_size);
        }
        while (pieces_.size() < pieces) {
            pieces_.push_back(mmap(nullptr, piece_size, PROT_READ | PROT_WRITE,
                                   MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
            checked(mlock(pieces_.back(), piece_size), "pinning memory");
            checked(madvise(pieces_.back(), piece_size, MADV_DONTFORK), "pinning memory");
        }
    }

private:
    static constexpr std::int64_t piece_size = 1 << 20;
    std::vector<void*> pieces_;
};

/// A private mapping that can be written counts as anonymous: its pages in use are copies.
void page_out_process(pid_t pid, step::Pages pages) {
    const Descriptor process(static_cast<int>(checked(syscall(SYS_pidfd_open, pid, 0), "pidfd")));
    const auto maps = read_file("/proc/" + std::to_string(pid) + "/maps");
    for (const auto line : split_lines(maps)) {
        std::uintptr_t start = 0;
        std::uintptr_t end = 0;
        std::uintptr_t inode = 0;
        std::array<char, 5> access{};
        std::sscanf(std::string(line).c_str(), "%" SCNxPTR "-%" SCNxPTR " %4s %*s %*s %" SCNuPTR,
                    &start, &end, access.data(), &inode);
        const bool anonymous = inode == 0 || (access[1] == 'w' && access[3] == 'p');
        if (pages == step::Pages::all || anonymous == (pages == step::Pages::anon)) {
            // It refuses the kernel's own mappings, such as the vDSO's.
            const iovec range{reinterpret_cast<void*>(start), end - start};
            syscall(SYS_process_madvise, process.number(), &range, 1, MADV_PAGEOUT, 0);
        }
    }
}

} // namespace

void drop_caches() {
    sync();
    write_file("/proc/sys/vm/drop_caches", "3");
    // Letting go of an inode frees the metadata that it held on to.
    write_file("/proc/sys/vm/drop_caches", "3");
}

void add_memory_steps(Steps& steps, const ActivityManager& activities) {
    steps.on<step::DropCaches>([](const auto& /*step*/) { drop_caches(); });
    steps.on<step::Zram>(start_zram);
    steps.on<step::Swap>(start_flash_swap);
    steps.on<step::PinMemory>(
        [balloon = Balloon()](const auto& step) mutable { balloon.resize(step); });
    steps.on<step::PageOut>([&activities](const auto& step) {
        for (const pid_t pid : activities.app(step.app).processes()) {
            page_out_process(pid, step.pages);
        }
    });
}

} // namespace handset::agent
