// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "harness/traces/format.hpp"
#include "harness/traces/tables/rows.hpp"

namespace handset::traces {

/// What the columns of a table hold, by their places from 0.
struct Layout {
    static constexpr std::size_t absent = std::string_view::npos;

    enum class Codes {
        words, ///< R, W, D, F, read, write and so on
        one_reads,
        one_writes,
        disksim_flags,
    };

    std::size_t fewest_cells = 0;
    std::size_t most_cells = fewest_cells;

    std::size_t time = absent;
    Time time_unit{};
    /// Windows counts from 1601.
    bool windows_time = false;

    std::size_t operation = absent;
    Codes codes = Codes::words;
    /// The user's own, which come first.
    std::vector<std::pair<std::string, Operation>> own_codes{};

    std::size_t address = absent;
    bool address_in_bytes = false;
    std::size_t length = absent;
    bool length_in_bytes = false;

    std::size_t device = absent;
    /// The second half of the device's name: a minor number, or a host's disk.
    std::size_t subdevice = absent;
    std::size_t service = absent;
    Time service_unit{};
    /// A process's name, which may hold the separator. It stands before the operation.
    std::size_t process = absent;

    [[nodiscard]] std::optional<Operation> operation_of(std::string_view cell) const;
    /// Leaves one cell of a process's name, so that those after it are in their places.
    void shorten_process(Row& row) const;
    /// Whether a row has the right cells, with numbers for the time and the extent.
    [[nodiscard]] bool has_shape(const Row& row) const;
};

class LayoutParser : public Parser {
public:
    LayoutParser(ParseContext& context, Layout layout);

    std::optional<Record> next() final;

protected:
    ParseContext& context_;
    Layout layout_;
    Rows rows_;

private:
    void check_cells();
    std::optional<DeviceId> find_device();
    [[nodiscard]] Operation read_operation() const;
    void read_times(Record& record);
    void read_extent(Record& record) const;

    Row::Test has_shape_;
    std::string device_name_;
};

} // namespace handset::traces
