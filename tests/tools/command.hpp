// Runs the real pleat binary in a scratch folder.
#pragma once

#include <gtest/gtest.h>
#include <sys/types.h>

#include <string>
#include <string_view>
#include <vector>

#include "tests/support/csv.hpp"
#include "tests/support/files.hpp"

namespace pleat::test {

struct Outcome {
    int status = 0;  ///< 128 + the signal, if one ended it.
    std::string out;
    std::string err;
};

class Command : public ::testing::Test {
protected:
    /// Runs a line of bash, with pipefail, in which `pleat` is the binary under test.
    Outcome run(const std::string& script) const;
    /// The output of a line that must succeed.
    std::string ok(const std::string& script) const;
    /// Checks the status of a line, and that its message has these parts.
    void fails(const std::string& script, int status,
               const std::vector<std::string_view>& parts) const;
    /// Makes `s` anew from this text.
    void import(std::string_view text, const std::string& options) const;

    /// Runs a line whose output and errors go to a terminal, and returns what that was sent.
    std::string on_terminal(const std::string& script) const;
    /// Starts a line with its input on `input`, and its output and errors on the other two.
    pid_t start(const std::string& script, int input, int output, int errors) const;
    static int wait_for(pid_t child);

    void write(std::string_view name, std::string_view bytes) const {
        write_file(dir_ / name, bytes);
    }
    std::string read(std::string_view name) const { return read_file(dir_ / name); }
    std::vector<std::string> files() const;

    TempDir dir_;
};

/// The path of a real data file, quoted for the shell.
std::string data_file(std::string_view name);

}  // namespace pleat::test
