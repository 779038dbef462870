// LMDB: integer keys, appends where keys rise, one cursor for a batch, recycled read transactions.
#include <fmt/format.h>
#include <lmdb.h>

#include <stdexcept>

#include "bench/peers/peer.hpp"

namespace pleat::bench {
namespace {

class LmdbPeer final : public Peer {
public:
    explicit LmdbPeer(const Setup& setup) : schema_(setup.schema) {
        MDB_env* env = nullptr;
        check(mdb_env_create(&env));
        env_.reset(env);
        const std::size_t room = 8 * schema_.records * (schema_.value_bytes + 32) + (1U << 28);
        check(mdb_env_set_mapsize(env, room >> 20 << 20));
        unsigned flags = MDB_NOTLS;
        if (setup.use == Use::read) flags |= MDB_NORDAHEAD;
        // Writing through the map pays only where a transaction dirties tens of thousands of pages.
        const bool large = schema_.records * (schema_.value_bytes + 18) > 64U << 20;
        if (setup.use == Use::insert && large) flags |= MDB_WRITEMAP;
        check(mdb_env_open(env, setup.folder.c_str(), flags, 0644));

        const bool reading = setup.use == Use::read;
        Txn txn = begin(reading ? MDB_RDONLY : 0);
        unsigned layout = schema_.text_keys ? 0 : MDB_INTEGERKEY;
        if (schema_.duplicates) layout |= MDB_DUPSORT | MDB_DUPFIXED;
        check(mdb_dbi_open(txn.get(), nullptr, reading ? 0 : layout, &dbi_));
        check(mdb_txn_commit(txn.release()));
    }

    void load(Batch batch) override { insert(batch, true); }

    void insert(Batch batch, bool rising) override {
        Txn txn = begin(0);
        MDB_cursor* cursor = open_cursor(txn).release();  // A write transaction frees its cursors.
        Values values(schema_.value_bytes);
        std::uint64_t serial = batch.first_serial;
        TextKey text{};
        for (std::uint64_t key : batch.keys) {
            MDB_val stored{sizeof key, &key};
            if (schema_.text_keys) stored = as_val(as_view(text = text_key(key)));
            MDB_val value = as_val(values.of(serial));
            const bool repeated = schema_.duplicates && serial > 0 && key == last_key_;
            const unsigned append = repeated ? MDB_APPENDDUP : MDB_APPEND;
            check(mdb_cursor_put(cursor, &stored, &value, rising ? append : 0));
            last_key_ = key;
            ++serial;
        }
        check(mdb_txn_commit(txn.release()));
    }

    Answer near(std::span<const Query> queries, unsigned /*reader*/) override {
        const Txn txn = begin(MDB_RDONLY);
        const Cursor cursor = open_cursor(txn);
        Answer answer;
        for (const Query query : queries) walk(cursor.get(), query, answer);
        return answer.copy();
    }

    Answer as_of(std::span<const std::uint64_t> points) override {
        const Txn txn = begin(MDB_RDONLY);
        const Cursor cursor = open_cursor(txn);
        Answer answer;
        for (const std::uint64_t point : points) {
            // One step back from the first key after the point is the last copy of the key before.
            std::uint64_t after = point + 1;
            MDB_val key{sizeof after, &after};
            MDB_val value{};
            const bool has_later =
                after != 0 && found(mdb_cursor_get(cursor.get(), &key, &value, MDB_SET_RANGE));
            if (found(mdb_cursor_get(cursor.get(), &key, &value, has_later ? MDB_PREV : MDB_LAST)))
                answer.add(load_word(key.mv_data), view_of(value));
        }
        return answer.copy();
    }

    Answer near_in_snapshots(std::span<const Query> queries) override {
        const Txn txn = begin(MDB_RDONLY);
        const Cursor cursor = open_cursor(txn);
        mdb_txn_reset(txn.get());
        Answer answer;
        for (const Query query : queries) {
            check(mdb_txn_renew(txn.get()));
            check(mdb_cursor_renew(txn.get(), cursor.get()));
            walk(cursor.get(), query, answer);
            mdb_txn_reset(txn.get());
        }
        return answer.copy();
    }

    Answer scan() override {
        const Query everything{0, ~std::uint64_t{0}};
        return near({&everything, 1}, 0);
    }

    Answer get(std::span<const TextKey> keys) override {
        const Txn txn = begin(MDB_RDONLY);
        Answer answer;
        for (const TextKey& text : keys) {
            MDB_val key = as_val(as_view(text));
            MDB_val value{};
            if (found(mdb_get(txn.get(), dbi_, &key, &value))) answer.add(0, view_of(value));
        }
        return answer.copy();
    }

private:
    using Txn = std::unique_ptr<MDB_txn, decltype(&mdb_txn_abort)>;
    using Cursor = std::unique_ptr<MDB_cursor, decltype(&mdb_cursor_close)>;

    [[noreturn]] static void fail(int code) {
        throw std::runtime_error(fmt::format(
            "lmdb: {}{}", mdb_strerror(code),
            code == MDB_BAD_VALSIZE ? "; with duplicate keys its values end at 511 bytes" : ""));
    }
    static void check(int code) {
        if (code != 0) fail(code);
    }
    static bool found(int code) {
        if (code != 0 && code != MDB_NOTFOUND) fail(code);
        return code == 0;
    }
    static MDB_val as_val(std::string_view bytes) {
        return {bytes.size(), const_cast<char*>(bytes.data())};
    }
    static std::string_view view_of(MDB_val val) {
        return {static_cast<const char*>(val.mv_data), val.mv_size};
    }

    void walk(MDB_cursor* cursor, Query query, Answer& answer) const {
        const bool duplicates = schema_.duplicates;
        std::uint64_t previous = ~query.low();
        std::uint64_t low = query.low();
        const std::uint64_t high = query.high();
        MDB_val key{sizeof low, &low};
        MDB_val value{};
        for (auto op = MDB_SET_RANGE; found(mdb_cursor_get(cursor, &key, &value, op));
             op = MDB_NEXT) {
            const std::uint64_t number = load_word(key.mv_data);
            if (number > high) break;
            answer.add(number, view_of(value));
            if (duplicates && number == previous) add_further_copies(cursor, number, value, answer);
            previous = number;
        }
    }

    /// Takes the rest of a page of duplicates in one call, which leaves the cursor on the last.
    static void add_further_copies(MDB_cursor* cursor, std::uint64_t number, MDB_val current,
                                   Answer& answer) {
        MDB_val key{};
        MDB_val page = current;
        check(mdb_cursor_get(cursor, &key, &page, MDB_GET_MULTIPLE));
        const char* end = view_of(page).data() + page.mv_size;
        const std::size_t width = current.mv_size;
        for (const char* at = view_of(current).data() + width; at < end; at += width) {
            answer.add(number, {at, width});
        }
    }

    Txn begin(unsigned flags) const {
        MDB_txn* txn = nullptr;
        check(mdb_txn_begin(env_.get(), nullptr, flags, &txn));
        return {txn, mdb_txn_abort};
    }
    Cursor open_cursor(const Txn& txn) const {
        MDB_cursor* cursor = nullptr;
        check(mdb_cursor_open(txn.get(), dbi_, &cursor));
        return {cursor, mdb_cursor_close};
    }

    Schema schema_;
    std::unique_ptr<MDB_env, decltype(&mdb_env_close)> env_{nullptr, mdb_env_close};
    MDB_dbi dbi_ = 0;
    std::uint64_t last_key_ = 0;
};

}  // namespace

PeerKind lmdb_peer() {
    return {
        .name = "lmdb",
        .version = fmt::format("{}.{}.{}", MDB_VERSION_MAJOR, MDB_VERSION_MINOR, MDB_VERSION_PATCH),
        .open = open_peer<LmdbPeer>,
        .cursors = true};
}

}  // namespace pleat::bench
