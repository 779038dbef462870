// Walks every page of a snapshot, proves what it finds, and goes on past damage. The common ground
// of check and salvage.
#pragma once

#include <functional>
#include <map>
#include <set>

#include <pleat/inspect.hpp>

#include "engine/catalogue/session.hpp"

namespace pleat::engine {

class Survey {
public:
    /// Whose records are being visited.
    struct Place {
        std::string table;
        std::string group;
        KeyType key_type{};
        TableKind kind = TableKind::keys;
        FeatureSet features{};
    };
    /// All optional. Of a key's copies, the older come first.
    struct Visitor {
        std::function<void(const Place&)> table{};
        std::function<void(std::string_view table, std::string_view bytes)> metadata{};
        std::function<void(std::string_view table, const Attributes&)> attributes{};
        std::function<void(const Place&, const AnyKey&, std::string_view value)> record{};
    };

    Survey(Session& session, Visitor visitor);
    CheckReport run();
    /// After run(), a message for each table that was passed over because it needs a later release.
    const std::vector<std::string>& passed_over() const noexcept { return passed_over_; }

private:
    struct Line {
        Place place;
        std::uint8_t tag;
    };
    struct Totals {
        std::uint64_t records = 0;
        std::uint64_t weight = 0;
        std::uint64_t cascade_records = 0;
    };

    /// Reports the damage that `step` throws, and returns whether there was none.
    bool attempt(const std::function<void()>& step);
    void report(const storage::Damage& damage);
    void claim(storage::PageRun pages);

    bool free_lists();
    void line(const Line& line, const LineRoot& root);
    void zone(const Line& line, const Zone& zone, PageId leaf);
    void prove_placement(const Zone& zone, unsigned level, PageId id, const char* page,
                         Totals& totals);
    void records(const Line& line, const char* page, PageId id);
    void catalogue_entry(const Line& owner, const AnyKey& key, std::string_view value);
    std::optional<std::string_view> large_value(std::string_view stored);
    void strays();
    void adopt(PageId id, const char* page);

    Session& session_;
    Visitor visitor_;
    PageReader reader_;
    std::uint64_t seed_;
    std::vector<bool> claimed_;
    std::map<std::uint32_t, Line> lines_;  // By id, for pages that the directory no longer reaches.
    std::set<std::uint32_t> walked_lines_;  // Only when the free lists are lost.
    std::vector<std::string> passed_over_;
    std::set<std::uint32_t> passed_lines_;  // The ids of those tables' lines, as far as known.
    std::set<PageId> reported_;
    bool knows_free_pages_ = false;
    bool adopting_ = false;
    CheckReport report_;
};

}  // namespace pleat::engine
