// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>
#include <vector>

#include "harness/machine/events.hpp"
#include "harness/result/guest_trace.hpp"

namespace handset::test {

/// Reads single pages of a kernel whose only tracepoint is sched_waking, with the number 1.
class WakeUpReader {
public:
    WakeUpReader() {
        reader_.feed({event::TraceFormat{},
                      "name: sched_waking\nID: 1\nformat:\n"
                      "\tfield:unsigned short common_type;\toffset:0;\tsize:2;\tsigned:0;\n"
                      "\tfield:unsigned char common_flags;\toffset:2;\tsize:1;\tsigned:0;\n"
                      "\tfield:int common_pid;\toffset:4;\tsize:4;\tsigned:1;\n\n"
                      "\tfield:char comm[16];\toffset:8;\tsize:16;\tsigned:0;\n"
                      "\tfield:pid_t pid;\toffset:24;\tsize:4;\tsigned:1;\n\n"
                      "print fmt: \"pid=%d\", REC->pid\n"});
    }

    std::vector<GuestEvent> read(const std::string& page) {
        reader_.feed({event::TracePages{0, page.size()}, page});
        return reader_.feed({event::Sample{}});
    }

private:
    GuestTraceReader reader_;
};

} // namespace handset::test
