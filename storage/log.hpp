// The engine's log: spdlog, writing to the application's sink.
#pragma once

#include <spdlog/fmt/fmt.h>

#include <memory>
#include <string>

#include <pleat/options.hpp>

namespace spdlog {
class logger;
}

namespace pleat::storage {

class Log {
public:
    Log(const LogSink& sink, LogLevel level);

    /// Formats nothing when there is no sink. Drops the message if there is no memory for it.
    template <class... Args>
    void operator()(LogLevel level, fmt::format_string<Args...> format,
                    Args&&... args) const noexcept {
        try {
            if (logger_) write(level, fmt::format(format, std::forward<Args>(args)...));
        } catch (const std::exception&) {  // What is being reported has happened all the same.
        }
    }

private:
    void write(LogLevel level, const std::string& message) const;

    std::shared_ptr<spdlog::logger> logger_;
};

}  // namespace pleat::storage
