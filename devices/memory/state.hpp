// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <cstring>
#include <span>
#include <stdexcept>
#include <type_traits>
#include <vector>

// A class lists its state once, in a `visit_state(visitor)` that serves to save and to load. The
// sizes follow from the configuration, so they are not stored.
namespace handset::memory {

class StateWriter {
public:
    template <typename Plain>
    void operator()(const Plain& value) {
        append(&value, 1);
    }
    template <typename Plain>
    void operator()(const std::vector<Plain>& values) {
        append(values.data(), values.size());
    }

    std::vector<std::uint8_t> take() { return std::move(bytes_); }

private:
    template <typename Plain>
    void append(const Plain* first, std::size_t count) {
        static_assert(std::has_unique_object_representations_v<Plain>);
        const auto* bytes = reinterpret_cast<const std::uint8_t*>(first);
        bytes_.insert(bytes_.end(), bytes, bytes + count * sizeof(Plain));
    }

    std::vector<std::uint8_t> bytes_;
};

class StateReader {
public:
    explicit StateReader(std::span<const std::uint8_t> bytes) : unread_(bytes) {}

    template <typename Plain>
    void operator()(Plain& value) {
        extract(&value, 1);
    }
    template <typename Plain>
    void operator()(std::vector<Plain>& values) {
        extract(values.data(), values.size());
    }

    void expect_version(std::uint32_t known) {
        std::uint32_t version = 0;
        (*this)(version);
        if (version != known) {
            throw std::runtime_error("the saved state is from another version of handset");
        }
    }

    void expect_end() const { require_fit(unread_.empty()); }

private:
    static void require_fit(bool fits) {
        if (!fits) {
            throw std::runtime_error("the saved state does not fit this memory configuration");
        }
    }

    template <typename Plain>
    void extract(Plain* first, std::size_t count) {
        const auto size = count * sizeof(Plain);
        require_fit(size <= unread_.size());
        if (size != 0) {
            std::memcpy(static_cast<void*>(first), unread_.data(), size);
        }
        unread_ = unread_.subspan(size);
    }

    std::span<const std::uint8_t> unread_;
};

} // namespace handset::memory
