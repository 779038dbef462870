// Each part of a row goes to a column of its own, which is how the matcher takes its probes.
#include "engine/ingest/join/row_batch.hpp"

namespace pleat::ingest {

void RowBatch::NumberColumn::add(const Number& number) {
    if (numbers_.empty() && number.is_exact()) {
        const Decimal exact = number.to_decimal();
        if (exact.exponent == 0 && exact.digits >= INT64_MIN && exact.digits <= INT64_MAX) {
            return integers_.push_back(static_cast<std::int64_t>(exact.digits));
        }
    }
    if (numbers_.empty()) numbers_.assign(integers_.begin(), integers_.end());
    numbers_.push_back(number);
}

void RowBatch::NumberColumn::clear() {
    integers_.clear();
    numbers_.clear();
}

void RowBatch::add(const InputTable& input, std::optional<GroupId> group) {
    const std::size_t count = input.append_row(text_);
    if (count < input.width()) text_.append(input.width() - count, ',');
    const std::size_t cells_end = text_.size();
    input.append_surplus(text_);
    ends_.push_back({cells_end, text_.size()});

    if (group) groups_.push_back(*group);
    const bool has_key = input.has_key();
    missing_.push_back(has_key ? 0 : 1);
    if (parts_.byte_keys) {
        key_ends_.push_back(key_text_.append(input.key_cell()).size());
    } else {
        keys_.add(has_key ? input.key() : Decimal{});
    }
    if (parts_.end) seconds_.add(has_key ? input.end() : Decimal{});
    if (parts_.y) seconds_.add(has_key ? input.y() : Decimal{});
    for (std::size_t i = 0; i < values_.size(); ++i) {
        const std::optional<Decimal> value = has_key ? input.value(i) : std::nullopt;
        values_[i].add(value ? Number(*value) : Number());
    }
}

Probes RowBatch::probes() {
    Probes probes{.keys = keys_.view(), .group_ids = groups_, .missing = missing_};
    if (parts_.end || parts_.y) probes.second = seconds_.view();
    for (const NumberColumn& values : values_) probes.also.push_back(values.view());
    if (!parts_.byte_keys) return probes;
    byte_keys_.clear();
    std::size_t start = 0;
    for (const std::size_t end : key_ends_) {
        byte_keys_.emplace_back(key_text_.data() + start, end - start);
        start = end;
    }
    probes.keys = byte_keys_;
    return probes;
}

void RowBatch::clear() {
    text_.clear();
    ends_.clear();
    groups_.clear();
    missing_.clear();
    keys_.clear();
    seconds_.clear();
    for (NumberColumn& values : values_) values.clear();
    key_text_.clear();
    key_ends_.clear();
}

}  // namespace pleat::ingest
