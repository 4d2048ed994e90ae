// SPDX-License-Identifier: GPL-2.0-or-later
#include <algorithm>
#include <map>
#include <random>
#include <string>

#include <gtest/gtest.h>

#include "guest-kernel/hybrid-cache/policy/cache.h"

namespace {

constexpr hc_request fg_read{.write = false, .foreground = true};
constexpr hc_request fg_write{.write = true, .foreground = true};
constexpr hc_request bg_read{.write = false, .foreground = false};
constexpr hc_request bg_write{.write = true, .foreground = false};

/// A cache of pages that are named by letters.
class LetterCache : public hc_cache {
public:
    LetterCache(hc_policy_fn* policy, unsigned long dram, unsigned long pcm)
        : hc_cache{}, policy_(policy) {
        hc_init(this, dram, pcm, [](hc_cache*, hc_page*, hc_tier) {});
    }

    void access(hc_request request, std::string_view letters) {
        for (const char letter : letters) {
            policy_(this, &pages_[letter], request);
        }
    }

    /// From the newest page to the oldest.
    [[nodiscard]] std::string queue(int number) const {
        std::string letters;
        const auto* head = &queues[number].head;
        for (const auto* page = head->older; page != head; page = page->older) {
            letters += std::ranges::find_if(pages_, [&](const auto& named) {
                           return &named.second == page;
                       })->first;
        }
        return letters;
    }

    /// The hybrid policy's queues, as "DRAM|PCM".
    [[nodiscard]] std::string state() const { return queue(HC_DRAM) + '|' + queue(HC_PCM); }

    /// In the order of the alphabet.
    [[nodiscard]] std::string held_in(hc_tier tier) const {
        std::string letters;
        for (const auto& [letter, page] : pages_) {
            letters.append(page.tier == tier ? 1 : 0, letter);
        }
        return letters;
    }

private:
    hc_policy_fn* policy_;
    std::map<char, hc_page> pages_;
};

/// Starts full, with no references: B and A in DRAM, and Z, Y and X in PCM.
class HybridPolicy : public testing::Test {
protected:
    HybridPolicy() {
        cache.access(fg_read, "AB");
        cache.access(bg_read, "XYZ");
    }

    LetterCache cache{hc_hybrid_access, 2, 3};
};

TEST_F(HybridPolicy, MissesArePlacedByState) {
    EXPECT_EQ(cache.state(), "BA|ZYX");
}

TEST_F(HybridPolicy, ForegroundHitInDramBecomesNewest) {
    cache.access(fg_read, "A");
    EXPECT_EQ(cache.state(), "AB|ZYX");
}

TEST_F(HybridPolicy, RuleAThirdForegroundHitOfAWrittenPagePromotesIt) {
    cache.access(fg_write, "X");
    cache.access(fg_read, "XX");
    EXPECT_EQ(cache.state(), "XB|AZY");
}

TEST_F(HybridPolicy, RuleBEarlierHitsOnlyMakeItNewestInPcm) {
    cache.access(fg_write, "XX");
    EXPECT_EQ(cache.state(), "BA|XZY");
}

TEST_F(HybridPolicy, RuleCReadOnlyPageStaysInPcm) {
    cache.access(fg_read, "XXXXXXXX");
    EXPECT_EQ(cache.state(), "BA|XZY");
    cache.access(fg_write, "X");
    EXPECT_EQ(cache.state(), "XB|AZY");
}

TEST_F(HybridPolicy, RuleDThirdBackgroundHitPromotes) {
    cache.access(bg_read, "XX");
    EXPECT_EQ(cache.state(), "BA|XZY");
    cache.access(bg_read, "X");
    EXPECT_EQ(cache.state(), "XB|AZY");
}

TEST_F(HybridPolicy, RuleEBackgroundHitInDramKeepsItsPlace) {
    cache.access(bg_write, "AAA");
    EXPECT_EQ(cache.state(), "BA|ZYX");
}

TEST_F(HybridPolicy, RuleFOldestDramPageBecomesNewestInPcm) {
    cache.access(fg_read, "C");
    EXPECT_EQ(cache.state(), "CB|AZY");
}

TEST_F(HybridPolicy, RuleGOldestPcmPageIsEvicted) {
    cache.access(bg_read, "W");
    EXPECT_EQ(cache.state(), "BA|WZY");
    EXPECT_EQ(cache.held_in(HC_ABSENT), "X");
}

TEST_F(HybridPolicy, CandidateWithAReferenceSpendsItAndStays) {
    cache.access(bg_read, "A");
    cache.access(fg_read, "C");
    EXPECT_EQ(cache.state(), "CA|BZY");
    cache.access(fg_read, "D");
    EXPECT_EQ(cache.state(), "DC|ABZ");
}

TEST_F(HybridPolicy, ReferencesProtectPagesInPcmToo) {
    cache.access(bg_read, "XXYZ");
    // X, Y and Z each spend a reference, and X its second; Y is the first to have none.
    cache.access(bg_read, "W");
    EXPECT_EQ(cache.state(), "BA|WXZ");
}

TEST_F(HybridPolicy, ChangeOfStateMovesOnlyWhatIsReferenced) {
    cache.access(bg_read, "B");    // the app of A and B has left the foreground
    cache.access(fg_write, "YYY"); // that of X, Y and Z has entered it
    EXPECT_EQ(cache.state(), "YB|AZX");
}

TEST_F(HybridPolicy, EvictedPageComesBackWithoutItsHistory) {
    cache.access(bg_write, "X");
    cache.access(bg_read, "PQRSTU");
    ASSERT_EQ(cache.held_in(HC_PCM), "STU");
    cache.access(bg_read, "X");
    cache.access(fg_read, "XXX");
    EXPECT_EQ(cache.state(), "BA|XUT");
}

TEST(HybridLimits, SearchForAVictimIsBounded) {
    LetterCache cache(hc_hybrid_access, 2, 1);
    cache.access(fg_read, std::string(1000, 'A') + std::string(999, 'B'));
    cache.access(fg_read, "C");
    // B would run out first, but an even number of second chances ends at A.
    EXPECT_EQ(cache.state(), "CB|A");
}

TEST(HybridLimits, OneKindOfMemoryIsEnough) {
    LetterCache only_dram(hc_hybrid_access, 2, 0);
    only_dram.access(bg_read, "ABC");
    EXPECT_EQ(only_dram.state(), "CB|");
    LetterCache only_pcm(hc_hybrid_access, 0, 2);
    only_pcm.access(fg_write, "ABCCCCC");
    EXPECT_EQ(only_pcm.state(), "|CB");
}

TEST(LruPolicy, NewPageTakesTheFrameOfTheLeastRecentlyUsed) {
    LetterCache cache(hc_lru_access, 1, 2);
    cache.access(bg_read, "ABCAD");
    EXPECT_EQ(cache.held_in(HC_DRAM), "A");
    EXPECT_EQ(cache.held_in(HC_PCM), "CD");
    cache.access(fg_read, "EF");
    EXPECT_EQ(cache.held_in(HC_DRAM), "F");
}

TEST(TwoQueuePolicy, PageThatComesBackSoonOutlastsAScan) {
    LetterCache cache(hc_two_queue_access, 0, 4);
    cache.access(fg_read, "ABCDEA"); // A leaves for E, and is remembered when it returns
    cache.access(fg_read, "PQRSTUVW");
    EXPECT_EQ(cache.held_in(HC_PCM), "AUVW");
}

TEST(TwoQueuePolicy, HitsInTheFirstQueueAndLateReturnsEarnNothing) {
    LetterCache cache(hc_two_queue_access, 0, 4);
    cache.access(fg_read, "ABCDAAAE");
    EXPECT_EQ(cache.held_in(HC_PCM), "BCDE");
    cache.access(fg_read, "FGA"); // only B and C are still remembered
    cache.access(fg_read, "PQRS");
    EXPECT_EQ(cache.held_in(HC_PCM), "PQRS");
}

TEST(EveryPolicy, KeepsTheRequestedPageAndStaysWithinItsSizes) {
    std::mt19937 random(1);
    for (auto* policy : {hc_hybrid_access, hc_lru_access, hc_two_queue_access}) {
        for (unsigned shape = 1; shape < 24; ++shape) {
            LetterCache cache(policy, shape % 4, shape / 4);
            for (int step = 0; step < 500; ++step) {
                const std::string letter(1, static_cast<char>('A' + random() % 12));
                cache.access({random() % 2 == 0, random() % 2 == 0}, letter);
                ASSERT_EQ(cache.held_in(HC_ABSENT).find(letter), std::string::npos);
                for (const auto tier : {HC_DRAM, HC_PCM}) {
                    ASSERT_EQ(cache.held_in(tier).size(), cache.used[tier]);
                    ASSERT_LE(cache.used[tier], cache.capacity[tier]);
                }
            }
        }
    }
}

} // namespace
