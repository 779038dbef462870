// The one exception type.
#pragma once

#include <new>
#include <stdexcept>
#include <string>

#include <pleat/export.h>

namespace pleat {

/// The numbers are fixed: the C interface uses them too.
enum class ErrorCode {
    not_found = 1,         ///< No such file or table.
    not_a_store = 2,       ///< The file is something else.
    newer_format = 3,      ///< A later release wrote the file, or the table.
    damaged = 4,           ///< A page fails its checks, or the file is cut short.
    wrong_key_type = 5,    ///< The table has keys of another type, or is of another kind.
    invalid_argument = 6,  ///< Such as a NaN key or a negative Δ.
    too_large = 7,         ///< Past one of pleat::limits.
    read_only = 8,         ///< A write through a handle that may only read.
    busy = 9,              ///< The write lock did not come free.
    no_space = 10,         ///< The disk is full, or a quota or file-size limit is reached.
    io = 11,               ///< Any other failure of the operating system.
    stale = 12,            ///< Its snapshot or transaction ended, or its table changed.
    exists = 13,           ///< The file to be made is already there.
    no_memory = 100,       ///< Memory or address space has run out.
};

class PLEAT_API Error : public std::runtime_error {
public:
    Error(ErrorCode code, const std::string& message) : std::runtime_error(message), code_(code) {}
    ErrorCode code() const noexcept { return code_; }

private:
    ErrorCode code_;
};

namespace detail {
/// Out of line, to keep the throw away from inlined query code.
[[noreturn]] PLEAT_API void fail(ErrorCode code, const char* message);
/// Throws no_memory, and needs no memory to do so.
[[noreturn]] PLEAT_API void fail_no_memory();

/// Runs `work`, with std::bad_alloc turned into no_memory. Each public call that allocates does.
template <class Work>
decltype(auto) reporting_no_memory(Work&& work) {
    try {
        return work();
    } catch (const std::bad_alloc&) {
        fail_no_memory();
    }
}
}  // namespace detail

}  // namespace pleat
