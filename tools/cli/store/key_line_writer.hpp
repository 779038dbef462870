// Changing tables whose kind and key type are known only at run time.
#pragma once

#include <memory>

#include "store/key_line.hpp"

namespace pleat::cli {

/// A bulk load into any groups of one table.
class TableLoader {
public:
    TableLoader() = default;
    TableLoader(const TableLoader&) = delete;
    TableLoader& operator=(const TableLoader&) = delete;
    virtual ~TableLoader() = default;

    /// An end before its start, or a point off its surface, throws pleat::Error and adds nothing.
    virtual void add(std::string_view group, AnyKey key, std::string_view value) = 0;
    virtual std::uint64_t finish() = 0;
};

/// One group of a table.
class KeyLineWriter {
public:
    using Handle = AnyHandle<TableWriter, IntervalWriter, PointWriter>;

    /// Opens a table that must exist.
    KeyLineWriter(Transaction& txn, std::string_view table);
    /// Creates the table if it is missing, and fails if it has another form.
    KeyLineWriter(Transaction& txn, std::string_view table, const TableForm& form);

    KeyLine reader() const;
    KeyLineWriter group(std::string_view name) const;
    std::unique_ptr<TableLoader> loader() const;

    void set_metadata(std::string_view bytes);
    void set_attribute(std::string_view name, std::string_view bytes);
    void insert(AnyKey key, std::string_view value);
    void put(AnyKey key, std::string_view value);
    std::uint64_t erase(AnyKey key);
    bool erase(AnyKey key, std::string_view value);
    /// The range needs ordered keys, unless it is everything.
    std::uint64_t erase(CodeRange range);

private:
    KeyLineWriter(const Handle& table, KeyType type) : table_(table), type_(type) {}

    Handle table_;
    KeyType type_;
};

}  // namespace pleat::cli
