// The aggregates of a set of records, in a form in which two sets can be merged.
#pragma once

#include "engine/match/chooser.hpp"

namespace pleat::engine {

/// Of one field.
class Totals {
public:
    /// What must be kept up beside the count.
    struct Needs {
        bool sum = false;
        bool extremes = false;
    };

    void add(const Number& number, Needs needs);
    void merge(const Totals& other, Needs needs);
    Number result(Statistic statistic) const;

    std::uint64_t count = 0;

private:
    void add_real(double number);

    Decimal exact_sum_;
    /// The sum of the doubles, and what rounding has lost of it. With both, the result all but
    /// never depends on how the records were split into sets.
    double real_sum_ = 0;
    double real_error_ = 0;
    bool has_reals_ = false;
    Number least_;
    Number greatest_;
};

/// The distinct fields that a join's aggregates read. The totals of a set of records are a row of
/// width() Totals, of which the first only counts the records.
class Aggregator {
public:
    using Row = std::span<Totals>;

    explicit Aggregator(const Join& join);

    std::size_t width() const noexcept { return fields_.size() + 1; }
    void add(Row row, const Candidate& record) const;
    void merge(Row into, std::span<const Totals> from) const;
    /// One for each aggregate.
    void write_results(std::span<const Totals> row, Number* results) const;

private:
    struct ReadField {
        const Aggregate* first;
        Totals::Needs needs;
    };

    const Join& join_;
    std::vector<ReadField> fields_;
    std::vector<std::size_t> columns_;  ///< For each aggregate, its place in a row.
};

}  // namespace pleat::engine
