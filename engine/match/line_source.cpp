// Groups as key lines, and the exact look-up of byte keys.
#include <pleat/options.hpp>

#include "engine/line/query/query.hpp"
#include "engine/match/key_source.hpp"
#include "engine/match/wording.hpp"

namespace pleat::engine {

std::optional<std::uint32_t> LineSource::open_group(std::string_view name) {
    const detail::Line group = lines_[0].group(name);
    if (group.size() == 0) return std::nullopt;
    lines_.push_back(group);
    return static_cast<std::uint32_t>(lines_.size() - 1);
}

std::vector<std::string> LineSource::groups() const {
    const bool is_group = lines_[0].group("").guard != lines_[0].guard;
    return is_group ? std::vector<std::string>() : lines_[0].groups();
}

ByteKeySource::ByteKeySource(detail::Line line, const MatchOptions& options)
    : LineSource(line, KeyType::bytes) {
    if (options.direction || (options.within && !options.within->is_zero()) ||
        options.offset != 0) {
        detail::fail(ErrorCode::wrong_key_type,
                     "byte keys have no order; only a tolerance of 0 can match them");
    }
    const auto reads_key = [](const Aggregate& aggregate) {
        return aggregate.field.is_key() && aggregate.statistic != Statistic::count;
    };
    if (std::ranges::any_of(options.aggregates, reads_key) ||
        std::ranges::any_of(options.also, &Field::is_key, &Also::field)) {
        detail::fail(ErrorCode::wrong_key_type, "byte keys are not numbers; choose another field");
    }
}

void ByteKeySource::check(const Probes& probes) const {
    if (!probes.keys.holds_bytes() || probes.second.size() > 0)
        detail::fail(ErrorCode::wrong_key_type, "the table has byte keys, and the probes do not");
}

void ByteKeySource::place(const ProbeReader&, std::span<Probe> probes) const {
    for (Probe& probe : probes) probe.place = 0;
}

void ByteKeySource::search(const ProbeReader& reader, std::span<const Probe> probes,
                           CandidateSink& sink) const {
    for (std::size_t i = 0; i < probes.size(); ++i) {
        const std::string_view key = reader.probes().keys.bytes(reader.row(probes[i].index));
        if (key.size() > limits::key_bytes) continue;
        for_each_value(state_of(line_of(probes[i].group)), {0, key}, [&](std::string_view value) {
            return sink.take(i, {.value = value, .distance = 0});
        });
    }
}

}  // namespace pleat::engine
