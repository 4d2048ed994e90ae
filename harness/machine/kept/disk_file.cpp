// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/machine/kept/disk_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <glib.h>
#include <sys/file.h>

#include <cstdlib>
#include <memory>
#include <sstream>

#include "base/errors.hpp"
#include "harness/support/paths.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view disk_magic = "handset disk ";
constexpr std::string_view storage_prefix = " with /data on ";
constexpr std::uint64_t longest_header_bytes = 4096;
constexpr std::uint64_t checksum_line_bytes = 65;
constexpr const char* damaged_disk = "is damaged or cut short";

class RunningChecksum {
public:
    void add(std::string_view bytes) {
        g_checksum_update(sum_.get(), reinterpret_cast<const guchar*>(bytes.data()),
                          std::ssize(bytes));
    }
    [[nodiscard]] std::string line() const {
        return std::string(g_checksum_get_string(sum_.get())) + '\n';
    }

private:
    std::unique_ptr<GChecksum, decltype(&g_checksum_free)> sum_{g_checksum_new(G_CHECKSUM_SHA256),
                                                                g_checksum_free};
};

const fs::path& regular_or_missing(const fs::path& path) {
    if (std::error_code unknown; fs::exists(path, unknown) && !fs::is_regular_file(path)) {
        throw InputError("--disk " + path.string() + ": is not a file");
    }
    return path;
}

std::string next_line(std::istream& header) {
    std::string line;
    std::getline(header, line);
    return line;
}

unsigned parse_disk_version(const std::string& line) {
    if (!line.starts_with(disk_magic)) {
        throw InputError("is not a disk that handset wrote; name a new file to start one");
    }
    const auto version = std::strtoull(line.c_str() + disk_magic.size(), nullptr, 10);
    if (version > disk_format_version) {
        throw InputError(fmt::format("has version {}; this handset reads up to version {}", version,
                                     disk_format_version));
    }
    return version;
}

std::string checksum_line_of(const FilePart& file) {
    return file.part(file.size() - checksum_line_bytes, checksum_line_bytes).read();
}

void verify_checksum(const FilePart& file) {
    RunningChecksum checksum;
    file.part(0, file.size() - checksum_line_bytes).read_in_pieces([&checksum](auto piece) {
        checksum.add(piece);
    });
    if (checksum_line_of(file) != checksum.line()) {
        throw InputError(damaged_disk);
    }
}

void parse_image_line(const std::string& line, DiskContents& disk) {
    const auto end_of_name = line.rfind(storage_prefix);
    if (end_of_name == std::string::npos) {
        throw InputError(damaged_disk);
    }
    disk.image.name = line.substr(0, end_of_name);
    disk.storage = line.substr(end_of_name + storage_prefix.size());
}

void parse_identity_line(const std::string& line, DiskContents& disk) {
    std::istringstream words(line);
    words >> disk.image.system_digest >> disk.image.apps_digest >> disk.system_changed;
    for (BlockRange range; words >> range.first >> range.count;) {
        if (range.first > disk.blocks.size() || range.count > disk.blocks.size() - range.first) {
            throw InputError(damaged_disk);
        }
        disk.image.partitions.push_back(range);
    }
    if (disk.image.partitions.size() < 2) {
        throw InputError(damaged_disk);
    }
}

std::string identity_line(const DiskContents& disk) {
    auto line = fmt::format("{} {} {:d}", disk.image.system_digest, disk.image.apps_digest,
                            disk.system_changed);
    for (const auto& range : disk.image.partitions) {
        line += fmt::format(" {} {}", range.first, range.count);
    }
    return line;
}

DiskContents parse_disk(const FilePart& file) {
    std::istringstream header(file.part(0, std::min(file.size(), longest_header_bytes)).read());
    DiskContents disk{parse_disk_version(next_line(header))};
    verify_checksum(file);
    parse_image_line(next_line(header), disk);
    const auto identity = disk.version > 1 ? next_line(header) : "";
    std::istringstream sizes(next_line(header));
    std::uint64_t offset = header.tellg();
    const auto next_part = [&] {
        std::uint64_t size = 0;
        if (!(sizes >> size)) {
            throw InputError(damaged_disk);
        }
        return file.part(std::exchange(offset, offset + size), size);
    };
    disk.model = next_part().read();
    disk.blocks = BlockSet::load(next_part());
    if (disk.version > 1) {
        disk.system_names = next_part().read();
        parse_identity_line(identity, disk);
    }
    return disk;
}

} // namespace

DiskFile::DiskFile(fs::path path)
    : path_(std::move(path)), replacement_(regular_or_missing(path_)) {
    // The file itself cannot hold the lock: it may not exist yet, and it is replaced.
    const auto locks = cache_directory() / "disk-locks";
    fs::create_directories(locks);
    const auto lock = locks / digest({fs::weakly_canonical(fs::absolute(path_)).string()});
    lock_ = Descriptor(open(lock.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666));
    if (flock(lock_.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        refuse("another run is using it");
    }
}

std::string DiskFile::about(const std::string& text) const {
    return "--disk " + path_.string() + ": " + text;
}

void DiskFile::refuse(const std::string& reason) const {
    throw InputError(about(reason));
}

std::optional<DiskContents> DiskFile::read() const {
    if (!fs::exists(path_) || fs::is_empty(path_)) {
        return std::nullopt;
    }
    try {
        return parse_disk(FilePart(path_));
    } catch (const InputError& error) {
        refuse(error.what());
    }
}

void DiskFile::write(const DiskContents& disk) {
    RunningChecksum checksum;
    const auto append = [&](std::string_view bytes) {
        checksum.add(bytes);
        replacement_.write(bytes);
    };
    append(fmt::format("{}{}\n{}{}{}\n{}\n{} {} {}\n", disk_magic, disk_format_version,
                       disk.image.name, storage_prefix, disk.storage, identity_line(disk),
                       disk.model.size(), disk.blocks.saved_bytes(), disk.system_names.size()));
    append(disk.model);
    disk.blocks.save(append);
    append(disk.system_names);
    replacement_.write(checksum.line());
    replacement_.commit();
}

fs::path DiskFile::copy_aside() const {
    const FilePart file(path_);
    fs::path name = path_.string() + '.' + checksum_line_of(file).substr(0, 8) + ".old";
    if (!fs::exists(name)) {
        AtomicFile copy(name);
        file.read_in_pieces([&copy](auto piece) { copy.write(piece); });
        copy.commit();
        fs::permissions(name, fs::status(path_).permissions());
    }
    return name;
}

} // namespace handset
