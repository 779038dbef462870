/* A program written against release 1.0.0. It must build and pass with every later one.
 * Never edit it: mend the library, or add another program. It writes into the current folder. */
#include <pleat/pleat.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void require(bool holds, int line) {
    if (holds) return;
    fprintf(stderr, "program.c:%d: this no longer holds (%s)\n", line, pleat_error_message());
    exit(1);
}
#define REQUIRE(condition) require((condition), __LINE__)
#define OK(call) require((call) == PLEAT_OK, __LINE__)

/* What the callbacks have seen since the last call of saw(). */
static char seen[256];

static void note_bytes(const void* data, size_t size) {
    const size_t used = strlen(seen);
    snprintf(seen + used, sizeof seen - used, "%.*s", (int)size, (const char*)data);
}

static void note_text(void* context, const char* text) {
    REQUIRE(context == seen);
    note_bytes(text, strlen(text));
}

static void note_record(void* context, size_t index, const pleat_record* record) {
    REQUIRE(context == seen && index < 10);
    note_bytes(&"0123456789"[index], 1);
    note_bytes(record->value.data, record->value.size);
}

static bool saw(const char* expected) {
    const bool same = strcmp(seen, expected) == 0;
    seen[0] = '\0';
    return same;
}

static bool is(pleat_bytes bytes, const char* text) {
    return bytes.size == strlen(text) && memcmp(bytes.data, text, bytes.size) == 0;
}

static bool yields(pleat_cursor* cursor, const char* expected) {
    pleat_record record;
    pleat_status status;
    while ((status = pleat_next(cursor, &record)) == PLEAT_OK)
        note_bytes(record.value.data, record.value.size);
    pleat_cursor_close(cursor);
    return status == PLEAT_NO_RECORD && saw(expected);
}

/* A program that is not rebuilt has these numbers in its code. Pleat runs on 64-bit systems. */
static void check_layouts(void) {
    const int statuses[] = {
        PLEAT_NO_RECORD,    PLEAT_OK,        PLEAT_NOT_FOUND,      PLEAT_NOT_A_STORE,
        PLEAT_NEWER_FORMAT, PLEAT_DAMAGED,   PLEAT_WRONG_KEY_TYPE, PLEAT_INVALID_ARGUMENT,
        PLEAT_TOO_LARGE,    PLEAT_READ_ONLY, PLEAT_BUSY,           PLEAT_NO_SPACE,
        PLEAT_IO,           PLEAT_STALE,     PLEAT_EXISTS};
    const int types[] = {PLEAT_KEY_U64, PLEAT_KEY_I64, PLEAT_KEY_F64, PLEAT_KEY_TIME,
                         PLEAT_KEY_BYTES};
    const size_t counters[] = {offsetof(pleat_cost, directory_pages),
                               offsetof(pleat_cost, home_pages),
                               offsetof(pleat_cost, cascade_pages),
                               offsetof(pleat_cost, value_pages),
                               offsetof(pleat_cost, pages_written),
                               offsetof(pleat_cost, records_examined),
                               offsetof(pleat_cost, records_returned),
                               offsetof(pleat_cost, records_moved),
                               offsetof(pleat_cost, resizes),
                               offsetof(pleat_cost, rehashes),
                               offsetof(pleat_cost, grows),
                               offsetof(pleat_cost, shrinks),
                               offsetof(pleat_cost, merges),
                               offsetof(pleat_cost, seals),
                               offsetof(pleat_cost, cuts),
                               offsetof(pleat_cost, minor_faults),
                               offsetof(pleat_cost, major_faults)};
    for (int i = 0; i < 15; ++i) REQUIRE(statuses[i] == i - 1);
    for (int i = 0; i < 5; ++i) REQUIRE(types[i] == i + 1);
    for (size_t i = 0; i < 17; ++i) REQUIRE(counters[i] == 8 * i);
    REQUIRE(PLEAT_NO_MEMORY == 100 && PLEAT_UNEXPECTED == 101);
    REQUIRE(PLEAT_NEAREST == 0 && PLEAT_BACKWARD == 1 && PLEAT_FORWARD == 2);

    REQUIRE(sizeof(pleat_bytes) == 16 && offsetof(pleat_bytes, size) == 8);
    REQUIRE(sizeof(pleat_key) == 24 && offsetof(pleat_key, as) == 8);
    REQUIRE(sizeof(pleat_record) == 40 && offsetof(pleat_record, value) == 24);
    REQUIRE(sizeof(pleat_nearest_options) == 32 && offsetof(pleat_nearest_options, no_exact) == 4);
    REQUIRE(offsetof(pleat_nearest_options, within) == 8 && sizeof(pleat_cost) == 192);
    REQUIRE(sizeof(pleat_options) == 96 && offsetof(pleat_options, no_create) == 1);
    REQUIRE(offsetof(pleat_options, no_sync) == 2 && offsetof(pleat_options, no_wait) == 3);
    REQUIRE(offsetof(pleat_options, write_timeout_ms) == 4 &&
            offsetof(pleat_options, memory_bytes) == 8);
    REQUIRE(offsetof(pleat_options, log) == 16 && offsetof(pleat_options, log_context) == 24);
}

static void put_in_table(pleat_txn* txn, const char* name, pleat_key key) {
    pleat_table* table = NULL;
    pleat_bytes value;
    OK(pleat_table_open(txn, name, key.type, &table));
    OK(pleat_put(table, key, pleat_text(name)));
    OK(pleat_get(table, key, &value));
    REQUIRE(is(value, name));
    pleat_table_close(table);
}

static void fill(pleat_store* store) {
    pleat_txn* txn = NULL;
    pleat_txn* second = NULL;
    pleat_table* ticks = NULL;
    pleat_table* group = NULL;
    pleat_loader* loader = NULL;
    uint64_t count = 0;
    OK(pleat_write(store, &txn));
    REQUIRE(pleat_write(store, &second) == PLEAT_BUSY && second == NULL);
    OK(pleat_table_open(txn, "ticks", PLEAT_KEY_I64, &ticks));
    OK(pleat_insert(ticks, pleat_i64(0), pleat_text("b")));
    OK(pleat_insert(ticks, pleat_i64(0), pleat_text("c")));
    OK(pleat_put(ticks, pleat_i64(-10), pleat_text("a")));
    OK(pleat_loader_open(ticks, &loader));
    OK(pleat_loader_add(loader, pleat_i64(20), pleat_text("e")));
    OK(pleat_loader_add(loader, pleat_i64(10), pleat_text("d")));
    REQUIRE(pleat_loader_finish(loader, &count) == PLEAT_OK && count == 2);
    OK(pleat_set_metadata(ticks, pleat_text("about")));
    OK(pleat_group_open(ticks, "ACME", &group));
    OK(pleat_insert(group, pleat_i64(5), pleat_text("x")));
    put_in_table(txn, "U", pleat_u64(UINT64_MAX));
    put_in_table(txn, "F", pleat_f64(1.5));
    put_in_table(txn, "T", pleat_time(1000));
    put_in_table(txn, "B", pleat_byte_key("k\0y", 3));
    OK(pleat_commit(txn));
    pleat_txn_close(txn);
    REQUIRE(pleat_size(ticks, &count) == PLEAT_STALE);
    pleat_loader_close(loader);
    pleat_table_close(group);
    pleat_table_close(ticks);
}

static void query(const pleat_store* store) {
    const pleat_key probes[] = {pleat_i64(19), pleat_i64(50), pleat_i64(1)};
    pleat_nearest_options options = {PLEAT_BACKWARD, true, pleat_u64(10)};
    pleat_txn* snapshot = NULL;
    pleat_table* ticks = NULL;
    pleat_table* other = NULL;
    pleat_cursor* cursor = NULL;
    pleat_meter* meter = NULL;
    pleat_key_type type = PLEAT_KEY_U64;
    pleat_record record;
    pleat_bytes bytes;
    pleat_cost cost;
    uint64_t count = 0;
    OK(pleat_read(store, &snapshot));
    REQUIRE(pleat_each_table(snapshot, note_text, seen) == PLEAT_OK && saw("BFTUticks"));
    REQUIRE(pleat_table_type(snapshot, "T", &type) == PLEAT_OK && type == PLEAT_KEY_TIME);
    REQUIRE(pleat_table_open(snapshot, "none", PLEAT_KEY_I64, &other) == PLEAT_NOT_FOUND);
    REQUIRE(pleat_table_open(snapshot, "F", PLEAT_KEY_I64, &other) == PLEAT_WRONG_KEY_TYPE);
    OK(pleat_table_open(snapshot, "ticks", PLEAT_KEY_I64, &ticks));
    REQUIRE(pleat_each_group(ticks, note_text, seen) == PLEAT_OK && saw("ACME"));
    REQUIRE(pleat_size(ticks, &count) == PLEAT_OK && count == 5);
    REQUIRE(pleat_metadata(ticks, &bytes) == PLEAT_OK && is(bytes, "about"));
    REQUIRE(pleat_get(ticks, pleat_i64(1), &bytes) == PLEAT_NO_RECORD);
    REQUIRE(pleat_put(ticks, pleat_i64(1), pleat_text("")) == PLEAT_READ_ONLY);
    REQUIRE(pleat_size(ticks, NULL) == PLEAT_INVALID_ARGUMENT && *pleat_error_message() != '\0');

    OK(pleat_meter_open(snapshot, &meter));
    REQUIRE(pleat_near(ticks, pleat_i64(5), pleat_f64(5.5), &cursor) == PLEAT_OK &&
            yields(cursor, "bcd"));
    REQUIRE(pleat_meter_take(meter, &cost) == PLEAT_OK && cost.records_returned == 3);
    pleat_meter_close(meter);
    REQUIRE(pleat_all(ticks, &cursor) == PLEAT_OK && yields(cursor, "abcde"));
    OK(pleat_between(ticks, pleat_i64(-10), pleat_i64(0), &cursor));
    REQUIRE(pleat_reverse(cursor) == PLEAT_OK && yields(cursor, "cba"));
    REQUIRE(pleat_count_near(ticks, pleat_i64(15), pleat_i64(5), &count) == PLEAT_OK && count == 2);
    OK(pleat_near_many(ticks, probes, 3, pleat_u64(1), note_record, seen));
    REQUIRE(saw("0e2b2c"));

    OK(pleat_nearest(ticks, pleat_i64(6), NULL, &record));
    REQUIRE(record.key.type == PLEAT_KEY_I64 && record.key.as.i64 == 10 && is(record.value, "d"));
    REQUIRE(pleat_nearest(ticks, pleat_i64(10), &options, &record) == PLEAT_OK &&
            is(record.value, "c"));
    REQUIRE(pleat_nearest(ticks, pleat_i64(31), &options, &record) == PLEAT_NO_RECORD);
    options.direction = PLEAT_FORWARD;
    OK(pleat_k_nearest(ticks, pleat_i64(-10), 9, &options, note_record, seen));
    REQUIRE(saw("0b1c"));
    pleat_table_close(ticks);
    pleat_txn_close(snapshot);
}

static void change(pleat_store* store) {
    pleat_txn* txn = NULL;
    pleat_table* ticks = NULL;
    uint64_t count = 0;
    OK(pleat_write(store, &txn));
    OK(pleat_table_open(txn, "ticks", PLEAT_KEY_I64, &ticks));
    OK(pleat_erase_record(ticks, pleat_i64(0), pleat_text("c")));
    REQUIRE(pleat_erase_record(ticks, pleat_i64(0), pleat_text("c")) == PLEAT_NO_RECORD);
    REQUIRE(pleat_erase(ticks, pleat_i64(0), &count) == PLEAT_OK && count == 1);
    REQUIRE(pleat_erase_between(ticks, pleat_i64(0), pleat_i64(20), &count) == PLEAT_OK &&
            count == 2);
    OK(pleat_clear(ticks, NULL));
    OK(pleat_drop_table(txn, "U"));
    REQUIRE(pleat_drop_table(txn, "U") == PLEAT_NOT_FOUND);
    pleat_table_close(ticks);
    pleat_txn_close(txn); /* Rolls back. */
}

int main(void) {
    pleat_options options;
    pleat_store* store = NULL;
    check_layouts();
    REQUIRE(*pleat_version() != '\0');
    memset(&options, 0, sizeof options);
    options.no_create = true;
    REQUIRE(pleat_open("released.pleat", &options, &store) == PLEAT_NOT_FOUND && store == NULL);
    options.no_create = false;
    options.no_sync = options.no_wait = true;
    options.memory_bytes = 1 << 20;
    OK(pleat_open("released.pleat", &options, &store));
    fill(store);
    change(store);
    query(store);
    OK(pleat_compact(store));
    OK(pleat_backup(store, "copy.pleat"));
    REQUIRE(pleat_backup(store, "copy.pleat") == PLEAT_EXISTS);
    pleat_close(store);

    OK(pleat_open("copy.pleat", NULL, &store));
    query(store);
    OK(pleat_check(store, note_text, seen));
    REQUIRE(pleat_each_warning(store, note_text, seen) == PLEAT_OK && saw(""));
    pleat_close(store);
    pleat_close(NULL);
    return 0;
}
