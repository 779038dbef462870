// What IntervalWriter and IntervalLoader call. An interval never changes its class, so an update is
// one update of a key line, and at most one of the list of classes.
#include <unordered_map>

#include "engine/kinds/intervals/class_list.hpp"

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
        classes.write_value(interval, classes.class_of(length), value, stored);
        classes.admit(length).insert({interval.low}, stored);
    });
}

/// Erases the first record with this value, or without a value all of them.
std::uint64_t erase_interval(ClassList& classes, CodedInterval interval,
                             std::optional<std::string_view> given) {
    // The value is copied, since it may be a view of a page that is about to change.
    const auto value =
        detail::reporting_no_memory([&] { return std::optional<std::string>(given); });
    const std::uint32_t id = classes.class_of(classes.length_of(interval));
    const std::size_t index = classes.find(id);
    if (index == classes.parts().size()) return 0;
    const auto decide = [&](std::string_view stored) {
        const CodedRecord record = classes.read(interval.low, stored, classes.prefix_bytes(id));
        if (record.end != interval.high || (value && record.value != *value)) return Verdict::keep;
        return value ? Verdict::erase_and_stop : Verdict::erase;
    };
    return classes.change([&] {
        const detail::Line line = classes.line(index);
        const std::uint64_t erased = classes.erase_where(line, interval.low, decide);
        if (line.size() == 0) classes.remove(index);
        return erased;
    });
}

}  // namespace

/// The lists of classes change only at the end, so that a load which is dropped early leaves no
/// empty class behind.
class IntervalLoad {
public:
    explicit IntervalLoad(const ClassList& first) : table_(first.table()), loader_(table_) {}

    void add(const detail::GeometryTable& group, ClassList& classes, CodedInterval interval,
             std::string_view value) {
        check_interval_value(value);
        const std::uint64_t length = classes.length_of(interval);
        const std::uint32_t id = classes.class_of(length);
        if (current_ == nullptr || current_classes_ != &classes) {
            classes.check_same_transaction(table_);
            current_ = &groups_.try_emplace(&classes, Group{group}).first->second;
            current_classes_ = &classes;
        }
        auto known = std::ranges::find(current_->classes, id, &Class::id);
        if (known == current_->classes.end())
            known = current_->classes.insert(known, {id, length, classes.open_part(id)});
        known->longest = std::max(known->longest, length);
        classes.write_value(interval, id, value, stored_);
        loader_.add(known->line, {interval.low}, stored_);
    }

    std::uint64_t finish() {
        const std::uint64_t added = loader_.finish();
        state_of(table_).session->writer().guarded([&] {
            for (const auto& [address, group] : groups_) {
                auto& classes = GeometryAccess::group<ClassList>(group.handle);
                for (const Class& loaded : group.classes) {
                    if (loaded.line.size() > 0) classes.admit(loaded.longest);
                }
            }
        });
        return added;
    }

private:
    struct Class {
        std::uint32_t id;
        std::uint64_t longest;
        detail::Line line;
    };
    struct Group {
        detail::GeometryTable handle;
        std::vector<Class> classes{};
    };

    detail::Line table_;
    detail::LineLoader loader_;
    std::unordered_map<const ClassList*, Group> groups_;
    const ClassList* current_classes_ = nullptr;
    Group* current_ = nullptr;
    std::string stored_;
};

}  // namespace engine

using engine::GeometryAccess;

template <OrderedKey Key>
void IntervalWriter<Key>::insert(Interval<Key> interval, std::string_view value) {
    auto& classes = GeometryAccess::group<engine::ClassList>(*this);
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
    detail::reporting_no_memory(
        [&] { load_->add(group, classes, encode_interval(classes, interval), value); });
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
