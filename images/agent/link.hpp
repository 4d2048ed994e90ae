// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "images/agent/wire.hpp"

namespace handset::agent {

/// Carries bytes between the agent and the harness.
class Transport {
public:
    virtual ~Transport() = default;

    /// The next piece of this stage. Empty at its end.
    virtual std::string receive() = 0;
    virtual void send(std::string_view bytes) = 0;
    /// Records the devices' counters, and returns the machine's time.
    virtual std::chrono::nanoseconds mark(std::string_view label) = 0;
    /// False if there is no further stage.
    virtual bool next_stage() = 0;
};

/// The link device if the machine has one. Otherwise the job is /job, and events go to the console.
std::unique_ptr<Transport> open_transport();

/// Steps in and events out: each a JSON object on a line, and then `payload` raw bytes.
class Link {
public:
    explicit Link(std::unique_ptr<Transport> transport) : transport_(std::move(transport)) {}

    /// Nothing at the end of the job.
    std::optional<ReceivedStep> next_step();
    /// Hands over the last step's payload, piece by piece.
    void take_payload(const std::function<void(std::string_view)>& take);

    void send(const Event& event, std::string_view payload = {});
    /// Adds an entry to a list in the result.
    void record(std::string_view name, const Fields& entry) {
        send(event::Record{std::string(name), {entry.dump()}});
    }
    void record(std::string_view name, const std::string& app, const std::string& text) {
        record(name, Fields().set("app", app).set("text", text));
    }
    std::chrono::nanoseconds mark(std::string_view label) { return transport_->mark(label); }

private:
    /// False at the end of the stage.
    bool receive_more();

    std::unique_ptr<Transport> transport_;
    std::string received_;
    std::size_t consumed_ = 0;
    std::size_t payload_left_ = 0;
};

} // namespace handset::agent
