// A table whose kind and key type are known only at run time. The command, C, Python and Rows all
// stand on it. Its calls cost what those of the typed tables do, and follow their rules.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include <pleat/store.hpp>

namespace pleat {

namespace engine {
struct RowAccess;
}

/// All that is fixed when a table is made. The coordinates of points are of type f64.
struct PLEAT_API TableForm {
    KeyType type{};
    TableKind kind = TableKind::keys;
    bool half_open = false;
    bool sphere = false;

    /// One word, as dumps and `pleat tables` have it: i64, time-intervals, sphere-points.
    std::string name() const;
    static std::optional<TableForm> named(std::string_view name);
    /// For a message: "i64 keys", "half-open intervals of time", "points on the sphere".
    std::string description() const;

    friend bool operator==(const TableForm&, const TableForm&) = default;
};

/// What a record is filed by: the code of its key, start or x (see KeyCodec), or a byte key.
struct RecordKey {
    std::uint64_t code = 0;
    std::string_view bytes{};
    /// The code of an interval's end, or of a point's y.
    std::uint64_t second = 0;
};

struct AnyRecord {
    RecordKey key;
    std::string_view value;
};

/// Appends the key as text that reads back as the same key. A byte key is not escaped.
PLEAT_API void append_key(std::string& out, KeyType type, const RecordKey& key);
/// The same, followed by a comma and the end or y if the table has those.
PLEAT_API void append_key(std::string& out, const TableForm& form, const RecordKey& key);
/// Why KeyCodes::code_of() has no code for this value, such as "is not a whole number".
PLEAT_API std::string why_not_a_key(KeyType type, Decimal value);

/// Reads one group of a table. A handle, to be copied freely.
class PLEAT_API AnyTable {
public:
    using Visit = std::function<void(const AnyRecord&)>;

    /// Throws not_found, also in a transaction.
    AnyTable(const View& view, std::string_view name);

    const TableForm& form() const noexcept { return form_; }
    KeyType type() const noexcept { return form_.type; }
    std::uint64_t size() const;
    AnyTable group(std::string_view name) const;
    std::vector<std::string> groups() const;
    std::string_view metadata() const { return line_.metadata(); }
    std::optional<std::string_view> attribute(std::string_view name) const;
    std::vector<std::string> attributes() const;

    /// Throws invalid_argument or too_large if no record could be filed there.
    void check(const RecordKey& key) const;
    /// The values of the records with just this key, interval or point, oldest first. An empty
    /// half-open interval holds no key, and is not found.
    std::vector<std::string_view> get_all(const RecordKey& key) const;
    /// Visits up to `limit` records in the table's order. Only a table of ordered keys takes less
    /// than the whole range of codes, and only a table of keys can go backward. In a transaction,
    /// the value of an interval or a point lasts only for its visit.
    void scan(CodeRange range, const Visit& visit, bool backward = false,
              std::uint64_t limit = UINT64_MAX) const;
    std::uint64_t count(CodeRange range) const;
    Matcher matcher(const MatchOptions& options) const;

    // These give the calls that only one kind of table has. They throw wrong_key_type for another.

    /// Ordered keys of any type, as their codes.
    Table<std::uint64_t> codes() const {
        expect_ordered_keys();
        return Table<std::uint64_t>(line_);
    }
    /// Calls use(Table<Key>) with the table's own type of ordered key.
    template <class Use>
    auto with_ordered_keys(Use&& use) const {
        expect_ordered_keys();
        return with_type(type(), [&]<class Key>(Key) { return use(Table<Key>(line_)); });
    }
    Table<std::string_view> byte_keys() const;
    /// Intervals of any type, as their codes.
    const IntervalTable<std::uint64_t>& intervals() const;
    /// Calls use(IntervalTable<Key>) with the table's own type of key.
    template <class Use>
    auto with_intervals(Use&& use) const {
        const detail::GeometryTable& own = intervals();
        return with_type(type(), [&]<class Key>(Key) {
            IntervalTable<Key> typed(line_);
            static_cast<detail::GeometryTable&>(typed) = own;
            return use(typed);
        });
    }
    const PointTable& points() const;

protected:
    explicit AnyTable(detail::Line table);
    void expect(TableKind kind) const;
    void expect_ordered_keys() const {
        if (form_.kind != TableKind::keys || type() == KeyType::bytes) fail_no_ordered_keys();
    }
    /// Null for a table of keys.
    const detail::GeometryTable* shapes() const noexcept;

    /// The group's key line; for intervals and points, the table's own.
    detail::Line line_;
    TableForm form_;
    std::variant<std::monostate, IntervalWriter<std::uint64_t>, PointWriter> shapes_;

private:
    friend engine::RowAccess;
    friend class AnyLoader;

    template <class Use>
    static auto with_type(KeyType type, Use use) {
        if (type == KeyType::u64) return use(std::uint64_t{});
        if (type == KeyType::i64) return use(std::int64_t{});
        if (type == KeyType::f64) return use(double{});
        return use(Time{});
    }
    [[noreturn]] void fail_no_ordered_keys() const;
};

class AnyLoader;

/// Changes one group of a table.
class PLEAT_API AnyWriter : public AnyTable {
public:
    /// Opens a table that must exist. Throws not_found.
    AnyWriter(Transaction& txn, std::string_view name) : AnyTable(txn, name) {}
    /// Creates the table on first use. Throws wrong_key_type if it has another form.
    AnyWriter(Transaction& txn, std::string_view name, const TableForm& form);

    AnyWriter group(std::string_view name) const { return AnyWriter(AnyTable::group(name)); }

    void insert(const RecordKey& key, std::string_view value);
    /// Replaces every record of that key, interval or point with this one.
    void put(const RecordKey& key, std::string_view value);
    std::uint64_t erase(const RecordKey& key);
    bool erase(const RecordKey& key, std::string_view value);
    /// Only a table of ordered keys takes less than the whole range of codes.
    std::uint64_t erase_between(CodeRange range);
    std::uint64_t clear();
    AnyLoader loader() const;

    void set_metadata(std::string_view bytes) { line_.set_metadata(bytes); }
    void set_attribute(std::string_view name, std::string_view bytes);

private:
    friend engine::RowAccess;
    explicit AnyWriter(AnyTable table) : AnyTable(std::move(table)) {}
};

/// A bulk load into any groups of one table, with the rules of Loader.
class PLEAT_API AnyLoader {
public:
    AnyLoader(AnyLoader&& other) noexcept;
    AnyLoader& operator=(AnyLoader&& other) noexcept;
    ~AnyLoader();

    /// Into the group that made the loader.
    void add(const RecordKey& key, std::string_view value);
    /// Into the group of this name, where "" is the table's own records.
    void add(std::string_view group, const RecordKey& key, std::string_view value);
    /// Into any group or table of the same kind and transaction.
    void add(const AnyWriter& group, const RecordKey& key, std::string_view value);
    std::uint64_t finish();

private:
    friend AnyWriter;
    struct State;

    explicit AnyLoader(const AnyWriter& first);
    State& state() const;

    std::unique_ptr<State> state_;
};

}  // namespace pleat
