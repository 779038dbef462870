/* Joins in C. match.hpp and match_options.hpp say what each option means. */

/* Outside the guard, so that pleat.h includes its parts in their order. */
#include <pleat/pleat.h>

#ifndef PLEAT_PLEAT_MATCH_H
#define PLEAT_PLEAT_MATCH_H

#ifdef __cplusplus
extern "C" {
#endif

/* How a number lies in memory. 1 to 5 are as in pleat_key_type. */
typedef enum pleat_number_type {
    PLEAT_NUMBER_U64 = 1,
    PLEAT_NUMBER_I64 = 2,
    PLEAT_NUMBER_F64 = 3,   /* NaN is missing. */
    PLEAT_NUMBER_TIME = 4,  /* Nanoseconds in an int64_t; INT64_MIN is missing. */
    PLEAT_NUMBER_BYTES = 5, /* A pleat_bytes, for probes of byte keys only. */
    PLEAT_NUMBER_U8 = 6,
    PLEAT_NUMBER_I8 = 7,
    PLEAT_NUMBER_U16 = 8,
    PLEAT_NUMBER_I16 = 9,
    PLEAT_NUMBER_U32 = 10,
    PLEAT_NUMBER_I32 = 11,
    PLEAT_NUMBER_F32 = 12
} pleat_number_type;

/* One element for each probe. Numbers need not be of the table's key type. */
typedef struct pleat_column {
    pleat_number_type type; /* 0 if there is no column. */
    const void* data;
    size_t stride; /* Bytes from one element to the next; 0 for a plain array. */
} pleat_column;

/* Only `count` and `keys` are needed. */
typedef struct pleat_probes {
    size_t count;
    pleat_column keys;         /* The keys; the starts of intervals; the x of points. */
    pleat_column second;       /* The ends of intervals; the y of points. */
    const char* const* groups; /* The group to look in, for each probe. */
    const pleat_column* also;  /* One for each of pleat_match_options.also. */
    const uint8_t* missing;    /* Not zero where a probe has no key. */
    uint64_t reserved[4];      /* Must be zero. */
} pleat_probes;

/* max(floor, text + distance + ppm millionths of the probe). All zeros means that there is none;
 * for a tolerance of 0, set distance to pleat_i64(0). */
typedef struct pleat_tolerance {
    pleat_key distance;
    double ppm;
    pleat_key floor;
    const char* text; /* Such as "5ppm+0.001" or "500ms"; for points, "50km" or "DX,DY". */
} pleat_tolerance;

/* Returns a number of a stored value, or a key of type 0 if it is missing. Is called on several
 * threads at once. */
typedef pleat_key pleat_field_fn(void* context, pleat_bytes value);

/* A number of a record: the result of `read`; or else the number of this type at this offset in the
 * value; or else, if all is zero, the key. */
typedef struct pleat_field {
    pleat_number_type type;
    size_t offset;
    pleat_field_fn* read;
    void* context;
} pleat_field;

typedef struct pleat_also {
    pleat_field field;
    pleat_tolerance within;
} pleat_also;

typedef enum pleat_statistic {
    PLEAT_COUNT = 1,
    PLEAT_SUM = 2,
    PLEAT_MEAN = 3,
    PLEAT_MIN = 4,
    PLEAT_MAX = 5
} pleat_statistic;

typedef struct pleat_aggregate {
    pleat_statistic statistic;
    pleat_field field;
} pleat_aggregate;

typedef enum pleat_keep {
    PLEAT_KEEP_USUAL = 0, /* The matched probes, or with aggregates all. */
    PLEAT_KEEP_MATCHED = 1,
    PLEAT_KEEP_ALL = 2,
    PLEAT_KEEP_UNMATCHED = 3
} pleat_keep;

/* A tolerance or a k must be set. */
typedef struct pleat_match_options {
    pleat_tolerance within;
    pleat_tolerance before; /* These two stand in place of `within`; one that is left out is 0. */
    pleat_tolerance after;
    pleat_tolerance within_y; /* For points: `within` is then for x, and the two make a box. */

    size_t k;                  /* 0 for every record in reach, or else for the k nearest. */
    pleat_direction direction; /* These four need a k. */
    bool no_exact;
    bool ties;
    bool one_to_one;

    bool distances; /* Fills in a row's distance and distance_ppm. */
    bool decimal;   /* Boundaries::decimal: 0.8 is within 0.1 of 0.7. */
    /* Whether probes that are intervals include their ends. With neither, they do as the table's.
     */
    bool closed;
    bool half_open;
    pleat_keep keep;
    unsigned threads; /* 0 for one a processor. */
    pleat_key offset; /* Added to each probe's key, unless its type is 0. */

    const pleat_also* also;
    size_t also_count;
    const pleat_aggregate* aggregates;
    size_t aggregate_count;

    pleat_text_fn* warn; /* Gets each sign that the join is not the one that was meant. */
    void* warn_context;
    uint64_t reserved[8]; /* Must be zero. */
} pleat_match_options;

typedef struct pleat_number {
    double real;   /* NaN if the number is missing. */
    int64_t whole; /* The nearest that fits, with all the digits of a time; 0 if it is missing. */
} pleat_number;

/* A probe with one of its records, with its aggregates, or with nothing. */
typedef struct pleat_match_row {
    size_t probe;
    bool found;
    pleat_key key;    /* Or an interval's start, or a point's x; of type 0 if there is no record. */
    pleat_key second; /* An interval's end, or a point's y. */
    pleat_bytes value;
    pleat_number distance; /* The record's key minus the probe's. */
    double distance_ppm;
    const pleat_number* aggregates; /* They last only for the call. */
} pleat_match_row;

typedef void pleat_match_fn(void* context, const pleat_match_row* row);

typedef struct pleat_match_counts {
    uint64_t probes, matched, unmatched;
    uint64_t without_key, unknown_group; /* Among the unmatched. */
    uint64_t reserved[3];
} pleat_match_counts;

/* Visits the rows of a join with a table of any kind, on this thread, in the order of the probes.
 * `counts` may be NULL. */
PLEAT_API pleat_status pleat_match(const pleat_table* table, const pleat_probes* probes,
                                   const pleat_match_options* options, pleat_match_fn* visit,
                                   void* context, pleat_match_counts* counts);

/* Writes the name of the group that several columns make together, with its NUL. Gives
 * PLEAT_TOO_LARGE if that takes more than `size` bytes; no name of a group takes more than 1,025.
 */
PLEAT_API pleat_status pleat_group_name(const char* const* parts, size_t count, char* name,
                                        size_t size);

#ifdef __cplusplus
}
#endif

#endif
