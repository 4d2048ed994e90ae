// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/bundle/bundle.hpp"

#include <algorithm>

#include "harness/bundle/oci.hpp"
#include "harness/bundle/tar.hpp"
#include "harness/support/block_patch.hpp"
#include "harness/support/bundled.hpp"
#include "harness/support/files.hpp"
#include "harness/support/progress.hpp"
#include "harness/support/temporary.hpp"
#include "harness/support/text.hpp"

namespace handset::bundle {
namespace {

namespace fs = std::filesystem;

struct BuiltImage {
    std::vector<std::string> arguments;
    fs::path folder;
};

/// Those without the packages come first.
std::vector<BuiltImage> build_images(const std::vector<std::string>& packages) {
    std::vector<BuiltImage> images;
    for (const auto& extra : {std::vector<std::string>(), packages}) {
        for (const auto* filesystem : {"f2fs", "ext4"}) {
            std::vector<std::string> arguments{"--data", filesystem};
            for (const auto& package : extra) {
                arguments.insert(arguments.end(), {"--package", package});
            }
            const auto folder = recipe_artefact("image", arguments);
            if (std::ranges::find(images, folder, &BuiltImage::folder) == images.end()) {
                images.push_back({arguments, folder});
            }
        }
    }
    return images;
}

void add_images(const std::vector<BuiltImage>& images, const fs::path& root) {
    const auto base = images.front().folder / "system.img";
    fs::create_hard_link(base, root / bundled::system_image);
    fs::path system_patch;
    for (const auto& [arguments, folder] : images) {
        const auto packed = root / bundled::images / folder.filename();
        fs::create_directories(packed);
        for (const auto& entry : fs::directory_iterator(folder)) {
            if (entry.path().extension() != ".img") {
                fs::copy(entry.path(), packed);
            }
        }
        write_scratch_file(packed / bundled::request, join(arguments, "\n"));
        write_block_patch({}, folder / "data.img", packed / bundled::data_patch);
        if (fs::equivalent(folder / "system.img", base)) {
            continue;
        }
        if (system_patch.empty()) {
            system_patch = packed / bundled::system_patch;
            write_block_patch(base, folder / "system.img", system_patch);
        } else {
            fs::create_symlink(system_patch.lexically_relative(packed),
                               packed / bundled::system_patch);
        }
    }
}

} // namespace

void write_bundle(const Request& request, const std::string& version) {
    const auto compression = compression_of(request.output);
    AtomicFile output(request.output);
    const auto images = build_images(request.packages);
    const TemporaryDirectory scratch;
    auto contents = scratch / "root";
    add_images(images,
               recipe_artefact("bundle", {contents / "handset", images.back().folder}) / "lib");
    say("writing " + request.output.string());
    if (request.oci) {
        write_oci_layout(contents, version, scratch / "layout");
        contents = scratch / "layout";
    }
    write_tar(contents, compression, [&output](std::string_view bytes) { output.write(bytes); });
    output.commit();
}

} // namespace handset::bundle
