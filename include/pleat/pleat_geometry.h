/* Tables of intervals and of points in C. intervals.hpp and points.hpp say what the calls mean.
 *
 * Such a table is a pleat_table too, for the calls on groups, size, metadata and attributes, and
 * for pleat_clear, pleat_loader_open and pleat_match. A call that is for another kind of table
 * gives PLEAT_WRONG_KEY_TYPE. A pointer to a count may be NULL. */

/* Outside the guard, so that pleat.h includes its parts in their order. */
#include <pleat/pleat.h>

#ifndef PLEAT_PLEAT_GEOMETRY_H
#define PLEAT_PLEAT_GEOMETRY_H

#ifdef __cplusplus
extern "C" {
#endif

/* Intervals */

typedef enum pleat_ends {
    PLEAT_CLOSED = 0,
    PLEAT_HALF_OPEN = 1,
    PLEAT_ANY_ENDS = 2 /* To open a table: as it is, and closed if it is new. */
} pleat_ends;

/* It has the table's own ends. In a query, an end of type 0 asks for the single key `start`. */
typedef struct pleat_interval {
    pleat_key start;
    pleat_key end;
} pleat_interval;

typedef struct pleat_interval_record {
    pleat_interval interval;
    pleat_bytes value;
} pleat_interval_record;

/* `index` counts the records of one query. */
typedef void pleat_interval_fn(void* context, size_t index, const pleat_interval_record* record);

/* A write transaction creates the table on first use. */
PLEAT_API pleat_status pleat_intervals_open(pleat_txn* txn, const char* name, pleat_key_type type,
                                            pleat_ends ends, pleat_table** table);
PLEAT_API pleat_status pleat_intervals_ends(const pleat_table* table, pleat_ends* ends);

/* These three visit by start, then end, then insertion. */
PLEAT_API pleat_status pleat_intervals_overlapping(const pleat_table* table, pleat_interval query,
                                                   pleat_interval_fn* visit, void* context);
PLEAT_API pleat_status pleat_intervals_near(const pleat_table* table, pleat_interval query,
                                            pleat_key delta, pleat_interval_fn* visit,
                                            void* context);
PLEAT_API pleat_status pleat_intervals_all(const pleat_table* table, pleat_interval_fn* visit,
                                           void* context);
/* Visits up to k records, nearest first. `options` may be NULL. */
PLEAT_API pleat_status pleat_intervals_k_nearest(const pleat_table* table, pleat_interval query,
                                                 size_t k, const pleat_nearest_options* options,
                                                 pleat_interval_fn* visit, void* context);

PLEAT_API pleat_status pleat_intervals_insert(pleat_table* table, pleat_interval interval,
                                              pleat_bytes value);
/* Erases every record with just this start and end. */
PLEAT_API pleat_status pleat_intervals_erase(pleat_table* table, pleat_interval interval,
                                             uint64_t* count);
/* Erases the first record with this interval and value, or gives PLEAT_NO_RECORD. */
PLEAT_API pleat_status pleat_intervals_erase_record(pleat_table* table, pleat_interval interval,
                                                    pleat_bytes value);
PLEAT_API pleat_status pleat_loader_add_interval(pleat_loader* loader, pleat_interval interval,
                                                 pleat_bytes value);

/* Points */

typedef enum pleat_surface {
    PLEAT_PLANE = 0,
    PLEAT_SPHERE = 1,     /* x is the longitude, y the latitude; distances are degrees of arc. */
    PLEAT_ANY_SURFACE = 2 /* To open a table: as it is, and the plane if it is new. */
} pleat_surface;

/* Multiply by one of these to get degrees of arc; divide to go back. */
#define PLEAT_ARC_MINUTE (1.0 / 60)
#define PLEAT_ARC_SECOND (PLEAT_ARC_MINUTE / 60)
#define PLEAT_ARC_KM (180 / (3.141592653589793 * 6371.0088))

typedef struct pleat_point {
    double x;
    double y;
} pleat_point;

typedef struct pleat_point_record {
    pleat_point point;
    pleat_bytes value;
    double distance; /* From the query's centre; 0 if it has none. */
} pleat_point_record;

typedef void pleat_point_fn(void* context, size_t index, const pleat_point_record* record);

/* A write transaction creates the table on first use. */
PLEAT_API pleat_status pleat_points_open(pleat_txn* txn, const char* name, pleat_surface surface,
                                         pleat_table** table);
PLEAT_API pleat_status pleat_points_surface(const pleat_table* table, pleat_surface* surface);

/* These two visit the nearest first. `within` may be INFINITY. */
PLEAT_API pleat_status pleat_points_near(const pleat_table* table, pleat_point centre,
                                         double radius, pleat_point_fn* visit, void* context);
PLEAT_API pleat_status pleat_points_k_nearest(const pleat_table* table, pleat_point centre,
                                              size_t k, double within, pleat_point_fn* visit,
                                              void* context);
/* These two visit by y, then x, then insertion. */
PLEAT_API pleat_status pleat_points_in_box(const pleat_table* table, pleat_point low,
                                           pleat_point high, pleat_point_fn* visit, void* context);
PLEAT_API pleat_status pleat_points_all(const pleat_table* table, pleat_point_fn* visit,
                                        void* context);

PLEAT_API pleat_status pleat_points_insert(pleat_table* table, pleat_point point,
                                           pleat_bytes value);
/* Erases every record with just these coordinates. */
PLEAT_API pleat_status pleat_points_erase(pleat_table* table, pleat_point point, uint64_t* count);
/* Erases the first record with this point and value, or gives PLEAT_NO_RECORD. */
PLEAT_API pleat_status pleat_points_erase_record(pleat_table* table, pleat_point point,
                                                 pleat_bytes value);
PLEAT_API pleat_status pleat_loader_add_point(pleat_loader* loader, pleat_point point,
                                              pleat_bytes value);

#ifdef __cplusplus
}
#endif

#endif
