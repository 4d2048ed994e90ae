// SPDX-License-Identifier: GPL-2.0-or-later
//
// Shows that the cost of an access does not grow with the cache. Larger tables miss more often in
// the host's own caches, so the baseline is LRU, whose work is constant, on the same requests.

#include <algorithm>
#include <cstdio>
#include <ctime>
#include <random>
#include <vector>

#include "guest-kernel/hybrid-cache/policy/cache.h"

namespace {

struct PageRequest {
    unsigned page;
    hc_request request;
};

/// Skewed requests to twice as many pages as fit.
std::vector<PageRequest> skewed_requests(unsigned cache_pages) {
    std::mt19937 random(1);
    std::uniform_real_distribution<double> even;
    std::vector<PageRequest> requests(std::max(4'000'000U, 8 * cache_pages));
    for (auto& request : requests) {
        const auto draw = even(random);
        request = {static_cast<unsigned>(2 * cache_pages * draw * draw),
                   {.write = random() % 4 == 0, .foreground = random() % 4 != 0}};
    }
    return requests;
}

double nanoseconds_per_access(hc_policy_fn* policy, unsigned cache_pages,
                              const std::vector<PageRequest>& requests) {
    std::vector<hc_page> pages(2 * cache_pages);
    hc_cache cache{};
    hc_init(&cache, cache_pages / 20, cache_pages - cache_pages / 20,
            [](hc_cache*, hc_page*, hc_tier) {});
    const auto start = std::clock();
    for (const auto& request : requests) {
        policy(&cache, &pages[request.page], request.request);
    }
    return 1e9 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC /
           static_cast<double>(requests.size());
}

} // namespace

int main() {
    std::printf("%10s %10s %10s %10s %12s\n", "pages", "lru ns", "2q ns", "hybrid ns",
                "hybrid/lru");
    for (unsigned pages = 100; pages <= 1'000'000; pages *= 10) {
        const auto requests = skewed_requests(pages);
        const auto lru = nanoseconds_per_access(hc_lru_access, pages, requests);
        const auto two_queue = nanoseconds_per_access(hc_two_queue_access, pages, requests);
        const auto hybrid = nanoseconds_per_access(hc_hybrid_access, pages, requests);
        std::printf("%10u %10.1f %10.1f %10.1f %12.2f\n", pages, lru, two_queue, hybrid,
                    hybrid / lru);
    }
}
