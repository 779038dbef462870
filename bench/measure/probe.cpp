// The probe for each of the five key types.
#include "bench/measure/probe.hpp"

#include <fmt/format.h>

#include <pleat/inspect.hpp>

#include "bench/common/keys.hpp"
#include "bench/common/timing.hpp"
#include "engine/line/hash/random.hpp"

namespace pleat::bench {
namespace {

template <TableKey Key>
class TypedProbe final : public Probe {
public:
    TypedProbe(const Snapshot& snapshot, std::string table, std::string group, std::size_t count,
               std::uint64_t seed)
        : name_(std::move(table)), group_(std::move(group)), table_(find(snapshot)) {
        if (table_.empty()) refuse_empty_line();
        engine::Random random(seed);
        Keys ranks(count);
        for (auto& rank : ranks) rank = random.below(table_.size());
        std::sort(ranks.begin(), ranks.end());

        if constexpr (OrderedKey<Key>) {
            // Only the zones that hold a drawn record are read, so a huge store costs no more.
            std::uint64_t first = 0;
            for (const ZoneInfo& zone : zones(snapshot, name_, group_)) {
                take(table_.between(KeyCodec<Key>::decode(zone.first_code),
                                    KeyCodec<Key>::decode(zone.last_code)),
                     first, first + zone.records, ranks);
                first += zone.records;
            }
        }
        take(table_.all(), 0, table_.size(), ranks);
        for (std::size_t i = keys_.size(); i > 1; --i)
            std::swap(keys_[i - 1], keys_[random.below(i)]);
    }

    void attach(const Snapshot& snapshot) override { table_ = find(snapshot); }

    Outcome ask(std::size_t index, const Distance& delta) override {
        const Kept& key = keys_.at(index);
        Outcome outcome;
        const auto touch = [&](std::string_view value) {
            ++outcome.results;
            for (std::size_t i = 0; i < value.size(); i += limits::page_bytes) touched_ = value[i];
        };
        if constexpr (OrderedKey<Key>) {
            const Delta<Key> reach = delta_at(key, delta);
            outcome.nanoseconds = nanoseconds_of([&] {
                for (const auto record : table_.near(key, reach)) touch(record.value);
            });
        } else {
            outcome.nanoseconds = nanoseconds_of([&] {
                if (const auto value = table_.get(key)) touch(*value);
            });
        }
        return outcome;
    }

    std::vector<Distance> natural_distances() const override {
        std::vector<Distance> found{{"0", 0}};
        if constexpr (OrderedKey<Key>) {
            for (const std::size_t k : {3U, 10U, 30U, 100U, 300U, 1000U}) {
                std::vector<double> reaches;
                for (std::size_t i = 0; i < std::min<std::size_t>(keys_.size(), 51); ++i) {
                    const Key far = table_.k_nearest(keys_[i], k).back().key;
                    const auto reach =
                        static_cast<double>(std::abs(number(far) - number(keys_[i])));
                    if (std::isfinite(reach)) reaches.push_back(reach);
                }
                if (reaches.empty()) continue;
                const Distance next = round_distance(quantile(reaches, 0.5), KeyCodec<Key>::type);
                if (next.amount > found.back().amount) found.push_back(next);
            }
        }
        return found;
    }

private:
    using Kept = std::conditional_t<OrderedKey<Key>, Key, std::string>;

    Table<Key> find(const Snapshot& snapshot) const {
        return snapshot.table<Key>(name_).group(group_);
    }

    [[noreturn]] void refuse_empty_line() const {
        if (!group_.empty()) {
            throw std::runtime_error(fmt::format("table {:?} has no group {:?}", name_, group_));
        }
        const std::vector<std::string> groups = table_.groups();
        throw std::runtime_error(
            groups.empty() ? fmt::format("table {:?} has no records to ask for", name_)
                           : fmt::format("table {:?} keeps its records in groups; choose one with "
                                         "--group, such as {:?}",
                                         name_, groups.front()));
    }

    /// Takes the keys still wanted from `records`, whose ranks run from `rank` up to `end`.
    void take(const Range<Key>& records, std::uint64_t rank, std::uint64_t end, const Keys& ranks) {
        const auto wanted = [&] {
            return keys_.size() < ranks.size() && ranks[keys_.size()] < end;
        };
        if (!wanted()) return;
        for (auto at = records.begin(); at != records.end() && wanted(); ++at, ++rank) {
            while (wanted() && ranks[keys_.size()] == rank) keys_.emplace_back(at->key);
        }
    }

    static long double number(Key key) {
        if constexpr (std::same_as<Key, Time>) {
            return static_cast<long double>(key.time_since_epoch().count());
        } else {
            return static_cast<long double>(key);
        }
    }

    static Delta<Key> delta_at(Key key, const Distance& delta) {
        long double amount = delta.amount;
        if (delta.relative && amount > 0) amount *= std::abs(number(key));
        if constexpr (std::same_as<Key, Time>) {
            return std::chrono::duration<long double, std::nano>(amount);
        } else {
            return amount;
        }
    }

    std::string name_;
    std::string group_;
    Table<Key> table_;
    std::vector<Kept> keys_;
    volatile char touched_ = 0;
};

}  // namespace

std::unique_ptr<Probe> Probe::draw(const Snapshot& snapshot, const std::string& table,
                                   const std::string& group, std::size_t count,
                                   std::uint64_t seed) {
    const auto make = [&]<class Key>(Key) -> std::unique_ptr<Probe> {
        return std::make_unique<TypedProbe<Key>>(snapshot, table, group, count, seed);
    };
    // A missing table gets the library's own error, whichever type it is asked for with.
    switch (snapshot.key_type(table).value_or(KeyType::bytes)) {
        case KeyType::u64:
            return make(std::uint64_t{});
        case KeyType::i64:
            return make(std::int64_t{});
        case KeyType::f64:
            return make(double{});
        case KeyType::time:
            return make(Time{});
        case KeyType::bytes:
            break;
    }
    return make(std::string_view{});
}

}  // namespace pleat::bench
