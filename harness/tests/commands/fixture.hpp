// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <gmock/gmock.h>

#include "harness/support/json.hpp"
#include "harness/support/text.hpp"
#include "harness/tests/support/program.hpp"

namespace handset::test {

using Words = std::vector<std::string>;

/// The line's words, and then some that may hold spaces.
inline Words words(const std::string& line, const Words& more = {}) {
    auto all = split(line, ' ');
    all.insert(all.end(), more.begin(), more.end());
    return all;
}

/// What must repeat exactly of a printed result.
inline std::string repeatable_part(const std::string& output) {
    return json_document(without_host(parse_json(output, "the result")));
}

/// Runs handset in a folder of its own, which has a short scenario in tiny.toml.
class InFolder : public testing::Test {
protected:
    InFolder() {
        write("tiny.toml", "apps = ['list']\n"
                           "app.list.command = 'ls /usr/lib'\n"
                           "[[measure]]\n"
                           "do = 'launch'\n"
                           "each = '{{apps}}'\n");
    }

    void write(const std::string& name, const std::string& text) const {
        write_scratch_file(folder / name, text);
    }

    /// new.toml is tiny.toml with a preparation that no snapshot in the cache holds.
    void write_new_scenario() const {
        write("new.toml", "prepare = [{do = 'write', path = '/data/x', value = '" +
                              folder.path().filename().string() + "'}]\n" +
                              read_file(folder / "tiny.toml"));
    }

    [[nodiscard]] ProcessSpec process(const Words& arguments) const {
        auto spec = handset_process(arguments);
        spec.directory = folder.path();
        return spec;
    }

    Captured expect_status(int status, const Words& arguments) const {
        auto run = capture(process(arguments));
        EXPECT_EQ(run.status, status) << shell_line(arguments) << '\n' << run.errors;
        return run;
    }

    TemporaryDirectory folder;
};

/// Feeds the process's sinks until the text, which one of them appends to, has the part.
inline bool pump_until(Process& process, const std::string& text, const std::string& part) {
    while (text.find(part) == std::string::npos && process.pump(std::chrono::milliseconds(100))) {
    }
    return text.find(part) != std::string::npos;
}

} // namespace handset::test
