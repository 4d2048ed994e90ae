// SPDX-License-Identifier: GPL-2.0-or-later
#include <gmock/gmock.h>

#include "harness/machine/disk.hpp"
#include "harness/machine/panic.hpp"
#include "harness/machine/qemu_command.hpp"
#include "harness/machine/run_job.hpp"
#include "harness/machine/snapshots.hpp"
#include "harness/runner/copies.hpp"
#include "harness/support/text.hpp"
#include "harness/tests/support/program.hpp"

namespace handset {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;
using testing::Not;

TEST(Findings, AreReportedFromTheLineThatOpensTheFirst) {
    const std::string calm = "[    0.1] sda: sda1\r\nan app says WARNING: hello\r\n";
    EXPECT_FALSE(shows_finding(calm));
    const auto console = calm + "[    0.2] WARNING: possible recursive locking detected\r\n"
                                "[    0.3] BUG: KASAN: use-after-free";
    EXPECT_TRUE(shows_finding(console));
    EXPECT_EQ(finding_report(console, {}),
              "[    0.2] WARNING: possible recursive locking detected\n"
              "[    0.3] BUG: KASAN: use-after-free");
}

TEST(Events, DecodeTheSameWhereverTheStreamIsCut) {
    const auto stream = encode_events({{event::Output{}, "a\n{}\n"}, {event::Done{}}});
    ASSERT_EQ(stream, R"({"event":"output","stream":"stdout","payload":5})"
                      "\na\n{}\n{\"event\":\"done\"}\n");
    for (std::size_t cut = 0; cut <= stream.size(); ++cut) {
        EventDecoder decoder;
        const auto first = encode_events(decoder.feed(stream.substr(0, cut)));
        EXPECT_EQ(first + encode_events(decoder.feed(stream.substr(cut))), stream);
    }
}

TEST(Events, AMalformedOneIsRefused) {
    for (const std::string line :
         {"junk", "[1]", R"({"event":"done","payload":-1})", R"({"event":"party"})",
          R"({"event":"exit"})", R"({"event":"output","stream":"sideways"})"}) {
        EXPECT_THAT([&] { EventDecoder().feed(line + '\n'); },
                    testing::ThrowsMessage<std::runtime_error>(HasSubstr("malformed event")))
            << line;
    }
}

class MachineFiles : public testing::Test {
protected:
    MachineFiles() {
        for (auto* file :
             {&artefacts.qemu, &artefacts.kernel, &artefacts.initramfs, &artefacts.flash_model,
              &artefacts.system_image, &artefacts.data_image}) {
            *file = folder / "a,b";
        }
        write_file(folder / "a,b", "");
        fs::resize_file(folder / "a,b", 1 << 30);
        artefacts.plugins["memory-latency"] = folder / "a,b";
    }

    [[nodiscard]] DiskLayout layout(const Profile& profile) const {
        return {profile, artefacts.system_image, artefacts.data_image};
    }

    [[nodiscard]] std::string command_for(const std::string& profile) const {
        return join(qemu_command({load_profile(profile)}, artefacts), " ");
    }

    TemporaryDirectory folder;
    Artefacts artefacts;
};

TEST_F(MachineFiles, ScratchIsPartitionThreeAndCountsAsWritten) {
    const auto profile = load_profile("pixel4", {"storage.capacity=16 GiB", "storage.fill=0"});
    const auto disk = layout(profile);
    // 4 MiB, 1 GiB of system and 2 GiB of scratch, out of 16 GiB.
    EXPECT_DOUBLE_EQ(disk.filled(profile.settings).number("storage.fill"), 3076.0 / 16384);
    // In 4 KiB sectors it starts at 0x40400 and has 0x80000.
    const auto record = disk.master_boot_record(4096);
    EXPECT_EQ(record.substr(446 + 32 + 8, 8), std::string("\0\4\4\0\0\0\x08\0", 8));
    EXPECT_EQ(record.substr(510), "\x55\xaa");
}

TEST_F(MachineFiles, ASmallDiskLosesSwapAndATinyOneIsRefused) {
    EXPECT_EQ(layout(load_profile("pixel4", {"storage.capacity=4100 MiB"})).partitions().size(), 3);
    EXPECT_THAT([this] { (void)layout(load_profile("pixel4", {"storage.capacity=4 GiB"})); },
                testing::ThrowsMessage<InputError>(
                    testing::AllOf(HasSubstr("storage.capacity"), HasSubstr("4100 MiB"))));
}

TEST_F(MachineFiles, TheCommandFollowsTheProfile) {
    EXPECT_THAT(command_for("pixel4"),
                testing::AllOf(HasSubstr("handset-ufs,model=" + (folder / "a,,b,").string()),
                               Not(HasSubstr("-plugin")), Not(HasSubstr("-numa"))));
    EXPECT_THAT(command_for("nexus4"), HasSubstr("handset-mmc"));
    EXPECT_THAT(command_for("pcm-phone"),
                testing::AllOf(HasSubstr("-plugin"), HasSubstr("node,nodeid=1,memdev=pcm ")));
}

TEST_F(MachineFiles, QemuOffersNoNetworkAndNoHostFolder) {
    for (const auto* profile : {"pixel4", "nexus4", "pcm-phone"}) {
        EXPECT_THAT(command_for(profile),
                    testing::AllOf(
                        HasSubstr(" -nodefaults -no-user-config "),
                        Not(testing::ContainsRegex(" -(net|nic|fsdev|virtfs|drive|semihosting)"))));
    }
}

TEST_F(MachineFiles, TheUsersTextAddsNoOptionOrPropertyOfQemus) {
    MachineSpec machine{load_profile("pixel4")};
    const auto plain = qemu_command(machine, artefacts);
    machine.options.kernel_arguments = {"x -nic user"};
    machine.options.storage_properties = {"media-in=a,seed=2"};
    const auto words = qemu_command(machine, artefacts);
    EXPECT_EQ(words.size(), plain.size());
    EXPECT_THAT(words, testing::Contains(testing::EndsWith(" x -nic user")));
    EXPECT_THAT(words, testing::Contains(testing::EndsWith(",media-in=a,,seed=2")));
}

TEST_F(MachineFiles, AStagesKeyCoversAllThatLeadsUpToIt) {
    const MachineSpec machine{load_profile("pixel4")};
    const Job job{{{"boot"}, {"learn"}}};
    const auto keys = stage_keys(machine, artefacts, job);
    const auto later_change = stage_keys(machine, artefacts, {{{"boot"}, {"other"}}});
    EXPECT_EQ(later_change[0], keys[0]);
    EXPECT_NE(later_change[1], keys[1]);
    EXPECT_NE(stage_keys(machine, artefacts, {{{"other"}, {"learn"}}})[1], keys[1]);
    EXPECT_NE(stage_keys({machine.profile, 2}, artefacts, job)[0], keys[0]);
    EXPECT_NE(stage_keys({load_profile("pixel4", {"storage.nand.read=1 ms"})}, artefacts, job)[0],
              keys[0]);
    fs::last_write_time(artefacts.kernel, {});
    EXPECT_NE(stage_keys(machine, artefacts, job)[0], keys[0]);
}

TEST(SnapshotCache, DropsTheLeastRecentlyUsedAndSparesARunThatReadsIt) {
    const TemporaryDirectory folder;
    const SnapshotCache cache(folder / "snapshots", 2'500'000);
    const auto add = [&](const std::string& key) {
        fs::create_directory(folder / "saved");
        write_scratch_file(folder / "saved/ram", std::string(1'000'000, key[0]));
        cache.add(key, folder / "saved");
    };
    add("a");
    add("b");
    ASSERT_TRUE(cache.check_out("b", folder / "reader"));
    ASSERT_TRUE(cache.check_out("a", folder / "later reader"));
    add("c");
    EXPECT_FALSE(cache.check_out("b", folder / "too late"));
    EXPECT_TRUE(cache.check_out("a", folder / "in time"));
    EXPECT_EQ(read_file(folder / "reader/ram"), std::string(1'000'000, 'b'));
    add("c");
    EXPECT_TRUE(cache.check_out("c", folder / "saved twice"));
}

TEST(Copies, AreParsedWithColonsAndFolders) {
    EXPECT_EQ(parse_copy_in("a:b:/data/c").source, "a:b");
    EXPECT_EQ(parse_copy_in("some/folder/:/data/").destination, "/data/folder");
    EXPECT_EQ(parse_copy_out("/data/x:./").destination, "./x");
    EXPECT_THROW(parse_copy_in("a:b"), InputError);
    EXPECT_THROW(parse_copy_out("/data/x:/no/such/folder/x"), InputError);
}

TEST(Copies, TheGuestCannotWriteOutsideTheDestination) {
    const TemporaryDirectory folder;
    CopyReceiver receiver({{"/data", folder / "out"}});
    const auto send = [&receiver](const event::File& entry) {
        receiver.take({entry, "text"});
        receiver.finish();
    };
    receiver.take({event::Mark{{"copy out"}}});
    send({.directory = true});
    send({.path = "up", .link = ".."});
    for (const auto& path : {fs::path("up/x"), fs::path("../x"), folder / "x"}) {
        EXPECT_THROW(send({path}), std::runtime_error) << path;
    }
    send({.path = "link", .link = "../x"});
    send({"link"});
    EXPECT_EQ(read_file(folder / "out/link"), "text");
    EXPECT_FALSE(fs::exists(folder / "x"));
}

} // namespace
} // namespace handset
