// The C function that joins: its probes going in, and its rows coming out.
#include <cstring>

#include "engine/c/handles.hpp"
#include "engine/c/match_options.hpp"

namespace pleat::c {
namespace {

template <TableKey Key>
TableTraits traits_of(const Table<Key>&) {
    return {TableKind::keys, KeyCodec<Key>::type};
}
template <OrderedKey Key>
TableTraits traits_of(const IntervalTable<Key>&) {
    return {TableKind::intervals, KeyCodec<Key>::type};
}
TableTraits traits_of(const PointTable& table) {
    return {TableKind::points, KeyType::f64, table.surface()};
}

/// Owns what the library's probes point at, where C's form differs.
class ProbesFromC {
public:
    ProbesFromC(const pleat_probes& from, std::size_t also_count, Matcher& matcher)
        : count_(from.count) {
        check_unused(from.reserved, "pleat_probes");
        if (count_ == 0) {
            probes_.also.resize(also_count);
            return;
        }
        const bool bytes = number_of(from.keys.type) == PLEAT_NUMBER_BYTES;
        probes_.keys = bytes ? byte_column(from.keys) : number_column(from.keys);
        if (number_of(from.second.type) != 0) probes_.second = number_column(from.second);
        for (std::size_t i = 0; i < also_count; ++i)
            probes_.also.push_back(number_column(given(from.also, "the probes' `also`")[i]));
        for (std::size_t i = 0; from.groups != nullptr && i < count_; ++i)
            groups_.push_back(matcher.group_id(given(from.groups[i], "a probe's group")));
        probes_.group_ids = groups_;
        if (from.missing != nullptr) probes_.missing = {from.missing, count_};
    }
    ProbesFromC(const ProbesFromC&) = delete;
    ProbesFromC& operator=(const ProbesFromC&) = delete;

    const Probes& probes() const noexcept { return probes_; }

private:
    Column number_column(const pleat_column& from) const {
        const NumberType type = number_type_from_c(from.type);
        return {type, given(from.data, "the data of a column"), count_,
                static_cast<std::ptrdiff_t>(from.stride > 0 ? from.stride : size_of(type))};
    }

    Column byte_column(const pleat_column& from) {
        const auto* at = static_cast<const char*>(given(from.data, "the data of a column"));
        const std::size_t stride = from.stride > 0 ? from.stride : sizeof(pleat_bytes);
        for (std::size_t i = 0; i < count_; ++i) {
            pleat_bytes key{};
            std::memcpy(&key, at + i * stride, sizeof key);
            byte_keys_.push_back(from_c(key));
        }
        return byte_keys_;
    }

    std::size_t count_;
    std::vector<std::string_view> byte_keys_;
    std::vector<GroupId> groups_;
    Probes probes_;
};

pleat_number number_to_c(const Number& number) {
    if (number.is_missing()) return {number.to_double(), 0};
    const Int128 whole =
        number.is_exact()
            ? number.to_decimal().round()
            : static_cast<Int128>(std::round(std::clamp(number.to_double(), -0x1p64, 0x1p64)));
    return {number.to_double(),
            static_cast<std::int64_t>(std::clamp<Int128>(whole, INT64_MIN, INT64_MAX))};
}

void set_record(pleat_match_row& row, const Match& match, const TableTraits& table,
                const Probes& probes) {
    row.value = to_c(match.value);
    with_key_type(static_cast<unsigned>(table.type), [&]<class Key>(Key) {
        if constexpr (OrderedKey<Key>) {
            row.key = key_to_c(KeyCodec<Key>::decode(match.code));
            if (table.kind != TableKind::keys)
                row.second = key_to_c(KeyCodec<Key>::decode(match.second_code));
        } else {
            row.key = key_to_c(probes.keys.bytes(match.probe));
        }
    });
}

}  // namespace

extern "C" {

PLEAT_API pleat_status pleat_match(const pleat_table* table, const pleat_probes* probes,
                                   const pleat_match_options* options, pleat_match_fn* visit,
                                   void* context, pleat_match_counts* counts) {
    return guarded([&] {
        given(visit, "the callback");
        const TableTraits traits =
            with_any_reader(table, [](const auto& reader) { return traits_of(reader); });
        const MatchOptions asked = match_options_from_c(*given(options, "the options"), traits);
        Matcher matcher =
            with_any_reader(table, [&](const auto& reader) { return Matcher(reader, asked); });
        const ProbesFromC batch(*given(probes, "the probes"), asked.also.size(), matcher);

        std::vector<pleat_number> aggregates(asked.aggregates.size());
        matcher.match(batch.probes(), [&](std::span<const Match> matches) {
            for (const Match& match : matches) {
                pleat_match_row row{};
                row.probe = match.probe;
                row.found = match.found;
                if (match.found && aggregates.empty())
                    set_record(row, match, traits, batch.probes());
                row.distance = number_to_c(match.distance);
                row.distance_ppm = matcher.distance_ppm(batch.probes(), match).to_double();
                std::ranges::transform(match.aggregates, aggregates.begin(), number_to_c);
                row.aggregates = aggregates.data();
                visit(context, &row);
            }
        });
        if (options->warn != nullptr)
            visit_texts(matcher.warnings(), options->warn, options->warn_context);
        if (counts == nullptr) return;
        const MatchCounts seen = matcher.counts();
        *counts = {seen.probes,      seen.matched,       seen.unmatched,
                   seen.without_key, seen.unknown_group, {}};
    });
}

PLEAT_API pleat_status pleat_group_name(const char* const* parts, size_t count, char* name,
                                        size_t size) {
    return guarded([&] {
        std::vector<std::string_view> views(count);
        for (std::size_t i = 0; i < count; ++i)
            views[i] = given(given(parts, "the parts")[i], "a part");
        const std::string joined = group_name(views);
        if (joined.size() >= size) {
            throw Error(ErrorCode::too_large, "the group's name needs " +
                                                  std::to_string(joined.size() + 1) +
                                                  " bytes, with its NUL");
        }
        std::memcpy(given(name, "the place for the name"), joined.c_str(), joined.size() + 1);
    });
}

}  // extern "C"
}  // namespace pleat::c
