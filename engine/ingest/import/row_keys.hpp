// From the numbers in a row to the key that a table can hold.
#pragma once

#include <pleat/any_table.hpp>

#include "engine/ingest/input/input_table.hpp"

namespace pleat::ingest {

class RowKeys {
public:
    explicit RowKeys(InputTable& input)
        : input_(input),
          type_(*input.format().type),
          codes_(type_),
          has_second_(input.end_column() || input.y_column()) {}

    /// Of the present row. If the table could not hold it, the row is refused and this is false.
    bool read(RecordKey& key) const {
        if (input_.group_cell().size() > limits::name_bytes) refuse_group();
        if (type_ == KeyType::bytes) return read_bytes(key);
        const auto code = codes_.code_of(input_.key());
        if (!code) return refuse_first();
        key.code = *code;
        return !has_second_ || read_second(key);
    }

private:
    bool read_bytes(RecordKey& key) const;
    bool read_second(RecordKey& key) const;
    bool refuse_first() const;
    [[noreturn]] void refuse_group() const;
    KeyFormat::Refusal refusal_of(Decimal value) const;

    InputTable& input_;
    KeyType type_;
    KeyCodes codes_;
    bool has_second_;
};

}  // namespace pleat::ingest
