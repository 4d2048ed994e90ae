// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <functional>
#include <string>

#include "images/agent/app.hpp"
#include "images/agent/process.hpp"
#include "images/protocol/steps.hpp"

namespace handset::agent {

class Supervisor;

/// An app with its cgroup and its process: starts it, talks to it, and checks what it says.
class HostedApp : public App {
public:
    /// `stopped` is called whenever the app's process has ended.
    HostedApp(const step::Declare& declaration, Supervisor& supervisor,
              std::function<void(const App&)> stopped);

    /// The untimed part of a start.
    void prepare_start(bool keep_output = false);
    void start(bool in_foreground, std::function<void()> before_exec);
    /// Does not wait for the answer.
    void send(std::string_view request);
    /// Waits until a resident has answered everything, or until any other app has exited.
    void await();
    /// Throws FailedCheck if the app has failed since the last call.
    void check();
    /// Does not wait for the processes to end.
    void kill();
    void await_stop();

    /// Tells the kernel, in Android's terms.
    void set_foreground(bool foreground) const;

    /// What followed the last "ok".
    [[nodiscard]] const std::string& answer() const { return answer_; }
    /// What it printed since its start, if that was kept.
    [[nodiscard]] std::string output() const;
    [[nodiscard]] bool dying() const { return running() && killed_; }

private:
    void take_answers(const std::string& piece);
    void ended(int status);
    [[nodiscard]] std::string oom_score(bool foreground) const;

    step::AppDefinition declared_;
    Supervisor& supervisor_;
    std::function<void(const App&)> stopped_;
    Descriptor cgroup_folder_;
    Command command_;
    Descriptor requests_, answers_, output_, errors_;
    std::array<Descriptor, 2> childs_ends_;
    std::string partial_line_, answer_, failure_;
    int unanswered_ = 0;
    int unchecked_status_ = -1;
    bool killed_ = false;
};

} // namespace handset::agent
