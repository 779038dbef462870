#include "bench/shapes/child.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <spawn.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <csignal>
#include <fstream>
#include <system_error>
#include <utility>

#include "bench/common/scratch.hpp"

namespace pleat::bench {
namespace {

class ChildProcess {
public:
    explicit ChildProcess(const ChildJob& job) {
        std::vector<char*> arguments;
        for (const std::string& word : job.arguments)
            arguments.push_back(const_cast<char*>(word.c_str()));
        arguments.push_back(nullptr);
        std::array<int, 2> ends{};
        if (pipe2(ends.data(), O_CLOEXEC) != 0)
            throw std::system_error(errno, std::generic_category(), "cannot make a pipe");
        constexpr int flags = O_WRONLY | O_CREAT | O_TRUNC;
        posix_spawn_file_actions_t actions;
        posix_spawn_file_actions_init(&actions);
        posix_spawn_file_actions_adddup2(&actions, ends[0], STDIN_FILENO);
        posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, job.output.c_str(), flags, 0600);
        posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, job.errors.c_str(), flags, 0600);
        const int error =
            posix_spawnp(&id_, arguments[0], &actions, nullptr, arguments.data(), environ);
        posix_spawn_file_actions_destroy(&actions);
        if (error != 0) {
            for (const int end : ends) close(end);
            throw std::system_error(error, std::generic_category(),
                                    fmt::format("cannot run {}", job.arguments[0]));
        }
        // The reading end stays open here too, so that a child that stops early raises no SIGPIPE.
        reading_ = ends[0];
        writing_ = ends[1];
        fcntl(writing_, F_SETFL, O_NONBLOCK);
    }
    ChildProcess(const ChildProcess&) = delete;
    ChildProcess& operator=(const ChildProcess&) = delete;
    ~ChildProcess() {
        if (!ended_) {
            kill_now();
            waitpid(id_, nullptr, 0);
        }
        end_input();
        close(reading_);
    }

    /// Waits up to a millisecond for room in the pipe, and returns how many bytes it took.
    std::size_t feed(std::string_view bytes) const {
        pollfd room{bytes.empty() ? -1 : writing_, POLLOUT, 0};
        if (poll(&room, 1, 1) <= 0) return 0;
        return static_cast<std::size_t>(
            std::max<ssize_t>(write(writing_, bytes.data(), bytes.size()), 0));
    }
    bool has_read_all() const {
        int waiting = 0;
        return ioctl(reading_, FIONREAD, &waiting) == 0 && waiting == 0;
    }
    void end_input() {
        if (writing_ >= 0) close(std::exchange(writing_, -1));
    }
    void kill_now() const { kill(id_, SIGKILL); }

    bool has_ended(int& status) {
        int code = 0;
        const pid_t found = waitpid(id_, &code, WNOHANG);
        ended_ = found != 0;
        if (found < 0) throw std::system_error(errno, std::generic_category(), "lost the command");
        status = WIFEXITED(code) ? WEXITSTATUS(code) : 128 + WTERMSIG(code);
        return ended_;
    }

    std::uint64_t anonymous_bytes() const {
        std::ifstream status(fmt::format("/proc/{}/status", id_));
        for (std::string line; std::getline(status, line);) {
            if (line.starts_with("RssAnon:"))
                return std::stoull(line.substr(line.find(':') + 1)) << 10;
        }
        return 0;
    }

private:
    pid_t id_ = 0;
    int reading_ = -1;
    int writing_ = -1;
    bool ended_ = false;
};

}  // namespace

ChildResult run_child(const ChildJob& job) {
    using Clock = std::chrono::steady_clock;
    const Clock::time_point start = Clock::now();
    ChildProcess child(job);
    ChildResult result;
    std::string piece;
    std::string_view unfed;
    bool more = static_cast<bool>(job.input);
    for (Clock::time_point sampled; !child.has_ended(result.status);) {
        stop_if_interrupted();
        if (Clock::now() - sampled >= std::chrono::milliseconds(1)) {
            sampled = Clock::now();
            result.peak_bytes = std::max(result.peak_bytes, child.anonymous_bytes());
        }
        if (more && unfed.empty()) {
            piece = job.input();
            unfed = piece;
            more = !piece.empty();
        }
        if (!more && !job.killed) child.end_input();
        if (!more && job.killed && child.has_read_all()) child.kill_now();
        const std::size_t fed = child.feed(unfed);
        unfed.remove_prefix(fed);
        result.bytes_fed += fed;
    }
    result.milliseconds = std::chrono::duration<double, std::milli>(Clock::now() - start).count();
    return result;
}

}  // namespace pleat::bench
