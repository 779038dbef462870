// JSON Lines as rows: each field of an object is a column, in the order of first appearance.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "engine/ingest/split/dialect.hpp"

namespace pleat::ingest {

class JsonRows {
public:
    /// `names` are the columns that are known already.
    explicit JsonRows(const std::vector<std::string>& names);
    ~JsonRows();

    /// A string gives its text, null an empty cell, and all else its JSON as written.
    void split(std::string_view line, SplitRow& row);
    const std::vector<std::string>& names() const { return names_; }

private:
    struct Parser;

    std::size_t column_of(std::string_view name, std::size_t likely);

    std::unique_ptr<Parser> parser_;
    std::vector<std::string> names_;
    std::map<std::string, std::size_t, std::less<>> columns_;
};

}  // namespace pleat::ingest
