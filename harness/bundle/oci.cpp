// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/bundle/oci.hpp"

#include <fcntl.h>
#include <glib.h>
#include <sys/utsname.h>

#include <map>

#include "harness/bundle/tar.hpp"
#include "harness/support/files.hpp"
#include "harness/support/json.hpp"

namespace handset::bundle {
namespace {

namespace fs = std::filesystem;
using ByteSink = std::function<void(std::string_view)>;

/// OCI has Go's names.
std::string oci_architecture() {
    const std::map<std::string, std::string> renamed{
        {"aarch64", "arm64"}, {"loongarch64", "loong64"}, {"x86_64", "amd64"}};
    utsname system{};
    uname(&system);
    return renamed.contains(system.machine) ? renamed.at(system.machine) : system.machine;
}

/// Stores what `produce` gives its sink, and returns the blob's descriptor.
Json add_blob(const fs::path& layout, const std::string& kind,
              const std::function<void(const ByteSink&)>& produce) {
    const auto partial = layout / "blob";
    const Descriptor file(open(partial.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0644));
    if (!file.is_open()) {
        throw std::system_error(errno, std::generic_category(), "cannot write " + partial.string());
    }
    g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
    produce([&](std::string_view bytes) {
        g_checksum_update(checksum, reinterpret_cast<const guchar*>(bytes.data()),
                          std::ssize(bytes));
        write_all(file.get(), bytes, partial);
    });
    const std::string sum = g_checksum_get_string(checksum);
    const auto size = fs::file_size(partial);
    fs::rename(partial, layout / "blobs/sha256" / sum);
    return {{"mediaType", "application/vnd.oci.image." + kind},
            {"digest", "sha256:" + sum},
            {"size", size}};
}

Json add_document(const fs::path& layout, const std::string& kind, const Json& document) {
    return add_blob(layout, kind + ".v1+json",
                    [&document](const ByteSink& sink) { sink(json_line(document)); });
}

std::string blob_path(const Json& descriptor) {
    const std::string digest = descriptor.at("digest");
    return "blobs/sha256/" + digest.substr(digest.find(':') + 1);
}

} // namespace

void write_oci_layout(const fs::path& root, const std::string& version, const fs::path& layout) {
    fs::create_directories(layout / "blobs/sha256");
    fs::create_directory(root / "tmp");
    fs::permissions(root / "tmp", fs::perms::all | fs::perms::sticky_bit);
    // The archive is compressed as a whole, so the layer is not, and its digest is also its diff
    // ID.
    const auto layer = add_blob(layout, "layer.v1.tar", [&root](const ByteSink& sink) {
        write_tar(root, Compression::none, sink);
    });
    const auto config = add_document(
        layout, "config",
        {{"architecture", oci_architecture()},
         {"os", "linux"},
         {"config",
          {{"Entrypoint", Json::array({"/handset/handset"})},
           {"Env", Json::array({"HANDSET_CACHE=/tmp/handset"})},
           {"WorkingDir", "/tmp"}}},
         {"rootfs", {{"type", "layers"}, {"diff_ids", Json::array({layer.at("digest")})}}}});
    auto manifest = add_document(layout, "manifest",
                                 {{"schemaVersion", 2},
                                  {"mediaType", "application/vnd.oci.image.manifest.v1+json"},
                                  {"config", config},
                                  {"layers", Json::array({layer})}});
    const auto name = "handset:" + version;
    manifest["annotations"]["org.opencontainers.image.ref.name"] = name;
    write_scratch_file(layout / "oci-layout", json_line({{"imageLayoutVersion", "1.0.0"}}));
    write_scratch_file(layout / "index.json",
                       json_line({{"schemaVersion", 2}, {"manifests", Json::array({manifest})}}));
    // `docker load` reads this one.
    const Json for_docker{{"Config", blob_path(config)},
                          {"RepoTags", Json::array({name})},
                          {"Layers", Json::array({blob_path(layer)})}};
    write_scratch_file(layout / "manifest.json", json_line(Json::array({for_docker})));
}

} // namespace handset::bundle
