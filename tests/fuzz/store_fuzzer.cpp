// Fuzzes the decoders of commit records, free lists, directories, pages and the catalogue. An input
// picks a short task on one of several stores, and small edits to the pages that the task reads.
// The checksums are made right again, so that the edits reach the decoders.
// Any pleat::Error is a fine outcome; a crash, a hang or a sanitizer's report is not.
#include <deque>

#include "tests/fuzz/specimen.hpp"
#include "tests/support/sample_store.hpp"

namespace pleat::test {
namespace {

/// A byte for the task, and six edits: more would mostly hide each other.
constexpr std::size_t longest_input = 1 + 6 * Specimen::edit_bytes;

std::string store_made_by(const Specimen::Work& fill, Sync sync = Sync::none) {
    const MemoryFile file;
    Store store = Store::open(file.path(), {.sync = sync, .seed = 7});
    fill(store);
    return read_file(file.path());
}

// Tasks that go through a whole store get one of these three, which have a dozen pages or two.

void fill_with_keys(Store& store) {
    auto txn = store.write();
    auto table = txn.table<U64>("t");
    for (U64 i = 0; i < 40; ++i) table.insert(i * i * i, std::string(i % 2 == 0 ? 8 : 500, 'v'));
    table.group("tiny").insert(5, std::string(5000, 'L'));
    table.set_metadata("metadata");
    txn.table<std::string_view>("names").put("key", "value");
    txn.commit();
}

void fill_with_shapes(Store& store) {
    auto txn = store.write();
    for (int i = 0; i < 12; ++i) {
        txn.intervals<std::int64_t>("intervals").insert({i, i + i * i}, "interval");
        txn.points("points").insert({i * 0.5, i % 5 * 1.0}, "point");
    }
    txn.commit();
}

/// Leaves pending commits, pages of vouched ids, and free runs of every kind.
void fill_with_history(Store& store) {
    for (U64 key = 0; key < 14; ++key) put_one(store, key, std::string(2100, 'v'));
    store.sync();
    const Snapshot reader = store.read();
    for (U64 key = 0; key < 14; ++key)
        put_one(store, key * 5 % 14, std::string(key % 2 == 0 ? 900 : 2100, 'w'));
}

/// Reads a value to its end, so that the sanitizer sees a view that leaves its page.
void touch(std::string_view value) {
    if (!value.empty()) static_cast<void>(*static_cast<const volatile char*>(&value.back()));
}

template <class Records>
void touch_some(const Records& records) {
    int left = 40;
    for (const auto [key, value] : records) {
        touch(value);
        if (--left == 0) break;
    }
}

class Tasks {
public:
    Tasks() {
        for (const std::string& bytes : {read_file(PLEAT_SOURCE_DIR "/tests/stores/format-1.pleat"),
                                         store_made_by(Sample::write)}) {
            specimens_.emplace_back(bytes);
            for (const U64 place : {1, 29, 100}) add_around<U64>("clumps", "", place << 20);
            add_around<U64>("clumps", "even", 700'000);
            add_around<std::int64_t>("copies", "", -5);
            add_around<std::int64_t>("copies", "wide", 3);
            add_around<double>("masses", "", 180.063388);
            add_around<Time>("ticks", "tiny", Time(std::chrono::seconds(-49)));
            add_around<Time>("ticks", "large", {});
            add_around<std::string_view>("names", "", std::string_view("\0\xFF", 2));
        }
        specimens_.emplace_back(store_made_by(fill_with_keys));
        add_around<U64>("t", "", 1000);
        add_inspections();
        add([](Store& store) { zone_layout(store.read(), "t", "", 0); });
        add([](Store& store) { store.compact(); });
        add([](Store& store) {
            auto txn = store.write();
            txn.drop_table("t");
            txn.commit();
        });
        specimens_.emplace_back(store_made_by(fill_with_shapes));
        add_inspections();
        add_shapes();
        specimens_.emplace_back(store_made_by(fill_with_history, Sync::later));
        add_inspections();
        add([](Store& store) { put_one(store, 3, std::string(9000, 'v')); });
        add([](Store& store) { store.sync(); });
    }

    void run(std::span<const std::uint8_t> input) {
        const Task& task = task_for(input);
        const Sync sync = input[0] % 2 == 0 ? Sync::full : Sync::later;
        input = input.first(std::min(input.size(), longest_input)).subspan(1);
        for (; input.size() >= Specimen::edit_bytes; input = input.subspan(Specimen::edit_bytes)) {
            task.specimen->edit(task.pages, input.first<Specimen::edit_bytes>());
        }
        task.specimen->use(task.work, sync);
    }

private:
    struct Task {
        Specimen* specimen;
        Specimen::Work work;
        std::vector<std::uint32_t> pages;
    };

    /// A task that reads many pages, as a rebuild does, takes ten times as long as the others. Most
    /// inputs that ask for one get the task before it.
    const Task& task_for(std::span<const std::uint8_t> input) const {
        constexpr std::size_t many_pages = 24;
        const U64 lot =
            storage::hash_bytes({reinterpret_cast<const char*>(input.data()), input.size()}, 0);
        std::size_t index = input[0] / 2 % tasks_.size();
        while (index > 0 && tasks_[index].pages.size() > many_pages && lot % 16 != 0) --index;
        return tasks_[index];
    }

    /// A task on the latest specimen. It has to succeed on the unedited store.
    void add(const Specimen::Work& work) {
        bool succeeded = false;
        tasks_.push_back(
            {&specimens_.back(), work, specimens_.back().pages_read_by([&](Store& store) {
                 work(store);
                 succeeded = true;
             })});
        if (!succeeded) throw std::logic_error("a task fails on a sound store");
    }

    template <class Key>
    void add_around(const char* name, const char* group, Key key) {
        add([=](Store& store) {
            const Snapshot snapshot = store.read();
            const auto line = snapshot.table<Key>(name).group(group);
            touch(line.get(key).value_or(""));
            touch_some(line.all().reversed());
            if constexpr (OrderedKey<Key>) {
                touch_some(line.k_nearest(key, 3));
                touch_some(line.between(
                    key, KeyCodec<Key>::decode(KeyCodec<Key>::encode(key) + (1 << 20))));
            }
        });
        add([=](Store& store) {
            auto txn = store.write();
            auto line = txn.table<Key>(name).group(group);
            for (int i = 0; i < 2; ++i) line.insert(key, std::string(24, 'v'));
            line.erase_nth(key, 1);
            touch(line.get(key).value_or(""));
            txn.commit();
        });
    }

    void add_inspections() {
        add([](Store& store) { check(store.read()); });
        add([](Store& store) { stats(store.read()); });
        add([](Store& store) {
            for (const U64 page : {1, 3, 4, 5}) describe_page(store.read(), page);
        });
    }

    void add_shapes() {
        add([](Store& store) {
            const Snapshot snapshot = store.read();
            for (const auto& found : snapshot.intervals<std::int64_t>("intervals").k_nearest(9, 5))
                touch(found.value);
            for (const auto& found : snapshot.points("points").k_nearest({2, 2}, 5))
                touch(found.value);
        });
        add([](Store& store) {
            auto txn = store.write();
            txn.intervals<std::int64_t>("intervals").insert({3, 1000}, "added");
            txn.points("points").insert({1, 1}, "added");
            txn.commit();
        });
    }

    std::deque<Specimen> specimens_;
    std::vector<Task> tasks_;
};

}  // namespace
}  // namespace pleat::test

// Freed memory comes back into use sooner, which spares most of the page faults, and less is
// tracked.
extern "C" const char* __asan_default_options() {  // NOLINT(bugprone-reserved-identifier)
    return "quarantine_size_mb=4:allocator_release_to_os_interval_ms=-1:malloc_context_size=2:"
           "detect_stack_use_after_return=0";
}

// Defaults, which the command line overrides. With this much code covered, the entropic schedule
// would take a third of the time. Leaks are still reported at the end of the run.
extern "C" int LLVMFuzzerInitialize(int* count, char*** arguments) {
    static std::array<std::string, 4> flags{
        "-entropic=0", "-detect_leaks=0", "-len_control=0",
        "-max_len=" + std::to_string(pleat::test::longest_input)};
    static std::vector<char*> all(*arguments, *arguments + *count + 1);
    for (std::string& flag : flags) all.insert(all.begin() + 1, flag.data());
    *count += static_cast<int>(flags.size());
    *arguments = all.data();
    return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static pleat::test::Tasks tasks;
    if (size > 0) tasks.run({data, size});
    return 0;
}
