// Runs a command as a child process, feeds it, and watches its time and memory.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace pleat::bench {

struct ChildJob {
    std::vector<std::string> arguments;  ///< The first is the program, which is sought in PATH.
    std::filesystem::path output;        ///< Gets the standard output.
    std::filesystem::path errors;        ///< Gets the standard error.
    /// Gives the standard input piece by piece, and nothing at its end.
    std::function<std::string()> input{};
    /// Whether the child is killed once it has read its input, in place of seeing its end.
    bool killed = false;
};

struct ChildResult {
    int status = 0;  ///< As a shell gives it: 128 and more for a signal.
    double milliseconds = 0;
    /// The most memory seen in samples a millisecond apart. Pages of mapped files are left out,
    /// since they belong to the system's cache.
    std::uint64_t peak_bytes = 0;
    std::uint64_t bytes_fed = 0;  ///< Up to a pipe's capacity more than the child read.
};

/// Throws std::system_error if the child cannot be started.
ChildResult run_child(const ChildJob& job);

}  // namespace pleat::bench
