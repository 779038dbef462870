// The matcher's candidates in a table of intervals. A probe is a number, or an interval.
#include "engine/match/sources/geometry_source.hpp"

#include "engine/kinds/intervals/nearest.hpp"
#include "engine/match/probe_ends.hpp"
#include "engine/match/reach.hpp"
#include "engine/match/wording.hpp"

namespace pleat::engine {
namespace {

class IntervalSource final : public GeometrySource {
public:
    IntervalSource(const detail::GeometryTable& table, const MatchOptions& options)
        : GeometrySource(table, options),
          codes_(GeometrySource::key_type(), options.boundaries),
          reach_(options.within.value_or(Tolerance::unlimited()), options.boundaries),
          direction_(options.direction),
          exact_(options.exact),
          half_open_(options.half_open.value_or(group<ClassList>(0)->half_open())) {
        if (options.within_y)
            refuse("a box needs a table of points, and this is a table of intervals");
    }

    CodeRange extent(std::uint32_t number) const override {
        const auto held = group<ClassList>(number);
        const ClassList& classes = *held;
        NearestIntervals nearest;
        const auto nearest_to = [&](Int128 place) {
            return nearest.find(classes,
                                {{place, place}, {0, UINT64_MAX}, Direction::nearest, true, {}}, 1);
        };
        const std::span lowest = nearest_to(-1);
        if (lowest.empty()) return CodeRange::none();
        const std::uint64_t first = lowest[0].start;
        return {first, classes.last_key(nearest_to(Int128{UINT64_MAX} + 1)[0].end)};
    }

    void place(const ProbeReader& reader, std::span<Probe> probes) const override {
        place_by_key(codes_, reader, probes);
    }

    void search(const ProbeReader& reader, std::span<const Probe> probes,
                CandidateSink& sink) const override {
        const auto held = group<ClassList>(probes[0].group);
        const ClassList& classes = *held;
        NearestIntervals nearest;
        std::vector<CodedRecord> found;
        ProbeEnds ends;
        NearestQuery query{.direction = direction_.value_or(Direction::nearest), .exact = exact_};
        query.is_closer = [&](std::uint64_t below, std::uint64_t above) {
            return codes_.distance(ends.last, above) <
                   magnitude(codes_.distance(ends.first, below));
        };
        Candidate candidate;
        for (std::size_t i = 0; i < probes.size(); ++i) {
            if (i % PageFetcher::batch == 0) fetch_pages(classes, probes.subspan(i));
            ends = ends_of(reader, probes[i], codes_.type(), half_open_);
            if (ends.last.is_missing()) continue;
            const Bounds<Int128> round_first = reach_.places(codes_, ends.first);
            query.within = {round_first.low, reader.has_second()
                                                 ? reach_.places(codes_, ends.last).high
                                                 : round_first.high};
            if (direction_ || sink.needs_distances)
                query.probe = {codes_.at_least(ends.first), codes_.at_most(ends.last)};

            const auto offer = [&](const CodedRecord& record) {
                candidate.code = record.start;
                candidate.second_code = record.end;
                candidate.value = record.value;
                if (sink.needs_distances)
                    candidate.distance =
                        distance_to(record.start, classes.last_key(record.end), ends, query.probe);
                return sink.take(i, candidate);
            };
            if (direction_) {
                offer_nearest_first(
                    sink.expected, [&](std::size_t k) { return nearest.find(classes, query, k); },
                    offer);
                continue;
            }
            if (only_totals()) {
                visit_meeting(classes, query.within, offer);
                continue;
            }
            find_meeting(classes, query.within, found);
            for (const CodedRecord& record : found) {
                if (!offer(record)) break;
            }
        }
    }

private:
    static void fetch_pages(const ClassList& classes, std::span<const Probe> probes) {
        PageFetcher fetcher;
        for (const ClassList::Part& part : classes.parts()) {
            for (const Probe& probe : probes | std::views::take(PageFetcher::batch))
                fetcher.add(classes.line(part), probe.place);
        }
        fetcher.flush();
    }

    Number distance_to(std::uint64_t start, std::uint64_t last, const ProbeEnds& ends,
                       Places probe) const {
        if (start > probe.high) return codes_.distance(ends.last, start);
        if (last < probe.low) return codes_.distance(ends.first, last);
        return codes_.distance(codes_.value_of(start), start);  // Zero, of the same kind.
    }

    KeyCodes codes_;
    Reach reach_;
    std::optional<Direction> direction_;
    bool exact_;
    bool half_open_;
};

}  // namespace

std::unique_ptr<MatchSource> interval_source(const detail::GeometryTable& table,
                                             const MatchOptions& options) {
    return std::make_unique<IntervalSource>(table, options);
}

}  // namespace pleat::engine
