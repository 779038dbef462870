// The library measures in nanoseconds and degrees; people read seconds and their own unit of arc.
#include "output/match_cells.hpp"

#include "output/row_printer.hpp"

namespace pleat::cli {

std::vector<std::string> MatchCells::names(std::size_t columns_before) const {
    std::vector<std::string> names = record_.is_numbered() && columns_before > 0
                                         ? numbered_names(columns_before, record_.width())
                                         : record_.names();
    if (question_.options.distances) names.emplace_back("distance");
    if (question_.shows_ppm) names.emplace_back("distance_ppm");
    return names;
}

void MatchCells::append(std::string& out, const Probes& probes, const Match& match,
                        const Row* row) {
    if (row == nullptr) {
        out.append(record_.width() - 1, ',');
        if (question_.options.distances) out += question_.shows_ppm ? ",," : ",";
        return;
    }
    const std::size_t surplus = record_.append(out, *row);
    if (!question_.options.distances) return;
    const std::size_t end = out.size();
    append_distances(out, probes, match);
    // Cells beyond the table's header go last, where they cannot push the distance aside.
    std::rotate(out.data() + surplus, out.data() + end, out.data() + out.size());
}

void MatchCells::append_distances(std::string& out, const Probes& probes,
                                  const Match& match) const {
    constexpr int seconds_in_a_nanosecond = -9;  // As a power of ten.
    out += ',';
    if (question_.times) {
        append_number(out, match.distance.to_decimal().times_ten_to(seconds_in_a_nanosecond));
    } else if (question_.arc_unit) {
        append_number(out, match.distance.to_double() / *question_.arc_unit);
    } else {
        append_number(out, match.distance);
    }
    if (!question_.shows_ppm) return;
    out += ',';
    append_number(out, matcher_.distance_ppm(probes, match).to_double());
}

}  // namespace pleat::cli
