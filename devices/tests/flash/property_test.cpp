// SPDX-License-Identifier: GPL-2.0-or-later
#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <map>

#include "devices/flash/controller/controller.hpp"
#include "devices/tests/flash/rig.hpp"

namespace handset::flash::test {
namespace {

using Location = TranslationLayer::Location;

int any_from(int least, int most) {
    return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(least, most + 1));
}

/// Any small device that is allowed, often at the largest capacity, with any of the features.
Changes any_device() {
    const double planes = any_from(1, 3);
    const double dies = any_from(1, 3);
    const double pages = any_from(0, 7) == 0 ? 128 : any_from(1, 6);
    const double page_units = 1 << any_from(0, 2);
    const double blocks = any_from(10, 20);
    const double separate = any_from(0, 1);
    const double most =
        (blocks - 2 - 2 * separate) * ((dies * planes * pages - 1) * page_units + 1);
    Changes changes{{"capacity", (any_from(0, 1) == 0 ? most : any_from(1, most)) * unit_bytes},
                    {"fill", std::min(1.0, any_from(0, 12) / 9.0)},
                    {"age", any_from(0, 1) == 0 ? "fresh" : "steady"},
                    {"queue_depth", 1.0 * any_from(1, 8)},
                    {"nand.dies_per_channel", dies},
                    {"nand.planes_per_die", planes},
                    {"nand.pages_per_block", pages},
                    {"nand.page_size", page_units * unit_bytes},
                    {"nand.blocks_per_plane", blocks},
                    {"gc.separate_blocks", separate},
                    {"gc.policy", std::array{"greedy", "cost-benefit", "fifo"}.at(any_from(0, 2))}};
    const std::vector<Changes> features{
        {{"write_buffer.size", 48 * kib}},
        {{"write_buffer.size", 16 * kib}, {"write_buffer.flush_after", 2 * ms}},
        {{"slc_cache.size", 32 * kib}, {"slc_cache.program", 90 * us}},
        {{"nand.program_suspend", 20 * us}, {"nand.erase_suspend", 50 * us}},
        {{"nand.multi_plane", "independent"}, {"nand.jitter", 0.3}},
        {{"link.rate", 300e6}, {"link.latency", 5 * us}},
        {{"firmware.write", 30 * us}, {"firmware.cores", 2.0}, {"firmware.jitter", 0.9}},
        {{"read_ahead.size", 24 * kib}},
        {{"mapping.cache", 512.0}, {"mapping.segment", 256.0}, {"mapping.dirty_segments", 1.0}},
        {{"gc.idle_after", 1 * ms}, {"gc.idle_target", 1 * mib}},
        {{"wear.levelling_gap", 2.0}},
        {{"sleep.light.after", 3 * ms}, {"sleep.light.wake", 200 * us}},
        {{"faults.read_retry", 0.1}, {"faults.uncorrectable_read", 0.1}}};
    for (const Changes& feature : features) {
        changes = any_from(0, 2) == 0 ? changes + feature : changes;
    }
    return changes;
}

/// Requests of every kind, in bursts and with pauses. Each one's tag is its serial number.
std::vector<Request> any_requests(const Config& config) {
    Random random(any_from(0, 1 << 30), Random::Stream::firmware);
    std::vector<Request> requests(any_from(1, 400));
    Request request;
    for (Request& next : requests) {
        using enum Operation;
        const auto grain = random.chance(0.8) ? sectors_per_unit : 1;
        const auto start = random.chance(0.3) ? number(request.sector) + request.sectors
                                              : random.below(config.sectors() / grain) * grain;
        request.operation =
            std::array{read, read, read, write, write, write, write, write, discard, flush}.at(
                random.below(10));
        request.sector = Sector{start % config.sectors()};
        request.sectors = std::min<std::uint64_t>(
            config.sectors() - number(request.sector),
            (1 + random.below(request.operation == discard && random.chance(0.2) ? 5000 : 12)) *
                grain);
        request.force_unit_access = random.chance(0.1);
        request.arrival += random.below(random.chance(0.1) ? 40'000 : 600) * 1us;
        ++request.tag;
        next = request;
    }
    return requests;
}

template <typename Property>
void expect_property(Property property) {
    rc::detail::TestParams parameters = rc::detail::configuration().testParams;
    if (std::getenv("RC_PARAMS") == nullptr) {
        parameters.seed = 1;
    }
    const auto result = rc::detail::checkTestable(property, rc::detail::TestMetadata{}, parameters);
    std::ostringstream report;
    rc::detail::printResultMessage(result, report);
    EXPECT_TRUE(result.template is<rc::detail::SuccessResult>()) << report.str();
}

/// The map and its reverse agree, and each superblock counts just the units that lie in it.
void check_conservation(const TranslationLayer& translation, const Geometry& geometry) {
    std::vector<std::uint32_t> counted(geometry.superblocks + geometry.slc_superblocks);
    for (std::uint32_t unit = 0; unit < geometry.logical_units; ++unit) {
        const Location location = translation.locate(LogicalUnit{unit});
        if (location.kind == Location::stored) {
            RC_ASSERT(translation.owner_of(location.place).value_or(Superblock::no_owner) ==
                      LogicalUnit{unit});
            ++counted.at(geometry.superblock_of(location.place));
        }
    }
    std::uint32_t unwritten = 0;
    for (std::uint32_t index = 0; index < counted.size(); ++index) {
        RC_ASSERT(counted[index] == translation.pool()[index].valid_units);
        unwritten += geometry.pages_in(index) - translation.pool()[index].written_pages;
    }
    RC_ASSERT(unwritten == translation.pool().free_pages() + translation.pool().free_slc_pages());
}

/// A NAND that does hold data, behind the translation layer: each slot has a write's number.
class Cells {
public:
    explicit Cells(const Context& context) : geometry_(context.geometry), translation_(context) {}

    void write(LogicalUnit unit, int data) {
        while (translation_.pool().free_pages() <= geometry_.reserve_pages) {
            collect();
        }
        cells_[translation_.write_page(Stream::host, {&unit, 1})] = data;
    }

    /// 0 for what was there at the start, and -1 for what was discarded.
    int read(LogicalUnit unit) {
        const Location location = translation_.locate(unit);
        if (location.kind != Location::stored) {
            return location.kind == Location::assumed ? 0 : -1;
        }
        return cells_[location.place];
    }

    TranslationLayer& translation() { return translation_; }

private:
    void collect() {
        const auto victim = find_victim_policy("greedy")({translation_.pool().main()});
        std::vector<LogicalUnit> units;
        for (std::uint32_t slot = 0; slot < geometry_.superblock_units; ++slot) {
            if (const auto owner = translation_.owner_of(geometry_.address(victim, slot))) {
                units.push_back(*owner);
            }
        }
        for (std::span rest(units); !rest.empty();) {
            const auto page = rest.first(std::min<std::size_t>(rest.size(), geometry_.page_units));
            std::vector<int> data;
            std::ranges::transform(page, std::back_inserter(data),
                                   [&](auto unit) { return read(unit); });
            auto place = number(translation_.write_page(Stream::moved, page));
            for (const int value : data) {
                cells_[PhysicalUnit{place++}] = value;
            }
            rest = rest.subspan(page.size());
        }
        translation_.erase(victim);
        for (std::uint32_t slot = 0; slot < geometry_.superblock_units; ++slot) {
            cells_[geometry_.address(victim, slot)] = -2;
        }
    }

    const Geometry& geometry_;
    TranslationLayer translation_;
    std::map<PhysicalUnit, int> cells_;
};

TEST(Property, LastWriteWinsAsInAPlainMap) {
    expect_property([] {
        const Context context(Config::from(two_dies(any_device())), any_from(1, 1000));
        Cells cells(context);
        std::vector<int> plain(context.geometry.logical_units);
        auto requests = any_requests(context.config);
        requests.resize(std::min<std::size_t>(requests.size(), 100));
        for (const Request& request : requests) {
            const std::uint32_t first = number(request.sector) / sectors_per_unit;
            const std::uint32_t end = first + request.sectors / sectors_per_unit;
            if (request.operation == Operation::discard) {
                cells.translation().discard(LogicalUnit{first}, LogicalUnit{end});
                std::fill(plain.begin() + first, plain.begin() + end, -1);
            } else {
                cells.write(LogicalUnit{first}, plain[first] = request.tag);
            }
        }
        for (std::uint32_t unit = 0; unit < plain.size(); ++unit) {
            RC_ASSERT(cells.read(LogicalUnit{unit}) == plain[unit]);
        }
        check_conservation(cells.translation(), context.geometry);
    });
}

TEST(Property, EveryRequestCompletesOnceAndPagesAreConserved) {
    expect_property([] {
        Controller controller(Config::from(two_dies(any_device())), any_from(1, 1000));
        const auto requests = any_requests(controller.context().config);
        for (const Request& request : requests) {
            while (controller.next_event_time() <= request.arrival) {
                controller.step();
            }
            controller.context().events.skip_to(request.arrival);
            controller.submit(request);
        }
        while (controller.next_event_time() != never) {
            controller.step();
        }
        std::vector<int> times_completed(requests.size());
        for (const Completion& done : controller.commands().take_completions()) {
            const auto [service, queueing, collection] = done.breakdown;
            ++times_completed.at(done.request.tag - 1);
            RC_ASSERT(std::min({service, queueing, collection, done.service_time()}).count() >= 0);
            RC_ASSERT((service + queueing + collection).count() == done.response_time().count());
        }
        RC_ASSERT(times_completed == std::vector(requests.size(), 1));
        check_conservation(controller.translation(), controller.context().geometry);
    });
}

TEST(Property, NeitherSnapshotsNorTheCallersStepsChangeAnything) {
    expect_property([] {
        const auto config = Config::from(two_dies(any_device()));
        Device straight(config);
        Device interrupted(config);
        for (const Request& request : any_requests(config)) {
            straight.submit(request);
            interrupted.advance((interrupted.now() + request.arrival) / 2);
            if (request.tag % 37 == 0) {
                const auto saved = interrupted.save(State::snapshot);
                interrupted = Device(config);
                interrupted.load(State::snapshot, saved);
            }
            interrupted.submit(request);
        }
        straight.settle();
        interrupted.settle();
        RC_ASSERT(straight.save(State::snapshot) == interrupted.save(State::snapshot));
    });
}

/// Checks a power cut against what the completions promised.
class Promises {
public:
    void note(const Completion& done, bool cached) {
        const Request& request = done.request;
        if (request.operation == Operation::write) {
            (cached && !request.force_unit_access ? volatile_ : durable_).push_back(done);
        } else if (request.operation == Operation::flush) {
            std::ranges::copy_if(volatile_, std::back_inserter(durable_), [&](const auto& write) {
                return write.completed < request.arrival;
            });
        }
    }

    void check(const Loss& loss) const {
        for (const Completion& write : durable_) {
            const auto start = number(write.request.sector);
            RC_ASSERT(write.request.tag < loss.serial ||
                      start >= number(loss.sector) + loss.sectors ||
                      start + write.request.sectors <= number(loss.sector));
        }
    }

private:
    std::vector<Completion> volatile_, durable_;
};

TEST(Property, PowerCutLosesNothingThatWasPromisedAndTheDeviceGoesOn) {
    expect_property([] {
        Device device(Config::from(two_dies(any_device())));
        Promises promises;
        for (const Request& request : any_requests(device.config())) {
            RC_ASSERT(device.submit(request) == request.tag);
            for (const Completion& done : device.take_completions()) {
                promises.note(done, device.config().write_buffer.size != 0);
            }
            if (request.tag % 29 == 0) {
                const auto oldest = device.oldest_volatile_serial();
                for (const Loss& loss : device.cut_power()) {
                    RC_ASSERT(loss.serial >= oldest);
                    promises.check(loss);
                }
                promises = {};
            }
        }
        device.settle();
        RC_ASSERT(device.cut_power().empty());
    });
}

} // namespace
} // namespace handset::flash::test
