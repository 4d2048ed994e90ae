// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/support/digest.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <link.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

#include <cstring>
#include <fstream>
#include <memory>
#include <span>

#include "base/errors.hpp"
#include "harness/support/files.hpp"
#include "harness/support/paths.hpp"

namespace handset {
namespace {

constexpr off_t piece_bytes = 1 << 16;

/// Takes the pieces of a file that are not all zeros, each with its place.
class BlockHash {
public:
    BlockHash() { XXH3_128bits_reset(state_.get()); }

    void add(off_t offset, std::string_view piece) {
        static const std::string zeros(piece_bytes, '\0');
        if (!zeros.starts_with(piece)) {
            XXH3_128bits_update(state_.get(), &offset, sizeof offset);
            XXH3_128bits_update(state_.get(), piece.data(), piece.size());
        }
    }

    std::string finish(off_t size) {
        XXH3_128bits_update(state_.get(), &size, sizeof size);
        const auto sum = XXH3_128bits_digest(state_.get());
        return fmt::format("{:016x}{:016x}", sum.high64, sum.low64);
    }

private:
    std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)> state_{XXH3_createState(),
                                                                    XXH3_freeState};
};

std::string in_hexadecimal(std::string_view bytes) {
    std::string digits;
    for (const unsigned char byte : bytes) {
        digits += fmt::format("{:02x}", byte);
    }
    return digits;
}

/// Zero if the bytes end too soon.
template <typename Header>
Header header_at(std::string_view bytes, std::size_t offset) {
    Header header{};
    if (offset <= bytes.size() && bytes.size() - offset >= sizeof header) {
        std::memcpy(&header, bytes.data() + offset, sizeof header);
    }
    return header;
}

std::string_view part_of(std::string_view bytes, std::size_t offset, std::size_t size) {
    return bytes.substr(std::min(offset, bytes.size()), size);
}

/// Empty if the segment has no such note.
std::string build_id_among(std::string_view notes) {
    const auto padded = [](std::size_t size) { return (size + 3) / 4 * 4; };
    for (std::size_t offset = 0; offset < notes.size();) {
        const auto note = header_at<ElfW(Nhdr)>(notes, offset);
        const auto contents = offset + sizeof note + padded(note.n_namesz);
        if (note.n_type == NT_GNU_BUILD_ID) {
            return in_hexadecimal(part_of(notes, contents, note.n_descsz));
        }
        offset = contents + padded(note.n_descsz);
    }
    return {};
}

int note_own_build_id(dl_phdr_info* program, std::size_t /*size*/, void* found) {
    auto& id = *static_cast<std::string*>(found);
    for (const auto& segment : std::span(program->dlpi_phdr, program->dlpi_phnum)) {
        if (segment.p_type == PT_NOTE && id.empty()) {
            const auto* start = reinterpret_cast<const char*>(program->dlpi_addr + segment.p_vaddr);
            id = build_id_among({start, segment.p_memsz});
        }
    }
    return 1; // The program comes before its libraries.
}

} // namespace

std::string file_digest(const std::filesystem::path& file) {
    const Descriptor opened(open(file.c_str(), O_RDONLY | O_CLOEXEC));
    const auto must = [&file](auto outcome) {
        if (outcome < 0) {
            throw InputError(file.string() + ": cannot be read: " + std::strerror(errno));
        }
        return outcome;
    };
    const int number = must(opened.get());
    const off_t size = must(lseek(number, 0, SEEK_END));
    BlockHash hash;
    std::string piece(piece_bytes, '\0');
    for (off_t offset = 0; offset < size; offset += piece_bytes) {
        const off_t data = lseek(number, offset, SEEK_DATA);
        if (data < 0 && errno == ENXIO) {
            break;
        }
        offset = std::max(offset, data / piece_bytes * piece_bytes);
        const auto length = must(pread(number, piece.data(), piece.size(), offset));
        hash.add(offset, std::string_view(piece).substr(0, length));
    }
    return hash.finish(size);
}

std::string remembered_digest(const std::filesystem::path& file) {
    struct stat status {};
    stat(file.c_str(), &status);
    const auto note = cache_directory() / "files" /
                      fmt::format("digest-{:x}-{:x}-{:x}-{:x}", status.st_ino, status.st_size,
                                  status.st_mtim.tv_sec, status.st_mtim.tv_nsec);
    std::string known;
    std::ifstream(note / "digest") >> known;
    if (known.empty()) {
        known = file_digest(file);
        create_directories(note);
        write_file(note / "digest", known);
    }
    std::error_code not_ours;
    last_write_time(note, std::filesystem::file_time_type::clock::now(), not_ours);
    return known;
}

std::string build_id(const std::filesystem::path& file) {
    // Linkers put the notes just after the headers.
    std::string bytes(piece_bytes, '\0');
    std::ifstream(file, std::ios::binary).read(bytes.data(), std::ssize(bytes));
    const auto header = header_at<ElfW(Ehdr)>(bytes, 0);
    for (std::size_t index = 0; bytes.starts_with(ELFMAG) && index < header.e_phnum; ++index) {
        const auto segment =
            header_at<ElfW(Phdr)>(bytes, header.e_phoff + index * header.e_phentsize);
        if (segment.p_type != PT_NOTE) {
            continue;
        }
        if (auto id = build_id_among(part_of(bytes, segment.p_offset, segment.p_filesz));
            !id.empty()) {
            return id;
        }
    }
    return file_digest(file);
}

std::string own_build_id() {
    std::string id;
    dl_iterate_phdr(note_own_build_id, &id);
    return id.empty() ? file_digest(program_path()) : id;
}

} // namespace handset
