// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/support/bundled.hpp"

#include <algorithm>
#include <cstdlib>
#include <optional>
#include <set>

#include "base/errors.hpp"
#include "harness/support/block_patch.hpp"
#include "harness/support/files.hpp"
#include "harness/support/paths.hpp"
#include "harness/support/progress.hpp"
#include "harness/support/temporary.hpp"
#include "harness/support/text.hpp"

namespace handset::bundled {
namespace {

namespace fs = std::filesystem;
using Names = std::set<std::string>;

struct ImageRequest {
    std::string data_filesystem = "f2fs";
    Names packages;

    explicit ImageRequest(const std::vector<std::string>& arguments) {
        for (std::size_t index = 0; index + 1 < arguments.size(); index += 2) {
            if (arguments[index] == "--data") {
                data_filesystem = arguments[index + 1];
            } else {
                packages.insert(arguments[index + 1]);
            }
        }
    }
};

struct Image {
    fs::path folder;
    ImageRequest made_for;
    Names packages; ///< all that it has

    explicit Image(const fs::path& path)
        : folder(path), made_for(split(read_file(path / request), '\n')),
          packages(made_for.packages) {
        for (const auto& line : split(read_file(path / "packages"), '\n')) {
            packages.insert(line.substr(0, line.find(' ')));
        }
    }
};

std::string package_options(const Names& names) {
    return "--package " + join({names.begin(), names.end()}, " --package ");
}

/// The one with the fewest packages that has all that is wanted.
Image choose_image(const ImageRequest& wanted) {
    std::optional<Image> best;
    for (const auto& entry : fs::directory_iterator(resource(images))) {
        Image image(entry.path());
        if (image.made_for.data_filesystem == wanted.data_filesystem &&
            std::ranges::includes(image.packages, wanted.packages) &&
            (!best || image.packages.size() < best->packages.size())) {
            best = std::move(image);
        }
    }
    if (!best) {
        throw InputError("this bundle has no image with " + package_options(wanted.packages) +
                         "; in a checkout, `handset bundle` takes those options and makes one");
    }
    if (!std::ranges::includes(wanted.packages, best->made_for.packages)) {
        say("the figures are those of " + package_options(best->made_for.packages) +
            ", since this bundle has them in one image");
    }
    return *best;
}

void expand_image(const fs::path& packed, const fs::path& folder) {
    fs::create_directory(folder);
    for (const auto& entry : fs::directory_iterator(packed)) {
        if (entry.path().extension() != ".patch") {
            write_scratch_file(folder / entry.path().filename(), read_file(entry.path()));
        }
    }
    apply_block_patch({}, packed / data_patch, folder / "data.img");
    if (fs::exists(packed / system_patch)) {
        apply_block_patch(resource(system_image), packed / system_patch, folder / "system.img");
    } else {
        fs::create_symlink(resource(system_image), folder / "system.img");
    }
}

fs::path image_in_cache(const fs::path& packed) {
    const auto made = fs::last_write_time(packed / data_patch).time_since_epoch().count();
    const auto key = digest({packed.string(), read_file(packed / "version"), std::to_string(made)});
    auto folder = cache_directory() / "image" / ("bundled-" + key);
    if (!fs::exists(folder)) {
        const TemporaryDirectory scratch;
        expand_image(packed, scratch / "image");
        fs::create_directories(folder.parent_path());
        std::error_code error;
        fs::rename(scratch / "image", folder, error);
        if (error && !fs::exists(folder)) { // Another run may have been faster.
            throw fs::filesystem_error("cannot write to the cache", folder, error);
        }
    }
    fs::last_write_time(folder, fs::file_time_type::clock::now());
    return folder;
}

} // namespace

bool in_use() {
    return std::getenv("HANDSET_ROOT") != nullptr && fs::exists(resource(loader));
}

fs::path artefact(const std::string& name, const std::vector<std::string>& arguments) {
    if (name == "image") {
        return image_in_cache(choose_image(ImageRequest(arguments)).folder);
    }
    const auto kind = resource("prebuilt") / name;
    if (fs::exists(kind) && (arguments.empty() || name == "host")) {
        return fs::directory_iterator(kind)->path();
    }
    if (name == "kernel") {
        throw InputError("a bundle builds no kernel, so it takes neither a source tree nor "
                         "--debug-kernel; build an Image, and give that to --kernel");
    }
    if (name == "packages") {
        throw InputError("a bundle installs nothing; install " + join(arguments, " and ") +
                         " on this machine");
    }
    throw InputError("a bundle cannot build the " + name + "; that needs a checkout, on Debian");
}

} // namespace handset::bundled
