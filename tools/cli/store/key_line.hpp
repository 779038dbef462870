// Reading tables whose kind and key type are known only at run time, so that each command is
// written once.
#pragma once

#include <functional>
#include <variant>

#include <pleat/pleat.hpp>

#include "store/key_codes.hpp"

namespace pleat::cli {

struct AnyRecord {
    AnyKey key;
    std::string_view value;
};

/// A handle for each type of key, one for intervals of any type (as codes), and one for points.
template <template <class> class OfKeys, template <class> class OfIntervals, class OfPoints>
using AnyHandle =
    std::variant<OfKeys<std::uint64_t>, OfKeys<std::int64_t>, OfKeys<double>, OfKeys<Time>,
                 OfKeys<std::string_view>, OfIntervals<std::uint64_t>, OfPoints>;

/// Combines lambdas, for std::visit.
template <class... Cases>
struct Overloaded : Cases... {
    using Cases::operator()...;
};
template <class... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

template <class Key>
Key typed_key(AnyKey key) {
    if constexpr (OrderedKey<Key>) {
        return KeyCodec<Key>::decode(key.code);
    } else {
        return key.bytes;
    }
}
inline Point point_of(AnyKey key) {
    return {KeyCodec<double>::decode(key.code), KeyCodec<double>::decode(key.second)};
}
inline AnyKey key_of(Point point) {
    return {KeyCodec<double>::encode(point.x), {}, KeyCodec<double>::encode(point.y)};
}
inline bool is_everything(CodeRange range) {
    return range.low == 0 && range.high == UINT64_MAX;
}

/// Fails, listing the tables there are, if there is no such table.
KeyType existing_key_type(const View& view, std::string_view table);

/// One group of a table. A range of codes needs ordered keys, unless it is everything.
class KeyLine {
public:
    using Visit = std::function<void(const AnyRecord&)>;
    using Handle = AnyHandle<Table, IntervalTable, PointTable>;

    KeyLine(const Snapshot& snapshot, std::string_view table);
    KeyLine(const Handle& table, KeyType type) : table_(table), type_(type) {}

    KeyType type() const { return type_; }
    TableForm form() const;
    std::uint64_t size() const;
    std::string_view metadata() const;
    /// Names and bytes, sorted by name.
    std::vector<std::pair<std::string, std::string_view>> attributes() const;
    KeyLine group(std::string_view name) const;
    std::vector<std::string> groups() const;
    /// The table's own records, called "", and then its groups.
    std::vector<std::string> lines() const;

    Matcher matcher(const MatchOptions& options) const;
    /// Visits up to `limit` records. Only a table of keys can go backward.
    void scan(CodeRange range, const Visit& visit, bool backward = false,
              std::uint64_t limit = UINT64_MAX) const;
    std::uint64_t count(CodeRange range) const;
    /// For a table of keys.
    std::vector<std::string_view> get_all(AnyKey key) const;
    /// For a table of points.
    const PointTable& points() const { return std::get<PointTable>(table_); }

private:
    Handle table_;
    KeyType type_;
};

}  // namespace pleat::cli
