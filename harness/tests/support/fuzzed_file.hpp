// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <sys/mman.h>

#include <string>
#include <string_view>

#include "harness/support/files.hpp"

namespace handset::test {

/// A fuzzer's bytes as a file in memory, for the readers that take a path.
class FuzzedFile {
public:
    explicit FuzzedFile(std::string_view bytes) : file_(memfd_create("fuzzed", MFD_CLOEXEC)) {
        write_all(file_.get(), bytes, "fuzzed");
    }

    [[nodiscard]] std::string path() const {
        return "/proc/self/fd/" + std::to_string(file_.get());
    }

private:
    Descriptor file_;
};

} // namespace handset::test
