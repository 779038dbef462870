// What IntervalWriter and IntervalLoader call. An interval never changes its class, so an update is
// one update of a key line, and at most one of the list of classes, unless the class is crowded.
#include "engine/kinds/geometry/load.hpp"
#include "engine/kinds/geometry/pile_editor.hpp"
#include "engine/kinds/intervals/class_editor.hpp"

namespace pleat {
namespace engine {
namespace {

void check_interval_value(std::string_view value) {
    constexpr std::size_t most = limits::value_bytes - sizeof(std::uint64_t);
    if (value.size() > most) {
        throw Error(ErrorCode::too_large,
                    fmt::format("an interval's value of {} bytes is past the limit of {}",
                                value.size(), most));
    }
}

void insert_interval(ClassList& classes, CodedInterval interval, std::string_view value) {
    check_interval_value(value);
    const std::uint64_t length = classes.length_of(interval);
    classes.change([&] {
        std::string stored;
        const std::uint32_t id = classes.class_of(length);
        classes.write_value(interval, id, value, stored);
        classes.admit(length).insert({interval.low}, stored);
        ClassEditor(classes, id).after_insert(interval);
    });
}

/// Erases the first record with this value, or without a value all of them.
std::uint64_t erase_interval(ClassList& classes, CodedInterval interval,
                             std::optional<std::string_view> given) {
    // The value is copied, since it may be a view of a page that is about to change.
    const auto value =
        detail::reporting_no_memory([&] { return std::optional<std::string>(given); });
    const std::uint32_t id = classes.class_of(classes.length_of(interval));
    return classes.change([&] {
        std::uint64_t erased = 0;
        if (classes.has_pile())
            erased = PileEditor(classes).erase(interval.low, interval.high, value);
        if ((value && erased > 0) || classes.find(id) == classes.parts().size()) return erased;
        return erased + ClassEditor(classes, id).erase(interval, value);
    });
}

}  // namespace

/// A class is listed only when it gets records, so a load that is dropped early leaves no empty
/// one.
class IntervalLoad : GeometryLoad {
public:
    explicit IntervalLoad(const ClassList& first)
        : GeometryLoad(first, [this](std::uint32_t line, Items items) { place(line, items); }) {}

    void add(ClassList& classes, CodedInterval interval, std::string_view value) {
        check_interval_value(value);
        check_group(classes);
        const std::uint32_t id = classes.class_of(classes.length_of(interval));
        classes.write_value(interval, id, value, stored_);
        const LineState& line = state_of(classes.line_for_load(id));
        Writer& writer = session_.writer();
        // Placing records early moves pages, which must wait while the program may hold views.
        if (writer.onlookers().has_views) sorter_.hold_back();
        writer.guarded([&] {
            const Item item =
                stored_.size() <= max_inline_bytes
                    ? Item{interval.low, stored_.data(), static_cast<std::uint16_t>(stored_.size())}
                    : writer.encode(line, {interval.low}, stored_, record_);
            status_->unfinished = true;
            has_written_ |= item.large;
            sorter_.add(line.number(), item);
        });
        ++added_;
    }

    std::uint64_t finish() {
        return finish_with([] {});
    }

private:
    void place(std::uint32_t line, Items items) {
        has_written_ = true;
        const auto [classes, id] = owner_of<ClassList>(line);
        std::uint64_t longest = 0;
        for (const Item& item : items)
            longest = std::max(longest, classes->length_of(classes->interval_of(item, id)));
        classes->merge(classes->admit(longest), items);
        ClassEditor(*classes, id).after_merge(items);
    }

    std::string stored_;
    RecordBuffer record_;
};

}  // namespace engine

using engine::GeometryAccess;

template <OrderedKey Key>
void IntervalWriter<Key>::insert(Interval<Key> interval, std::string_view value) {
    auto& classes = GeometryAccess::group<engine::ClassList>(*this);
    classes.check_value(value);
    engine::insert_interval(classes, encode_interval(classes, interval), value);
}

template <OrderedKey Key>
std::uint64_t IntervalWriter<Key>::erase(Interval<Key> interval) {
    auto& classes = GeometryAccess::group<engine::ClassList>(*this);
    return engine::erase_interval(classes, encode_interval(classes, interval), std::nullopt);
}

template <OrderedKey Key>
bool IntervalWriter<Key>::erase(Interval<Key> interval, std::string_view value) {
    auto& classes = GeometryAccess::group<engine::ClassList>(*this);
    return engine::erase_interval(classes, encode_interval(classes, interval), value) > 0;
}

template <OrderedKey Key>
IntervalLoader<Key>::IntervalLoader(const IntervalWriter<Key>& first)
    : first_(first), load_(detail::reporting_no_memory([&] {
          return std::make_unique<engine::IntervalLoad>(
              GeometryAccess::group<engine::ClassList>(first));
      })) {}
template <OrderedKey Key>
IntervalLoader<Key>::IntervalLoader(IntervalLoader&& other) noexcept = default;
template <OrderedKey Key>
IntervalLoader<Key>& IntervalLoader<Key>::operator=(IntervalLoader&& other) noexcept = default;
template <OrderedKey Key>
IntervalLoader<Key>::~IntervalLoader() = default;

template <OrderedKey Key>
void IntervalLoader<Key>::add(const IntervalWriter<Key>& group, Interval<Key> interval,
                              std::string_view value) {
    if (!load_) detail::fail(ErrorCode::stale, "this loader has finished");
    auto& classes = GeometryAccess::group<engine::ClassList>(group);
    classes.check_value(value);
    detail::reporting_no_memory(
        [&] { load_->add(classes, encode_interval(classes, interval), value); });
}

template <OrderedKey Key>
std::uint64_t IntervalLoader<Key>::finish() {
    if (!load_) detail::fail(ErrorCode::stale, "this loader has finished");
    const std::uint64_t added = detail::reporting_no_memory([&] { return load_->finish(); });
    load_.reset();
    return added;
}

template class IntervalWriter<std::uint64_t>;
template class IntervalWriter<std::int64_t>;
template class IntervalWriter<double>;
template class IntervalWriter<Time>;
template class IntervalLoader<std::uint64_t>;
template class IntervalLoader<std::int64_t>;
template class IntervalLoader<double>;
template class IntervalLoader<Time>;

}  // namespace pleat
