/* Tables with named, typed columns in C. rows.hpp and row_writer.hpp say what the calls mean, and
 * docs/rows.md describes the types. Any table can be opened as rows, whoever made it.
 *
 * A call that is for another kind of table gives PLEAT_WRONG_KEY_TYPE, and an unknown column gives
 * PLEAT_NOT_FOUND. A change may be given NULL for its pointer to a count. */

/* Outside the guard, so that pleat.h includes its parts in their order. */
#include <pleat/pleat.h>

#ifndef PLEAT_PLEAT_ROWS_H
#define PLEAT_PLEAT_ROWS_H

#ifdef __cplusplus
extern "C" {
#endif

/* Cells */

typedef enum pleat_cell_type {
    PLEAT_CELL_MISSING = 0, /* Of a cell only, never of a column. */
    PLEAT_CELL_U64 = 1,
    PLEAT_CELL_I64 = 2,
    PLEAT_CELL_F64 = 3,
    PLEAT_CELL_TIME = 4,
    PLEAT_CELL_BYTES = 5,
    PLEAT_CELL_TEXT = 6,
    PLEAT_CELL_DECIMAL = 7,
    PLEAT_CELL_BOOL = 8,
    PLEAT_CELL_DURATION = 9,
    PLEAT_CELL_DATE = 10,
    PLEAT_CELL_F32 = 11
} pleat_cell_type;

/* (high * 2^64 + low) * 10^exponent */
typedef struct pleat_decimal {
    int64_t high;
    uint64_t low;
    int32_t exponent;
} pleat_decimal;

/* The sum of the two. Pleat gives `nanoseconds` from 0 to 999,999,999, as a timespec has them. */
typedef struct pleat_seconds {
    int64_t seconds;
    int32_t nanoseconds;
} pleat_seconds;

/* All zeros is a missing cell. */
typedef struct pleat_cell {
    pleat_cell_type type;
    union {
        uint64_t u64;
        int64_t i64;
        double f64;
        float f32;
        bool boolean;
        pleat_bytes bytes; /* Also for text. */
        pleat_decimal decimal;
        pleat_seconds time; /* Since 1970, UTC. */
        pleat_seconds duration;
        int32_t date; /* Days since 1970. */
    } as;
} pleat_cell;

PLEAT_API pleat_cell pleat_cell_missing(void);
PLEAT_API pleat_cell pleat_cell_u64(uint64_t value);
PLEAT_API pleat_cell pleat_cell_i64(int64_t value);
PLEAT_API pleat_cell pleat_cell_f64(double value);
PLEAT_API pleat_cell pleat_cell_f32(float value);
PLEAT_API pleat_cell pleat_cell_bool(bool value);
/* NULL makes a missing cell. These two do not copy the bytes. */
PLEAT_API pleat_cell pleat_cell_text(const char* text);
PLEAT_API pleat_cell pleat_cell_bytes(const void* data, size_t size);
PLEAT_API pleat_cell pleat_cell_decimal(int64_t digits, int32_t exponent);
PLEAT_API pleat_cell pleat_cell_time(int64_t ns);
PLEAT_API pleat_cell pleat_cell_duration(int64_t ns);
PLEAT_API pleat_cell pleat_cell_date(int32_t days);

/* Any number gives its nearest double. Every other conversion is exact, or gives
 * PLEAT_INVALID_ARGUMENT. A missing cell stays missing. */
PLEAT_API pleat_status pleat_cell_convert(pleat_cell cell, pleat_cell_type type,
                                          pleat_cell* result);

/* Tables */

typedef enum pleat_role {
    PLEAT_ROLE_NONE = 0,
    PLEAT_ROLE_KEY = 1,
    PLEAT_ROLE_START = 2,
    PLEAT_ROLE_END = 3,
    PLEAT_ROLE_X = 4,
    PLEAT_ROLE_Y = 5,
    PLEAT_ROLE_GROUP = 6
} pleat_role;

typedef struct pleat_column_info {
    const char* name;
    pleat_cell_type type;
    const char* zone; /* Of times, such as "Europe/Berlin". NULL if they have none. */
    pleat_role role;  /* The table fills this in. */
} pleat_column_info;

/* The strings last only for the call. */
typedef void pleat_column_fn(void* context, size_t index, const pleat_column_info* column);

/* A table is filed by `key`; by `key` and `end`, as intervals; or by `x` and `y`, as points. */
typedef struct pleat_row_options {
    const pleat_column_info* columns;
    size_t column_count;
    const char* key;
    const char* end;
    const char* x;
    const char* y;
    const char* const* by; /* The cells of these columns name a row's group. */
    size_t by_count;
    bool half_open;
    bool sphere;
    uint64_t reserved[4]; /* Must be zero. */
} pleat_row_options;

/* It covers all the table's groups, until pleat_rows_group narrows it to one. */
typedef struct pleat_rows pleat_rows;

/* Opens a table that exists. */
PLEAT_API pleat_status pleat_rows_open(pleat_txn* txn, const char* name, pleat_rows** rows);
/* Makes a typed table, or opens one that has these columns. */
PLEAT_API pleat_status pleat_rows_create(pleat_txn* txn, const char* name,
                                         const pleat_row_options* options, pleat_rows** rows);
/* One group, by its whole name or by a cell for each column that names it. */
PLEAT_API pleat_status pleat_rows_group(const pleat_rows* rows, const pleat_cell* parts,
                                        size_t count, pleat_rows** group);
/* The same rows with just these columns, in this order. The new handle can only read. */
PLEAT_API pleat_status pleat_rows_select(const pleat_rows* rows, const char* const* columns,
                                         size_t count, pleat_rows** selected);
PLEAT_API void pleat_rows_close(pleat_rows* rows);

PLEAT_API pleat_status pleat_rows_each_column(const pleat_rows* rows, pleat_column_fn* visit,
                                              void* context);
PLEAT_API pleat_status pleat_rows_index_of(const pleat_rows* rows, const char* column,
                                           size_t* index);
PLEAT_API pleat_status pleat_rows_each_group(const pleat_rows* rows, pleat_text_fn* visit,
                                             void* context);
PLEAT_API pleat_status pleat_rows_size(const pleat_rows* rows, uint64_t* size);

/* Reading a row. It and the text of its cells last until its cursor moves or closes, or its
 * callback returns; and no longer than the bytes of its snapshot or transaction. */

typedef struct pleat_row pleat_row;

/* A duration of more than 2^63 seconds gives PLEAT_TOO_LARGE; pleat_row_text can show it. */
PLEAT_API pleat_status pleat_row_get(const pleat_row* row, const char* column, pleat_cell* cell);
PLEAT_API pleat_status pleat_row_at(const pleat_row* row, size_t index, pleat_cell* cell);
PLEAT_API pleat_status pleat_row_size(const pleat_row* row, size_t* cells);
PLEAT_API pleat_status pleat_row_group(const pleat_row* row, pleat_bytes* name);
/* Writes the cell as the command prints it, with a NUL. Gives PLEAT_TOO_LARGE if that takes more
 * than `size` bytes. */
PLEAT_API pleat_status pleat_row_text(const pleat_row* row, size_t index, char* text, size_t size);

/* Queries. Rows come by key and then by group, unless the call says "nearest first". In a write
 * transaction, do not use a cursor after a change. */

typedef struct pleat_row_cursor pleat_row_cursor;

PLEAT_API pleat_status pleat_rows_all(const pleat_rows* rows, pleat_row_cursor** cursor);
PLEAT_API pleat_status pleat_rows_get_all(const pleat_rows* rows, pleat_cell key,
                                          pleat_row_cursor** cursor);

/* These three are for keys and for intervals. */
PLEAT_API pleat_status pleat_rows_between(const pleat_rows* rows, pleat_cell low, pleat_cell high,
                                          pleat_row_cursor** cursor);
PLEAT_API pleat_status pleat_rows_near(const pleat_rows* rows, pleat_cell x,
                                       const pleat_tolerance* within, pleat_row_cursor** cursor);
/* Up to k rows, nearest first. `options` may be NULL. */
PLEAT_API pleat_status pleat_rows_k_nearest(const pleat_rows* rows, pleat_cell x, size_t k,
                                            const pleat_nearest_options* options,
                                            pleat_row_cursor** cursor);

/* For intervals. A missing `end` asks for the single key `start`. */
PLEAT_API pleat_status pleat_rows_overlapping(const pleat_rows* rows, pleat_cell start,
                                              pleat_cell end, pleat_row_cursor** cursor);

/* For points. The first two give the nearest first, and `within` may be INFINITY. */
PLEAT_API pleat_status pleat_rows_near_point(const pleat_rows* rows, pleat_point centre,
                                             double radius, pleat_row_cursor** cursor);
PLEAT_API pleat_status pleat_rows_k_nearest_point(const pleat_rows* rows, pleat_point centre,
                                                  size_t k, double within,
                                                  pleat_row_cursor** cursor);
PLEAT_API pleat_status pleat_rows_in_box(const pleat_rows* rows, pleat_point low, pleat_point high,
                                         pleat_row_cursor** cursor);

/* The next row, or PLEAT_NO_RECORD and NULL at the end. A cursor that has failed keeps failing. */
PLEAT_API pleat_status pleat_row_next(pleat_row_cursor* cursor, const pleat_row** row);
/* Starts the cursor again from its other end. */
PLEAT_API pleat_status pleat_row_reverse(pleat_row_cursor* cursor);
/* How many rows the query has in all. */
PLEAT_API pleat_status pleat_row_count(const pleat_row_cursor* cursor, uint64_t* rows);
PLEAT_API void pleat_row_cursor_close(pleat_row_cursor* cursor);

/* Joins */

typedef struct pleat_column_also {
    const char* column;
    pleat_tolerance within;
} pleat_column_also;

typedef struct pleat_column_aggregate {
    pleat_statistic statistic;
    const char* column; /* NULL, for a count of the rows. */
} pleat_column_aggregate;

/* The options of a join that name columns. Its `also` and `aggregates` come after any that
 * pleat_match_options has. */
typedef struct pleat_match_columns {
    const pleat_column_also* also;
    size_t also_count;
    const pleat_column_aggregate* aggregates;
    size_t aggregate_count;
    const char* const* select; /* The columns that the rows have. With none, they have all. */
    size_t select_count;
    uint64_t reserved[6]; /* Must be zero. */
} pleat_match_columns;

/* `row` is NULL for a probe with no match, and for aggregates. */
typedef void pleat_rows_match_fn(void* context, const pleat_match_row* match, const pleat_row* row);

/* As pleat_match. If the rows cover several groups, each probe must name its own. `columns` may be
 * NULL. */
PLEAT_API pleat_status pleat_rows_match(const pleat_rows* rows, const pleat_probes* probes,
                                        const pleat_match_options* options,
                                        const pleat_match_columns* columns,
                                        pleat_rows_match_fn* visit, void* context,
                                        pleat_match_counts* counts);

/* Changes. A row is a cell for each column, in order. If a column's type cannot hold its cell
 * exactly, the call gives PLEAT_INVALID_ARGUMENT and changes nothing. */

PLEAT_API pleat_status pleat_rows_append(pleat_rows* rows, const pleat_cell* cells, size_t count);
/* Replaces every row of the same key and group with this one. */
PLEAT_API pleat_status pleat_rows_put(pleat_rows* rows, const pleat_cell* cells, size_t count);
/* Every earlier row has a missing cell in the new column. */
PLEAT_API pleat_status pleat_rows_add_column(pleat_rows* rows, const pleat_column_info* column);

/* These erase in every group that is covered. `second` is an interval's end or a point's y, and is
 * missing for a table of keys. */
PLEAT_API pleat_status pleat_rows_erase(pleat_rows* rows, pleat_cell key, pleat_cell second,
                                        uint64_t* count);
PLEAT_API pleat_status pleat_rows_erase_between(pleat_rows* rows, pleat_cell low, pleat_cell high,
                                                uint64_t* count);
PLEAT_API pleat_status pleat_rows_clear(pleat_rows* rows, uint64_t* count);

/* A bulk load: add rows in any order, then finish before the commit. */
typedef struct pleat_row_loader pleat_row_loader;

PLEAT_API pleat_status pleat_row_loader_open(pleat_rows* rows, pleat_row_loader** loader);
PLEAT_API pleat_status pleat_row_loader_add(pleat_row_loader* loader, const pleat_cell* cells,
                                            size_t count);
PLEAT_API pleat_status pleat_row_loader_finish(pleat_row_loader* loader, uint64_t* count);
PLEAT_API void pleat_row_loader_close(pleat_row_loader* loader);

#ifdef __cplusplus
}
#endif

#endif
