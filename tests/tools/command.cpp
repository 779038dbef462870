// Child processes, terminals and a plain CSV reader for the tests.
#include "tests/tools/command.hpp"

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>

#include "engine/ingest/bytes/descriptor.hpp"

namespace pleat::test {

using ingest::Descriptor;

pid_t Command::start(const std::string& script, int input, int output, int errors) const {
    const std::string folder = std::filesystem::path(PLEAT_COMMAND).parent_path();
    const std::string line = "set -o pipefail; PATH='" + folder + "':$PATH; " + script;
    const pid_t child = ::fork();
    if (child != 0) return child;
    (void)std::signal(SIGINT, SIG_DFL);  // A test runner in the background ignores it.
    if (::chdir(dir_.path().c_str()) == 0 && ::dup2(input, 0) == 0 && ::dup2(output, 1) == 1 &&
        ::dup2(errors, 2) == 2) {
        ::execlp("bash", "bash", "--norc", "-c", line.c_str(), nullptr);
    }
    ::_exit(127);
}

int Command::wait_for(pid_t child) {
    int status = 0;
    ::waitpid(child, &status, 0);
    return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}

Outcome Command::run(const std::string& script) const {
    const TempDir streams;
    const auto create = [&](std::string_view name) {
        return Descriptor(::open((streams / name).c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600));
    };
    const int status =
        wait_for(start(script, create("in").get(), create("out").get(), create("err").get()));
    return {status, read_file(streams / "out"), read_file(streams / "err")};
}

std::string Command::ok(const std::string& script) const {
    const Outcome outcome = run(script);
    EXPECT_EQ(outcome.status, 0) << script << '\n' << outcome.err;
    return outcome.out;
}

void Command::fails(const std::string& script, int status,
                    const std::vector<std::string_view>& parts) const {
    const Outcome outcome = run(script);
    EXPECT_EQ(outcome.status, status) << script << '\n' << outcome.err;
    for (const std::string_view part : parts) {
        EXPECT_NE(outcome.err.find(part), std::string::npos)
            << script << "\nsaid: " << outcome.err << "but not: " << part;
    }
}

void Command::import(std::string_view text, const std::string& options) const {
    write("in", text);
    ok("rm -f s; pleat import s in " + options);
}

std::string Command::on_terminal(const std::string& script) const {
    const Descriptor master(::posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC));
    EXPECT_TRUE(master && ::grantpt(master.get()) == 0 && ::unlockpt(master.get()) == 0);
    pid_t child = 0;
    {
        const Descriptor slave(::open(::ptsname(master.get()), O_RDWR | O_NOCTTY | O_CLOEXEC));
        child = start(script, slave.get(), slave.get(), slave.get());
    }
    std::string shown;
    std::array<char, 4096> block{};
    for (ssize_t got = 0; (got = ::read(master.get(), block.data(), block.size())) > 0;) {
        shown.append(block.data(), static_cast<std::size_t>(got));
    }
    EXPECT_EQ(wait_for(child), 0) << shown;
    return shown;
}

std::vector<std::string> Command::files() const {
    std::vector<std::string> names;
    for (const auto& entry : std::filesystem::directory_iterator(dir_.path())) {
        names.push_back(entry.path().filename());
    }
    std::ranges::sort(names);
    return names;
}

std::string data_file(std::string_view name) {
    return "'" + std::filesystem::absolute(data_dir() / name).string() + "'";
}

}  // namespace pleat::test
