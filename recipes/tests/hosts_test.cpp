// SPDX-License-Identifier: GPL-2.0-or-later
#include <gmock/gmock.h>

#include "recipes/tests/archives.hpp"

namespace handset::test {
namespace {

using testing::HasSubstr;

class Host : public UserShell {
protected:
    void SetUp() override { require_host_packages({"python3"}); }

    /// As an ordinary user on an arm64 host, whose sudo keeps only the variables that it is told
    /// to.
    [[nodiscard]] std::string install(const std::string& packages) const {
        return run(with_archives(R"sh(
            id() { echo 1000; }
            dpkg-query() { printf '%s\n' 'installed g++, c++-compiler, g++-aarch64-linux-gnu (= 4:12.2.0-3)' \
                                         'config-files bc, ' 'installed make, '; }
            sudo() {
                local name kept=()
                if [[ $1 == --preserve-env=* ]]; then
                    for name in $(tr , ' ' <<<"${1#*=}"); do kept+=("$name=${!name:-}"); done
                    shift
                fi
                env -i PATH="$PWD/bin:$PATH" "${kept[@]}" "$@"
            }
            mkdir -p bin && : >calls
            printf '#!/bin/bash\necho "$http_proxy $1 ${*: -1}" >>calls\n' >bin/apt-get && chmod +x bin/apt-get
            http_proxy=$server install_packages )sh" +
                                 packages + R"sh(
            sed "s|$server|PROXY|" calls)sh"));
    }

    [[nodiscard]] Captured start_on(const std::string& release) const {
        return try_to("printf '" + release + R"sh(' >os-release
            unset HANDSET_MIRROR
            source "$checkout/recipes/lib/host-system.sh"
            os_release=./os-release require_debian)sh");
    }
};

TEST_F(Host, TakesDebiansMirrorAndNotOneThatSortsFirst) {
    const std::string sources = R"sh(unset HANDSET_MIRROR
        publish a-vendor 1 Vendor && publish debian 1
        echo "deb $server/a-vendor bookworm main" >apt/sources.list
        )sh";
    const std::string choose = " && debian_mirror | sed \"s|$server||\"";
    EXPECT_EQ(
        run(with_archives(sources + "echo \"deb $server/debian bookworm main\" >>apt/sources.list" +
                          choose + " && apt-get update &>/dev/null && rm -r www/*" + choose)),
        "/debian/\n/debian/\n");
    EXPECT_EQ(
        run(with_archives(sources + R"sh(printf '# Ours\n%s\tpriority:1\n' "$server/debian" >mirrors
        echo "deb mirror+file:$PWD/mirrors bookworm main" >>apt/sources.list)sh" +
                          choose)),
        "/debian\n");
    const auto none = try_to(with_archives(sources + "debian_mirror"));
    EXPECT_EQ(none.status, 125);
    EXPECT_THAT(none.errors, HasSubstr("set HANDSET_MIRROR"));
}

TEST_F(Host, CountsAProvidedPackageAsInstalled) {
    EXPECT_EQ(install("make g++-aarch64-linux-gnu"), "");
}

TEST_F(Host, KeepsTheProxyThroughSudo) {
    EXPECT_EQ(install("bc"), "PROXY update update\nPROXY install bc\n");
}

TEST_F(Host, ThatIsNotDebianIsPointedToTheBundle) {
    EXPECT_EQ(start_on(R"(ID=debian\nVERSION_ID="12")").status, 0);
    EXPECT_EQ(start_on(R"(ID=debian\nVERSION_ID="13")").status, 0);
    EXPECT_EQ(start_on(R"(ID=debian\nVERSION_ID="11")").status, 125);
    const auto fedora = start_on(R"(ID=fedora\nVERSION_ID=41)");
    EXPECT_EQ(fedora.status, 125);
    EXPECT_THAT(fedora.errors, testing::AllOf(HasSubstr("fedora 41"), HasSubstr("handset bundle")));
}

using Layers = UserShell;

TEST_F(Layers, AFolderIncludesOnlyWhatItUses) {
    run(R"sh(mkdir low high && touch low/a.hpp high/b.hpp
             printf '#include <vector>\n#include "low/a.hpp"\n' | tee low/a.cpp >high/b.cpp)sh");
    const std::string check = R"sh("$checkout/recipes/check/includes.sh" . low: high:low)sh";
    run(check);
    for (const std::string path : {"high/b.hpp", "../high/b.hpp"}) {
        const auto outcome = try_to("echo '#include \"" + path + "\"' >low/a.hpp && " + check);
        EXPECT_NE(outcome.status, 0);
        EXPECT_THAT(outcome.errors, HasSubstr("low/a.hpp:1: error: high/b.hpp"));
    }
}

using Tally = UserShell;

TEST_F(Tally, FailsOnASkipThatThisMachineDoesNotExplain) {
    const auto count = [this](const std::string& reason, const std::string& shared) {
        return try_to("reason='" + reason + "' HANDSET_SHARED=" + shared + R"sh(
            source "$checkout/recipes/check/tally.sh" && source "$checkout/recipes/check/suites.sh"
            printf '%s\n' '[ RUN      ] A.Runs' '[       OK ] A.Runs (0 ms)' '[ RUN      ] A.Skips' "$reason" \
                '[  SKIPPED ] A.Skips (0 ms)' '[  SKIPPED ] A.Skips' >output
            count_suite a "$(jq --raw-input --slurp '{result: "OK", stdout: .}' output)" ''
            close_tally | tail -n 1)sh")
            .output;
    };
    require_host_packages({"jq"});
    EXPECT_EQ(count("HANDSET_SHARED lacks it", "absent"), "1 passed, 0 failed, 1 skipped\n");
    EXPECT_EQ(count("HANDSET_SHARED lacks it", "."), "1 passed, 1 failed\n");
    EXPECT_EQ(count("not today", "absent"), "1 passed, 1 failed\n");
}

} // namespace
} // namespace handset::test
