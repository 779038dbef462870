// The names of kinds of table, and keys as text. Dumps hold these spellings, so they are for ever.
#include <fmt/core.h>

#include <array>
#include <charconv>
#include <cmath>

#include <pleat/any_table.hpp>
#include <pleat/text/key_format.hpp>

namespace pleat {
namespace {

template <class Arithmetic>
void append_shortest(std::string& out, Arithmetic number) {
    std::array<char, 32> text{};
    out.append(text.data(), std::to_chars(text.begin(), text.end(), number).ptr);
}

}  // namespace

std::string TableForm::name() const {
    if (kind == TableKind::points) return sphere ? "sphere-points" : "points";
    if (kind == TableKind::keys) return std::string(to_string(type));
    return fmt::format("{}-{}intervals", to_string(type), half_open ? "half-open-" : "");
}

std::optional<TableForm> TableForm::named(std::string_view name) {
    if (name == "points" || name == "sphere-points") {
        return TableForm{KeyType::f64, TableKind::points, false, name != "points"};
    }
    if (const auto type = key_type_named(name)) return TableForm{*type};
    const auto type = key_type_named(take_until(name, '-'));
    const bool half_open = take(name, "half-open-");
    if (!type || type == KeyType::bytes || name != "intervals") return std::nullopt;
    return TableForm{*type, TableKind::intervals, half_open};
}

std::string TableForm::description() const {
    if (kind == TableKind::points) return sphere ? "points on the sphere" : "points in the plane";
    if (kind == TableKind::keys) return fmt::format("{} keys", to_string(type));
    return fmt::format("{} intervals of {}", half_open ? "half-open" : "closed", to_string(type));
}

std::string why_not_a_key(KeyType type, Decimal value) {
    if (type == KeyType::time) return "is outside the times that a key can hold, 1677 to 2262";
    if (type != KeyType::f64 && !value.is_whole()) {
        return fmt::format("is not a whole number, as {} keys must be", to_string(type));
    }
    return fmt::format("is outside the range of {} keys", to_string(type));
}

void append_key(std::string& out, KeyType type, const RecordKey& key) {
    switch (type) {
        case KeyType::u64:
            return append_shortest(out, key.code);
        case KeyType::i64:
            return append_shortest(out, KeyCodec<std::int64_t>::decode(key.code));
        case KeyType::f64: {
            // Left to itself, to_chars would write 100000 as 1e+05.
            const double real = KeyCodec<double>::decode(key.code);
            const bool whole = std::abs(real) < 1e15 && real == std::trunc(real);
            return whole ? append_shortest(out, static_cast<std::int64_t>(real))
                         : append_shortest(out, real);
        }
        case KeyType::time:
            return append_time(out, KeyCodec<std::int64_t>::decode(key.code));
        case KeyType::bytes:
            out += key.bytes;
    }
}

void append_key(std::string& out, const TableForm& form, const RecordKey& key) {
    append_key(out, form.type, key);
    if (form.kind == TableKind::keys) return;
    out += ',';
    append_key(out, form.type, RecordKey{key.second});
}

}  // namespace pleat
