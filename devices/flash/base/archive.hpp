// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <type_traits>
#include <vector>

#include "devices/flash/units.hpp"

namespace handset::flash {

/// Saves or loads state, so that a class lists its members once for both. Numbers are stored seven
/// bits a byte, which is small and the same on every host.
class Archive {
public:
    /// For saving.
    Archive() = default;
    /// For loading. Each read throws an InputError if the bytes have run out.
    explicit Archive(std::span<const std::uint8_t> bytes) : input_(bytes), loading_(true) {}

    [[nodiscard]] bool loading() const { return loading_; }
    [[nodiscard]] std::vector<std::uint8_t>& output() { return output_; }
    /// Throws an InputError unless what was loaded makes sense.
    static void expect(bool sound);

    template <typename... Values>
    void operator()(Values&... values) {
        (visit(values), ...);
    }

private:
    void transfer(std::uint64_t& value);

    template <typename Value>
    void visit(Value& value) {
        if constexpr (std::is_integral_v<Value> || std::is_enum_v<Value>) {
            auto wide = static_cast<std::uint64_t>(value);
            transfer(wide);
            value = static_cast<Value>(wide);
        } else if constexpr (requires { value.archive(*this); }) {
            value.archive(*this);
        } else {
            archive_fields(*this, value);
        }
    }

    void visit(Time& time) {
        auto count = time.count();
        visit(count);
        time = Time(count);
    }

    template <typename Value, std::size_t size>
    void visit(std::array<Value, size>& values) {
        for (auto& value : values) {
            visit(value);
        }
    }

    template <typename Value>
    void visit(std::vector<Value>& values) {
        std::uint64_t size = values.size();
        transfer(size);
        if (loading_) {
            expect(size <= input_.size());
            values.resize(size);
        }
        for (auto& value : values) {
            visit(value);
        }
    }

    std::span<const std::uint8_t> input_;
    std::vector<std::uint8_t> output_;
    bool loading_ = false;
};

// The public types do not know of archives.
struct Breakdown;
struct Completion;
struct Counters;
struct OperationCounters;
struct Request;
void archive_fields(Archive& archive, Breakdown& breakdown);
void archive_fields(Archive& archive, Completion& completion);
void archive_fields(Archive& archive, Counters& counters);
void archive_fields(Archive& archive, OperationCounters& counters);
void archive_fields(Archive& archive, Request& request);

} // namespace handset::flash
