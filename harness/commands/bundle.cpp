// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/bundle/bundle.hpp"

#include "base/errors.hpp"
#include "harness/cli/program.hpp"
#include "harness/registry.hpp"
#include "harness/support/paths.hpp"
#include "harness/support/status.hpp"

namespace handset {

void add_bundle_command(cli::Program& program) {
    auto& command =
        program.add_command("bundle", "Write an archive that boots on any Linux, with no build");
    auto& request = command.state<bundle::Request>();
    command
        .option("-o,--output FILE", request.output,
                "A tar archive, compressed as its name says: .tar.zst, .tar.gz, .tar.xz, .tar")
        .required();
    command.option("--package NAME", request.packages,
                   "A Debian arm64 package that runs of the bundle can ask for (repeatable)");
    command.flag("--oci", request.oci,
                 "Write an OCI image archive, for docker load or podman load");
    command.on_run([&request] {
        if (std::filesystem::exists(resource("prebuilt"))) {
            throw InputError("a bundle carries handset's source, so it is made from a checkout");
        }
        bundle::write_bundle(request, HANDSET_VERSION);
        return exit_status::done;
    });
}

} // namespace handset
