#include "engine/catalogue/ledger.hpp"

#include <algorithm>

#include "engine/line/query/query.hpp"

namespace pleat::engine {
namespace {

/// For the ledger's changed pages. It is written in sorted sweeps, so more would gain little.
constexpr std::size_t ledger_memory_bytes = std::size_t{1} << 20;

Options ledger_options(const Database& store) {
    return {.sync = Sync::none,
            .memory_bytes = std::min(store.pager.options().memory_bytes, ledger_memory_bytes)};
}

std::unique_ptr<storage::File> empty_scratch_store(const Database& store) {
    auto file = store.scratch_file();
    storage::format_file(*file, 0);
    return file;
}

std::string ledger_key(const LineLabel& line) {
    return std::string(bytes_of(line.table)) + line.name;
}

}  // namespace

LineLabel LineLabel::of(const LineState& line) {
    if (!line.is_group) return {no_table, std::string(line.table->name)};
    return {line.table->own.number(), std::string(line.name)};
}

Ledger::Ledger(const Database& store)
    : scratch_(store.files, empty_scratch_store(store), store.path.string() + " (scratch file)",
               ledger_options(store)),
      writer_(std::make_shared<storage::WriteLock>(scratch_.pager), storage::Placement::best_fit),
      context_{&writer_.pages().reader(), store.functions, 0, nullptr, &writer_.onlookers()},
      numbers_(context_, tag_for(KeyType::bytes)),
      entries_(context_, tag_for(KeyType::u64)),
      parked_(context_, tag_for(KeyType::bytes)) {
    writer_.on_failure = [] {};  // The transaction fails with it.
}

std::optional<std::uint32_t> Ledger::number_of(const LineLabel& line) const {
    const auto bytes = first_value(numbers_, {0, ledger_key(line)});
    return bytes ? std::optional(load<std::uint32_t>(bytes->data())) : std::nullopt;
}

// An entry is the epoch of the last change (8 bytes), the table's number (4), and the name.
std::optional<Ledger::Entry> Ledger::find(std::uint32_t number) const {
    const auto bytes = first_value(entries_, {number});
    if (!bytes) return std::nullopt;
    return Entry{{load<std::uint32_t>(bytes->data() + 8), std::string(bytes->substr(12))},
                 load<std::uint64_t>(bytes->data())};
}

// Each of the two lines is written in the order of its keys, so that a page is written only once.
void Ledger::enter(std::span<LineState* const> lines, bool for_cursors) {
    std::vector<std::pair<std::uint64_t, const LineState*>> order;
    order.reserve(lines.size());
    for (const LineState* line : lines) order.emplace_back(line->number(), line);
    std::ranges::sort(order);

    std::vector<std::pair<std::uint64_t, const LineState*>> added;
    for (const auto& [number, line] : order) {
        const auto known = first_value(entries_, {number});
        if (known && (!for_cursors || load<std::uint64_t>(known->data()) == line->changed_at))
            continue;
        const std::string key = ledger_key(LineLabel::of(*line));
        const std::string entry = std::string(bytes_of(line->changed_at)) + key;
        if (known) {
            writer_.put(entries_, {number}, entry);
        } else {
            writer_.insert(entries_, {number}, entry);
            added.emplace_back(code_of(numbers_, {0, key}), line);
        }
    }
    std::ranges::sort(added);
    for (const auto& [code, line] : added)
        writer_.insert(numbers_, {0, ledger_key(LineLabel::of(*line))}, bytes_of(line->number()));
}

void Ledger::forget(const LineState& line) {
    writer_.erase(numbers_, AnyKey{0, ledger_key(LineLabel::of(line))});
    writer_.erase(entries_, AnyKey{line.number()});
}

void Ledger::park(const OpenTable& table) {
    writer_.put(parked_, {0, table.name}, bytes_of(table.entry()));
}

std::optional<TableEntry> Ledger::parked(std::string_view name) const {
    const auto bytes = first_value(parked_, {0, name});
    return bytes ? std::optional(load<TableEntry>(bytes->data())) : std::nullopt;
}

void Ledger::for_each_parked(
    const std::function<void(std::string_view, const TableEntry&)>& visit) const {
    for_each_record(parked_, [&](const AnyKey& key, std::string_view bytes) {
        visit(key.bytes, load<TableEntry>(bytes.data()));
    });
}

void Ledger::clear_parked() {
    writer_.erase(parked_, detail::everything);
}

}  // namespace pleat::engine
