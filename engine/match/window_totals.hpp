// Aggregates over many windows of one key line, which reads each record once however they overlap.
#pragma once

#include "engine/match/totals.hpp"

namespace pleat::engine {

/// The ends of the windows cut the line into pieces. Each piece is totalled once, and a window is
/// a run of pieces. Sorted windows slide, so most of one's run is merged already for the next.
class WindowTotals {
public:
    /// More would share more records, and take more memory: up to two pieces each.
    static constexpr std::size_t most_windows = 16384;

    explicit WindowTotals(const Aggregator& aggregator)
        : aggregator_(aggregator), width_(aggregator.width()) {}

    /// Reads the records of these windows.
    void read(const detail::Line& line, std::span<const CodeRange> windows);
    /// The totals of each window in turn, which last until the next call.
    std::span<const Totals> next(CodeRange window);

private:
    Aggregator::Row row(std::vector<Totals>& rows, std::size_t i) const {
        return {&rows[i * width_], width_};
    }
    void cut(std::span<const CodeRange> windows);
    void total(const detail::Line& line, std::size_t piece, detail::Cursor& cursor);

    const Aggregator& aggregator_;
    std::size_t width_;
    std::vector<std::uint64_t> lows_;
    std::vector<std::uint64_t> highs_;
    std::vector<detail::Window> pieces_;
    std::vector<Totals> totals_;  ///< A row for each piece.

    // The last window was pieces [first_, end_). The rows of `suffixes_` total the pieces from each
    // of [first_, pivot_) up to the pivot, and `prefix_` totals [pivot_, end_).
    std::size_t first_ = 0;
    std::size_t pivot_ = 0;
    std::size_t end_ = 0;
    std::vector<Totals> suffixes_;
    std::vector<Totals> prefix_;
    std::vector<Totals> result_;
};

}  // namespace pleat::engine
