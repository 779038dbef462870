// The sorted probes are split into tasks, each of one group, and each thread takes some.
#include "engine/match/answers.hpp"

#include <algorithm>
#include <utility>

#include "engine/match/key_source.hpp"
#include "engine/match/parallel.hpp"
#include "engine/match/window_totals.hpp"

namespace pleat::engine {
namespace {

/// The source, if every record of a window counts, so that WindowTotals can total them.
const KeySource* source_of_windows(const Join& join) {
    const MatchOptions& options = join.options;
    if (options.aggregates.empty() || options.direction || !options.also.empty()) return nullptr;
    return dynamic_cast<const KeySource*>(&join.source);
}

std::vector<std::span<const Probe>> tasks_of(std::span<const Probe> probes, std::size_t most) {
    std::vector<std::span<const Probe>> tasks;
    while (!probes.empty()) {
        const auto some = probes.first(std::min(most, probes.size()));
        const auto end = std::ranges::upper_bound(some, some[0].group, {}, &Probe::group);
        probes = probes.subspan(tasks.emplace_back(some.begin(), end).size());
    }
    return tasks;
}

/// For one-to-one: whole groups, or parts of them that cannot want the same record.
std::vector<std::span<const Probe>> independent_tasks(const Join& join, const ProbeReader& reader,
                                                      std::span<const Probe> probes) {
    const auto* keys = dynamic_cast<const KeySource*>(&join.source);
    std::vector<std::span<const Probe>> groups = tasks_of(probes, probes.size());
    if (keys == nullptr) return groups;
    std::vector<std::span<const Probe>> tasks;
    for (std::span<const Probe> rest : groups) {
        for (std::size_t size = probes_in_a_search; size < rest.size();) {
            if (!keys->are_apart(reader, rest[size - 1].place, rest[size].place)) {
                ++size;
                continue;
            }
            tasks.push_back(rest.first(size));
            rest = rest.subspan(std::exchange(size, probes_in_a_search));
        }
        tasks.push_back(rest);
    }
    return tasks;
}

/// One thread's work. It gathers a task's hits, and then moves them to the shared room at once.
class Finder final : public CandidateSink {
public:
    Finder(const Join& join, const Aggregator& aggregator, const ProbeReader& reader,
           Answers& answers)
        : answers_(answers),
          join_(join),
          reader_(reader),
          aggregator_(aggregator),
          results_(join_.options.aggregates.size()),
          windows_(aggregator_) {
        needs_distances = join_.options.distances;
        if (!answers.wants_hits() && results_ == 0) expected = 1;
    }

    /// Returns false if the room for hits is full.
    bool find(std::span<const Probe> probes) {
        probes_ = probes;
        counts_.assign(probes.size(), 0);
        hits_.clear();
        distances_.clear();
        if (const KeySource* keys = source_of_windows(join_)) {
            total_windows(*keys);
        } else {
            (join_.options.one_to_one ? pair_one_to_one : choose_matches)(join_, reader_, probes,
                                                                          *this);
            finish_totals();
        }
        return publish();
    }

    bool take(std::size_t i, const Candidate& match) override {
        if (!answers_.wants_hits()) {
            counts_[i] = 1;
            if (results_ > 0) add_to_totals(i, match);
            return results_ > 0;
        }
        if (counts_[i]++ == Answers::most_hits_of_a_probe) {
            counts_[i] = HitRun::deferred;
            hits_.resize(hits_.size() - Answers::most_hits_of_a_probe);
            if (needs_distances) distances_.resize(hits_.size());
            return false;
        }
        // Member by member: a whole copy would stall on the stores that have just made them.
        Hit& hit = hits_.emplace_back();
        hit.code = match.code;
        hit.second_code = match.second_code;
        hit.value = {match.value.data(), match.value.size()};
        if (needs_distances) distances_.push_back(match.distance);
        return true;
    }

private:
    static constexpr std::size_t no_probe = SIZE_MAX;

    void write_results(std::size_t i, std::span<const Totals> row) {
        aggregator_.write_results(row, &answers_.aggregates[probes_[i].index * results_]);
    }

    void add_to_totals(std::size_t i, const Candidate& match) {
        if (i != totalling_) {
            finish_totals();
            totals_.assign(aggregator_.width(), {});
            totalling_ = i;
        }
        aggregator_.add(totals_, match);
    }

    void finish_totals() {
        if (totalling_ != no_probe) write_results(std::exchange(totalling_, no_probe), totals_);
    }

    void total_windows(const KeySource& keys) {
        ranges_.clear();
        for (const Probe& probe : probes_) ranges_.push_back(keys.window(reader_, probe));
        windows_.read(keys.line_of(probes_[0].group), ranges_);
        for (std::size_t i = 0; i < probes_.size(); ++i) {
            const std::span<const Totals> row = windows_.next(ranges_[i]);
            if (row[0].count == 0) continue;
            counts_[i] = 1;
            write_results(i, row);
        }
    }

    bool publish() {
        const std::optional<std::size_t> claimed = answers_.claim_hits(hits_.size());
        if (!claimed) return false;
        std::size_t first = *claimed;
        std::ranges::copy(hits_, answers_.hits.subspan(first).begin());
        if (needs_distances)
            std::ranges::copy(distances_, answers_.distances.subspan(first).begin());
        for (std::size_t i = 0; i < probes_.size(); ++i) {
            const std::uint32_t count = counts_[i];
            answers_.runs[probes_[i].index] = {static_cast<std::uint32_t>(first), count};
            if (count != HitRun::deferred && answers_.wants_hits()) first += count;
        }
        return true;
    }

    Answers& answers_;
    const Join& join_;
    const ProbeReader& reader_;
    const Aggregator& aggregator_;
    std::size_t results_;

    std::span<const Probe> probes_;
    std::vector<std::uint32_t> counts_;
    std::vector<Hit> hits_;
    std::vector<Number> distances_;
    std::size_t totalling_ = no_probe;
    std::vector<Totals> totals_;
    std::vector<CodeRange> ranges_;
    WindowTotals windows_;
};

}  // namespace

Answers::Answers(const Join& join)
    : join_(join),
      aggregator_(join),
      wants_hits_(join.options.aggregates.empty() && join.options.keep != Keep::unmatched),
      no_aggregates_(join.options.aggregates.size()) {
    aggregator_.write_results(std::vector<Totals>(aggregator_.width()), no_aggregates_.data());
}

std::size_t Answers::most_hits_each() const noexcept {
    const MatchOptions& options = join_.options;
    if (!wants_hits_) return 0;
    if (!options.direction || options.ties) return most_hits_of_a_probe;
    return std::min(options.k, most_hits_of_a_probe);
}

void Answers::reset(std::size_t count) {
    const MatchOptions& options = join_.options;
    const std::size_t room = count * most_hits_each();
    runs = run_room_.take(count);
    std::ranges::fill(runs, HitRun{0, 0});
    hits = hit_room_.take(options.one_to_one ? room : std::min(room, most_hits));
    distances = distance_room_.take(options.distances ? hits.size() : 0);
    aggregates = aggregate_room_.take(count * options.aggregates.size());
    used_ = 0;
}

std::optional<std::size_t> Answers::claim_hits(std::size_t count) noexcept {
    const std::size_t first = used_.fetch_add(count, std::memory_order_relaxed);
    return first + count <= hits.size() ? std::optional(first) : std::nullopt;
}

double Answers::find(const ProbeReader& reader, std::span<const Probe> probes, unsigned threads) {
    const auto tasks = join_.options.one_to_one
                           ? independent_tasks(join_, reader, probes)
                           : tasks_of(probes, source_of_windows(join_) ? WindowTotals::most_windows
                                                                       : probes_in_a_search);
    std::atomic<std::size_t> done{0};
    run_tasks(tasks.size(), threads, [&] {
        return [&, finder = Finder(join_, aggregator_, reader, *this)](std::size_t task) mutable {
            if (used_.load(std::memory_order_relaxed) <= hits.size() && finder.find(tasks[task]))
                done.fetch_add(tasks[task].size(), std::memory_order_relaxed);
        };
    });
    return done == probes.size() ? 1
                                 : static_cast<double>(done) / static_cast<double>(probes.size());
}

}  // namespace pleat::engine
