// Splits the probes into batches, each of which is sorted, searched and delivered.
#include <thread>

#include <pleat/match.hpp>

#include "engine/line/query/line_state.hpp"
#include "engine/match/delivery.hpp"
#include "engine/match/evidence.hpp"
#include "engine/match/key_source.hpp"
#include "engine/match/probe_sorter.hpp"
#include "engine/match/wording.hpp"

namespace pleat {
namespace {

using engine::Answers;

/// Each batch sweeps the table once, and takes 44 bytes a probe beside its hits.
constexpr std::size_t most_batch_probes = std::size_t{1} << 20;
/// Of aggregates, in 48 MiB.
constexpr std::size_t most_results = std::size_t{1} << 21;
/// However many hits each has, so many probes fit.
constexpr std::size_t fewest_batch_probes = Answers::most_hits / Answers::most_hits_of_a_probe;
/// Starting a thread takes as long as a few hundred probes.
constexpr std::size_t probes_worth_a_thread = 2048;

std::unique_ptr<engine::MatchSource> source_of_line(detail::Line line, KeyType type,
                                                    const MatchOptions& options) {
    if (type == KeyType::bytes) return std::make_unique<engine::ByteKeySource>(line, options);
    return std::make_unique<engine::KeySource>(line, type, options);
}

void check_lengths(const Probes& probes, const MatchOptions& options) {
    const std::size_t count = probes.keys.size();
    const auto check = [&](std::size_t size, std::string_view part, bool optional) {
        if (size != count && (size > 0 || !optional))
            engine::refuse("the probes have {} keys, but {} {}", count, size, part);
    };
    check(probes.second.size(), "ends or y coordinates", true);
    check(probes.groups.size(), "groups", true);
    check(probes.group_ids.size(), "groups", true);
    check(probes.missing.size(), "flags for missing keys", true);
    for (const Column& column : probes.also)
        check(column.size(), "numbers for a second tolerance", false);
    if (probes.also.size() != options.also.size()) {
        engine::refuse("the options have {} further tolerances, but the probes have columns for {}",
                       options.also.size(), probes.also.size());
    }
    if (!probes.groups.empty() && !probes.group_ids.empty())
        engine::refuse("give the probes' groups by name or by number, not both");
    if (options.one_to_one && count >= UINT32_MAX)
        detail::fail(ErrorCode::too_large, "one-to-one matching takes fewer than 2^32 probes");
}

}  // namespace

struct Matcher::State {
    State(std::unique_ptr<engine::MatchSource> from, MatchOptions asked)
        : source(std::move(from)),
          options(std::move(asked)),
          join(*source, options),
          groups(*source),
          answers(join),
          most_probes(std::clamp(most_results / std::max<std::size_t>(options.aggregates.size(), 1),
                                 fewest_batch_probes, most_batch_probes)),
          batch_probes(answers.most_hits_each() <= 1 ? most_probes : fewest_batch_probes) {}

    unsigned threads_for(std::size_t count) const {
        const bool in_transaction = engine::state_of(source->line()).onlookers != nullptr;
        if (in_transaction || count < 2 * probes_worth_a_thread) return 1;
        const unsigned most =
            options.threads > 0 ? options.threads : std::thread::hardware_concurrency();
        return static_cast<unsigned>(std::min<std::size_t>(most, count / probes_worth_a_thread));
    }

    std::span<const GroupId> groups_of(const Probes& probes, std::size_t first, std::size_t count) {
        if (!probes.group_ids.empty()) return probes.group_ids.subspan(first, count);
        if (probes.groups.empty()) return {};
        const std::span<GroupId> ids = id_room.take(count);
        for (std::size_t i = 0; i < count; ++i) ids[i] = groups.find(probes.groups[first + i]);
        return ids;
    }

    /// Returns false, having visited nothing, if the batch has too many matches to hold.
    bool match_batch(const Probes& probes, std::size_t first, std::size_t count,
                     const Visit& visit) {
        const engine::ProbeReader reader(probes, options, first);
        const unsigned threads = threads_for(count);
        const std::span<const GroupId> ids = groups_of(probes, first, count);
        const auto sorted = sorter.sort(*source, reader, count, ids, groups.count(), threads);
        answers.reset(count);
        const double done = answers.find(reader, sorted.probes, threads);

        // The next batch should fill three quarters of the room for hits.
        const double filled =
            done < 1 ? 1 : static_cast<double>(answers.hits_used() + 1) / Answers::most_hits;
        const double fitting = 0.75 * done * static_cast<double>(count) / filled;
        batch_probes =
            std::clamp(static_cast<std::size_t>(fitting), fewest_batch_probes, most_probes);
        if (done < 1) return false;

        const std::uint64_t matched = engine::deliver(join, reader, ids, answers, visit);
        MatchCounts& counts = evidence.counts;
        counts.probes += count;
        counts.matched += matched;
        counts.unmatched += count - matched;
        counts.without_key += sorted.without_key;
        counts.unknown_group += sorted.unknown_group;
        if (ids.empty()) evidence.asked_without_groups = true;
        engine::take_in(evidence.lowest, evidence.highest, sorted.lowest);
        engine::take_in(evidence.lowest, evidence.highest, sorted.highest);
        return true;
    }

    std::unique_ptr<engine::MatchSource> source;
    MatchOptions options;
    engine::Join join;
    engine::GroupNumbers groups;
    engine::Evidence evidence;
    engine::Scratch<GroupId> id_room;
    engine::ProbeSorter sorter;
    Answers answers;
    std::size_t most_probes;
    /// Starts small where a probe may have many hits, until it is known how many they do have.
    std::size_t batch_probes;
    bool running = false;
};

Matcher::Matcher(detail::Line line, KeyType type, const MatchOptions& options)
    : Matcher(detail::reporting_no_memory([&] { return source_of_line(line, type, options); }),
              options) {}

Matcher::Matcher(std::unique_ptr<engine::MatchSource> source, const MatchOptions& options) {
    check_options(options);
    if (source->key_type() == KeyType::time && options.within && options.within->is_relative())
        engine::refuse("a relative tolerance means nothing for times; give a duration");
    detail::reporting_no_memory(
        [&] { state_ = std::make_unique<State>(std::move(source), options); });
}

Matcher::Matcher(Matcher&& other) noexcept = default;
Matcher& Matcher::operator=(Matcher&& other) noexcept = default;
Matcher::~Matcher() = default;

Matcher::State& Matcher::state() const {
    if (!state_) detail::fail(ErrorCode::stale, "the matcher was moved from");
    return *state_;
}

GroupId Matcher::group_id(std::string_view name) {
    return detail::reporting_no_memory([&] { return state().groups.find(name); });
}

void Matcher::match(const Probes& probes, const Visit& visit) {
    State& own = state();
    if (own.running) engine::refuse("a matcher cannot be used again inside its own visit");
    own.source->line().size();  // Throws stale, even if no probe comes to read a page.
    check_lengths(probes, own.options);
    const std::size_t total = probes.keys.size();
    if (total > 0) own.source->check(probes);

    own.running = true;
    const std::unique_ptr<bool, void (*)(bool*)> stop(&own.running, [](bool* on) { *on = false; });
    for (std::size_t first = 0; first < total;) {
        const std::size_t count =
            own.options.one_to_one ? total : std::min(own.batch_probes, total - first);
        if (detail::reporting_no_memory(
                [&] { return own.match_batch(probes, first, count, visit); }))
            first += count;
    }
}

Number Matcher::distance_ppm(const Probes& probes, const Match& match) const {
    const engine::ProbeReader reader(probes, state().options, match.probe);
    if (match.distance.is_missing() || probes.keys.holds_bytes()) return {};
    // A record beyond an interval is measured from its end.
    const double from = std::abs((match.distance > 0 ? reader.end(0) : reader.key(0)).to_double());
    return from == 0 ? Number() : Number(match.distance.to_double() / from * 1e6);
}

MatchCounts Matcher::counts() const {
    return state().evidence.counts;
}

std::vector<std::string> Matcher::warnings(Zones probes, Zones table) const {
    const State& own = state();
    return detail::reporting_no_memory(
        [&] { return engine::warnings_of(own.join, own.evidence, own.groups, probes, table); });
}

}  // namespace pleat
