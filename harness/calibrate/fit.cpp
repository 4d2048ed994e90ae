// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/calibrate/fit.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <exception>
#include <memory>

#include <fmt/format.h>
#include <nlopt.h>

#include "base/spelling.hpp"
#include "base/units.hpp"
#include "harness/calibrate/starting_points.hpp"

namespace handset::calibrate {
namespace {

constexpr auto cost_keys = std::to_array<std::string_view>({
    "storage.nand.read",
    "storage.nand.program",
    "storage.nand.program_spread",
    "storage.nand.jitter",
    "storage.nand.channel_rate",
    "storage.link.rate",
    "storage.link.latency",
    "storage.firmware.read",
    "storage.firmware.write",
    "storage.firmware.discard",
    "storage.firmware.flush",
    "storage.firmware.read_unit",
    "storage.firmware.write_unit",
    "storage.firmware.packed_write",
    "storage.firmware.scattered_read",
    "storage.firmware.scattered_read_unit",
    "storage.firmware.turnaround",
    "storage.firmware.jitter",
    "storage.mapping.read",
    "storage.slc_cache.read",
    "storage.slc_cache.program",
    "storage.sleep.doze.wake",
    "replay.packed_write_size",
});

// The search runs over the logarithm of each value's ratio to its start, so that all have one
// scale.
constexpr double farthest_step = 4;
constexpr double first_step = 0.4;
constexpr double last_step = 0.004;
/// Of values that match equally well, the fit takes those nearest the start.
constexpr double cost_of_moving = 0.0005;
/// About that of errors of 1%. No other start is tried then.
constexpr double good_enough_loss = 0.002;
constexpr double refused_loss = 100;

double moved_value(double start, double step, Quantity quantity) {
    if (quantity == Quantity::share) {
        // Scaling the odds keeps a share below 1.
        const double scaled = std::min(start, 0.99) * std::exp(step);
        return scaled / (scaled + 1 - std::min(start, 0.99));
    }
    const double value = start * std::exp(step);
    return quantity == Quantity::count || quantity == Quantity::size
               ? std::max(1.0, std::round(value))
               : value;
}

std::string sources_of(const std::vector<Measurement>& measurements) {
    constexpr std::size_t most_named = 3;
    std::vector<std::string> sources;
    for (const auto& measurement : measurements) {
        if (std::ranges::find(sources, measurement.source) == sources.end()) {
            sources.push_back(measurement.source);
        }
    }
    auto text = sources.size() > most_named
                    ? fmt::format("{} and {} more", sources.front(), sources.size() - 1)
                    : fmt::format("{}", fmt::join(sources, "; "));
    std::ranges::replace_if(
        text, [](unsigned char letter) { return letter < ' ' || letter == '\x7f'; }, ' ');
    return text;
}

class CostSearch {
public:
    CostSearch(const Profile& start, const std::vector<Measurement>& measurements,
               const FitOptions& options)
        : start_(start), measurements_(measurements), options_(options),
          start_loss_(mean_loss(start)) {
        const auto least = least_rates(start, measurements);
        for (const auto& name : options.keys) {
            auto probe = start;
            move_key(probe, name, first_step);
            if (loss_or_refusal(probe) != start_loss_) {
                keys_.push_back(name);
                lower_.push_back(
                    std::max(step_to(least, name).value_or(-farthest_step), -farthest_step));
                upper_.push_back(std::max(lower_.back() + 1, farthest_step));
            }
        }
    }

    /// The most promising start gets half of the trials, or more if there are many keys. The next
    /// gets half of the rest, and so on.
    Profile run() {
        constexpr unsigned trials_for_a_key = 10;
        auto points = starting_points();
        for (auto& point : points) {
            const unsigned left = options_.trials - trials_;
            const auto needed = trials_for_a_key * static_cast<unsigned>(keys_.size());
            refine(point, first_step, std::min(left, std::max(left / 2, needed)));
            if (point.loss < good_enough_loss) {
                break;
            }
        }
        auto& best = *std::ranges::min_element(points, {}, &Point::loss);
        refine(best, first_step / 4, options_.trials - trials_);
        auto fitted = profile_at(best.steps.data());
        for (const auto& name : keys_) {
            const auto quantity = find_profile_key(name)->quantity;
            const auto written = format_quantity(fitted.settings.number(name), quantity);
            fitted.settings.set(name, parse_quantity(written, quantity));
            fitted.origins[name] = {Basis::fitted, sources_of(measurements_), "calibrate", written};
        }
        return fitted;
    }

private:
    struct Point {
        std::vector<double> steps;
        double loss = HUGE_VAL;
    };

    [[nodiscard]] std::optional<double> step_to(const KeyValues& values,
                                                const std::string& name) const {
        const auto found = values.find(name);
        if (found == values.end() || !(found->second > 0)) {
            return std::nullopt;
        }
        return std::log(found->second / start_.settings.number(name));
    }

    /// The profile's own values and those that the measurements imply, the best first.
    std::vector<Point> starting_points() {
        auto guesses =
            implied_values(start_, measurements_, figures_of(start_, measurements_, options_.seed));
        guesses.insert(guesses.begin(), KeyValues{});
        std::vector<Point> points;
        for (const auto& guess : guesses) {
            Point point;
            for (std::size_t index = 0; index < keys_.size(); ++index) {
                point.steps.push_back(std::clamp(step_to(guess, keys_[index]).value_or(0),
                                                 lower_[index], upper_[index]));
            }
            if (std::ranges::find(points, point.steps, &Point::steps) != points.end()) {
                continue;
            }
            if (std::ranges::all_of(point.steps, [](double step) { return step == 0; })) {
                point.loss = start_loss_;
            } else if (trials_ < options_.trials) {
                point.loss = trial(point.steps.data());
            }
            points.push_back(point);
        }
        std::ranges::stable_sort(points, {}, &Point::loss);
        return points;
    }

    /// Percentiles make the loss rough, so a search can stall. It then starts again from the best
    /// values so far, for as long as that helps.
    void refine(Point& point, double step, unsigned trials) {
        constexpr double worthwhile_gain = 0.98;
        const unsigned last_trial = trials_ + trials;
        refined_ = &point;
        for (double before = HUGE_VAL;
             !keys_.empty() && trials_ < last_trial && point.loss < worthwhile_gain * before;
             step = std::min(step, first_step / 2)) {
            before = point.loss;
            search(step, last_trial - trials_);
        }
    }

    void move_key(Profile& profile, const std::string& name, double step) const {
        profile.settings.set(name, moved_value(start_.settings.number(name), step,
                                               find_profile_key(name)->quantity));
    }

    Profile profile_at(const double* steps) const {
        auto profile = start_;
        for (std::size_t index = 0; index < keys_.size(); ++index) {
            move_key(profile, keys_[index], steps[index]);
        }
        return profile;
    }

    [[nodiscard]] double mean_loss(const Profile& profile) const {
        double loss = 0;
        for (const auto& measurement : measurements_) {
            loss += measurement.evaluate(profile, options_.seed).loss;
        }
        return loss / static_cast<double>(measurements_.size());
    }

    [[nodiscard]] double loss_or_refusal(const Profile& profile) const {
        try {
            return mean_loss(profile);
        } catch (const SettingError&) {
            return refused_loss;
        }
    }

    double trial(const double* steps) {
        double loss = loss_or_refusal(profile_at(steps));
        for (std::size_t index = 0; index < keys_.size(); ++index) {
            loss += cost_of_moving * steps[index] * steps[index];
        }
        ++trials_;
        options_.after_trial();
        return loss;
    }

    /// No exception may cross NLopt's C code.
    static double objective(unsigned /*size*/, const double* steps, double* /*slope*/, void* data) {
        auto& self = *static_cast<CostSearch*>(data);
        try {
            const double loss = self.trial(steps);
            if (loss < self.refined_->loss) {
                *self.refined_ = {{steps, steps + self.keys_.size()}, loss};
            }
            return loss;
        } catch (...) {
            self.failure_ = std::current_exception();
            nlopt_force_stop(self.optimiser_.get());
            return refused_loss;
        }
    }

    void search(double step, unsigned trials) {
        const auto algorithm = keys_.size() > 1 ? NLOPT_LN_BOBYQA : NLOPT_LN_NELDERMEAD;
        optimiser_.reset(nlopt_create(algorithm, static_cast<unsigned>(keys_.size())));
        auto* optimiser = optimiser_.get();
        nlopt_set_min_objective(optimiser, objective, this);
        nlopt_set_lower_bounds(optimiser, lower_.data());
        nlopt_set_upper_bounds(optimiser, upper_.data());
        nlopt_set_initial_step1(optimiser, step);
        nlopt_set_xtol_abs1(optimiser, last_step);
        nlopt_set_maxeval(optimiser, static_cast<int>(trials));
        auto steps = refined_->steps;
        double loss = 0;
        const auto status = nlopt_optimize(optimiser, steps.data(), &loss);
        if (failure_) {
            std::rethrow_exception(failure_);
        }
        if (status < 0 && status != NLOPT_ROUNDOFF_LIMITED) {
            throw std::runtime_error(
                fmt::format("NLopt failed: {}", nlopt_result_to_string(status)));
        }
    }

    const Profile& start_;
    const std::vector<Measurement>& measurements_;
    const FitOptions& options_;
    std::vector<std::string> keys_;
    std::vector<double> lower_, upper_;
    double start_loss_;
    Point* refined_ = nullptr;
    unsigned trials_ = 0;
    std::unique_ptr<nlopt_opt_s, void (*)(nlopt_opt)> optimiser_{nullptr, nlopt_destroy};
    std::exception_ptr failure_;
};

} // namespace

std::vector<std::string> usual_keys_to_fit(const Profile& profile) {
    std::vector<std::string> keys;
    for (const auto key : cost_keys) {
        if (profile.settings.number(key) > 0 &&
            profile.origins.find(key)->second.basis != Basis::published) {
            keys.emplace_back(key);
        }
    }
    return keys;
}

void require_fittable(const Profile& profile, const std::string& key) {
    const auto* known = find_profile_key(key);
    if (known == nullptr) {
        throw InputError(fmt::format("--fit: unknown key {}{}", quote_for_message(key),
                                     did_you_mean(key, {cost_keys.begin(), cost_keys.end()})));
    }
    if (known->quantity == Quantity::text || known->quantity == Quantity::boolean ||
        !(key.starts_with("storage.") || key.starts_with("replay."))) {
        throw InputError(fmt::format("--fit: {} is not a number of the flash model", key));
    }
    if (profile.settings.number(key) == 0) {
        throw InputError(fmt::format("--fit: {} needs a value to start from; --set one", key));
    }
}

Profile fit(const Profile& start, const std::vector<Measurement>& measurements,
            const FitOptions& options) {
    return CostSearch(start, measurements, options).run();
}

std::vector<std::string> rates_ruled_out(const Profile& profile,
                                         const std::vector<Measurement>& measurements) {
    constexpr double rounding = 0.999;
    std::vector<std::string> reasons;
    for (const auto& [key, least] : least_rates(profile, measurements)) {
        if (const double rate = profile.settings.number(key); rate > 0 && rate < rounding * least) {
            reasons.push_back(fmt::format("{} is {}, and a measurement needs {}; --fit or --set it",
                                          key, format_quantity(rate, Quantity::rate),
                                          format_quantity(least, Quantity::rate)));
        }
    }
    return reasons;
}

std::vector<Figure> figures_of(const Profile& profile, const std::vector<Measurement>& measurements,
                               std::uint64_t seed) {
    std::vector<Figure> figures;
    for (const auto& measurement : measurements) {
        std::ranges::move(measurement.evaluate(profile, seed).figures, std::back_inserter(figures));
    }
    return figures;
}

} // namespace handset::calibrate
