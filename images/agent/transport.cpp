// SPDX-License-Identifier: GPL-2.0-or-later
#include <atomic>
#include <cstring>
#include <stdexcept>

#include <fcntl.h>
#include <sys/mman.h>
#include <termios.h>

#include "images/agent/files.hpp"
#include "images/agent/link.hpp"
#include "images/protocol/link-registers.h"

namespace handset::agent {
namespace {

void* map_for_link(std::size_t length, int flags, int descriptor) {
    void* address = mmap(nullptr, length, PROT_READ | PROT_WRITE, flags, descriptor, 0);
    checked(address == MAP_FAILED ? -1 : 0, "mapping the link");
    checked(madvise(address, length, MADV_DONTFORK), "madvise");
    return address;
}

class DeviceTransport final : public Transport {
public:
    explicit DeviceTransport(const std::string& device) {
        write_file(device + "/enable", "1");
        const Descriptor bar(device + "/resource0", O_RDWR | O_SYNC);
        registers_ = static_cast<std::int64_t*>(
            map_for_link(HANDSET_LINK_BAR_SIZE, MAP_SHARED, bar.number()));
        buffer_ = static_cast<char*>(
            map_for_link(HANDSET_LINK_MAX_LENGTH, MAP_PRIVATE | MAP_ANONYMOUS | MAP_LOCKED, -1));
        touch_buffer();
        at(HANDSET_LINK_ADDRESS) = reinterpret_cast<std::intptr_t>(buffer_);
    }

    std::string receive() override {
        const auto length = command(HANDSET_LINK_RECEIVE, HANDSET_LINK_MAX_LENGTH);
        return {buffer_, static_cast<std::size_t>(length)};
    }

    void send(std::string_view bytes) override {
        while (!bytes.empty()) {
            const auto length = bytes.copy(buffer_, HANDSET_LINK_MAX_LENGTH);
            command(HANDSET_LINK_SEND, length);
            bytes.remove_prefix(length);
        }
    }

    std::chrono::nanoseconds mark(std::string_view label) override {
        return std::chrono::nanoseconds(
            command(HANDSET_LINK_MARK, label.copy(buffer_, HANDSET_LINK_MAX_LENGTH)));
    }

    bool next_stage() override {
        command(HANDSET_LINK_END_STAGE, 0);
        return command(HANDSET_LINK_BEGIN_STAGE, 0) != 0;
    }

private:
    volatile std::int64_t& at(int offset) { return registers_[offset / sizeof(std::int64_t)]; }

    void touch_buffer() {
        volatile char* bytes = buffer_;
        for (int offset = 0; offset < HANDSET_LINK_MAX_LENGTH; offset += 4096) {
            const char byte = bytes[offset];
            bytes[offset] = byte;
        }
    }

    std::int64_t command(int code, std::size_t length) {
        at(HANDSET_LINK_LENGTH) = static_cast<std::int64_t>(length);
        for (;; touch_buffer()) {
            std::atomic_signal_fence(std::memory_order_seq_cst);
            at(HANDSET_LINK_COMMAND) = code;
            const std::int64_t result = at(HANDSET_LINK_RESULT);
            std::atomic_signal_fence(std::memory_order_seq_cst);
            if (result >= 0) {
                return result;
            }
            if (result != HANDSET_LINK_NOT_MAPPED) {
                throw std::runtime_error("the link refused command " + std::to_string(code));
            }
        }
    }

    volatile std::int64_t* registers_ = nullptr;
    char* buffer_ = nullptr;
};

class ConsoleTransport final : public Transport {
public:
    ConsoleTransport() : job_("/job", O_RDONLY), console_("/dev/console", O_WRONLY | O_NOCTTY) {
        termios settings{};
        checked(tcgetattr(console_.number(), &settings), "the console");
        cfmakeraw(&settings);
        checked(tcsetattr(console_.number(), TCSANOW, &settings), "the console");
    }

    std::string receive() override { return job_.read_some(); }
    void send(std::string_view bytes) override { console_.write_all(bytes, "the console"); }
    bool next_stage() override { return false; }

    std::chrono::nanoseconds mark(std::string_view label) override {
        const auto time = now();
        send(encode_event(event::Moment{std::string(label), time}));
        return time;
    }

private:
    Descriptor job_;
    Descriptor console_;
};

} // namespace

std::unique_ptr<Transport> open_transport() {
    const std::string devices = "/sys/bus/pci/devices/";
    for (const auto& name : list_folder(devices)) {
        const auto identity = [&](const char* file) {
            return std::stoi(read_file(devices + name + file), nullptr, 16);
        };
        if (identity("/vendor") == HANDSET_LINK_VENDOR &&
            identity("/device") == HANDSET_LINK_DEVICE) {
            return std::make_unique<DeviceTransport>(devices + name);
        }
    }
    return std::make_unique<ConsoleTransport>();
}

} // namespace handset::agent
