// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/replay/doubts.hpp"

#include <fmt/core.h>

namespace handset::replay {
namespace {

using Seconds = std::chrono::duration<double>;

std::optional<std::string> doubt_about_pace(const ReplayResult& result) {
    double requests = 0;
    double service_us = 0;
    double response_us = 0;
    for (const auto& operation : result.operations) {
        const auto count = static_cast<double>(operation.service.count());
        requests += count;
        service_us += count * operation.service.microseconds().mean;
        response_us += count * operation.response.microseconds().mean;
    }
    const double span = Seconds(result.last_arrival).count();
    const double duration = Seconds(result.duration).count();
    const bool backlog = response_us > 10 * service_us && duration > 2 * span;
    const bool long_waits = response_us > 100 * service_us && response_us > 1e6 * requests;
    // A few requests fit the queue however fast they come, so there only the rate can tell.
    const bool beyond_any_host = span > 0 && requests > 2 && requests / span > 2e7;
    if (backlog || long_waits || beyond_any_host) {
        return fmt::format("requests arrive far faster than the device serves them: {} come in "
                           "{:.3g} s, take {:.3g} s, and wait {:.3g} s each. Check the time unit "
                           "(--time-unit), or replay in a closed loop (--depth)",
                           requests, span, duration, (response_us - service_us) / requests / 1e6);
    }
    if (requests >= 10 && span / requests > 600) {
        return fmt::format("a request comes only every {:.0f} s; check the time unit (--time-unit)",
                           span / requests);
    }
    return std::nullopt;
}

} // namespace

std::vector<std::string> doubts_about(const ReplayResult& result, bool open_loop) {
    constexpr double absurd_ratio = 100;
    std::vector<std::string> doubts;
    if (const auto doubt = open_loop ? doubt_about_pace(result) : std::nullopt) {
        doubts.push_back(*doubt);
    }
    for (const auto operation : {flash::Operation::read, flash::Operation::write}) {
        const auto index = static_cast<std::size_t>(operation);
        const double measured = result.operations.at(index).measured_service.microseconds().p50;
        const double modelled = result.operations.at(index).service.microseconds().p50;
        if (measured > 0 && modelled > 0 &&
            (measured > absurd_ratio * modelled || modelled > absurd_ratio * measured)) {
            doubts.push_back(fmt::format("the median {} took {:.3g} us in the trace and takes "
                                         "{:.3g} us here; check the units, and the profile",
                                         operation_names.at(index), measured, modelled));
        }
    }
    return doubts;
}

} // namespace handset::replay
