// What IntervalTable calls: keys and distances become codes, and the results keys again.
#include "engine/kinds/intervals/nearest.hpp"

namespace pleat {
namespace {

using engine::ClassList;
using engine::Places;

const ClassList& classes_of(const detail::GeometryTable& table) {
    return engine::GeometryAccess::group<ClassList>(table);
}

template <OrderedKey Key>
Places places_of(const ClassList& classes, Key key) {
    const std::uint64_t code = engine::encode_interval<Key>(classes, {key, key}).low;
    return {code, code};
}

/// Nothing if the interval holds no key.
template <OrderedKey Key>
std::optional<Places> places_of(const ClassList& classes, Interval<Key> interval) {
    const auto [start, end] = engine::encode_interval(classes, interval);
    if (classes.holds_no_key(start, end)) return std::nullopt;
    return Places{start, classes.last_key(end)};
}

// The table's key type decides the arithmetic, since Key may only stand for its codes.
template <OrderedKey Key>
Places widened(const ClassList& classes, Places places, Delta<Key> delta) {
    if (!classes.has_doubles()) {
        const auto amount = Delta<std::uint64_t>(delta.amount()).amount();
        return {places.low - amount, places.high + amount};
    }
    const auto around = [&](std::uint64_t code) {
        return detail::window_around<double>(KeyCodec<double>::decode(code), delta.amount());
    };
    return {around(places.clamped().low).low, around(places.clamped().high).high};
}

template <OrderedKey Key>
void find_intervals(const ClassList& classes, Places places,
                    std::vector<IntervalRecord<Key>>& found) {
    detail::reporting_no_memory([&] { engine::find_meeting(classes, places, found); });
    classes.count(&Cost::records_returned, found.size());
}

template <OrderedKey Key>
std::uint64_t count_intervals(const ClassList& classes, std::optional<Places> probe,
                              Delta<Key> delta) {
    std::uint64_t count = 0;
    if (!probe) return count;
    detail::reporting_no_memory([&] {
        engine::visit_meeting(classes, widened(classes, *probe, delta),
                              [&](const engine::CodedRecord&) { return ++count > 0; });
    });
    return count;
}

template <OrderedKey Key>
std::vector<IntervalRecord<Key>> intervals_near(const ClassList& classes,
                                                std::optional<Places> probe, Delta<Key> delta) {
    std::vector<IntervalRecord<Key>> found;
    if (probe) find_intervals(classes, widened(classes, *probe, delta), found);
    return found;
}

template <OrderedKey Key>
std::vector<IntervalRecord<Key>> nearest_intervals(const ClassList& classes,
                                                   std::optional<Places> probe, std::size_t k,
                                                   const NearestOptions<Key>& options) {
    if (!probe) return {};
    const detail::Window keys = probe->clamped();
    const auto is_closer = [&](std::uint64_t below, std::uint64_t above) {
        if (!classes.has_doubles()) return above - keys.high < keys.low - below;
        constexpr auto real = KeyCodec<double>::decode;
        return real(above) - real(keys.high) < real(keys.low) - real(below);
    };
    const Places within =
        options.within ? widened(classes, *probe, *options.within) : Places{0, detail::last_code};
    return detail::reporting_no_memory([&] {
        engine::NearestIntervals search;
        std::vector<IntervalRecord<Key>> found;
        for (const engine::CodedRecord& record :
             search.find(classes, {*probe, within, options.direction, options.exact, is_closer}, k))
            found.push_back(engine::decode_record<Key>(record));
        classes.count(&Cost::records_returned, found.size());
        return found;
    });
}

template <class Found>
std::optional<Found> first_interval(const std::vector<Found>& found) {
    return found.empty() ? std::nullopt : std::optional(found.front());
}

}  // namespace

template <OrderedKey Key>
void IntervalTable<Key>::overlapping(Key key, Records& found) const {
    const ClassList& classes = classes_of(*this);
    find_intervals(classes, places_of(classes, key), found);
}

template <OrderedKey Key>
void IntervalTable<Key>::overlapping(Interval<Key> interval, Records& found) const {
    const ClassList& classes = classes_of(*this);
    const std::optional<Places> places = places_of(classes, interval);
    places ? find_intervals(classes, *places, found) : found.clear();
}

template <OrderedKey Key>
auto IntervalTable<Key>::overlapping(Key key) const -> Records {
    Records found;
    overlapping(key, found);
    return found;
}

template <OrderedKey Key>
auto IntervalTable<Key>::overlapping(Interval<Key> interval) const -> Records {
    Records found;
    overlapping(interval, found);
    return found;
}

template <OrderedKey Key>
auto IntervalTable<Key>::near(Key key, Delta<Key> delta) const -> Records {
    return intervals_near(classes_of(*this), places_of(classes_of(*this), key), delta);
}

template <OrderedKey Key>
auto IntervalTable<Key>::near(Interval<Key> interval, Delta<Key> delta) const -> Records {
    return intervals_near(classes_of(*this), places_of(classes_of(*this), interval), delta);
}

template <OrderedKey Key>
std::uint64_t IntervalTable<Key>::count_near(Key key, Delta<Key> delta) const {
    return count_intervals(classes_of(*this), places_of(classes_of(*this), key), delta);
}

template <OrderedKey Key>
std::uint64_t IntervalTable<Key>::count_near(Interval<Key> interval, Delta<Key> delta) const {
    return count_intervals(classes_of(*this), places_of(classes_of(*this), interval), delta);
}

template <OrderedKey Key>
auto IntervalTable<Key>::k_nearest(Key key, std::size_t k, const NearestOptions<Key>& options) const
    -> Records {
    return nearest_intervals(classes_of(*this), places_of(classes_of(*this), key), k, options);
}

template <OrderedKey Key>
auto IntervalTable<Key>::k_nearest(Interval<Key> interval, std::size_t k,
                                   const NearestOptions<Key>& options) const -> Records {
    return nearest_intervals(classes_of(*this), places_of(classes_of(*this), interval), k, options);
}

template <OrderedKey Key>
std::optional<IntervalRecord<Key>> IntervalTable<Key>::nearest(
    Key key, const NearestOptions<Key>& options) const {
    return first_interval(k_nearest(key, 1, options));
}

template <OrderedKey Key>
std::optional<IntervalRecord<Key>> IntervalTable<Key>::nearest(
    Interval<Key> interval, const NearestOptions<Key>& options) const {
    return first_interval(k_nearest(interval, 1, options));
}

template <OrderedKey Key>
void IntervalTable<Key>::for_each(
    const std::function<void(const IntervalRecord<Key>&)>& visit) const {
    detail::reporting_no_memory([&] {
        const ClassList& classes = classes_of(*this);
        engine::for_each_interval(classes, [&](const engine::CodedRecord& record) {
            classes.count(&Cost::records_returned, 1);
            visit(engine::decode_record<Key>(record));
        });
    });
}

template class IntervalTable<std::uint64_t>;
template class IntervalTable<std::int64_t>;
template class IntervalTable<double>;
template class IntervalTable<Time>;

}  // namespace pleat
