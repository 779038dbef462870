// The less usual keys, and the refusals.
#include "engine/ingest/import/row_keys.hpp"

namespace pleat::ingest {

KeyFormat::Refusal RowKeys::refusal_of(Decimal value) const {
    return {why_not_a_key(type_, value), type_ == KeyType::time ? "" : "--type"};
}

bool RowKeys::refuse_first() const {
    input_.refuse_key(refusal_of(input_.key()));
    return false;
}

void RowKeys::refuse_group() const {
    fail("{}: the group's name is longer than the limit of {} bytes", input_.place(),
         limits::name_bytes);
}

bool RowKeys::read_bytes(RecordKey& key) const {
    key.bytes = input_.key_cell();
    if (key.bytes.size() <= limits::key_bytes) return true;
    input_.refuse_key({"is longer than the limit of 64 KiB for a key"});
    return false;
}

bool RowKeys::read_second(RecordKey& key) const {
    const Decimal value = input_.end_column() ? input_.end() : input_.y();
    const auto code = codes_.code_of(value);
    if (!code) input_.refuse_second(refusal_of(value));
    key.second = code.value_or(0);
    return code.has_value();
}

}  // namespace pleat::ingest
