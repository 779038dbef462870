#include <pleat/error.hpp>
#include <pleat/store.hpp>

namespace pleat {
namespace {

// Made while there is memory. A copy shares its message.
const Error out_of_memory(ErrorCode::no_memory,
                          "out of memory: allow the process more, or lower Options::memory_bytes");

}  // namespace

void detail::fail_no_memory() {
    throw Error(out_of_memory);
}

void detail::fail(ErrorCode code, const char* message) {
    throw Error(code, message);
}

std::string_view to_string(KeyType type) noexcept {
    switch (type) {
        case KeyType::u64:
            return "u64";
        case KeyType::i64:
            return "i64";
        case KeyType::f64:
            return "f64";
        case KeyType::time:
            return "time";
        case KeyType::bytes:
            return "bytes";
    }
    return "unknown";
}

std::string_view to_string(TableKind kind) noexcept {
    switch (kind) {
        case TableKind::keys:
            return "keys";
        case TableKind::intervals:
            return "intervals";
        case TableKind::points:
            return "points";
    }
    return "unknown";
}

}  // namespace pleat
