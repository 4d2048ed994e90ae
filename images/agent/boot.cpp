// SPDX-License-Identifier: GPL-2.0-or-later
#include <string_view>
#include <thread>

#include <net/if.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/socket.h>
#include <unistd.h>

#include "images/agent/files.hpp"
#include "images/agent/steps.hpp"

namespace handset::agent {
namespace {

using namespace std::chrono_literals;

void mount_at(const std::string& target, const std::string& source, const std::string& type,
              unsigned long flags = 0, const char* options = nullptr) {
    make_folders(target);
    checked(mount(source.c_str(), target.c_str(), type.c_str(), flags, options),
            "mounting " + source + " on " + target);
}

void make_link(const std::string& link, const std::string& target) {
    checked(symlink(target.c_str(), link.c_str()), link);
}

/// Drivers probe in the background. The kernel makes a disk's partitions in one go, in order.
void name_partitions() {
    for (const auto deadline = now() + 30s; now() < deadline; std::this_thread::sleep_for(2ms)) {
        for (const std::string disk : {"sda", "mmcblk0", "vda"}) {
            const auto partition = disk == "mmcblk0" ? disk + "p" : disk;
            if (exists("/dev/" + partition + "2")) {
                make_link("/dev/flash", disk);
                make_link("/dev/system", partition + "1");
                make_link("/dev/userdata", partition + "2");
                make_link("/dev/scratch", partition + "3");
                make_link("/dev/swap", partition + "4");
                return;
            }
        }
    }
    throw std::runtime_error("the kernel found no flash device with partitions");
}

/// Kernel threads share init's root, so they follow.
void switch_root(const std::string& root) {
    for (const std::string folder : {"/dev", "/proc", "/sys"}) {
        mount_at(root + folder, folder, "", MS_MOVE);
    }
    checked(chdir(root.c_str()), root);
    checked(mount(".", "/", nullptr, MS_MOVE, nullptr), "moving the root");
    checked(chroot("."), "chroot");
    checked(chdir("/root"), "/root");
}

/// Programs that talk to themselves need it. It is the guest's only network device.
void raise_loopback() {
    const Descriptor control(socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0));
    ifreq request{};
    std::string_view("lo").copy(request.ifr_name, IFNAMSIZ);
    request.ifr_flags = IFF_UP;
    if (control.is_open()) {
        checked(ioctl(control.number(), SIOCSIFFLAGS, &request), "the loopback device");
    }
}

/// A user's own kernel may lack these.
void mount_if_known(const std::string& target, const std::string& type) {
    if (read_file("/proc/filesystems").find("\t" + type + "\n") != std::string::npos) {
        mount_at(target, type, type);
    }
}

void boot(const step::Boot& step) {
    // ext4's background thread would read from the flash during the first launches.
    const char* const quiet_ext4 = "noinit_itable,no_prefetch_block_bitmaps";
    const auto& data = step.data_filesystem;
    name_partitions();
    mount_at("/system", "/dev/system", "ext4", MS_NOATIME, quiet_ext4);
    switch_root("/system");
    mount_at("/data", "/dev/userdata", data, MS_NOATIME, data == "ext4" ? quiet_ext4 : nullptr);
    mount_at("/run", "tmpfs", "tmpfs");
    mount_at("/dev/shm", "tmpfs", "tmpfs");
    mount_at("/sys/fs/cgroup", "cgroup2", "cgroup2");
    mount_if_known("/dev/pts", "devpts");
    mount_if_known("/sys/kernel/debug", "debugfs");
    mount_if_known("/sys/kernel/tracing", "tracefs");
    make_link("/dev/fd", "/proc/self/fd");
    make_link("/dev/stdin", "fd/0");
    make_link("/dev/stdout", "fd/1");
    make_link("/dev/stderr", "fd/2");
    write_file("/proc/sys/kernel/hostname", "handset");
    raise_loopback();
}

} // namespace

void mount_kernel_file_systems() {
    mount_at("/proc", "proc", "proc");
    mount_at("/sys", "sysfs", "sysfs");
    mount_at("/dev", "devtmpfs", "devtmpfs");
}

void add_boot_steps(Steps& steps) {
    steps.on<step::Boot>(boot);
}

} // namespace handset::agent
