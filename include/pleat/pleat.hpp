// Pleat: an embedded key-value store that finds the records within Δ of a key from about one page.
//
//     auto store = pleat::Store::open("ticks.pleat");
//     auto txn = store.write();
//     txn.table<std::int64_t>("ticks").insert(1000, "a");
//     txn.commit();
//     auto snapshot = store.read();
//     for (auto [key, value] : snapshot.table<std::int64_t>("ticks").near(1004, 10)) { ... }
//
// Before you start:
// - Values are views into the file. They live as long as their snapshot; in a transaction, until
//   its next change. Pleat catches a stale table or range, but cannot catch a stale view.
// - A Store and a Snapshot may be shared by threads. A Transaction serves one thread at a time.
// - After fork() the child may use the Store, but not the parent's snapshots or transaction.
// - Keep the file on a local file system, and never truncate or overwrite it while it is open.
// - Every failure is a pleat::Error. Any call that reads may throw ErrorCode::damaged.
//
// Read store.hpp first, then rows.hpp for tables with columns, or table.hpp for keys and bytes.
#pragma once

#include <pleat/cost.hpp>
#include <pleat/error.hpp>
#include <pleat/inspect.hpp>
#include <pleat/intervals.hpp>
#include <pleat/match.hpp>
#include <pleat/points.hpp>
#include <pleat/row_writer.hpp>
#include <pleat/store.hpp>
#include <pleat/table.hpp>
