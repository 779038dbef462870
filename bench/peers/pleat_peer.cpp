// Pleat, through its public interface and with its default options.
#include <pleat/pleat.hpp>

#include "bench/peers/peer.hpp"

namespace pleat::bench {
namespace {

class PleatPeer final : public Peer {
public:
    explicit PleatPeer(const Setup& setup)
        : schema_(setup.schema), store_(Store::open(setup.folder / "data.pleat")) {}

    void load(Batch batch) override {
        auto txn = store_.write();
        Values values(schema_.value_bytes);
        std::uint64_t serial = batch.first_serial;
        if (schema_.text_keys) {
            auto loader = txn.table<std::string_view>(name).loader();
            for (const auto key : batch.keys)
                loader.add(as_view(text_key(key)), values.of(serial++));
            loader.finish();
        } else {
            auto loader = txn.table<std::uint64_t>(name).loader();
            for (const auto key : batch.keys) loader.add(key, values.of(serial++));
            loader.finish();
        }
        txn.commit();
    }

    void insert(Batch batch, bool /*rising*/) override { insert_through(store_, batch); }

    void insert_as_other_writer(Batch batch) override {
        if (!other_handle_) other_handle_ = Store::open(store_.path());
        insert_through(*other_handle_, batch);
    }

    Answer near(std::span<const Query> queries, unsigned /*reader*/) override {
        const auto snapshot = store_.read();
        const auto table = snapshot.table<std::uint64_t>(name);
        Answer answer;
        for (const Query query : queries) {
            for (const auto [key, value] : table.near(query.x, query.delta)) answer.add(key, value);
        }
        return answer.copy();
    }

    Answer as_of(std::span<const std::uint64_t> points) override {
        const auto snapshot = store_.read();
        const auto table = snapshot.table<std::uint64_t>(name);
        Answer answer;
        for (const std::uint64_t point : points) {
            if (const auto found = table.nearest(point, {.direction = Direction::backward}))
                answer.add(found->key, found->value);
        }
        return answer.copy();
    }

    Answer near_many(const QueryBatch& batch) override {
        const auto snapshot = store_.read();
        Answer answer;
        snapshot.table<std::uint64_t>(name).near_many(
            batch.xs, batch.delta,
            [&](std::size_t, Record<std::uint64_t> found) { answer.add(found.key, found.value); });
        return answer.copy();
    }

    Answer near_in_snapshots(std::span<const Query> queries) override {
        Answer answer;
        for (const Query query : queries) {
            const auto snapshot = store_.read();
            const auto table = snapshot.table<std::uint64_t>(name);
            for (const auto [key, value] : table.near(query.x, query.delta)) answer.add(key, value);
        }
        return answer.copy();
    }

    Answer scan() override {
        const auto snapshot = store_.read();
        Answer answer;
        for (const auto [key, value] : snapshot.table<std::uint64_t>(name).all()) {
            answer.add(key, value);
        }
        return answer.copy();
    }

    Answer get(std::span<const TextKey> keys) override {
        const auto snapshot = store_.read();
        const auto table = snapshot.table<std::string_view>(name);
        Answer answer;
        for (const TextKey& key : keys) {
            if (const auto value = table.get(as_view(key))) answer.add(0, *value);
        }
        return answer.copy();
    }

private:
    static constexpr std::string_view name = "main";

    void insert_through(Store& store, Batch batch) const {
        auto txn = store.write();
        auto table = txn.table<std::uint64_t>(name);
        Values values(schema_.value_bytes);
        std::uint64_t serial = batch.first_serial;
        for (const auto key : batch.keys) table.insert(key, values.of(serial++));
        txn.commit();
    }

    Schema schema_;
    Store store_;
    std::optional<Store> other_handle_;
};

}  // namespace

PeerKind pleat_peer() {
    return {.name = "pleat",
            .version = std::string(version()),
            .open = open_peer<PleatPeer>,
            .cursors = true};
}

}  // namespace pleat::bench
