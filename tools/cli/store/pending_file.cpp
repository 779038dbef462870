// The signal handler only unlinks, and then lets the signal end the program. An open transaction
// needs no more: a store whose writer is killed stays at its last commit.
#include "store/pending_file.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <cstdio>
#include <map>
#include <random>

namespace pleat::cli {
namespace {

constexpr std::array interrupts{SIGINT, SIGTERM, SIGHUP};
std::atomic<const char*> doomed_path{nullptr};

using Handler = void (*)(int);
std::map<int, Handler> held_handlers;

extern "C" void remove_and_die(int signal) {
    if (const char* path = doomed_path.load()) ::unlink(path);
    (void)std::signal(signal, SIG_DFL);
    (void)std::raise(signal);
}

}  // namespace

PendingFile::PendingFile(const std::filesystem::path& target)
    : path_(target.parent_path() /
            fmt::format(".pleat-new-{}-{:08x}", ::getpid(), std::random_device()())) {
    doomed_path = path_.c_str();
    for (const int signal : interrupts) {
        // Under nohup, or in a background job, a signal is ignored and must stay so.
        if (std::signal(signal, remove_and_die) == SIG_IGN) (void)std::signal(signal, SIG_IGN);
    }
}

PendingFile::~PendingFile() {
    ::unlink(path_.c_str());
    doomed_path = nullptr;
}

void hold_interrupts() {
    for (const int signal : interrupts) {
        const Handler handler = std::signal(signal, SIG_IGN);
        if (handler != SIG_IGN) held_handlers[signal] = handler;
    }
}

void resume_interrupts() {
    for (const auto& [signal, handler] : held_handlers) (void)std::signal(signal, handler);
}

}  // namespace pleat::cli
