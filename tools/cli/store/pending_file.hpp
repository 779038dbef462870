// A temporary file that has to have a name, and the signals that end the program.
#pragma once

#include <filesystem>

namespace pleat::cli {

/// The file is removed at the end of the scope, or when a signal such as Ctrl-C
/// ends the program. There may be one at a time.
class PendingFile {
public:
    /// Chooses a name beside `target`, but makes no file.
    explicit PendingFile(const std::filesystem::path& target);
    PendingFile(const PendingFile&) = delete;
    PendingFile& operator=(const PendingFile&) = delete;
    ~PendingFile();

    const std::filesystem::path& path() const { return path_; }

private:
    std::filesystem::path path_;
};

/// For the last step of a change, so that a command which reports Ctrl-C has changed nothing.
void hold_interrupts();
/// For a command that goes on after its change.
void resume_interrupts();

}  // namespace pleat::cli
