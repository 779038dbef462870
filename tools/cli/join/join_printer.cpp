// Matches come in FILE's order, so their values lie all over the store. Each is fetched into the
// cache a few rows before it is printed.
#include "join/join_printer.hpp"

#include <set>

namespace pleat::cli {
namespace {

/// Printing this many rows takes about as long as a read from memory.
constexpr std::size_t rows_fetched_ahead = 16;

void fetch_value(const Match& match) {
    if (match.value.empty()) return;
    __builtin_prefetch(&match.value.front());
    __builtin_prefetch(&match.value.back());
}

}  // namespace

void JoinPrinter::print_header(const InputTable& input, bool table_has_header) {
    const bool named = !input.header().empty();
    const std::vector<std::string> own = named ? input.header() : numbered_names(0, input.width());
    if (args_.unmatched) return rows_.header(own, named);
    const std::set<std::string_view> taken(own.begin(), own.end());
    std::vector<std::string> names = own;
    for (std::string name : args_.aggregate ? aggregates_.names() : matches_.names(own.size())) {
        if (args_.suffix && taken.contains(name)) name += *args_.suffix;
        names.push_back(std::move(name));
    }
    rows_.header(names, named || table_has_header);
}

void JoinPrinter::print(const RowBatch& batch, const Probes& probes,
                        std::span<const Match> matches) {
    std::ranges::for_each(matches.first(std::min(rows_fetched_ahead, matches.size())), fetch_value);
    for (std::size_t i = 0; i < matches.size(); ++i) {
        if (i + rows_fetched_ahead < matches.size()) fetch_value(matches[i + rows_fetched_ahead]);
        const Match& match = matches[i];
        std::string& text = rows_.begin_row();
        text += batch.cells(match.probe);
        if (args_.aggregate) {
            aggregates_.append(text += ',', match.aggregates);
        } else if (!args_.unmatched) {
            matches_.append(text += ',', probes, match);
        }
        // Cells beyond the header go last, where they cannot push the match out of its columns.
        if (const std::string_view surplus = batch.surplus(match.probe); !surplus.empty()) {
            text += surplus;
        }
        rows_.end_row();
    }
}

}  // namespace pleat::cli
