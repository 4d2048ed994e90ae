// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/controller/controller.hpp"

#include <stdexcept>

#include "devices/flash/ftl/wear.hpp"

namespace handset::flash {

Controller::Controller(const Config& config, std::uint64_t seed)
    : context_(config, seed), nand_(context_), translation_(context_), faults_(context_),
      power_(context_), commands_(context_), firmware_(context_), link_(context_),
      mapping_(context_, nand_), collector_(context_, nand_, translation_, faults_),
      folder_(context_, nand_, translation_, faults_, collector_),
      buffer_(context_, nand_, translation_, collector_),
      reader_(context_, nand_, translation_, buffer_), read_ahead_(context_, reader_),
      reads_(context_, commands_, link_, mapping_, reader_, read_ahead_, faults_),
      writes_(context_, commands_, link_, mapping_, reader_, buffer_, translation_, faults_) {}

Status Controller::check(const Request& request) const {
    if (request.operation == Operation::flush) {
        return Status::ok;
    }
    const auto sectors = context_.config.sectors();
    if (request.sectors > sectors || number(request.sector) > sectors - request.sectors) {
        return Status::out_of_range;
    }
    return request.operation != Operation::read && faults_.read_only() ? Status::write_protected
                                                                       : Status::ok;
}

std::uint64_t Controller::submit(const Request& request) {
    const auto serial = commands_.next_serial();
    if (const Status status = check(request); status != Status::ok) {
        commands_.reject(request, status);
        return serial;
    }
    power_.wake();
    commands_.add(request, power_.awake_at());
    make_progress();
    return serial;
}

void Controller::begin(Slot slot) {
    Command& command = commands_[slot];
    command.times_out = faults_.draw_timeout(command);
    if (command.request.operation != Operation::read) {
        writes_.on_taken(slot);
    }
    const Time decoded = firmware_.decode(command, std::max(context_.now(), power_.ready_at()));
    context_.events.schedule(decoded, EventKind::decoded, slot);
}

bool Controller::idle_for(Time time) const {
    return commands_.outstanding() == 0 && context_.now() - commands_.idle_since() >= time;
}

/// The idle timers are not in the event queue, where nearly all would have to be cancelled.
Time Controller::next_event_time() const {
    Time next = context_.events.next_time();
    if (commands_.outstanding() == 0) {
        const Config& config = context_.config;
        const Time since = commands_.idle_since();
        for (const Time timer :
             {config.write_buffer.flush_after, config.gc.idle_after, config.slc_cache.fold_after}) {
            if (timer < next - since && since + timer > progressed_at_) {
                next = since + timer;
            }
        }
    }
    return next;
}

void Controller::step() {
    const Time next = next_event_time();
    if (next == never) {
        throw std::logic_error("the flash model is stuck");
    }
    if (next == context_.events.next_time()) {
        handle(context_.events.pop());
    } else {
        context_.events.skip_to(next);
    }
    make_progress();
}

void Controller::handle(const Event& event) {
    switch (event.kind) {
    case EventKind::awake:
        break;
    case EventKind::decoded:
        if (commands_[event.subject].request.operation == Operation::read) {
            reads_.on_decoded(event.subject);
        } else {
            read_ahead_.forget();
            writes_.on_decoded(event.subject);
        }
        break;
    case EventKind::data_arrived:
        writes_.on_data_arrived(event.subject);
        break;
    case EventKind::die_ready:
        for (const Job& job : nand_.on_ready(event.subject)) {
            hand_back(job);
        }
        break;
    case EventKind::completed:
        commands_.complete(event.subject);
        break;
    }
}

void Controller::hand_back(const Job& job) {
    switch (job.client) {
    case Client::command:
        if (commands_[job.ticket].request.operation == Operation::read) {
            reads_.on_data(job.ticket, job.bytes / unit_bytes, job.wait);
        } else {
            writes_.on_preparation_done(job.ticket, job.wait);
        }
        break;
    case Client::write_buffer:
        writes_.on_programmed(job);
        break;
    case Client::read_ahead:
        for (const auto& claim : read_ahead_.on_job_done(job)) {
            reads_.on_data(claim.slot, claim.units, {});
        }
        break;
    case Client::mapping_cache:
        for (const Slot slot : mapping_.on_loaded(job.ticket)) {
            reads_.on_segment_loaded(slot, job.wait);
        }
        break;
    case Client::collector:
        collector_.relocation().on_job_done(job);
        break;
    case Client::folder:
        folder_.relocation().on_job_done(job);
        break;
    }
}

void Controller::make_progress() {
    const Config& config = context_.config;
    while (commands_.can_take() && context_.now() >= power_.awake_at()) {
        begin(commands_.take());
    }
    const bool may_fold = config.slc_cache.size != 0 && idle_for(config.slc_cache.fold_after) &&
                          context_.enabled(Feature::booster_flush);
    const bool may_collect =
        idle_for(config.gc.idle_after) && context_.enabled(Feature::idle_collection);
    do {
        writes_.step();
        if (idle_for(config.write_buffer.flush_after) && buffer_.has_open_page()) {
            buffer_.seal();
        }
        folder_.step(may_fold);
    } while (collector_.step(may_collect));
    nand_.dispatch();

    using enum PowerStates::Mode;
    const auto without_commands = nand_.busy() ? background : quiet;
    power_.enter(commands_.outstanding() != 0 ? busy : without_commands);
    progressed_at_ = context_.now();
}

void Controller::empty_buffer() {
    while (buffer_.has_open_page() && !buffer_.seal()) {
        step();
    }
    make_progress();
    while (buffer_.pages_retired() != buffer_.pages_sealed()) {
        step();
    }
}

void Controller::set_feature(Feature feature, bool enabled) {
    const auto bit = 1U << static_cast<unsigned>(feature);
    context_.disabled_features = (context_.disabled_features & ~bit) | (enabled ? 0 : bit);
    make_progress();
}

Counters Controller::counters() const {
    Counters counters = context_.counters;
    power_.add_present_spell(counters);
    return counters;
}

Health Controller::health() const {
    Health health = wear_of(translation_.pool(), context_);
    health.booster_flushing = folder_.folding();
    health.reserve_used = faults_.reserve_used();
    health.read_only = faults_.read_only();
    return health;
}

void Controller::continue_from(Controller& before) {
    context_.events.skip_to(before.context_.now());
    context_.counters = before.counters();
    context_.recording = before.context_.recording;
    context_.timeline = std::move(before.context_.timeline);
    commands_.continue_from(before.commands_);
    faults_.continue_from(before.faults_);
    power_.start_now();
}

void Controller::archive(Archive& archive, State state) {
    archive(translation_);
    faults_.archive_media(archive);
    collector_.relocation().archive_media(archive);
    folder_.relocation().archive_media(archive);
    if (state == State::snapshot) {
        archive(context_.events, context_.counters, context_.disabled_features, nand_, faults_,
                power_, commands_, firmware_, link_, mapping_, collector_, folder_.relocation(),
                buffer_, read_ahead_, writes_, progressed_at_);
    }
}

} // namespace handset::flash
