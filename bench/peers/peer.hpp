// What every compared store must do. A call covers a whole batch, so that the loops over queries
// and records are each store's own, with nothing of ours to dispatch inside them.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "bench/peers/records.hpp"

namespace pleat::bench {

/// What a store is about to be opened for, so that it can be set up for just that.
enum class Use { load, append, insert, commit, read };

/// What an application would know of its own data.
struct Schema {
    std::size_t records = 0;  ///< The most that the store will hold.
    std::size_t value_bytes = 8;
    bool duplicates = false;  ///< Only then does a store pay for telling equal keys apart.
    bool high_keys = false;   ///< Some key is 2^63 or more.
    bool text_keys = false;   ///< Keys are stored as text_key(); only load() and get() are used.
};

struct Setup {
    std::filesystem::path folder;  ///< The store's alone; empty until it is first opened.
    Schema schema;
    Use use = Use::read;
};

/// Calls put(key, value) for each record, for stores whose keys are bytes.
template <class Put>
void put_as_bytes(Batch batch, const Schema& schema, Put put) {
    ByteKeys keys(schema.duplicates, schema.text_keys);
    Values values(schema.value_bytes);
    std::uint64_t serial = batch.first_serial;
    for (const auto key : batch.keys) {
        put(keys.of(key, serial), values.of(serial));
        ++serial;
    }
}

/// An open store. Any failure throws.
class Peer {
public:
    static constexpr unsigned max_readers = 2;

    Peer() = default;
    Peer(const Peer&) = delete;
    Peer& operator=(const Peer&) = delete;
    virtual ~Peer() = default;

    /// Fills the empty store with sorted records, durably.
    virtual void load(Batch batch) = 0;
    /// One durable transaction. `rising` promises sorted keys, none below any in the store.
    virtual void insert(Batch batch, bool rising) = 0;

    /// All on one snapshot. Threads may call it at once, each with its own `reader`.
    virtual Answer near(std::span<const Query> queries, unsigned reader) = 0;
    /// The same through the store's batch call, if it has one.
    virtual Answer near_many(const QueryBatch& batch) { return near(batch.queries, 0); }
    /// Each query on a snapshot of its own, if the store has snapshots.
    virtual Answer near_in_snapshots(std::span<const Query> queries) { return near(queries, 0); }
    virtual Answer scan() = 0;
    /// The answer takes each value with a key of 0.
    virtual Answer get(std::span<const TextKey> keys) = 0;

    // Only for a peer whose kind has `cursors`.

    /// The last record at or before each point, all on one snapshot.
    virtual Answer as_of(std::span<const std::uint64_t> /*points*/) {
        throw std::logic_error("this peer has no as-of query");
    }
    /// As insert(), but through a second handle, if a process may open the store twice.
    virtual void insert_as_other_writer(Batch batch) { insert(batch, false); }
};

/// The entry of one store in the list of peers.
struct PeerKind {
    std::string name;
    std::string version;
    std::unique_ptr<Peer> (*open)(const Setup&) = nullptr;
    bool on_disk = true;
    bool mapped = true;  ///< Reads by page faults, so that their number means something.
    bool snapshots = true;
    bool cursors = false;      ///< Takes part in the as-of and live workloads.
    bool late_advice = false;  ///< Its read-ahead can be turned off only once it is open.
};

template <class Adapter>
std::unique_ptr<Peer> open_peer(const Setup& setup) {
    return std::make_unique<Adapter>(setup);
}

PeerKind pleat_peer();
PeerKind lmdb_peer();
PeerKind rocksdb_peer();
PeerKind sqlite_peer();
PeerKind tkrzw_peer();
PeerKind btree_peer();
PeerKind array_peer();

/// Those that this build has, Pleat first.
std::vector<PeerKind> built_peers();

}  // namespace pleat::bench
