// SPDX-License-Identifier: GPL-2.0-or-later
#include <gmock/gmock.h>

#include "harness/tests/support/program.hpp"
#include "harness/tests/support/user_shell.hpp"

namespace handset::test {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

class OwnKernel : public UserShell {
protected:
    /// Puts upstream's versions of the files that the shell words name into ./linux.
    void take_from_linux(const std::string& paths) const {
        run(R"sh(work=$("$checkout/recipes/kernel.sh")/work
                 for path in )sh" +
            paths + R"sh(; do
                     from=$work/pristine/$path
                     [[ -f $from ]] || from=$work/src/$path
                     install -D "$from" "linux/$path"
                 done)sh");
    }
};

using Package = UserShell;
using Checkout = UserShell;

TEST_F(Package, WorksWithoutTheCheckout) {
    run(R"sh(dpkg-deb --extract "$("$checkout/recipes/deb.sh")" "the root")sh");
    EXPECT_EQ(run(R"sh(find "the root" -lname '/*')sh"), "");
    const auto owner = run("dpkg-query --search " + chart_script().string());
    EXPECT_THAT(run("dpkg-deb --field ./*.deb Depends"),
                HasSubstr(owner.substr(0, owner.find(':'))));
    EXPECT_THAT(run(R"sh("the root/usr/bin/handset" gdb --profile pixel4 --exec true \
                             -- -batch -ex 'help lx-ps' -ex kill)sh"),
                HasSubstr("Dump Linux tasks"));
    EXPECT_THAT(run(R"sh("the root/usr/bin/handset" compare --app sqlite)sh"),
                testing::AllOf(HasSubstr("pixel3a"), HasSubstr("pixel4"), HasSubstr("sqlite")));
    EXPECT_EQ(run(R"sh("the root/usr/bin/handset" exec --profile pcm-phone -- echo booted)sh"),
              "booted\n");
    EXPECT_THAT(run(R"sh(zcat "the root/usr/share/man/man1/handset.1.gz")sh"),
                HasSubstr(".SS compare"));
    EXPECT_EQ(run(R"sh(source "the root/usr/share/bash-completion/completions/handset"
                       COMP_CWORD=3 && _handset "the root/usr/bin/handset" pixel3 --profile
                       echo "${COMPREPLY[@]}"
                       COMP_CWORD=1 && _handset "the root/usr/bin/handset" comp handset
                       echo "${COMPREPLY[@]}")sh"),
              "pixel3a\ncompare\n");
    EXPECT_EQ(run(R"sh(mv "the root" root
                       export PKG_CONFIG_PATH=root/usr/lib/pkgconfig LD_LIBRARY_PATH=root/usr/lib
                       cc -Wall -Werror root/usr/share/doc/handset/flash-example.c \
                           $(pkg-config --cflags --libs handset-flash)
                       ./a.out)sh"),
              "90000 ns\n");
}

TEST_F(Checkout, WorksInAPathWithSpaces) {
    if (!fs::exists(resource(".git"))) {
        GTEST_SKIP() << "this is not a git checkout";
    }
    run(R"sh(git clone --quiet "file://$checkout" "my phones/hand set")sh");
    const auto outcome =
        try_to(R"sh("my phones/hand set/handset" exec --profile pixel4 -- sh -c 'exit 7')sh");
    EXPECT_EQ(outcome.status, 7) << outcome.errors;
    run(R"sh(rm -r "$(dirname "$("my phones/hand set/recipes/host.sh" build.ninja)")")sh");
}

TEST_F(OwnKernel, ThatIsSlowerFailsTheGate) {
    // Debian's .gitignore ignores the whole tree.
    take_from_linux(".gitignore Makefile arch/arm64/Kconfig fs/{binfmt_elf.c,Kconfig.binfmt}");
    run(R"sh(sed -i -e '0,/^#include/s//#include <linux\/delay.h>\n&/' \
                    -e 's/^\tfinalize_exec(bprm);/\tmsleep(CONFIG_EXEC_DELAY);\n&/' linux/fs/binfmt_elf.c
             printf 'config EXEC_DELAY\n\tint "Delay"\n\tdefault 0\n' >>linux/fs/Kconfig.binfmt
             install -D <(echo CONFIG_EXEC_DELAY=20) linux/kernel/configs/handset.config)sh");
    const std::string launch =
        R"sh("$checkout/handset" run launch --profile pixel4 --app sqlite )sh";
    run(launch + "--json >before.json");
    run(launch + "--baseline before.json --tolerance 0");
    const auto slower = try_to(launch + "--kernel linux --baseline before.json --tolerance 10");
    EXPECT_EQ(slower.status, 1) << slower.errors;
    EXPECT_THAT(slower.errors, HasSubstr("sqlite"));
}

TEST_F(OwnKernel, ThatIsNoSourceTreeIsRefused) {
    const auto outcome =
        try_to(R"sh("$checkout/handset" exec --profile pixel4 --kernel . -- true)sh");
    EXPECT_EQ(outcome.status, 2) << outcome.errors;
}

TEST_F(OwnKernel, OfAnotherSublevelKeepsTheMechanismsThatFitIt) {
    take_from_linux(R"sh(Makefile mm/{Kconfig,Makefile} \
                         $(sed -n 's|^--- a/\([^[:space:]]*\).*|\1|p' "$checkout"/guest-kernel/*/*.patch))sh");
    const std::string copy = R"sh(
        for part in cache debian upstream kbuild own-kernel; do source "$checkout/recipes/lib/$part.sh"; done
        copy_own_tree "$PWD/linux" "$PWD/work"
        sed -n 's|^source "mm/\(.*\)/Kconfig"$|\1|p' work/src/mm/Kconfig | grep -v damon | xargs)sh";
    run("sed -i 's/^SUBLEVEL = .*/SUBLEVEL = 1/' linux/Makefile && cp -r linux before");
    EXPECT_EQ(run(copy), "asap hybrid-cache mars paralfetch\n");
    run("diff -r linux before && grep -q asap work/src/mm/memory.c && test -f "
        "work/src/mm/mars/Kconfig");

    run("find work/src -type f -exec touch --date @1 {} + && echo '/* mine */' "
        ">>linux/mm/memory.c");
    run(copy);
    EXPECT_EQ(run("find work/src -type f -newermt @1"), "work/src/mm/memory.c\n");

    run("echo rewritten >linux/mm/swapfile.c");
    const auto unfit = try_to(copy);
    EXPECT_THAT(unfit.errors, HasSubstr("the patches of mars do not apply"));
    EXPECT_THAT(unfit.output,
                testing::AllOf(HasSubstr("paralfetch"), testing::Not(HasSubstr("mars"))));

    run("sed -i 's/^PATCHLEVEL = .*/PATCHLEVEL = 1/' linux/Makefile");
    EXPECT_EQ(try_to(copy).output, "\n");
    run("diff -r linux work/src");
}

TEST_F(OwnKernel, TakesEachMechanismAsPatchesAloneAndTogether) {
    run(R"sh(for kconfig in "$checkout"/guest-kernel/*/Kconfig; do
                 name=$(basename "$(dirname "$kconfig")")
                 "$checkout/recipes/patch-series.sh" "$name" "series/$name"
             done)sh");
    take_from_linux("$(sed -n 's|^--- a/||p' series/*/*.patch)");
    run(R"sh(cp -r linux together
             for series in series/*; do
                 cp -r linux alone
                 for tree in alone together; do
                     cat "$series"/*.patch | patch --directory "$tree" --strip 1 --forward --batch
                     test -f "$tree/mm/${series#*/}/Kconfig"
                     grep -qF "mm/${series#*/}/Kconfig" "$tree/mm/Kconfig"
                 done
                 rm -r alone
             done)sh");
}

} // namespace
} // namespace handset::test
