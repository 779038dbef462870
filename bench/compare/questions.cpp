// Queries, and the plain walks over sorted keys that answer them.
#include "bench/compare/questions.hpp"

#include <utility>

#include "engine/line/hash/random.hpp"

namespace pleat::bench {
namespace {

/// The first copy of a key. Otherwise a few much-repeated keys would set the time.
std::size_t draw_first_copy(const Keys& keys, engine::Random& random) {
    std::size_t i = 0;
    for (int attempt = 0; attempt < 1000; ++attempt) {
        i = random.below(keys.size());
        if (i == 0 || keys[i - 1] != keys[i]) return i;
    }
    return static_cast<std::size_t>(std::ranges::lower_bound(keys, keys[i]) - keys.begin());
}

/// Adds the query's results to `answer`, looking for them from keys[nearby].
void answer_from(const Keys& keys, std::size_t nearby, Query query, Values& values,
                 Answer& answer) {
    std::size_t i = nearby;
    while (i > 0 && keys[i - 1] >= query.low()) --i;
    for (; i < keys.size() && keys[i] <= query.high(); ++i) {
        if (keys[i] >= query.low()) answer.add(keys[i], values.of(i));
    }
}

}  // namespace

Schema schema_of(const Keys& keys, std::size_t value_bytes) {
    return {.records = keys.size(),
            .value_bytes = value_bytes,
            .duplicates = std::ranges::adjacent_find(keys) != keys.end(),
            .high_keys = !keys.empty() && keys.back() >> 63 != 0};
}

Questions<std::vector<Query>> draw_queries(const Keys& keys, std::size_t value_bytes,
                                           std::size_t count, std::size_t results,
                                           std::uint64_t seed, const Keys& avoided) {
    engine::Random random(seed);
    Values values(value_bytes);
    Questions<std::vector<Query>> questions;
    for (std::size_t n = 0; n < count; ++n) {
        const std::size_t first = draw_first_copy(keys, random);
        std::size_t last = std::min(first + results, keys.size()) - 1;
        while (last + 1 < keys.size() && keys[last + 1] == keys[last]) ++last;
        std::uint64_t low = keys[first];
        std::uint64_t high = keys[last];
        if (first > 0) low -= random.below(low - keys[first - 1]);
        if (last + 1 < keys.size()) high += random.below(keys[last + 1] - high);
        // An odd span has no whole middle, and loses a unit at an end that has one to spare.
        if ((high - low) % 2 == 1 && low < keys[first]) ++low;
        const auto next_avoided = std::ranges::lower_bound(avoided, low);
        if (next_avoided != avoided.end() && *next_avoided <= high) continue;
        const Query query{low + (high - low) / 2, (high - low) / 2};
        questions.asked.push_back(query);
        answer_from(keys, first, query, values, questions.answer);
    }
    return questions;
}

Questions<Keys> draw_points_between(const Keys& keys, std::size_t value_bytes, std::size_t count,
                                    std::uint64_t seed) {
    engine::Random random(seed);
    Values values(value_bytes);
    Questions<Keys> questions{Keys(count), {}};
    for (std::uint64_t& point : questions.asked) {
        std::size_t i = draw_first_copy(keys, random);
        while (i + 1 < keys.size() && keys[i + 1] == keys[i]) ++i;
        point = keys[i] + (i + 1 < keys.size() ? random.below(keys[i + 1] - keys[i]) : 0);
        questions.answer.add(keys[i], values.of(i));
    }
    return questions;
}

Questions<QueryBatch> draw_batch(const Keys& keys, std::size_t value_bytes, std::size_t count,
                                 std::uint64_t seed) {
    engine::Random random(seed);
    Values values(value_bytes);
    Questions<QueryBatch> questions;
    QueryBatch& batch = questions.asked;
    batch.delta = typical_gap(keys, 0.05) / 2;
    for (std::size_t n = 0; n < count; ++n) {
        const std::size_t i = draw_first_copy(keys, random);
        const Query around{keys[i], batch.delta};
        const Query query{around.low() + random.below(around.high() - around.low()), batch.delta};
        batch.queries.push_back(query);
        batch.xs.push_back(query.x);
        answer_from(keys, i, query, values, questions.answer);
    }
    return questions;
}

Questions<std::vector<TextKey>> draw_text_keys(const Keys& keys, std::size_t value_bytes,
                                               std::size_t count, std::uint64_t seed) {
    engine::Random random(seed);
    Values values(value_bytes);
    Questions<std::vector<TextKey>> questions{std::vector<TextKey>(count), {}};
    for (TextKey& key : questions.asked) {
        const std::size_t i = random.below(keys.size());
        key = text_key(keys[i]);
        questions.answer.add(0, values.of(i));
    }
    return questions;
}

Answer scan_answer(std::span<const std::uint64_t> loaded, std::span<const std::uint64_t> inserted,
                   std::size_t value_bytes) {
    std::vector<std::pair<std::uint64_t, std::uint64_t>> later;
    later.reserve(inserted.size());
    for (const auto key : inserted) later.emplace_back(key, loaded.size() + later.size());
    std::sort(later.begin(), later.end());

    Values values(value_bytes);
    Answer answer;
    std::size_t i = 0;
    for (const auto& [key, serial] : later) {
        for (; i < loaded.size() && loaded[i] <= key; ++i) answer.add(loaded[i], values.of(i));
        answer.add(key, values.of(serial));
    }
    for (; i < loaded.size(); ++i) answer.add(loaded[i], values.of(i));
    return answer;
}

SplitKeys hold_back(const Keys& keys, std::size_t count, std::uint64_t seed) {
    engine::Random random(seed);
    count = std::min(count, keys.size());
    SplitKeys split;
    split.loaded.reserve(keys.size() - count);
    for (std::size_t i = 0; i < keys.size(); ++i) {
        const bool held = random.below(keys.size() - i) < count - split.inserted.size();
        (held ? split.inserted : split.loaded).push_back(keys[i]);
    }
    shuffle(split.inserted, random.next());
    return split;
}

std::uint64_t typical_gap(const Keys& keys, double fraction) {
    Keys gaps;
    for (std::size_t i = 1; i < keys.size(); i += keys.size() / 100'000 + 1) {
        if (keys[i] != keys[i - 1]) gaps.push_back(keys[i] - keys[i - 1]);
    }
    if (gaps.empty()) return 0;
    std::sort(gaps.begin(), gaps.end());
    return gaps[static_cast<std::size_t>(fraction * static_cast<double>(gaps.size() - 1))];
}

}  // namespace pleat::bench
