// SQLite: a WITHOUT ROWID table, mapped reads, prepared statements, a connection for each reader.
#include <fmt/format.h>
#include <sqlite3.h>

#include <limits>
#include <stdexcept>

#include "bench/common/page_cache.hpp"
#include "bench/peers/peer.hpp"
#include "bench/peers/sqlite_connection.hpp"

namespace pleat::bench {
namespace {

class SqlitePeer final : public Peer {
public:
    explicit SqlitePeer(const Setup& setup)
        : schema_(setup.schema), bias_(schema_.high_keys ? std::uint64_t{1} << 63 : 0) {
        const auto path = setup.folder / "data.sqlite";
        const SqliteConnection& first = connections_.emplace_back(path);
        // A first load is quicker with a rollback journal, which has no old pages to keep.
        if (setup.use != Use::load) first.run("PRAGMA journal_mode = WAL");
        first.run(
            fmt::format("CREATE TABLE IF NOT EXISTS t (k {}, v BLOB, {}) WITHOUT ROWID",
                        schema_.text_keys ? "BLOB" : "INTEGER",
                        schema_.duplicates ? "n INTEGER, PRIMARY KEY (k, n)" : "PRIMARY KEY (k)"));
        insert_ = first.prepare(schema_.duplicates ? "INSERT INTO t VALUES (?, ?, ?)"
                                                   : "INSERT INTO t VALUES (?, ?)");
        if (setup.use != Use::read) return;
        while (connections_.size() < max_readers) connections_.emplace_back(path);
        // SQLite maps the file at its first read.
        for (const auto& connection : connections_) connection.run("SELECT 1 FROM t LIMIT 1");
        advise_random_access(path);
    }

    void load(Batch batch) override { insert(batch, true); }

    void insert(Batch batch, bool /*rising*/) override {
        const SqliteConnection& db = connections_[0];
        Values values(schema_.value_bytes);
        std::uint64_t serial = batch.first_serial;
        TextKey text{};
        const bool several = batch.keys.size() > 1;
        if (several) db.run("BEGIN");
        for (const auto key : batch.keys) {
            if (schema_.text_keys) {
                bind_bytes(insert_, 1, as_view(text = text_key(key)));
            } else {
                sqlite3_bind_int64(insert_.get(), 1, to_column(key));
            }
            bind_bytes(insert_, 2, values.of(serial));
            if (schema_.duplicates) {
                sqlite3_bind_int64(insert_.get(), 3, static_cast<std::int64_t>(serial));
            }
            db.step(insert_);
            ++serial;
        }
        if (several) db.run("COMMIT");
    }

    Answer near(std::span<const Query> queries, unsigned reader) override {
        const SqliteConnection& db = connections_.at(reader);
        db.run("BEGIN");
        const Answer answer = select(db, queries);
        db.run("COMMIT");
        return answer;
    }

    Answer near_in_snapshots(std::span<const Query> queries) override {
        return select(connections_[0], queries);
    }

    Answer scan() override {
        const SqliteConnection& db = connections_[0];
        Answer answer;
        add_rows(db, db.prepare("SELECT k, v FROM t ORDER BY k"), answer);
        return answer;
    }

    Answer get(std::span<const TextKey> keys) override {
        const SqliteConnection& db = connections_[0];
        const Statement statement = db.prepare("SELECT v FROM t WHERE k = ?");
        Answer answer;
        db.run("BEGIN");
        for (const TextKey& key : keys) {
            bind_bytes(statement, 1, as_view(key));
            while (db.step(statement)) answer.add(0, column_bytes(statement, 0));
        }
        db.run("COMMIT");
        return answer;
    }

private:
    using Statement = SqliteConnection::Statement;

    static void bind_bytes(const Statement& statement, int index, std::string_view bytes) {
        sqlite3_bind_blob64(statement.get(), index, bytes.data(), bytes.size(), SQLITE_STATIC);
    }
    static std::string_view column_bytes(const Statement& statement, int index) {
        return {static_cast<const char*>(sqlite3_column_blob(statement.get(), index)),
                static_cast<std::size_t>(sqlite3_column_bytes(statement.get(), index))};
    }

    /// Its integers are signed, and small ones take fewer bytes, so keys move only if they must.
    std::int64_t to_column(std::uint64_t key) const {
        constexpr std::uint64_t most = std::numeric_limits<std::int64_t>::max();
        return static_cast<std::int64_t>(bias_ == 0 ? std::min(key, most) : key ^ bias_);
    }

    void add_rows(const SqliteConnection& db, const Statement& statement, Answer& answer) const {
        while (db.step(statement)) {
            const auto key = static_cast<std::uint64_t>(sqlite3_column_int64(statement.get(), 0));
            answer.add(key ^ bias_, column_bytes(statement, 1));
        }
    }

    Answer select(const SqliteConnection& db, std::span<const Query> queries) const {
        const Statement statement =
            db.prepare("SELECT k, v FROM t WHERE k BETWEEN ? AND ? ORDER BY k");
        Answer answer;
        for (const Query query : queries) {
            sqlite3_bind_int64(statement.get(), 1, to_column(query.low()));
            sqlite3_bind_int64(statement.get(), 2, to_column(query.high()));
            add_rows(db, statement, answer);
        }
        return answer;
    }

    Schema schema_;
    std::uint64_t bias_;
    std::vector<SqliteConnection> connections_;
    Statement insert_{nullptr, sqlite3_finalize};
};

}  // namespace

PeerKind sqlite_peer() {
    // Its memory statistics put a process-wide lock round every allocation.
    static const int configured = sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
    if (configured != SQLITE_OK) throw std::runtime_error("sqlite: it is already in use");
    return {.name = "sqlite",
            .version = sqlite3_libversion(),
            .open = open_peer<SqlitePeer>,
            .late_advice = true};
}

}  // namespace pleat::bench
