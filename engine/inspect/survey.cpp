#include "engine/inspect/survey.hpp"

#include "engine/line/query/query.hpp"
#include "engine/line/query/read_ahead.hpp"
#include "storage/extent.hpp"

namespace pleat::engine {

using storage::Damage;

Survey::Survey(Session& session, Visitor visitor)
    : session_(session),
      visitor_(std::move(visitor)),
      reader_(*session.context().reader),
      seed_(session.record().seed),
      claimed_(reader_.page_count()) {
    reader_.distrust_all();
}

bool Survey::attempt(const std::function<void()>& step) {
    try {
        step();
        return true;
    } catch (const Damage& damage) {
        report(damage);
        return false;
    }
}

void Survey::report(const Damage& damage) {
    if (reported_.insert(damage.page()).second)
        report_.problems.push_back({number(damage.page()), damage.what()});
}

void Survey::claim(storage::PageRun pages) {
    if (!reader_.holds(pages))
        reader_.fail(pages.first, "it is needed, but lies outside the store");
    for (PageId id = pages.first; id != pages.end(); id = id + 1) {
        if (claimed_[number(id)]) reader_.fail(id, "it is used twice");
        claimed_[number(id)] = true;
    }
}

CheckReport Survey::run() {
    storage::Pager& pager = reader_.pager();
    attempt([&] { storage::check_file_header(pager.file(), pager.name()); });
    for (const PageId id : storage::commit_pages) {
        if (!pager.commit_page_is_intact(id))
            report({pager.name(), id, "its commit record does not pass its checks"});
    }
    knows_free_pages_ = free_lists();
    attempt([&] {
        line({{}, Owner::tables_tag}, read_store_root(reader_, session_.record()).tables);
    });
    strays();

    report_.pages =
        reader_.page_count() - std::min(reader_.page_count(), session_.record().free.pages);
    std::ranges::sort(report_.problems, {}, &Problem::page);
    return std::move(report_);
}

bool Survey::free_lists() {
    const storage::CommitRecord& commit = session_.record();
    return attempt([&] {
        std::uint64_t pages = 0;
        walk_free_lists(reader_, commit.free, [&](PageId id, const storage::FreeListPage& list) {
            if (id != PageId::none) claim({id, 1});
            for (const storage::FreeRun& run : list.runs) {
                claim(run.pages);
                pages += run.pages.count;
            }
        });
        if (pages != commit.free.pages)
            reader_.fail(storage::primary_page(commit.txn), "it miscounts the free pages");
    });
}

void Survey::line(const Line& line, const LineRoot& root) {
    const std::size_t problems_before = reported_.size();
    bool whole = true;
    std::uint64_t counted = 0;
    std::uint64_t last_key = 0;
    Directory(reader_, root)
        .walk({
            .node =
                [&](PageId id) {
                    claim({id, 1});
                },
            .zone =
                [&](const Zone& found, PageId leaf) {
                    if (found.first_key < std::exchange(last_key, found.last_key)) {
                        report({reader_.pager().name(), leaf, "its zones overlap"});
                    }
                    counted += found.records;
                    zone(line, found, leaf);
                },
            .damage =
                [&](const Damage& damage) {
                    report(damage);
                    whole = false;
                },
        });
    if (whole) {
        if (!knows_free_pages_) walked_lines_.insert(root.id);
    } else if (knows_free_pages_) {
        lines_.emplace(root.id, line);
    }
    if (reported_.size() == problems_before && counted != root.records) {
        report({reader_.pager().name(), root.page,
                "its zones do not hold the records that the catalogue counts"});
    }
}

void Survey::zone(const Line& line, const Zone& zone, PageId leaf) {
    announce_zone(reader_, zone);
    Totals totals;
    bool whole = true;
    for (unsigned level = 0, place = 0; level < zone_levels; ++level) {
        for (unsigned index = 0; index < zone.shape.pages[level]; ++index) {
            const PageId id = zone.page_at(place++);
            if (id == PageId::none) continue;
            whole &= attempt([&] {
                claim({id, 1});
                const char* page = reader_.read(id, PageKind::records, PageCosts{}.at(level));
                records(line, page, id);
                prove_placement(zone, level, id, page, totals);
            });
        }
    }
    if (whole && (totals.records != zone.records || totals.weight != zone.weight ||
                  zone.records == 0 || totals.cascade_records != zone.shape.cascade_records)) {
        report({reader_.pager().name(), leaf,
                "a zone does not hold the records that its entry counts"});
    }
}

void Survey::prove_placement(const Zone& zone, unsigned level, PageId id, const char* page,
                             Totals& totals) {
    const Slots slots = slots_of(page);
    std::optional<Position> proven_to;
    for (std::size_t slot = 0; slot < slots.count; ++slot) {
        const Item item = item_at(slots, slot);
        const Position x = zone.shape.position(item.key);
        if (!proven_to || x > *proven_to) {
            const Stretch stretch = find_stretch(reader_, {}, zone, x);
            if (stretch.page != page)
                reader_.fail(id, "it holds a record that the fold sends elsewhere");
            proven_to = stretch.landing.last;
        }
        if (item.key < zone.first_key || item.key > zone.last_key ||
            combined(zone.width, width_of(item)) != zone.width) {
            reader_.fail(id, "it holds a record that its zone's entry rules out");
        }
        totals.weight += item.weight();
    }
    totals.records += slots.count;
    totals.cascade_records += level > 0 ? slots.count : 0;
}

std::optional<std::string_view> Survey::large_value(std::string_view stored) {
    const auto extent = load<storage::Extent>(stored.data());
    std::optional<std::string_view> value;
    attempt([&] {
        claim(extent.pages());
        if (attempt([&] { value = read_extent(reader_, extent); })) return;
        for (const PageId id : damaged_pages(reader_, extent))
            report({reader_.pager().name(), id, "its checksum does not match"});
    });
    return value;
}

void Survey::records(const Line& line, const char* page, PageId id) {
    const Slots slots = slots_of(page);
    for (std::size_t slot = 0; slot < slots.count; ++slot) {
        auto value = slots.is_large(slot) ? large_value(slots.stored(slot)) : slots.stored(slot);
        if (!value) continue;
        AnyKey key{slots.key(slot)};
        if (has_byte_keys(line.tag)) {
            const auto bytes = split_byte_key(*value);
            if (!bytes || storage::hash_bytes(*bytes, seed_) != key.code) {
                reader_.fail(id, "a record's key does not have the hash that it is filed under");
            }
            key.bytes = *bytes;
        }
        if (is_catalogue(line.tag)) {
            attempt([&] { catalogue_entry(line, key, *value); });
        } else {
            ++report_.records;
            reader_.count(&Cost::records_examined);
            if (visitor_.record) visitor_.record(line.place, key, *value);
        }
    }
}

void Survey::catalogue_entry(const Line& owner, const AnyKey& key, std::string_view value) {
    if (owner.tag != Owner::tables_tag) {
        const Line named{
            {owner.place.table, std::string(key.bytes), owner.place.key_type, owner.place.kind},
            tag_for(owner.place.key_type)};
        const GroupEntry group = read_group_entry(reader_, value);
        if (!group.packed.empty()) {
            records(named, group.packed.data(), reader_.id_of(value.data()));
        } else if (!adopting_ || knows_free_pages_) {
            line(named, group.root);
        }
    } else if (key.bytes.starts_with(table_prefix)) {
        const std::string_view name = key.bytes.substr(1);
        const auto [entry, unsupported] = read_stored_table(reader_, value);
        if (!unsupported.empty()) {
            passed_over_.push_back(needs_later_release(reader_, name, unsupported));
            passed_lines_.insert({entry.own.id, entry.groups.id});
            return;
        }
        const Place place{std::string(name), {}, entry.key_type, entry.kind, entry.features};
        if (visitor_.table) visitor_.table(place);
        line({place, tag_for(entry.key_type)}, entry.own);
        line({place, groups_tag_for(entry.key_type)}, entry.groups);
    } else if (key.bytes.starts_with(metadata_prefix) && visitor_.metadata) {
        visitor_.metadata(key.bytes.substr(1), value);
    } else if (key.bytes.starts_with(attributes_prefix)) {
        const Attributes attributes = read_attributes(reader_, value);
        if (visitor_.attributes) visitor_.attributes(key.bytes.substr(1), attributes);
    }
}

}  // namespace pleat::engine
