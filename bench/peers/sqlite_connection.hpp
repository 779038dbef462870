// A connection to SQLite, with mapped reads and a large cache, whose errors are exceptions.
#pragma once

#include <fmt/format.h>
#include <sqlite3.h>

#include <filesystem>
#include <memory>
#include <stdexcept>
#include <string>

namespace pleat::bench {

class SqliteConnection {
public:
    using Statement = std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_finalize)>;

    explicit SqliteConnection(const std::filesystem::path& path) {
        sqlite3* db = nullptr;
        const int code = sqlite3_open_v2(
            path.c_str(), &db, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX,
            nullptr);
        db_.reset(db);
        check(code);
        run("PRAGMA mmap_size = 1099511627776; PRAGMA cache_size = -4000000;"
            "PRAGMA synchronous = FULL");
    }

    void run(const std::string& sql) const {
        check(sqlite3_exec(db_.get(), sql.c_str(), nullptr, nullptr, nullptr));
    }
    Statement prepare(const char* sql) const {
        sqlite3_stmt* statement = nullptr;
        check(sqlite3_prepare_v2(db_.get(), sql, -1, &statement, nullptr));
        return {statement, sqlite3_finalize};
    }
    /// Whether there is a row. After the last one the statement is ready for new parameters.
    bool step(const Statement& statement) const {
        if (sqlite3_step(statement.get()) == SQLITE_ROW) return true;
        check(sqlite3_reset(statement.get()));
        return false;
    }

private:
    void check(int code) const {
        if (code == SQLITE_OK) return;
        throw std::runtime_error(fmt::format("sqlite: {}", sqlite3_errmsg(db_.get())));
    }

    std::unique_ptr<sqlite3, decltype(&sqlite3_close)> db_{nullptr, sqlite3_close};
};

}  // namespace pleat::bench
