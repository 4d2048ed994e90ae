// SPDX-License-Identifier: GPL-2.0-or-later
#include "images/agent/hosted_app.hpp"

#include <csignal>
#include <system_error>

#include <fcntl.h>
#include <sys/stat.h>

#include "images/agent/errors.hpp"
#include "images/agent/supervisor.hpp"
#include "images/agent/wire.hpp"

namespace handset::agent {
namespace {

std::string make_app_cgroup(const std::string& key) {
    const std::string root = "/sys/fs/cgroup";
    if (!exists(root + "/apps")) {
        make_folders(root + "/apps");
        write_file(root + "/cgroup.subtree_control", "+memory");
        write_file(root + "/apps/cgroup.subtree_control", "+memory");
    }
    make_folders(root + "/apps/" + key);
    return root + "/apps/" + key;
}

} // namespace

std::vector<pid_t> App::processes() const {
    std::vector<pid_t> pids;
    const auto text = read_file(cgroup + "/cgroup.procs");
    for (const auto line : split_lines(text)) {
        pids.push_back(std::stoi(std::string(line)));
    }
    return pids;
}

HostedApp::HostedApp(const step::Declare& declaration, Supervisor& supervisor,
                     std::function<void(const App&)> stopped)
    : declared_(declaration.definition), supervisor_(supervisor), stopped_(std::move(stopped)) {
    name = declaration.app;
    key = declaration.key;
    definition = fields_of(declared_);
    resident = declared_.resident;
    service = declared_.service;
    cgroup = make_app_cgroup(key);
    cgroup_folder_ = Descriptor(cgroup, O_RDONLY | O_DIRECTORY);
    struct stat status {};
    checked(fstat(cgroup_folder_.number(), &status), cgroup);
    cgroup_id = status.st_ino;

    command_.arguments = declared_.command.value;
    command_.environment = Fields::parse(declared_.environment.json);
    command_.folder = declared_.folder.value_or("/data/home/" + key);
    command_.cgroup = cgroup_folder_.number();
    make_folders(command_.folder);
}

void HostedApp::prepare_start(bool keep_output) {
    // Output goes to memory and not down a pipe, so that the agent sleeps through a launch.
    errors_ = Descriptor::in_memory();
    output_ =
        (declared_.expect || keep_output) && !resident ? Descriptor::in_memory() : Descriptor();
    command_.streams = {-1, output_.number(), errors_.number()};
    if (resident) {
        Pipe requests;
        auto answers = Pipe::for_agent();
        requests_ = std::move(requests.writer);
        answers_ = std::move(answers.reader);
        childs_ends_ = {std::move(requests.reader), std::move(answers.writer)};
        command_.streams = {childs_ends_[0].number(), childs_ends_[1].number(), errors_.number()};
        supervisor_.on_output(answers_, [this](const std::string& piece) { take_answers(piece); });
    }
    partial_line_.clear();
    unanswered_ = resident ? 1 : 0;
    killed_ = false;
}

void HostedApp::start(bool in_foreground, std::function<void()> before_exec) {
    command_.before_exec = [this, in_foreground, hook = std::move(before_exec)] {
        write_file("/proc/self/oom_score_adj", oom_score(in_foreground));
        hook();
    };
    pid = spawn(command_);
    for (auto& end : childs_ends_) {
        end.close();
    }
    supervisor_.on_exit(pid, [this](int status) { ended(status); });
}

void HostedApp::send(std::string_view request) {
    if (!resident) {
        throw BadStep("'" + name + "' is not a resident app, so it takes no requests");
    }
    ++unanswered_;
    try {
        requests_.write_all(std::string(request) + '\n', "a request");
    } catch (const std::system_error&) {
        await(); // It has closed its input, so it is on its way out: report how it ends.
    }
}

void HostedApp::take_answers(const std::string& piece) {
    partial_line_ += piece;
    for (std::size_t end = 0; (end = partial_line_.find('\n')) != std::string::npos;) {
        const auto line = partial_line_.substr(0, end);
        partial_line_.erase(0, end + 1);
        if (unanswered_ > 0 && (line == "ok" || line.starts_with("ok "))) {
            answer_ = line.substr(std::min<std::size_t>(line.size(), 3));
            --unanswered_;
        } else if (failure_.empty()) {
            failure_ = "answered '" + line.substr(0, 300) + "'";
        }
    }
}

void HostedApp::ended(int status) {
    supervisor_.forget(answers_);
    // The kernel's own killer may take a resident from the background, as ours may.
    const bool evicted = resident && status == 128 + SIGKILL && unanswered_ == 0;
    if (!killed_ && !evicted) {
        if (!resident) {
            unchecked_status_ = status;
        } else if (failure_.empty()) {
            failure_ = status == 128 + SIGKILL ? "was killed, probably for want of memory"
                                               : "exited with status " + std::to_string(status);
        }
    }
    stopped_(*this);
    pid = 0;
}

void HostedApp::await() {
    const auto patience = declared_.timeout;
    const auto done = [this] {
        return !running() || !failure_.empty() || (resident && unanswered_ == 0);
    };
    if (!supervisor_.wait_until(done, patience)) {
        failure_ = std::string(resident ? "did not answer" : "did not exit") + " within " +
                   std::to_string(patience / std::chrono::milliseconds(1)) + " ms of virtual time";
    }
}

void HostedApp::check() {
    if (!failure_.empty()) {
        throw FailedCheck("'" + name + "' " + failure_ + quote_output(captured(errors_)));
    }
    if (unchecked_status_ >= 0) {
        check_outcome(name, std::exchange(unchecked_status_, -1), declared_.expect.value_or(""),
                      captured(output_), captured(errors_));
    }
}

std::string HostedApp::output() const {
    return captured(output_) + '\n' + captured(errors_);
}

void HostedApp::kill() {
    killed_ = true;
    write_file(cgroup + "/cgroup.kill", "1");
}

void HostedApp::await_stop() {
    supervisor_.wait_until([this] { return !running() && processes().empty(); });
}

std::string HostedApp::oom_score(bool foreground) const {
    if (foreground) {
        return "0";
    }
    return service ? "200" : "900";
}

void HostedApp::set_foreground(bool foreground) const {
    for (const pid_t process : running() ? processes() : std::vector<pid_t>()) {
        try {
            write_file("/proc/" + std::to_string(process) + "/oom_score_adj",
                       oom_score(foreground));
        } catch (const std::system_error&) {
            continue; // It has just exited.
        }
    }
}

} // namespace handset::agent
