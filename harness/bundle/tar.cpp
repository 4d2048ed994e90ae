// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/bundle/tar.hpp"

#include <archive.h>
#include <archive_entry.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <memory>
#include <set>

#include "base/errors.hpp"
#include "harness/support/progress.hpp"
#include "harness/support/text.hpp"

namespace handset::bundle {
namespace {

namespace fs = std::filesystem;

class TarWriter {
public:
    TarWriter(Compression compression, std::function<void(std::string_view)> sink)
        : sink_(std::move(sink)) {
        check(archive_write_set_format_gnutar(archive_.get()));
        check(archive_write_set_bytes_in_last_block(archive_.get(), 1));
        add_filter(compression);
        check(archive_write_open(archive_.get(), this, nullptr, pass_on, nullptr));
    }

    void add(const fs::path& path, const fs::path& name,
             const std::function<void(std::size_t)>& on_bytes) {
        struct stat status {};
        if (lstat(path.c_str(), &status) != 0) {
            throw std::system_error(errno, std::generic_category(), "cannot read " + path.string());
        }
        const std::unique_ptr<archive_entry, decltype(&archive_entry_free)> entry(
            archive_entry_new(), archive_entry_free);
        const mode_t access = (status.st_mode & S_IXUSR) != 0 ? 0755 : 0644;
        const bool is_shared = (status.st_mode & S_ISVTX) != 0;
        archive_entry_set_pathname(entry.get(), name.c_str());
        archive_entry_set_mode(entry.get(),
                               (status.st_mode & S_IFMT) | (is_shared ? 01777 : access));
        archive_entry_set_mtime(entry.get(), status.st_mtime, 0);
        archive_entry_set_size(entry.get(), S_ISREG(status.st_mode) ? status.st_size : 0);
        if (S_ISLNK(status.st_mode)) {
            archive_entry_set_symlink(entry.get(), fs::read_symlink(path).c_str());
        }
        check(archive_write_header(archive_.get(), entry.get()));
        if (!S_ISREG(status.st_mode)) {
            return;
        }
        std::ifstream file(path, std::ios::binary);
        for (auto left = status.st_size; left > 0; left -= file.gcount()) {
            if (!file.read(buffer_.data(), std::min<std::streamsize>(left, std::ssize(buffer_)))) {
                throw std::runtime_error("cannot read " + path.string());
            }
            check(archive_write_data(archive_.get(), buffer_.data(), file.gcount()));
            on_bytes(file.gcount());
        }
    }

    void close() { check(archive_write_close(archive_.get())); }

private:
    void add_filter(Compression compression) {
        const auto set = [this](const char* name, const std::string& value) {
            check(archive_write_set_filter_option(archive_.get(), nullptr, name, value.c_str()));
        };
        switch (compression) {
        case Compression::none:
            break;
        case Compression::gzip:
            check(archive_write_add_filter_gzip(archive_.get()));
            break;
        case Compression::bzip2:
            check(archive_write_add_filter_bzip2(archive_.get()));
            break;
        case Compression::xz:
            check(archive_write_add_filter_xz(archive_.get()));
            set("compression-level", "2"); // The default takes five times as long.
            set("threads", std::to_string(host_cores()));
            break;
        case Compression::zstd:
            check(archive_write_add_filter_zstd(archive_.get()));
            set("compression-level", "6");
            set("threads", std::to_string(host_cores()));
            break;
        }
    }

    /// No exception may pass through libarchive.
    static la_ssize_t pass_on(archive*, void* self, const void* bytes, std::size_t count) {
        auto& writer = *static_cast<TarWriter*>(self);
        try {
            if (!writer.sink_error_) {
                writer.sink_({static_cast<const char*>(bytes), count});
            }
        } catch (...) {
            writer.sink_error_ = std::current_exception();
        }
        return static_cast<la_ssize_t>(count);
    }

    void check(la_ssize_t outcome) {
        if (sink_error_ || outcome < 0) {
            const char* reason = archive_error_string(archive_.get());
            const std::runtime_error own(std::string("cannot write the archive: ") +
                                         (reason != nullptr ? reason : "libarchive failed"));
            archive_write_fail(archive_.get()); // Or it would pad the open entry to its end.
            std::rethrow_exception(sink_error_ ? sink_error_ : std::make_exception_ptr(own));
        }
    }

    std::function<void(std::string_view)> sink_;
    std::exception_ptr sink_error_;
    std::string buffer_ = std::string(1 << 20, '\0');
    std::unique_ptr<archive, decltype(&archive_write_free)> archive_{archive_write_new(),
                                                                     archive_write_free};
};

} // namespace

Compression compression_of(const fs::path& file) {
    using enum Compression;
    constexpr std::array<std::pair<std::string_view, Compression>, 9> endings{{{".tar.zst", zstd},
                                                                               {".tzst", zstd},
                                                                               {".tar.gz", gzip},
                                                                               {".tgz", gzip},
                                                                               {".tar.xz", xz},
                                                                               {".txz", xz},
                                                                               {".tar.bz2", bzip2},
                                                                               {".tbz2", bzip2},
                                                                               {".tar", none}}};
    std::vector<std::string> known;
    for (const auto& [ending, compression] : endings) {
        if (file.string().ends_with(ending)) {
            return compression;
        }
        known.emplace_back(ending);
    }
    throw InputError(file.string() + ": the name must end in one of " + join(known, ", "));
}

void write_tar(const fs::path& folder, Compression compression,
               const std::function<void(std::string_view)>& sink) {
    std::set<fs::path> paths;
    std::uint64_t total = 0;
    for (const auto& entry : fs::recursive_directory_iterator(folder)) {
        paths.insert(entry.path());
        total += fs::is_regular_file(entry.symlink_status()) ? entry.file_size() : 0;
    }
    Progress progress("packing", total);
    std::uint64_t done = 0;
    TarWriter writer(compression, sink);
    for (const auto& path : paths) {
        writer.add(path, path.lexically_relative(folder),
                   [&](std::size_t bytes) { progress.update(done += bytes); });
    }
    writer.close();
}

} // namespace handset::bundle
