// In C a zero stands for what is unset, so each option is first asked whether it is there.
#include "engine/c/match_options.hpp"

namespace pleat::c {
namespace {

[[noreturn]] void refuse_options(const char* reason) {
    throw Error(ErrorCode::invalid_argument, reason);
}

bool is_set(const pleat_key& key) {
    return number_of(key.type) != 0;
}

bool is_set(const pleat_tolerance& tolerance) {
    return is_set(tolerance.distance) || tolerance.ppm != 0 || is_set(tolerance.floor) ||
           tolerance.text != nullptr;
}

Number number_from_c(const pleat_key& key, Number if_unset) {
    if (!is_set(key)) return if_unset;
    const KeyType type = key_type_from_c(key.type);
    if (type == KeyType::bytes) refuse_options("a distance, an offset or a field must be a number");
    if (type == KeyType::f64) return key.as.f64;
    if (type == KeyType::u64) return key.as.u64;
    return type == KeyType::i64 ? key.as.i64 : key.as.time_ns;
}

/// `written` is what its text says.
Tolerance added_to(const pleat_tolerance& from, const Tolerance& written) {
    return (written + number_from_c(from.distance, 0) + Tolerance::ppm(from.ppm))
        .at_least(number_from_c(from.floor, 0));
}

void set_reach(MatchOptions& options, const pleat_match_options& from, const TableForm& table) {
    const auto read = [&](const pleat_tolerance& tolerance) {
        if (table.kind != TableKind::points || tolerance.text == nullptr)
            return tolerance_from_c(tolerance, Units{.times = table.type == KeyType::time});
        const PointTolerance written =
            parse_point_tolerance(tolerance.text, table.sphere ? Surface::sphere : Surface::plane);
        if (written.y) options.within_y = *written.y;
        return added_to(tolerance, Tolerance(written.x));
    };
    if (is_set(from.before) || is_set(from.after)) {
        if (is_set(from.within)) refuse_options("`within` cannot go with `before` or `after`");
        options.within = Tolerance::sides(read(from.before), read(from.after));
    }
    if (is_set(from.within)) options.within = read(from.within);
    if (is_set(from.within_y)) options.within_y = read(from.within_y);
}

Field field_from_c(const pleat_field& from) {
    if (from.read != nullptr) {
        return Field([from](std::string_view value) {
            return number_from_c(from.read(from.context, to_c(value)), {});
        });
    }
    if (number_of(from.type) != 0) return {number_type_from_c(from.type), from.offset};
    if (from.offset != 0) refuse_options("a field with an offset needs a type");
    return {};
}

/// The same for fields that are the same, so that they are read once.
std::string name_of_field(const pleat_field& field) {
    std::string name;
    for (const auto word : {std::uintptr_t{number_of(field.type)}, std::uintptr_t{field.offset},
                            reinterpret_cast<std::uintptr_t>(field.read),
                            reinterpret_cast<std::uintptr_t>(field.context)}) {
        name += std::to_string(word) + ' ';
    }
    return name;
}

}  // namespace

Tolerance tolerance_from_c(const pleat_tolerance& from, Units units) {
    return added_to(
        from, from.text != nullptr ? Tolerance::parse(from.text, units, Wording::c) : Tolerance());
}

Tolerance also_tolerance_from_c(const pleat_tolerance& from, Units units) {
    if (!is_set(from)) refuse_options("each of `also` needs a tolerance");
    return tolerance_from_c(from, units);
}

NumberType number_type_from_c(const pleat_number_type& type) {
    const unsigned number = number_of(type);
    if (number == 0 || number == PLEAT_NUMBER_BYTES || number > PLEAT_NUMBER_F32)
        refuse_options("a column or field has no known type of number");
    return static_cast<NumberType>(number);
}

MatchOptions match_options_from_c(const pleat_match_options& from, const TableForm& table) {
    check_unused(from.reserved, "pleat_match_options");
    MatchOptions options{.exact = !from.no_exact,
                         .ties = from.ties,
                         .one_to_one = from.one_to_one,
                         .distances = from.distances,
                         .offset = number_from_c(from.offset, 0),
                         .boundaries = from.decimal ? Boundaries::decimal : Boundaries::binary,
                         .threads = from.threads,
                         .wording = Wording::c};
    set_reach(options, from, table);
    const Direction direction = direction_from_c(from.direction);
    if (from.k > 0) {
        options.direction = direction;
        options.k = from.k;
    } else if (direction != Direction::nearest) {
        refuse_options("`direction` needs a `k` of 1 or more");
    }
    if (from.closed && from.half_open)
        refuse_options("`closed` and `half_open` cannot go together");
    if (from.closed || from.half_open) options.half_open = from.half_open;
    if (number_of(from.keep) > PLEAT_KEEP_UNMATCHED)
        refuse_options("`keep` is none of PLEAT_KEEP_*");
    if (from.keep != PLEAT_KEEP_USUAL) options.keep = static_cast<Keep>(from.keep - 1);

    for (const pleat_also& also : array_from_c(from.also, from.also_count, "`also`")) {
        // A callback may return times or plain numbers, so its tolerance may be either.
        const Units units = number_of(also.field.type) == PLEAT_NUMBER_TIME ? Units{.times = true}
                            : also.field.read != nullptr ? Units{.epoch_power = 0}
                            : number_of(also.field.type) == 0
                                ? Units{.times = table.type == KeyType::time}
                                : Units{};
        options.also.push_back(
            {field_from_c(also.field), also_tolerance_from_c(also.within, units)});
    }
    for (const pleat_aggregate& aggregate :
         array_from_c(from.aggregates, from.aggregate_count, "`aggregates`")) {
        options.aggregates.push_back({static_cast<Statistic>(number_of(aggregate.statistic)),
                                      field_from_c(aggregate.field),
                                      name_of_field(aggregate.field)});
    }
    return options;
}

}  // namespace pleat::c
