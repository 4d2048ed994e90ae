// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/machine/disk_file.hpp"

#include <fcntl.h>
#include <glib.h>
#include <sys/file.h>

#include <array>
#include <cstdlib>
#include <fstream>
#include <functional>
#include <memory>
#include <sstream>

#include "devices/flash/device.hpp"
#include "harness/support/paths.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view disk_magic = "handset disk ";
constexpr unsigned disk_format_version = 1;
constexpr std::array disk_parts{"storage-model", "storage-blocks"};

class RunningChecksum {
public:
    void add(std::string_view bytes) {
        g_checksum_update(sum_.get(), reinterpret_cast<const guchar*>(bytes.data()),
                          std::ssize(bytes));
    }
    [[nodiscard]] std::string text() const { return g_checksum_get_string(sum_.get()); }

private:
    std::unique_ptr<GChecksum, decltype(&g_checksum_free)> sum_{g_checksum_new(G_CHECKSUM_SHA256),
                                                                g_checksum_free};
};

/// Returns false if the input ends first.
bool copy_in_pieces(std::istream& input, std::uint64_t bytes,
                    const std::function<void(std::string_view)>& take) {
    std::string piece;
    for (; bytes > 0; bytes -= piece.size()) {
        piece.resize(std::min<std::uint64_t>(bytes, 1 << 20));
        if (!input.read(piece.data(), std::ssize(piece))) {
            return false;
        }
        take(piece);
    }
    return true;
}

std::string read_short_line(std::istream& input) {
    std::array<char, 256> line{};
    input.getline(line.data(), line.size());
    return line.data();
}

const fs::path& regular_or_missing(const fs::path& path) {
    if (std::error_code unknown; fs::exists(path, unknown) && !fs::is_regular_file(path)) {
        throw InputError("--disk " + path.string() + ": is not a file");
    }
    return path;
}

} // namespace

DiskFile::DiskFile(fs::path path, std::string image)
    : path_(std::move(path)), image_(std::move(image)), replacement_(regular_or_missing(path_)) {
    // The file itself cannot hold the lock: it may not exist yet, and it is replaced.
    const auto locks = cache_directory() / "disk-locks";
    fs::create_directories(locks);
    const auto lock = locks / digest({fs::weakly_canonical(fs::absolute(path_)).string()});
    lock_ = Descriptor(open(lock.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666));
    if (flock(lock_.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        refuse("another run is using it");
    }
}

void DiskFile::refuse(const std::string& reason) const {
    throw InputError("--disk " + path_.string() + ": " + reason);
}

void DiskFile::check_version(const std::string& line) const {
    if (!line.starts_with(disk_magic)) {
        refuse("is not a disk that handset wrote; name a new file to start one");
    }
    const auto version = std::strtoull(line.c_str() + disk_magic.size(), nullptr, 10);
    if (version > disk_format_version) {
        refuse("has version " + std::to_string(version) + "; this handset reads up to version " +
               std::to_string(disk_format_version));
    }
}

bool DiskFile::unpack(const fs::path& media, const flash::Config& flash) const {
    if (!fs::exists(path_) || fs::is_empty(path_)) {
        return false;
    }
    std::ifstream file(path_, std::ios::binary);
    if (!file) {
        refuse("cannot be read");
    }
    const auto version = read_short_line(file);
    check_version(version);
    const auto image = read_short_line(file);
    const auto size_line = read_short_line(file);
    RunningChecksum checksum;
    checksum.add(version + '\n' + image + '\n' + size_line + '\n');

    std::istringstream sizes(size_line);
    for (const auto* name : disk_parts) {
        const auto path = media / name;
        const Descriptor part(open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0600));
        const auto keep = [&](std::string_view piece) {
            checksum.add(piece);
            write_all(part.get(), piece, path);
        };
        if (std::uint64_t size = 0; !(sizes >> size) || !copy_in_pieces(file, size, keep)) {
            refuse("is damaged or cut short");
        }
    }
    if (read_short_line(file) != checksum.text()) {
        refuse("is damaged or cut short");
    }
    if (image != image_) {
        refuse("holds changes to the image " + image + ", but this run has " + image_);
    }
    try {
        const auto model = read_file(media / disk_parts.front());
        flash::Device(flash).load(flash::State::media,
                                  std::vector<std::uint8_t>(model.begin(), model.end()));
    } catch (const InputError& error) {
        refuse(error.what());
    }
    return true;
}

void DiskFile::pack(const fs::path& media) {
    RunningChecksum checksum;
    const auto append = [&](std::string_view bytes) {
        checksum.add(bytes);
        replacement_.write(bytes);
    };
    std::vector<std::string> sizes;
    sizes.reserve(disk_parts.size());
    for (const auto* name : disk_parts) {
        sizes.push_back(std::to_string(fs::file_size(media / name)));
    }
    append(std::string(disk_magic) + std::to_string(disk_format_version) + '\n' + image_ + '\n' +
           join(sizes, " ") + '\n');
    for (const auto* name : disk_parts) {
        std::ifstream part(media / name, std::ios::binary);
        if (!copy_in_pieces(part, fs::file_size(media / name), append)) {
            throw std::runtime_error("cannot read " + (media / name).string());
        }
    }
    replacement_.write(checksum.text() + '\n');
    replacement_.commit();
}

} // namespace handset
