/* Pleat's C interface (C99). The calls mean what their namesakes in pleat.hpp do, and cost as much.
 *
 * - A call that can fail returns a pleat_status; pleat_error_message() then names the cause. After
 *   a failure, a handle that was to be made is NULL.
 * - Each handle has a *_close(), which accepts NULL. Handles may be closed in any order: one whose
 *   transaction has ended gives PLEAT_STALE.
 * - Bytes that Pleat returns lie in the file and end in no NUL. They live as long as their
 *   snapshot; in a write transaction, until its next change.
 * - Threads may share a store, a snapshot and its tables. Any other handle serves one at a time.
 *
 * This header includes pleat_rows.h, for tables with named and typed columns; pleat_match.h, for
 * joins; and pleat_geometry.h, for intervals and points. */
#ifndef PLEAT_PLEAT_H
#define PLEAT_PLEAT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <pleat/export.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum pleat_status {
    PLEAT_NO_RECORD = -1, /* No match, or a cursor's end. Not an error. */
    PLEAT_OK = 0,
    PLEAT_NOT_FOUND = 1, /* 1 to 13 are those of error.hpp. */
    PLEAT_NOT_A_STORE = 2,
    PLEAT_NEWER_FORMAT = 3,
    PLEAT_DAMAGED = 4,
    PLEAT_WRONG_KEY_TYPE = 5,
    PLEAT_INVALID_ARGUMENT = 6,
    PLEAT_TOO_LARGE = 7,
    PLEAT_READ_ONLY = 8,
    PLEAT_BUSY = 9,
    PLEAT_NO_SPACE = 10,
    PLEAT_IO = 11,
    PLEAT_STALE = 12,
    PLEAT_EXISTS = 13,
    PLEAT_NO_MEMORY = 100,
    PLEAT_UNEXPECTED = 101 /* Any other exception, such as one that a callback threw. */
} pleat_status;

/* The cause of this thread's last error; valid until its next. Never NULL. */
PLEAT_API const char* pleat_error_message(void);
PLEAT_API const char* pleat_version(void);

/* Keys and values */

typedef struct pleat_bytes {
    const void* data;
    size_t size;
} pleat_bytes;

typedef enum pleat_key_type {
    PLEAT_KEY_U64 = 1,
    PLEAT_KEY_I64 = 2,
    PLEAT_KEY_F64 = 3,
    PLEAT_KEY_TIME = 4,
    PLEAT_KEY_BYTES = 5 /* Only for exact look-up and pleat_all(). */
} pleat_key_type;

/* A key must be of its table's type. A distance is any number; between times, nanoseconds. */
typedef struct pleat_key {
    pleat_key_type type;
    union {
        uint64_t u64;
        int64_t i64;
        double f64;
        int64_t time_ns; /* Since 1970, UTC. */
        pleat_bytes bytes;
    } as;
} pleat_key;

typedef struct pleat_record {
    pleat_key key;
    pleat_bytes value;
} pleat_record;

PLEAT_API pleat_key pleat_u64(uint64_t key);
PLEAT_API pleat_key pleat_i64(int64_t key);
PLEAT_API pleat_key pleat_f64(double key);
PLEAT_API pleat_key pleat_time(int64_t ns);
PLEAT_API pleat_key pleat_byte_key(const void* data, size_t size);
/* The bytes of a string, without its NUL. */
PLEAT_API pleat_bytes pleat_text(const char* text);

/* Callbacks must not change or close what is being read. The text lasts only for the call. */
typedef void pleat_text_fn(void* context, const char* text);
typedef void pleat_record_fn(void* context, size_t index, const pleat_record* record);

/* Stores */

typedef struct pleat_store pleat_store;

/* All zeros gives the defaults. */
typedef struct pleat_options {
    bool read_only;
    bool no_create;
    bool no_sync;              /* Sync::none: a power cut may damage the store. */
    bool no_wait;              /* pleat_write() gives PLEAT_BUSY at once. */
    uint32_t write_timeout_ms; /* 0: wait for ever. */
    size_t memory_bytes;
    pleat_text_fn* log; /* Gets all but the debug messages, on any thread. */
    void* log_context;
    uint64_t reserved[7]; /* Must be zero. */
    bool sync_later;      /* Sync::later: a power cut may undo the commits since pleat_sync(). */
    uint8_t reserved_bytes[7]; /* Must be zero. */
} pleat_options;

/* `options` may be NULL. */
PLEAT_API pleat_status pleat_open(const char* path, const pleat_options* options,
                                  pleat_store** store);
PLEAT_API void pleat_close(pleat_store* store);
/* Waits until every commit so far is on the disk. It takes its turn as a writer. */
PLEAT_API pleat_status pleat_sync(pleat_store* store);
PLEAT_API pleat_status pleat_compact(pleat_store* store);
PLEAT_API pleat_status pleat_backup(const pleat_store* store, const char* copy);
/* Reads every page in use. Gives PLEAT_DAMAGED after passing each problem to `visit`, if any. */
PLEAT_API pleat_status pleat_check(const pleat_store* store, pleat_text_fn* visit, void* context);
/* What this handle found wrong and worked round, such as a damaged commit record. */
PLEAT_API pleat_status pleat_each_warning(const pleat_store* store, pleat_text_fn* visit,
                                          void* context);

/* Snapshots and write transactions */

typedef struct pleat_txn pleat_txn;

PLEAT_API pleat_status pleat_read(const pleat_store* store, pleat_txn** snapshot);
PLEAT_API pleat_status pleat_write(pleat_store* store, pleat_txn** txn);
/* Ends the transaction; its handle must still be closed. */
PLEAT_API pleat_status pleat_commit(pleat_txn* txn);
/* Rolls back unless committed. */
PLEAT_API void pleat_txn_close(pleat_txn* txn);

PLEAT_API pleat_status pleat_each_table(const pleat_txn* txn, pleat_text_fn* visit, void* context);
PLEAT_API pleat_status pleat_table_type(const pleat_txn* txn, const char* name,
                                        pleat_key_type* type);

typedef enum pleat_kind {
    PLEAT_KIND_KEYS = 0,
    PLEAT_KIND_INTERVALS = 1,
    PLEAT_KIND_POINTS = 2
} pleat_kind;

PLEAT_API pleat_status pleat_table_kind(const pleat_txn* txn, const char* name, pleat_kind* kind);
/* Gives PLEAT_NOT_FOUND if there is no such table. */
PLEAT_API pleat_status pleat_drop_table(pleat_txn* txn, const char* name);

/* Tables */

typedef struct pleat_table pleat_table;

/* A write transaction creates the table on first use. */
PLEAT_API pleat_status pleat_table_open(pleat_txn* txn, const char* name, pleat_key_type type,
                                        pleat_table** table);
PLEAT_API pleat_status pleat_group_open(const pleat_table* table, const char* name,
                                        pleat_table** group);
PLEAT_API void pleat_table_close(pleat_table* table);
PLEAT_API pleat_status pleat_each_group(const pleat_table* table, pleat_text_fn* visit,
                                        void* context);
PLEAT_API pleat_status pleat_size(const pleat_table* table, uint64_t* records);
PLEAT_API pleat_status pleat_metadata(const pleat_table* table, pleat_bytes* metadata);
/* Gives PLEAT_NO_RECORD if the table has no attribute of that name. */
PLEAT_API pleat_status pleat_attribute(const pleat_table* table, const char* name,
                                       pleat_bytes* value);
PLEAT_API pleat_status pleat_each_attribute(const pleat_table* table, pleat_text_fn* visit,
                                            void* context);

/* Queries */

typedef enum pleat_direction {
    PLEAT_NEAREST = 0,
    PLEAT_BACKWARD = 1,
    PLEAT_FORWARD = 2
} pleat_direction;

/* All zeros, or NULL in its place, asks for the nearest record at any distance. */
typedef struct pleat_nearest_options {
    pleat_direction direction;
    bool no_exact;
    pleat_key within; /* No limit while its type is 0. */
} pleat_nearest_options;

/* These two give PLEAT_NO_RECORD where nothing matches. */
PLEAT_API pleat_status pleat_get(const pleat_table* table, pleat_key key, pleat_bytes* value);
PLEAT_API pleat_status pleat_nearest(const pleat_table* table, pleat_key x,
                                     const pleat_nearest_options* options, pleat_record* record);
/* Visits every record of the key, oldest first. A key with no record is not an error. */
PLEAT_API pleat_status pleat_get_all(const pleat_table* table, pleat_key key,
                                     pleat_record_fn* visit, void* context);
/* Visits up to k records, nearest first; `index` is the rank. */
PLEAT_API pleat_status pleat_k_nearest(const pleat_table* table, pleat_key x, size_t k,
                                       const pleat_nearest_options* options, pleat_record_fn* visit,
                                       void* context);
PLEAT_API pleat_status pleat_count_near(const pleat_table* table, pleat_key x, pleat_key delta,
                                        uint64_t* count);
/* Visits the records near each xs[index], index rising. Several times as fast as a loop. */
PLEAT_API pleat_status pleat_near_many(const pleat_table* table, const pleat_key* xs, size_t count,
                                       pleat_key delta, pleat_record_fn* visit, void* context);

typedef struct pleat_cursor pleat_cursor;

PLEAT_API pleat_status pleat_near(const pleat_table* table, pleat_key x, pleat_key delta,
                                  pleat_cursor** cursor);
PLEAT_API pleat_status pleat_between(const pleat_table* table, pleat_key low, pleat_key high,
                                     pleat_cursor** cursor);
PLEAT_API pleat_status pleat_all(const pleat_table* table, pleat_cursor** cursor);
/* Starts the cursor again from its other end. */
PLEAT_API pleat_status pleat_reverse(pleat_cursor* cursor);
/* The next record, or PLEAT_NO_RECORD at the end. A cursor that has failed keeps failing. */
PLEAT_API pleat_status pleat_next(pleat_cursor* cursor, pleat_record* record);
PLEAT_API void pleat_cursor_close(pleat_cursor* cursor);

/* Changes. They give PLEAT_READ_ONLY in a snapshot. A pointer to a count may be NULL. */

PLEAT_API pleat_status pleat_insert(pleat_table* table, pleat_key key, pleat_bytes value);
PLEAT_API pleat_status pleat_put(pleat_table* table, pleat_key key, pleat_bytes value);
PLEAT_API pleat_status pleat_erase(pleat_table* table, pleat_key key, uint64_t* count);
/* Erases the first record with this key and value, or gives PLEAT_NO_RECORD. */
PLEAT_API pleat_status pleat_erase_record(pleat_table* table, pleat_key key, pleat_bytes value);
PLEAT_API pleat_status pleat_erase_between(pleat_table* table, pleat_key low, pleat_key high,
                                           uint64_t* count);
PLEAT_API pleat_status pleat_clear(pleat_table* table, uint64_t* count);
PLEAT_API pleat_status pleat_set_metadata(pleat_table* table, pleat_bytes metadata);
/* An empty value removes the attribute. */
PLEAT_API pleat_status pleat_set_attribute(pleat_table* table, const char* name, pleat_bytes value);

/* A bulk load: add records in any order, then finish before the commit. */
typedef struct pleat_loader pleat_loader;

PLEAT_API pleat_status pleat_loader_open(pleat_table* table, pleat_loader** loader);
PLEAT_API pleat_status pleat_loader_add(pleat_loader* loader, pleat_key key, pleat_bytes value);
PLEAT_API pleat_status pleat_loader_finish(pleat_loader* loader, uint64_t* count);
PLEAT_API void pleat_loader_close(pleat_loader* loader);

/* Costs; cost.hpp explains the fields. */

typedef struct pleat_cost {
    uint64_t directory_pages, home_pages, cascade_pages, value_pages, pages_written;
    uint64_t records_examined, records_returned, records_moved;
    uint64_t resizes, rehashes, grows, shrinks, merges, seals, cuts;
    uint64_t minor_faults, major_faults;
    uint64_t reserved[7];
} pleat_cost;

typedef struct pleat_meter pleat_meter;

PLEAT_API pleat_status pleat_meter_open(const pleat_txn* txn, pleat_meter** meter);
/* The cost since the last take, or since the start. */
PLEAT_API pleat_status pleat_meter_take(pleat_meter* meter, pleat_cost* cost);
PLEAT_API void pleat_meter_close(pleat_meter* meter);

#ifdef __cplusplus
}
#endif

#include <pleat/pleat_geometry.h>
#include <pleat/pleat_match.h>
#include <pleat/pleat_rows.h>

#endif
