// The pleat command: runs one command, and turns what went wrong into a message and a status.
#include <csignal>
#include <vector>

#include "arguments.hpp"
#include "failure.hpp"
#include "memory_limits.hpp"

int main(int argc, char** argv) {
    using namespace pleat::cli;
    // Both become errors of the write that caused them.
    (void)std::signal(SIGPIPE, SIG_IGN);
    (void)std::signal(SIGXFSZ, SIG_IGN);
    spare_address_space();

    const auto report = [](std::string_view message, int status) {
        note(fmt::format("pleat: {}", message));
        return status;
    };
    try {
        Output out;
        const std::vector<std::string> words(argv + 1, argv + argc);
        if (const auto arguments = parse_arguments(words, out)) arguments->run(*arguments, out);
        out.flush();
        return 0;
    } catch (const ClosedPipe&) {
        return 0;
    } catch (const UsageError& error) {
        return report(error.what(), 2);
    } catch (const std::bad_alloc&) {
        return report("out of memory", 1);
    } catch (const std::exception& error) {
        return report(error.what(), 1);
    }
}
