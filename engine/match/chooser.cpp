// A sink between the source and the results, which passes on the candidates that count.
#include "engine/match/chooser.hpp"

namespace pleat::engine {
namespace {

class Chooser final : public CandidateSink {
public:
    Chooser(const Join& join, const ProbeReader& reader, std::span<const Probe> probes,
            CandidateSink& matches)
        : probes_(probes),
          matches_(matches),
          filter_(join, reader),
          filters_(!join.also.empty()),
          most_(join.options.direction ? join.options.k : SIZE_MAX),
          ties_(join.options.ties) {
        needs_distances = matches.needs_distances || ties_;
        expected = std::min(matches.expected, most_);
        if (ties_ && expected < SIZE_MAX) ++expected;  // The one that ends the tie.
    }

    bool take(std::size_t i, const Candidate& candidate) override {
        if (i != current_) {
            current_ = i;
            taken_ = 0;
            if (filters_ && !filter_.start(probes_[i])) return false;
        }
        if (taken_ >= most_ && magnitude(candidate.distance) != last_distance_) return false;
        if (filters_ && !filter_.passes(candidate)) return true;
        if (++taken_ == most_ && ties_) last_distance_ = magnitude(candidate.distance);
        return matches_.take(i, candidate) && (taken_ < most_ || ties_);
    }

private:
    std::span<const Probe> probes_;
    CandidateSink& matches_;
    AlsoFilter filter_;
    bool filters_;
    std::size_t most_;
    bool ties_;

    std::size_t current_ = SIZE_MAX;
    std::size_t taken_ = 0;
    Number last_distance_;
};

}  // namespace

Join::Join(const MatchSource& from, const MatchOptions& asked)
    : source(from), options(asked), codes(from.key_type(), asked.boundaries) {
    for (const Also& condition : asked.also) also.emplace_back(condition.within, asked.boundaries);
}

bool AlsoFilter::start(const Probe& probe) {
    for (std::size_t i = 0; i < windows_.size(); ++i) {
        Window& window = windows_[i];
        window.middle = reader_.probes().also[i][reader_.row(probe.index)];
        window.exact.reset();
        window.real.reset();
        if (window.middle.is_missing()) return false;
    }
    return true;
}

bool AlsoFilter::passes(const Candidate& candidate) {
    for (std::size_t i = 0; i < windows_.size(); ++i) {
        Window& window = windows_[i];
        const Number field = join_.read(join_.options.also[i].field, candidate);
        if (field.is_exact()) {
            if (!window.exact) window.exact = join_.also[i].exact(window.middle);
            const Decimal value = field.to_decimal();
            if (value < window.exact->low || window.exact->high < value) return false;
        } else {
            if (!window.real) window.real = join_.also[i].real(window.middle);
            const double value = field.to_double();
            if (!(window.real->low <= value && value <= window.real->high)) return false;
        }
    }
    return true;
}

void choose_matches(const Join& join, const ProbeReader& reader, std::span<const Probe> probes,
                    CandidateSink& matches) {
    if (join.options.k == 0) return;
    join.prefetch(reader, probes);
    if (!join.options.direction && join.also.empty())
        return join.source.search(reader, probes, matches);
    Chooser chooser(join, reader, probes, matches);
    join.source.search(reader, probes, chooser);
}

}  // namespace pleat::engine
