// SPDX-License-Identifier: GPL-2.0-or-later
#include <gmock/gmock.h>

#include "harness/support/json.hpp"
#include "harness/tests/support/program.hpp"
#include "harness/tests/support/user_shell.hpp"

namespace handset::test {
namespace {

using testing::HasSubstr;

/// ./root has nothing but what a test unpacks there, read-only, and what any container has.
class Bundle : public UserShell {
protected:
    void SetUp() override {
        run("mkdir -p root/{dev,proc,tmp,'my tools:1'} && ln -s /proc/self/fd root/dev/fd && touch "
            "root/dev/null");
        if (const auto mounted = try_to(enter + "--version"); mounted.status != 127) {
            GTEST_SKIP() << mounted.errors;
        }
    }

    [[nodiscard]] Json bundle_json(const std::string& arguments) const {
        return without_host(parse_json(run(enter + arguments), arguments));
    }

    void expect_refusal(const std::string& arguments, const std::string& reason) const {
        const auto outcome = try_to(enter + arguments);
        EXPECT_EQ(outcome.status, 2) << arguments;
        EXPECT_THAT(outcome.errors, HasSubstr(reason));
    }

    const std::string make = R"sh("$checkout/handset" bundle )sh";
    const std::string unpack = " && tar --extract --directory root/my* --file bundle.*";
    /// The bundle's arguments follow.
    const std::string enter = R"sh(unshare --map-root-user --mount bash -ec '
        mount --rbind /proc root/proc && mount --bind /dev/null root/dev/null
        mount --bind --read-only root/my* root/my*
        exec env -i HOME=/tmp /usr/bin/unshare --root root --wd /tmp "/my tools:1/handset/handset" "$@"' - )sh";
};

using LongBundle = Bundle;

TEST_F(Bundle, GivesTheCheckoutsResultsInAnEmptyRoot) {
    run(make + "-o bundle.tar" + unpack + " && rm bundle.tar");
    EXPECT_EQ(
        bundle_json("run launch --profile pixel4 --app sqlite --json --html page.html"),
        without_host(handset_json({"run", "launch", "--profile", "pixel4", "--app", "sqlite"})));
    run("grep -q Chart.js root/tmp/page.html");
    EXPECT_EQ(run("ls -A root/tmp/.cache/handset/tmp"), "");

    run(R"sh(printf 'time_s,op,sector,sectors\n0,R,0,8\n' | gzip >root/tmp/trace.csv.gz)sh");
    EXPECT_EQ(bundle_json("replay trace.csv.gz --profile pixel4 --json").at("read").at("bytes"),
              4096);
    expect_refusal("exec --profile pixel4 --package hello -- hello",
                   "no image with --package hello");
    expect_refusal("exec --profile pixel4 --debug-kernel -- true", "builds no kernel");
    expect_refusal("bundle -o again.tar", "from a checkout");

    run("cd root/my*/handset && ls licences/{handset,{linux,qemu}/COPYING,{host,guest}/libc6} "
        "source/devices/qemu");
    EXPECT_EQ(run("grep -c ^guest root/my*/handset/SOURCES.tsv"),
              run(R"sh(grep -c '\.deb ' "$checkout/recipes/locks/guest.lock")sh"));
    EXPECT_THAT(run("cat root/my*/handset/SOURCES.tsv"),
                testing::ContainsRegex("host\tlibc6\t[^\t]+\tglibc=2"));
}

TEST_F(LongBundle, IsUnder600MbAndTakesPackagesAndAnImage) {
    run(make + "--package hello -o bundle.tar.zst" + unpack);
    EXPECT_LT(std::filesystem::file_size(folder_ / "bundle.tar.zst"), 600'000'000);
    EXPECT_EQ(bundle_json("exec --profile nexus4 --package hello --json -- hello"),
              without_host(handset_json(
                  {"exec", "--profile", "nexus4", "--package", "hello", "--", "hello"})));
    run(R"sh(cp "$("$checkout/recipes/kernel.sh")/Image" root/tmp/)sh");
    EXPECT_EQ(
        run(enter +
            "exec --profile pcm-phone --kernel Image -- sh -c 'command -v hello || echo none'"),
        "none\n");
}

TEST_F(LongBundle, IsAnImageThatOciToolsUnpack) {
    require_host_packages({"skopeo", "umoci"});
    run(make + R"sh(--oci -o image.tar
        skopeo --insecure-policy --tmpdir . copy --dest-oci-accept-uncompressed-layers oci-archive:image.tar oci:layout:it
        umoci unpack --rootless --image layout:it unpacked
        mv unpacked/rootfs/handset root/my*/)sh");
    EXPECT_EQ(run("jq -r '.process.args[]' unpacked/config.json"), "/handset/handset\n");
    EXPECT_EQ(run("stat --format %a unpacked/rootfs/tmp"), "1777\n");
    EXPECT_THAT(run("skopeo --tmpdir . inspect docker-archive:image.tar"), HasSubstr("linux"));
    EXPECT_EQ(run(enter + "exec --profile pixel4 -- echo booted"), "booted\n");
}

} // namespace
} // namespace handset::test
