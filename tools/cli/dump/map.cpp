// Keys come in clumps, so zones drawn to scale would be slivers. Each gets a panel of its own
// instead, tied by a funnel to its true place on the key line below.
#include "dump/map.hpp"

#include <set>

#include "dump/zone_panel.hpp"

namespace pleat::cli {
namespace {

constexpr double map_width = 1000;
constexpr double map_height = 560;
constexpr Frame panels_frame{56, 924, 400, 310};
constexpr Frame strip_frame{56, 924, 492, 40};
constexpr std::size_t most_panels = 16;

unsigned pages_in(const ZoneInfo& zone) {
    return std::max(1U, zone.pages[0] + zone.pages[1] + zone.pages[2]);
}

class MapPainter {
public:
    MapPainter(const Snapshot& snapshot, const MapRequest& request)
        : snapshot_(snapshot),
          request_(request),
          line_(existing_table(snapshot, request.table).group(request.group)),
          zones_(zones(snapshot, request.table, request.group)) {
        std::tie(first_, end_) = zones_in(request.shown);
    }

    std::string draw() {
        svg_.label(panels_frame.left, 28, map_title(request_.table, request_.group), "start",
                   R"( font-size="17" font-weight="bold")");
        if (first_ >= end_) {
            svg_.label(panels_frame.left, 48,
                       counted(line_.size(), "record") + "; no zone to draw");
            return svg_.finish();
        }
        const std::set<std::size_t> chosen = choose_zones();
        draw_summary(chosen.size());
        draw_panels(chosen);
        draw_strip();
        draw_legend();
        return svg_.finish();
    }

private:
    std::pair<std::size_t, std::size_t> zones_in(CodeRange keys) const {
        if (keys.empty()) return {};
        return {
            std::ranges::lower_bound(zones_, keys.low, {}, &ZoneInfo::last_code) - zones_.begin(),
            std::ranges::upper_bound(zones_, keys.high, {}, &ZoneInfo::first_code) -
                zones_.begin()};
    }

    /// All if they fit. Else the query's first, and the largest in each equal share of the records.
    std::set<std::size_t> choose_zones() const {
        std::set<std::size_t> chosen;
        const auto [lit, lit_end] = zones_in(request_.lit_keys);
        for (std::size_t i = std::max(lit, first_); i < std::min(lit_end, end_); ++i) {
            if (chosen.size() < most_panels / 4) chosen.insert(i);
        }
        // A zone of one page has no fold to show, so it counts for little.
        const auto weight = [&](std::size_t i) {
            return pages_in(zones_[i]) > 1 ? zones_[i].records : 1;
        };
        std::uint64_t total = 1;
        for (std::size_t i = first_; i < end_; ++i) total += weight(i);
        std::vector<std::size_t> largest(most_panels - chosen.size(), SIZE_MAX);
        std::uint64_t passed = 0;
        for (std::size_t i = first_; i < end_; passed += weight(i++)) {
            if (end_ - first_ <= most_panels) chosen.insert(i);
            std::size_t& best = largest[passed * largest.size() / total];
            if (best == SIZE_MAX || zones_[i].records > zones_[best].records) best = i;
        }
        chosen.insert(largest.begin(), largest.end());
        chosen.erase(SIZE_MAX);
        return chosen;
    }

    void draw_summary(std::size_t drawn) {
        const auto folded =
            std::ranges::count_if(zones_, [](auto& zone) { return zone.sheets > 1; });
        std::string summary = fmt::format("{} in {}, {} folded", counted(line_.size(), "record"),
                                          counted(zones_.size(), "zone"), folded);
        const auto single = std::ranges::count(zones_, 1U, pages_in);
        if (single > 0) summary += fmt::format(", {} of one page", single);
        const auto searched = std::ranges::count(zones_, true, &ZoneInfo::searched);
        if (searched > 0) summary += fmt::format(", {} searched", searched);
        if (drawn < zones_.size()) summary += fmt::format("; {} drawn", drawn);
        svg_.label(panels_frame.left, 48, summary);
    }

    void draw_panels(const std::set<std::size_t>& chosen) {
        constexpr double gap = 6;
        const auto weight = [&](std::size_t i) { return 1 + std::sqrt(pages_in(zones_[i])); };
        double weights = 0;
        unsigned tallest = 0;
        for (const std::size_t i : chosen) {
            weights += weight(i);
            tallest = std::max(tallest, pages_in(zones_[i]));
        }
        draw_page_axis(tallest);
        const double room = panels_frame.width - gap * static_cast<double>(chosen.size() - 1);
        Frame frame = panels_frame;
        std::size_t lit = 0;
        for (const std::size_t i : chosen) {
            const ZoneInfo& zone = zones_[i];
            frame.width = room * weight(i) / weights;
            frame.height = std::max(3.0, panels_frame.height * pages_in(zone) / tallest);
            draw_funnel(frame, zone);
            lit += draw_zone(svg_, frame, zone,
                             zone_layout(snapshot_, request_.table, request_.group, i), request_);
            if (frame.width >= 46) {
                svg_.label(frame.left + frame.width / 2, frame.bottom - frame.height - 5,
                           zone.searched ? "searched" : counted(zone.sheets, "sheet"), "middle",
                           R"( font-size="10" fill="#555")");
            }
            frame.left += frame.width + gap;
        }
        if (request_.query.empty()) return;
        svg_.label(panels_frame.left + panels_frame.width, 48,
                   fmt::format("{}, {} lit", request_.query, counted(lit, "page")), "end",
                   R"( fill="#b85f00" font-weight="bold")");
    }

    void draw_page_axis(unsigned tallest) {
        const Frame& frame = panels_frame;
        const unsigned step = std::max(1U, std::bit_ceil(tallest) / 4);
        for (unsigned page = 0; page <= tallest; page += step) {
            const double y = frame.bottom - frame.height * page / tallest;
            svg_.box(frame.left - 4, y - 0.4, frame.width + 4, 0.8, "#e4e4e4");
            svg_.label(frame.left - 8, y + 4, std::to_string(page), "end");
        }
        svg_.label(-(frame.bottom - frame.height / 2), 16, "page in its zone", "middle",
                   R"svg( fill="#444" transform="rotate(-90)")svg");
    }

    void draw_funnel(Frame frame, const ZoneInfo& zone) {
        const double top = strip_frame.bottom - strip_frame.height;
        const double from = strip_x(zone.first_code);
        const double to = std::max(strip_x(zone.last_code), from + 0.8);
        std::string path;
        Svg::step(path, 'M', frame.left, frame.bottom + 2);
        for (const auto& [x, y] : {std::pair{from, top},
                                   {from, strip_frame.bottom},
                                   {to, strip_frame.bottom},
                                   {to, top},
                                   {frame.left + frame.width, frame.bottom + 2}}) {
            Svg::step(path, 'L', x, y);
        }
        shaded_ = !shaded_;
        svg_.fill(path, shaded_ ? "#e3e6ea" : "#f0f1f3");
    }

    /// Doubles are placed by value, unless one is infinite; all else by code, which is the same.
    bool by_value() const {
        return line_.type() == KeyType::f64 &&
               std::isfinite(real(zones_[end_ - 1].last_code) - real(zones_[first_].first_code));
    }
    static double real(std::uint64_t code) { return KeyCodec<double>::decode(code); }

    double strip_x(std::uint64_t code) const {
        const std::uint64_t low = zones_[first_].first_code;
        const std::uint64_t high = zones_[end_ - 1].last_code;
        code = std::clamp(code, low, high);
        const double share =
            by_value() ? (real(code) - real(low)) / (real(high) - real(low))
                       : static_cast<double>(code - low) / static_cast<double>(high - low);
        return strip_frame.left + strip_frame.width * (std::isfinite(share) ? share : 0.5);
    }

    void draw_strip() {
        const Frame& frame = strip_frame;
        constexpr std::size_t bins = 308;
        const double bin_width = frame.width / bins;
        const auto place_of = [&](std::uint64_t code) {
            return std::clamp((strip_x(code) - frame.left) / bin_width, 0.0, bins - 0.002);
        };
        std::vector<double> records(bins);
        for (std::size_t i = first_; i < end_; ++i) {
            const double from = place_of(zones_[i].first_code);
            const double to = place_of(zones_[i].last_code) + 0.001;
            const double density = static_cast<double>(zones_[i].records) / (to - from);
            for (auto bin = static_cast<int>(from); bin < to; ++bin) {
                records[static_cast<std::size_t>(bin)] +=
                    density * (std::min(to, bin + 1.0) - std::max<double>(from, bin));
            }
        }
        const double most = std::max(1.0, std::ranges::max(records));
        std::string path;
        Svg::step(path, 'M', frame.left, frame.bottom);
        for (std::size_t bin = 0; bin < bins; ++bin) {
            const double y = frame.bottom - (frame.height - 4) * std::sqrt(records[bin] / most);
            Svg::step(path, 'L', frame.left + static_cast<double>(bin) * bin_width, y);
            Svg::step(path, 'L', frame.left + static_cast<double>(bin + 1) * bin_width, y);
        }
        Svg::step(path, 'L', frame.left + frame.width, frame.bottom);
        svg_.fill(path, "#8393a7");
        if (const CodeRange keys = request_.lit_keys; !keys.empty()) {
            svg_.box(strip_x(keys.low) - 1, frame.bottom - frame.height,
                     strip_x(keys.high) - strip_x(keys.low) + 2, frame.height, map_colour::query);
        }
        const double y = frame.bottom + 16;
        svg_.label(frame.left, y, key_text(line_.type(), zones_[first_].first_code));
        svg_.label(frame.left + frame.width / 2, y,
                   line_.type() == KeyType::bytes ? "hash of the key"
                                                  : "key, to scale, with each zone's density",
                   "middle");
        svg_.label(frame.left + frame.width, y, key_text(line_.type(), zones_[end_ - 1].last_code),
                   "end");
    }

    void draw_legend() {
        const double y = map_height - 18;
        double x = panels_frame.left;
        svg_.label(x, y, "page empty");
        x += 74;
        for (int i = 0; i <= 5; ++i, x += 14)
            svg_.box(x, y - 10, 14, 12, map_colour::of_fill(i / 5.0));
        svg_.label(x + 6, y, "full");
        x += 70;
        for (const auto& [colour, meaning] :
             {std::pair{map_colour::fold, "the fold: each key's home page"},
              {map_colour::cascade, "keys in the cascade, on top"},
              {map_colour::query, "the query and its pages"}}) {
            if (colour == map_colour::query && request_.query.empty()) continue;
            svg_.box(x, y - 6, 22, 3, colour);
            svg_.label(x + 28, y, meaning);
            x += 245;
        }
    }

    const Snapshot& snapshot_;
    const MapRequest& request_;
    AnyTable line_;
    std::vector<ZoneInfo> zones_;
    std::size_t first_ = 0;  ///< The zones from here up to end_ are in view.
    std::size_t end_ = 0;
    Svg svg_{map_width, map_height};
    bool shaded_ = false;
};

}  // namespace

std::string map_title(std::string_view table, std::string_view group) {
    return "Table " + shortened(table, 40) +
           (group.empty() ? "" : ", group " + shortened(group, 40));
}

std::string draw_map(const Snapshot& snapshot, const MapRequest& request) {
    return MapPainter(snapshot, request).draw();
}

}  // namespace pleat::cli
