// Exact numbers are summed exactly, and doubles with their rounding errors.
#include "engine/match/totals.hpp"

#include "engine/match/probe_sorter.hpp"

namespace pleat::engine {
namespace {

/// To 36 digits less those of the count.
Decimal quotient(Decimal sum, std::uint64_t count) {
    constexpr Int128 billion = 1'000'000'000;
    constexpr Int128 roomy = billion * billion * billion;
    if (sum.digits % count == 0) return {sum.digits / count, sum.exponent};
    for (; sum.magnitude().digits < roomy; sum.exponent -= 9) sum.digits *= billion;
    for (; sum.magnitude().digits < roomy * billion; --sum.exponent) sum.digits *= 10;
    return {sum.digits / count, sum.exponent};
}

}  // namespace

void Totals::add_real(double number) {
    const double sum = real_sum_ + number;
    const double taken = sum - real_sum_;
    real_error_ += (real_sum_ - (sum - taken)) + (number - taken);
    real_sum_ = sum;
    has_reals_ = true;
}

void Totals::add(const Number& number, Needs needs) {
    if (number.is_missing()) return;
    ++count;
    if (needs.extremes) take_in(least_, greatest_, number);
    if (!needs.sum) return;
    if (number.is_exact() && !number.to_decimal().is_infinite()) {
        exact_sum_ = exact_sum_ + number.to_decimal();
    } else {
        add_real(number.to_double());
    }
}

void Totals::merge(const Totals& other, Needs needs) {
    if (other.count == 0) return;
    count += other.count;
    if (needs.extremes) {
        if (least_.is_missing() || other.least_ < least_) least_ = other.least_;
        if (greatest_.is_missing() || other.greatest_ > greatest_) greatest_ = other.greatest_;
    }
    if (!needs.sum) return;
    exact_sum_ = exact_sum_ + other.exact_sum_;
    if (!other.has_reals_) return;
    add_real(other.real_sum_);
    real_error_ += other.real_error_;
}

Number Totals::result(Statistic statistic) const {
    if (statistic == Statistic::count) return count;
    if (count == 0) return {};
    if (statistic == Statistic::min) return least_;
    if (statistic == Statistic::max) return greatest_;
    const bool mean = statistic == Statistic::mean;
    if (!has_reals_) return mean ? quotient(exact_sum_, count) : exact_sum_;
    const double error = std::isfinite(real_sum_) ? real_error_ : 0;
    const double sum = real_sum_ + (error + exact_sum_.to_double());
    return mean ? sum / static_cast<double>(count) : sum;
}

Aggregator::Aggregator(const Join& join) : join_(join) {
    for (const Aggregate& aggregate : join.options.aggregates) {
        const Statistic statistic = aggregate.statistic;
        if (statistic == Statistic::count && aggregate.field.is_key()) {
            columns_.push_back(0);
            continue;
        }
        auto field = std::ranges::find_if(fields_, [&](const ReadField& known) {
            return !aggregate.field_name.empty() && known.first->field_name == aggregate.field_name;
        });
        if (field == fields_.end()) field = fields_.insert(field, {&aggregate, {}});
        if (statistic == Statistic::sum || statistic == Statistic::mean) field->needs.sum = true;
        if (statistic == Statistic::min || statistic == Statistic::max)
            field->needs.extremes = true;
        columns_.push_back(static_cast<std::size_t>(field - fields_.begin()) + 1);
    }
}

[[gnu::flatten]] void Aggregator::add(Row row, const Candidate& record) const {
    ++row[0].count;
    for (std::size_t i = 0; i < fields_.size(); ++i)
        row[i + 1].add(join_.read(fields_[i].first->field, record), fields_[i].needs);
}

[[gnu::flatten]] void Aggregator::merge(Row into, std::span<const Totals> from) const {
    into[0].count += from[0].count;
    for (std::size_t i = 0; i < fields_.size(); ++i)
        into[i + 1].merge(from[i + 1], fields_[i].needs);
}

void Aggregator::write_results(std::span<const Totals> row, Number* results) const {
    for (std::size_t i = 0; i < columns_.size(); ++i)
        results[i] = row[columns_[i]].result(join_.options.aggregates[i].statistic);
}

}  // namespace pleat::engine
