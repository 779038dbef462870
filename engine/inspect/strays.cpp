// The part of a survey that looks at pages which nothing points to. In a sound store there are
// none; after damage they are what lay beyond the damaged page, and their headers say whose they
// are.
#include "engine/inspect/survey.hpp"
#include "storage/extent.hpp"

namespace pleat::engine {

void Survey::strays() {
    const bool after_damage = !report_.problems.empty();
    const auto each_stray = [&](const std::function<void(PageId, const char*)>& visit) {
        for (PageId id = storage::first_data_page; number(id) < claimed_.size(); id = id + 1) {
            if (!claimed_[number(id)]) visit(id, reader_.address(id));
        }
    };
    // Catalogue pages first, since they lead to the others and know their names. Without the free
    // lists a stray may be an old version, so its links are not followed, and its records are kept
    // apart from their table.
    adopting_ = true;
    for (int round = knows_free_pages_ ? 0 : 1; after_damage && round < 3; ++round) {
        each_stray([&](PageId id, const char* page) {
            const std::uint8_t tag = owner_of(page).tag;
            const int rank = tag == Owner::tables_tag ? 0 : is_catalogue(tag) ? 1 : 2;
            if (storage::kind_of(page) == PageKind::records && rank == round &&
                storage::is_intact(page, id))
                adopt(id, page);
        });
    }
    // Any of the rest may belong to a table that was passed over, and follow rules of its own.
    if (!knows_free_pages_ || !passed_over_.empty()) return;
    const std::string& name = reader_.pager().name();
    PageId value_end = PageId::none;
    each_stray([&](PageId id, const char* page) {
        if (!after_damage) return report({name, id, "it is neither in use nor free"});
        if (id < value_end) return;
        if (!storage::is_intact(page, id)) return report({name, id, "its checksum does not match"});
        if (storage::kind_of(page) == PageKind::value) {
            const storage::Extent extent = storage::extent_at(id, page);
            large_value(bytes_of(extent));
            value_end = extent.pages().end();
        }
    });
}

void Survey::adopt(PageId id, const char* page) {
    const Owner owner = owner_of(page);
    const auto type = static_cast<KeyType>(owner.tag & ~Owner::groups_tag);
    if ((owner.tag != Owner::tables_tag && !is_known(type)) ||
        (!knows_free_pages_ && walked_lines_.contains(owner.line)))
        return;
    if (passed_lines_.contains(owner.line)) return;
    // A page that this release cannot read is no damage if it may be a later release's.
    if (!passed_over_.empty() && validate_page(page) != nullptr) return;
    const auto [known, is_new] = lines_.try_emplace(
        owner.line, Line{{fmt::format("lost-{}", owner.line), {}, type}, owner.tag});
    if (known->second.tag != owner.tag) return;
    const Line line = known->second;
    attempt([&] {
        claim({id, 1});
        records(line, reader_.read(id, PageKind::records, &Cost::home_pages), id);
    });
}

}  // namespace pleat::engine
