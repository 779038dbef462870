// Changing a table. An update costs about one page, and amortized O(1) records moved.
//
// A refused argument (invalid_argument, too_large) changes nothing. After any other error the
// transaction can only be rolled back. Any key, value or name may be a view of the same store.
#pragma once

#include <ranges>
#include <string_view>
#include <utility>

#include <pleat/table.hpp>

namespace pleat {

template <TableKey Key>
class Loader;

template <TableKey Key>
class TableWriter : public Table<Key> {
public:
    using Table<Key>::Table;

    /// Adds a record, after any others of the same key.
    void insert(Key key, std::string_view value) { line_.insert(detail::any_key(key), value); }
    /// Replaces every record of `key` with this one.
    void put(Key key, std::string_view value) { line_.put(detail::any_key(key), value); }

    /// Erases every record of `key`, and returns how many went.
    std::uint64_t erase(Key key) { return line_.erase(detail::any_key(key)); }
    /// Erases the first record with this key and value, and returns whether there was one. Reads
    /// the key's records up to that one, so use erase_if() to erase many.
    bool erase(Key key, std::string_view value) {
        return line_.erase_value(detail::any_key(key), value);
    }
    /// Erases the record of `key` with this index, counted from 0 in order of insertion.
    /// Reads the key's records up to that one.
    bool erase_nth(Key key, std::uint64_t index) {
        return line_.erase_nth(detail::any_key(key), index);
    }
    /// Erases each record of `key` for whose value `condemns` is true, and returns how many went.
    /// Reads each of the key's pages once. `condemns` sees all the values, oldest first, before any
    /// record goes, so if it throws, nothing has changed.
    template <std::predicate<std::string_view> Condemns>
    std::uint64_t erase_if(Key key, Condemns condemns) {
        return line_.erase_if(detail::any_key(key), std::ref(condemns));
    }
    /// Erases the records with low ≤ key ≤ high. Zones that lie wholly inside are dropped unread,
    /// unless they hold values over 2,000 bytes.
    std::uint64_t erase_between(Key low, Key high)
        requires OrderedKey<Key>
    {
        return line_.erase(this->window_of({low, high}));
    }
    /// Erases every record of this key line.
    std::uint64_t clear() { return line_.erase(detail::everything); }

    /// Inserts (key, value) pairs given in any order, and returns their number. Faster than
    /// insert(), and packs pages more densely. Memory is bounded: see Loader.
    template <std::ranges::input_range Records>
    std::uint64_t bulk_load(Records&& records) {
        Loader<Key> load = loader();
        for (auto&& [key, value] : records) load.add(key, value);
        return load.finish();
    }
    /// A bulk load that is fed one record at a time.
    Loader<Key> loader() { return Loader<Key>(line_); }

    /// A group of this table. It exists while it holds records.
    TableWriter group(std::string_view name) const { return TableWriter(line_.group(name)); }
    /// Erases a group's records, and returns whether it had any.
    bool drop_group(std::string_view name) { return group(name).clear() > 0; }
    /// Keeps these bytes with the table.
    void set_metadata(std::string_view bytes) { line_.set_metadata(bytes); }
    /// Keeps these bytes with the table under a name; empty bytes remove the attribute. Each call
    /// writes all of the table's attributes again. Names that start with "pleat." are Pleat's own.
    void set_attribute(std::string_view name, std::string_view bytes) {
        line_.set_attribute(name, bytes);
    }

private:
    friend Loader<Key>;
    using Table<Key>::line_;
};

/// Sorts what does not fit in memory through an unnamed file beside the store. Records that come
/// in order may go straight to the table, so if a loader is dropped without finish(), the table is
/// either unchanged or the transaction can only be rolled back. They wait if the transaction has
/// been queried: its values and iterators last through add(), until finish().
template <TableKey Key>
class Loader {
public:
    /// Copies the value. A refused record leaves the loader usable.
    void add(Key key, std::string_view value) { loader_.add(line_, detail::any_key(key), value); }
    /// The same, for any group or table of the same transaction.
    void add(const TableWriter<Key>& group, Key key, std::string_view value) {
        loader_.add(group.line_, detail::any_key(key), value);
    }
    /// Places the records, and returns how many were added. Must come before the commit.
    std::uint64_t finish() { return loader_.finish(); }

private:
    friend TableWriter<Key>;
    explicit Loader(detail::Line line) : line_(line), loader_(line) {}

    detail::Line line_;
    detail::LineLoader loader_;
};

}  // namespace pleat
