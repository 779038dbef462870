// Fuzzes the page, directory, catalogue and free-list decoders. The input is what to do, and small
// edits to the sample store, which is then opened with its checksums made right again.
// Any pleat::Error is a fine outcome; a crash, a hang or a sanitizer's report is not.
#include <sys/mman.h>
#include <unistd.h>

#include <fstream>
#include <sstream>

#include <pleat/pleat.hpp>

#include "engine/page/slot_page.hpp"
#include "storage/commit_record.hpp"

namespace {

using pleat::storage::page_bytes;
using pleat::storage::PageId;
using pleat::storage::PageKind;

struct Original {
    Original() {
        std::ostringstream file;
        file << std::ifstream(PLEAT_SOURCE_DIR "/tests/stores/format-1.pleat", std::ios::binary)
                    .rdbuf();
        bytes = file.str();
        // Record pages far outnumber the others, so an edit first picks a kind of page.
        for (std::uint32_t page = 1; page < bytes.size() / page_bytes; ++page) {
            const char* start = &bytes[page * page_bytes];
            const auto kind = static_cast<std::size_t>(pleat::storage::kind_of(start));
            const bool catalogue = pleat::storage::kind_of(start) == PageKind::records &&
                                   pleat::engine::is_catalogue(pleat::engine::owner_of(start).tag);
            if (kind > 0 && kind < pages.size()) pages[catalogue ? 0 : kind].push_back(page);
        }
    }

    std::string bytes;
    std::array<std::vector<std::uint32_t>, 7> pages;
};

std::string edited(std::span<const std::uint8_t> edits) {
    static const Original original;
    std::string bytes = original.bytes;
    for (; edits.size() >= 5; edits = edits.subspan(5)) {
        const auto& candidates = original.pages[edits[0] % original.pages.size()];
        const std::uint32_t number = candidates[edits[1] % candidates.size()];
        char* page = &bytes[number * page_bytes];
        const std::size_t size = number < 3 ? pleat::storage::commit_record_bytes : page_bytes;
        // Half of the edits go near the header, where a byte means most.
        page[(edits[2] | (edits[3] < 128 ? 0 : edits[3] << 8)) % size] =
            static_cast<char>(edits[4]);
        pleat::storage::seal(page, PageId{number}, size);
    }
    return bytes;
}

template <class Work>
void tolerate(Work work) {
    try {
        work();
    } catch (const pleat::Error&) {  // The damage was noticed.
    }
}

template <class Key>
void read_around(const pleat::Table<Key>& line, Key key) {
    if constexpr (pleat::OrderedKey<Key>) {
        // Enough queries to get the line indexed; they ask for nothing, which is quick.
        const std::vector<pleat::Interval<Key>> windows(
            320, {key, pleat::KeyCodec<Key>::decode(pleat::KeyCodec<Key>::encode(key) - 1)});
        line.between_many(windows, [](std::size_t, pleat::Record<Key>) {});
    }
    std::size_t index = 0;
    for (const auto [found, value] : line.all().reversed()) {
        if (++index % 197 != 1) continue;
        const std::string copy(value);
        line.get(found);
        if constexpr (pleat::OrderedKey<Key>) line.k_nearest(found, 5);
    }
    line.all().count();
    line.groups();
}

template <class Key>
void use(pleat::Store& store, const char* name, const char* group, Key key) {
    tolerate([&] { read_around(store.read().table<Key>(name).group(group), key); });
    tolerate([&] {
        auto txn = store.write();
        auto table = txn.table<Key>(name).group(group);
        for (int i = 0; i < 30; ++i) table.insert(key, std::string(100, 'v'));
        table.erase_nth(key, 3);
        table.erase(key);
        table.get(key);
        txn.commit();
    });
}

/// One thing for each input, since short runs find more.
void exercise(pleat::Store& store, std::uint8_t what, std::uint8_t where) {
    switch (what % 12) {
        case 0:
            return static_cast<void>(check(store.read()));
        case 1:
            return static_cast<void>(stats(store.read()));
        case 2:
            return static_cast<void>(zone_layout(store.read(), "clumps", "", 0));
        case 3:
            return static_cast<void>(describe_page(store.read(), where));
        case 4:
            return static_cast<void>(store.compact());
        case 5:
            return use<std::uint64_t>(store, "clumps", "", std::uint64_t{where} << 20);
        case 6:
            return use<std::uint64_t>(store, "clumps", "even", where * 6000U);
        case 7:
            return use<std::int64_t>(store, "copies", "", -5);
        case 8:
            return use<std::int64_t>(store, "copies", "wide", where % 8);
        case 9:
            return use<double>(store, "masses", "", 180.063388);
        case 10:
            return use<pleat::Time>(store, "ticks", where % 2 == 0 ? "tiny" : "large", {});
        default:
            return use<std::string_view>(store, "names", "", "key");
    }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    if (size < 2) return 0;
    const std::string bytes = edited({data + 2, size - 2});
    const int file = ::memfd_create("store", 0);
    if (::write(file, bytes.data(), bytes.size()) != static_cast<ssize_t>(bytes.size()))
        std::abort();
    tolerate([&] {
        auto store = pleat::Store::open("/proc/self/fd/" + std::to_string(file),
                                        {.sync = pleat::Sync::none});
        exercise(store, data[0], data[1]);
    });
    ::close(file);
    return 0;
}
