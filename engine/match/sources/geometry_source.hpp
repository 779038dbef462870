// What the matcher's sources of intervals and of points share: their groups, and how candidates
// come nearest first when it is not known how many will be taken.
#pragma once

#include <deque>

#include "engine/kinds/geometry/group.hpp"
#include "engine/match/source.hpp"

namespace pleat::engine {

class GeometrySource : public MatchSource {
public:
    GeometrySource(const detail::GeometryTable& table, const MatchOptions& options);

    KeyType key_type() const override { return state_of(line()).table->key_type; }
    detail::Line line() const override { return GeometryAccess::table(first_); }
    void check(const Probes& probes) const override;
    std::optional<std::uint32_t> open_group(std::string_view name) override;
    std::vector<std::string> groups() const override;

protected:
    /// Throws stale.
    template <class Group>
    std::shared_ptr<const Group> group(std::uint32_t number) const {
        return std::static_pointer_cast<const Group>(any_group(number));
    }
    /// Whether the join only totals a probe's matches, so that they need not be held and sorted.
    bool only_totals() const noexcept { return only_totals_; }

private:
    /// An open group takes hundreds of bytes, so of any further ones only the names are kept.
    static constexpr std::size_t most_kept_open = 4096;

    std::shared_ptr<const GeometryGroup> any_group(std::uint32_t number) const;

    detail::GeometryTable first_;
    bool only_totals_;
    std::vector<std::shared_ptr<const GeometryGroup>> open_;
    std::deque<std::string> further_names_;
};

/// Asks for the pages of many probes at once, before each is searched alone. The disk then gets
/// them together, and in memory their cache misses overlap.
class PageFetcher {
public:
    static constexpr std::size_t batch = detail::Line::batch;

    /// Fetches the page of `code`, once `batch` are waiting, or at the next other line or flush().
    void add(detail::Line line, std::uint64_t code) {
        if (count_ == batch || line.guard != line_.guard || line.generation != line_.generation)
            flush();
        line_ = line;
        windows_[count_++] = {code, code};
    }
    void flush() {
        if (count_ > 0)
            line_.seek_many({windows_.data(), std::exchange(count_, 0)}, false, cursors_.data());
    }

private:
    detail::Line line_;
    std::size_t count_ = 0;
    std::array<Window, batch> windows_;
    std::array<detail::Cursor, batch> cursors_;
};

/// Calls offer(record) for the records of find(k) with ever larger k, each record once, until it
/// returns false. The searches together cost a small multiple of the last one.
template <class Find, class Offer>
void offer_nearest_first(std::size_t expected, Find find, Offer offer) {
    constexpr std::size_t growth = 4;
    std::size_t offered = 0;
    for (std::size_t k = std::max<std::size_t>(expected, 1);; k *= growth) {
        const auto found = find(k);
        for (; offered < found.size(); ++offered) {
            if (!offer(found[offered])) return;
        }
        if (found.size() < k) return;
    }
}

// These throw invalid_argument for options that mean nothing to the table.
std::unique_ptr<MatchSource> interval_source(const detail::GeometryTable& table,
                                             const MatchOptions& options);
std::unique_ptr<MatchSource> point_source(const detail::GeometryTable& table,
                                          const MatchOptions& options);

}  // namespace pleat::engine
