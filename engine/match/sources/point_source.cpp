// The matcher's candidates in a table of points. They come nearest first, unless they are only
// totalled.
#include "engine/match/sources/geometry_source.hpp"

#include "engine/kinds/points/decimal_metric.hpp"
#include "engine/kinds/points/nearest.hpp"
#include "engine/match/reach.hpp"
#include "engine/match/wording.hpp"

namespace pleat::engine {
namespace {

class PointSource final : public GeometrySource {
public:
    PointSource(const detail::GeometryTable& table, const MatchOptions& options)
        : GeometrySource(table, options),
          surface_(group<BandList>(0)->surface()),
          is_decimal_(options.boundaries == Boundaries::decimal),
          wraps_(surface_ == Surface::sphere && options.offset != Number(0)),
          exact_(options.exact) {
        const OptionNames& names = option_names(options.wording);
        if (options.direction.value_or(Direction::nearest) != Direction::nearest)
            refuse("points have no backward or forward; {} must be nearest", names.direction);
        if (options.half_open.value_or(false))
            refuse("only intervals can be half-open, not points");
        if (options.within_y) {
            if (!options.within) refuse("a box needs a tolerance for x as well as for y");
            box_.emplace(Reach(*options.within, options.boundaries),
                         Reach(*options.within_y, options.boundaries));
        } else if (options.within) {
            radius_ = radius_of(*options.within);
        }
    }

    void check(const Probes& probes) const override {
        GeometrySource::check(probes);
        if (probes.second.size() == 0 && probes.keys.size() > 0)
            refuse("the table holds points, so each probe needs a y as well as an x");
    }

    CodeRange extent(std::uint32_t number) const override {
        const auto bands = group<BandList>(number);
        if (surface_ == Surface::sphere || bands->empty()) return CodeRange::none();
        Box all =
            bands->has_pile() ? box_of(bands->guide(pile_id).whole()) : bands->parts()[0].bounds;
        for (const BandList::Part& band : bands->parts()) {
            widen(all, band.bounds.low);
            widen(all, band.bounds.high);
        }
        return {KeyCodec<double>::encode(all.low.x), KeyCodec<double>::encode(all.high.x)};
    }

    /// By band, and then by x.
    void place(const ProbeReader& reader, std::span<Probe> probes) const override {
        // Taking a group counts a reference, which threads would contend for at every probe.
        constexpr std::size_t most_held = 64;
        std::array<std::pair<std::uint32_t, std::shared_ptr<const BandList>>, most_held> held;
        for (Probe& probe : probes) {
            const Point centre = centre_of(reader, probe);
            try {
                check_point(surface_, centre);
            } catch (const Error& error) {
                refuse("probe {}: {}", reader.row(probe.index), error.what());
            }
            auto& [number, known] = held[probe.group % most_held];
            if (!known || number != probe.group) known = group<BandList>(number = probe.group);
            const BandList& bands = *known;
            const auto band_bits = static_cast<unsigned>(std::bit_width(bands.parts().size() | 1));
            probe.place = std::uint64_t{bands.first_reaching(centre.y)} << (64 - band_bits) |
                          KeyCodec<double>::encode(centre.x) >> band_bits;
        }
    }

    void search(const ProbeReader& reader, std::span<const Probe> probes,
                CandidateSink& sink) const override {
        if (surface_ == Surface::sphere) return search_with<SphereMetric>(reader, probes, sink);
        if (is_decimal_) return search_with<DecimalPlaneMetric>(reader, probes, sink);
        search_with<PlaneMetric>(reader, probes, sink);
    }

private:
    double radius_of(const Tolerance& tolerance) const {
        const auto length_of = [](const Tolerance::Side& side) {
            return std::max(side.absolute, side.floor);
        };
        const Decimal length = length_of(tolerance.after());
        if (tolerance.is_relative() || Number(length) != Number(length_of(tolerance.before()))) {
            refuse(
                "a radius round a point is one plain distance: it has no sides, and is no share");
        }
        const double radius = length.to_double();
        if (!is_decimal_ || length.is_infinite()) return radius;
        // On the sphere distances are not decimals. A point counts as in reach if the rounding of
        // its coordinates could be what put it outside: that is under a nanoarcsecond.
        constexpr double rounding_degrees = 2e-13;
        if (surface_ == Surface::sphere) return radius + rounding_degrees;
        return std::max(radius, decimal_root(length * length));
    }

    Point centre_of(const ProbeReader& reader, const Probe& probe) const {
        const double x = reader.key(probe.index).to_double();
        return {wraps_ ? std::remainder(x, 360) : x, reader.y(probe.index).to_double()};
    }

    /// Only in each probe's own band, since the bands next to it have probes of their own.
    void fetch_pages(const BandList& bands, const ProbeReader& reader,
                     std::span<const Probe> probes) const {
        PageFetcher fetcher;
        for (const Probe& probe : probes | std::views::take(PageFetcher::batch)) {
            const Point centre = centre_of(reader, probe);
            const std::size_t band = bands.first_reaching(centre.y);
            if (band < bands.parts().size())
                fetcher.add(bands.line(band), KeyCodec<double>::encode(centre.x));
        }
        fetcher.flush();
    }

    template <class Metric>
    void search_with(const ProbeReader& reader, std::span<const Probe> probes,
                     CandidateSink& sink) const {
        const auto held = group<BandList>(probes[0].group);
        const BandList& bands = *held;
        std::vector<Neighbour> found;
        std::vector<RankedPoint> buffer;
        Candidate candidate;
        for (std::size_t i = 0; i < probes.size(); ++i) {
            if (i % PageFetcher::batch == 0) fetch_pages(bands, reader, probes.subspan(i));
            const Metric metric(centre_of(reader, probes[i]));
            const auto offer = [&](const Neighbour& neighbour) {
                if (!exact_ && neighbour.distance == 0) return true;
                candidate.code = KeyCodec<double>::encode(neighbour.point.x);
                candidate.second_code = KeyCodec<double>::encode(neighbour.point.y);
                candidate.value = neighbour.value;
                candidate.distance = neighbour.distance;
                return sink.take(i, candidate);
            };
            bool takes_more = true;
            const auto total = [&](const Neighbour& neighbour) {
                takes_more = takes_more && offer(neighbour);
            };
            if (box_) {
                const Bounds<double> x = box_->first.real(reader.key(probes[i].index));
                const Bounds<double> y = box_->second.real(reader.y(probes[i].index));
                const Box box{{x.low, y.low}, {x.high, y.high}};
                if (only_totals()) {
                    scan_box(bands, box, [&](Point point, std::string_view value) {
                        total({point, value, metric.distance(point)});
                    });
                    continue;
                }
                find_in_box(bands, metric, box, found);
            } else if (sink.expected == SIZE_MAX && only_totals()) {
                visit_within(bands, metric, radius_, total);
                continue;
            } else if (sink.expected == SIZE_MAX) {
                find_within(bands, metric, radius_, found);
            } else {
                const auto find = [&](std::size_t k) {
                    NearestPoints(bands, metric, {k, radius_, exact_}, buffer).find(found);
                    return std::span<const Neighbour>(found);
                };
                offer_nearest_first(sink.expected, find, offer);
                continue;
            }
            for (const Neighbour& neighbour : found) {
                if (!offer(neighbour)) break;
            }
        }
    }

    Surface surface_;
    bool is_decimal_;
    bool wraps_;  ///< Whether an offset may carry a longitude round the sphere.
    bool exact_;
    double radius_ = unbounded;
    std::optional<std::pair<Reach, Reach>> box_;
};

}  // namespace

std::unique_ptr<MatchSource> point_source(const detail::GeometryTable& table,
                                          const MatchOptions& options) {
    return std::make_unique<PointSource>(table, options);
}

}  // namespace pleat::engine
