// The last error of each thread, and the C functions that make keys.
#include "engine/c/boundary.hpp"

#include <array>
#include <cstdio>
#include <cstring>
#include <new>

namespace pleat::c {
namespace {

static_assert(PLEAT_NOT_FOUND == static_cast<int>(ErrorCode::not_found) &&
              PLEAT_EXISTS == static_cast<int>(ErrorCode::exists));
static_assert(PLEAT_KEY_U64 == static_cast<int>(KeyType::u64) &&
              PLEAT_KEY_BYTES == static_cast<int>(KeyType::bytes));

// Of fixed size, so that an error can be reported when memory has run out.
thread_local std::array<char, 4096> last_message;

pleat_status remember(pleat_status status, const char* message) noexcept {
    std::snprintf(last_message.data(), last_message.size(), "%s", message);
    return status;
}

}  // namespace

pleat_status caught() noexcept {
    try {
        throw;
    } catch (const Error& error) {
        return remember(static_cast<pleat_status>(error.code()), error.what());
    } catch (const std::bad_alloc&) {
        return remember(PLEAT_NO_MEMORY, "out of memory");
    } catch (const std::exception& error) {
        return remember(PLEAT_UNEXPECTED, error.what());
    } catch (...) {
        return remember(PLEAT_UNEXPECTED, "an exception of unknown type");
    }
}

void copy_to_c(std::string_view text, char* place, std::size_t size, const char* what) {
    if (text.size() >= size) {
        throw Error(ErrorCode::too_large, std::string(what) + " needs " +
                                              std::to_string(text.size() + 1) +
                                              " bytes, with its NUL");
    }
    *std::ranges::copy(text, given(place, "the place for the text")).out = '\0';
}

KeyType key_type_from_c(const pleat_key_type& type) {
    if (number_of(type) < PLEAT_KEY_U64 || number_of(type) > PLEAT_KEY_BYTES)
        throw Error(ErrorCode::invalid_argument, "the key type is none of PLEAT_KEY_*");
    return static_cast<KeyType>(type);
}

void wrong_key(unsigned given_type, KeyType wanted) {
    std::string message = "the table has keys of type " + std::string(to_string(wanted));
    if (given_type >= PLEAT_KEY_U64 && given_type <= PLEAT_KEY_BYTES) {
        message.append(", not ").append(to_string(static_cast<KeyType>(given_type)));
    } else {
        message.append(", and this key has no type");
    }
    throw Error(ErrorCode::wrong_key_type, message);
}

Direction direction_from_c(const pleat_direction& direction) {
    constexpr std::array directions{Direction::nearest, Direction::backward, Direction::forward};
    if (number_of(direction) >= directions.size()) {
        throw Error(ErrorCode::invalid_argument,
                    "the direction is not PLEAT_NEAREST, PLEAT_BACKWARD or PLEAT_FORWARD");
    }
    return directions[number_of(direction)];
}

void visit_texts(const std::vector<std::string>& texts, pleat_text_fn* visit, void* context) {
    given(visit, "the callback");
    for (const std::string& text : texts) visit(context, text.c_str());
}

}  // namespace pleat::c

const char* pleat_error_message() {
    return pleat::c::last_message.data();
}

const char* pleat_version() {
    return PLEAT_VERSION;
}

pleat_key pleat_u64(uint64_t key) {
    return {PLEAT_KEY_U64, {.u64 = key}};
}

pleat_key pleat_i64(int64_t key) {
    return {PLEAT_KEY_I64, {.i64 = key}};
}

pleat_key pleat_f64(double key) {
    return {PLEAT_KEY_F64, {.f64 = key}};
}

pleat_key pleat_time(int64_t ns) {
    return {PLEAT_KEY_TIME, {.time_ns = ns}};
}

pleat_key pleat_byte_key(const void* data, size_t size) {
    return {PLEAT_KEY_BYTES, {.bytes = {data, size}}};
}

pleat_bytes pleat_text(const char* text) {
    return {text, text == nullptr ? 0 : std::strlen(text)};
}
