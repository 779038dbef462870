/* A program written against release 1.1.0. It must build and pass with every later one.
 * Never edit it: mend the library, or add another program. It writes into the current folder. */
#include <math.h>
#include <pleat/pleat.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void require(bool holds, int line) {
    if (holds) return;
    fprintf(stderr, "program-1.1.c:%d: this no longer holds (%s)\n", line, pleat_error_message());
    exit(1);
}
#define REQUIRE(condition) require((condition), __LINE__)
#define OK(call) require((call) == PLEAT_OK, __LINE__)

/* What the callbacks have seen since the last call of saw(). */
static char seen[256];
#define NOTE(...) snprintf(seen + strlen(seen), sizeof seen - strlen(seen), __VA_ARGS__)

static bool saw(const char* expected) {
    const bool same = strcmp(seen, expected) == 0;
    if (!same) fprintf(stderr, "saw \"%s\"\n", seen);
    seen[0] = '\0';
    return same;
}

static char letter(pleat_bytes value) {
    return value.size > 0 ? *(const char*)value.data : '-';
}

static void note_text(void* context, const char* text) {
    REQUIRE(context == seen);
    NOTE("%s", text);
}

static void count_text(void* context, const char* text) {
    *(int*)context += *text != '\0';
}

static void note_interval(void* context, size_t index, const pleat_interval_record* record) {
    REQUIRE(context == seen && record->interval.start.type == PLEAT_KEY_I64);
    NOTE("%d%c", (int)index, letter(record->value));
}

static void note_point(void* context, size_t index, const pleat_point_record* record) {
    REQUIRE(context == seen);
    NOTE("%d%c%.3g ", (int)index, letter(record->value), record->distance);
}

static void note_row(void* context, const pleat_match_row* row) {
    const pleat_match_options* options = context;
    NOTE("%s%d", seen[0] ? " " : "", (int)row->probe);
    if (options->aggregate_count == 0) NOTE("%c", row->found ? letter(row->value) : '-');
    if (options->distances) NOTE("%d", (int)row->distance.whole);
    for (size_t i = 0; i < options->aggregate_count; ++i) {
        const double real = row->aggregates[i].real;
        isnan(real) ? NOTE(":") : NOTE(":%g", real);
    }
}

static pleat_match_counts counts;

static bool joins(const pleat_table* table, pleat_probes probes, pleat_match_options options,
                  const char* expected) {
    return pleat_match(table, &probes, &options, note_row, &options, &counts) == PLEAT_OK &&
           saw(expected);
}
#define OPTIONS(...) ((pleat_match_options){__VA_ARGS__})

static pleat_interval span(int64_t start, int64_t end) {
    return (pleat_interval){pleat_i64(start), pleat_i64(end)};
}

static pleat_key second_byte(void* context, pleat_bytes value) {
    REQUIRE(context == seen);
    return pleat_i64(((const char*)value.data)[1]);
}

static void use_keys(pleat_txn* txn) {
    pleat_table* ticks = NULL;
    OK(pleat_table_open(txn, "ticks", PLEAT_KEY_I64, &ticks));
    OK(pleat_insert(ticks, pleat_i64(10), pleat_text("a\1")));
    OK(pleat_insert(ticks, pleat_i64(20), pleat_text("b\2")));
    OK(pleat_insert(ticks, pleat_i64(20), pleat_text("c\4")));
    OK(pleat_insert(ticks, pleat_i64(30), pleat_text("d\10")));

    pleat_bytes value;
    OK(pleat_set_attribute(ticks, "unit", pleat_text("ms")));
    OK(pleat_attribute(ticks, "unit", &value));
    REQUIRE(value.size == 2 && pleat_attribute(ticks, "none", &value) == PLEAT_NO_RECORD);
    REQUIRE(pleat_each_attribute(ticks, note_text, seen) == PLEAT_OK && saw("unit"));

    const int32_t xs[] = {21, 100, 15};
    const pleat_probes some = {.count = 3, .keys = {PLEAT_NUMBER_I32, xs, 0}};
    const pleat_tolerance one = {.distance = pleat_i64(1)}, five = {.text = "5"};
    const pleat_tolerance ten = {.ppm = 1, .floor = pleat_i64(10)};
    REQUIRE(joins(ticks, some, OPTIONS(.within = five), "0b 0c 2a 2b 2c"));
    REQUIRE(counts.probes == 3 && counts.matched == 2 && counts.unmatched == 1);
    REQUIRE(joins(ticks, some, OPTIONS(.before = one, .after = five), "0b 0c 2b 2c"));
    REQUIRE(joins(ticks, some, OPTIONS(.within = one, .keep = PLEAT_KEEP_ALL), "0b 0c 1- 2-"));
    REQUIRE(joins(ticks, some, OPTIONS(.within = one, .keep = PLEAT_KEEP_UNMATCHED), "1- 2-"));
    REQUIRE(joins(ticks, some, OPTIONS(.k = 1, .direction = PLEAT_FORWARD, .threads = 1), "0d 2b"));
    REQUIRE(joins(ticks, some, OPTIONS(.k = 1, .distances = true), "0c-1 1d-70 2a-5"));
    REQUIRE(joins(ticks, some, OPTIONS(.within = ten, .k = 1, .ties = true), "0c 0b 2a 2b 2c"));
    REQUIRE(joins(ticks, some, OPTIONS(.within = one, .offset = pleat_i64(-5)), "2a"));
    REQUIRE(!joins(ticks, some, OPTIONS(.within = one, .ties = true), ""));

    const double same[] = {20, 20, 20};
    const pleat_probes equal = {.count = 3, .keys = {PLEAT_NUMBER_F64, same, sizeof(double)}};
    REQUIRE(joins(ticks, equal, OPTIONS(.k = 1, .no_exact = true, .decimal = true), "0a 1a 2a"));
    REQUIRE(joins(ticks, equal, OPTIONS(.within = ten, .k = 1, .one_to_one = true), "0b 1c 2a"));

    const pleat_field weight = {.type = PLEAT_NUMBER_U8, .offset = 1};
    const float weights[] = {1.5F, 0, 0};
    const uint8_t missing[] = {0, 1, 0};
    const pleat_column column = {PLEAT_NUMBER_F32, weights, 0};
    const pleat_also also = {weight, one};
    const pleat_probes weighed = {
        .count = 3, .keys = some.keys, .also = &column, .missing = missing};
    REQUIRE(
        joins(ticks, weighed, OPTIONS(.within = five, .also = &also, .also_count = 1), "0b 2a"));
    REQUIRE(counts.without_key == 1);
    const pleat_aggregate totals[] = {{.statistic = PLEAT_COUNT},
                                      {PLEAT_SUM, {.read = second_byte, .context = seen}},
                                      {PLEAT_MEAN, weight},
                                      {PLEAT_MIN, weight},
                                      {.statistic = PLEAT_MAX}};
    REQUIRE(joins(ticks, some, OPTIONS(.within = one, .aggregates = totals, .aggregate_count = 5),
                  "0:2:6:3:2:20 1:0:::: 2:0::::"));
    pleat_table_close(ticks);
}

static void use_intervals(pleat_txn* txn) {
    const char* const parts[] = {"hg38", "chr1"};
    char name[16];
    REQUIRE(pleat_group_name(parts, 2, name, 4) == PLEAT_TOO_LARGE);
    REQUIRE(pleat_group_name(parts, 2, name, sizeof name) == PLEAT_OK &&
            !strcmp(name, "hg38,chr1"));

    pleat_table *genes = NULL, *chr1 = NULL;
    pleat_loader* loader = NULL;
    pleat_ends ends = PLEAT_ANY_ENDS;
    uint64_t count = 0;
    OK(pleat_intervals_open(txn, "genes", PLEAT_KEY_I64, PLEAT_HALF_OPEN, &genes));
    REQUIRE(pleat_intervals_ends(genes, &ends) == PLEAT_OK && ends == PLEAT_HALF_OPEN);
    OK(pleat_group_open(genes, name, &chr1));
    OK(pleat_loader_open(chr1, &loader));
    OK(pleat_loader_add_interval(loader, span(400, 500), pleat_text("c")));
    OK(pleat_loader_add_interval(loader, span(150, 90000), pleat_text("b")));
    OK(pleat_loader_add_interval(loader, span(7, 9), pleat_text("x")));
    REQUIRE(pleat_loader_finish(loader, &count) == PLEAT_OK && count == 3);
    pleat_loader_close(loader);
    OK(pleat_intervals_insert(chr1, span(100, 200), pleat_text("a")));
    REQUIRE(pleat_intervals_erase_record(chr1, span(7, 9), pleat_text("y")) == PLEAT_NO_RECORD);
    REQUIRE(pleat_intervals_erase(chr1, span(7, 9), &count) == PLEAT_OK && count == 1);
    REQUIRE(pleat_insert(chr1, pleat_i64(1), pleat_text("")) == PLEAT_WRONG_KEY_TYPE);

    const pleat_interval stab = {.start = pleat_i64(199)};
    REQUIRE(pleat_intervals_all(chr1, note_interval, seen) == PLEAT_OK && saw("0a1b2c"));
    OK(pleat_intervals_overlapping(chr1, stab, note_interval, seen));
    REQUIRE(saw("0a1b"));
    OK(pleat_intervals_near(chr1, span(300, 400), pleat_i64(1), note_interval, seen));
    REQUIRE(saw("0b1c"));
    OK(pleat_intervals_k_nearest(chr1, span(350, 360), 2, NULL, note_interval, seen));
    REQUIRE(saw("0b1c"));

    const int64_t starts[] = {50, 50}, stops[] = {100, 100};
    const char* const groups[] = {name, "HG38,CHR1"};
    const pleat_probes peaks = {.count = 2,
                                .keys = {PLEAT_NUMBER_I64, starts, 0},
                                .second = {PLEAT_NUMBER_I64, stops, 0},
                                .groups = groups};
    const pleat_tolerance zero = {.distance = pleat_i64(0)};
    int warnings = 0;
    REQUIRE(joins(genes, peaks, OPTIONS(.within = zero, .half_open = true), ""));
    REQUIRE(joins(
        genes, peaks,
        OPTIONS(.within = zero, .closed = true, .warn = count_text, .warn_context = &warnings),
        "0a"));
    REQUIRE(warnings > 0 && counts.unknown_group == 1);
    pleat_table_close(chr1);
    pleat_table_close(genes);
}

static void use_points(pleat_txn* txn) {
    pleat_table *plane = NULL, *globe = NULL;
    pleat_loader* loader = NULL;
    pleat_surface surface = PLEAT_ANY_SURFACE;
    uint64_t count = 0;
    const pleat_point origin = {0, 0}, corner = {9, 9};
    OK(pleat_points_open(txn, "plane", PLEAT_ANY_SURFACE, &plane));
    REQUIRE(pleat_points_surface(plane, &surface) == PLEAT_OK && surface == PLEAT_PLANE);
    OK(pleat_loader_open(plane, &loader));
    OK(pleat_loader_add_point(loader, (pleat_point){3, 4}, pleat_text("p")));
    OK(pleat_loader_add_point(loader, (pleat_point){-6, 8}, pleat_text("q")));
    OK(pleat_loader_add_point(loader, corner, pleat_text("x")));
    OK(pleat_loader_add_point(loader, corner, pleat_text("y")));
    OK(pleat_loader_finish(loader, NULL));
    pleat_loader_close(loader);
    OK(pleat_points_insert(plane, origin, pleat_text("o")));
    OK(pleat_points_erase_record(plane, corner, pleat_text("x")));
    REQUIRE(pleat_points_erase(plane, corner, &count) == PLEAT_OK && count == 1);
    REQUIRE(pleat_points_all(plane, note_point, seen) == PLEAT_OK && saw("0o0 1p0 2q0 "));
    REQUIRE(pleat_points_near(plane, origin, 5, note_point, seen) == PLEAT_OK && saw("0o0 1p5 "));
    OK(pleat_points_k_nearest(plane, (pleat_point){-6, 9}, 1, INFINITY, note_point, seen));
    REQUIRE(saw("0q1 "));
    OK(pleat_points_in_box(plane, (pleat_point){1, 1}, corner, note_point, seen));
    REQUIRE(saw("0p0 "));
    const pleat_probes here = {.count = 1,
                               .keys = {PLEAT_NUMBER_F64, &origin.x, 0},
                               .second = {PLEAT_NUMBER_F64, &origin.y, 0}};
    REQUIRE(joins(plane, here, OPTIONS(.within = {.text = "6,4"}), "0o 0p"));
    REQUIRE(joins(plane, here, OPTIONS(.within = {.text = "6"}, .within_y = {.text = "1"}), "0o"));

    OK(pleat_points_open(txn, "globe", PLEAT_SPHERE, &globe));
    OK(pleat_points_insert(globe, (pleat_point){359.5, 0}, pleat_text("w")));
    OK(pleat_points_near(globe, origin, 56 * PLEAT_ARC_KM, note_point, seen));
    REQUIRE(saw("0w0.5 ") && joins(globe, here, OPTIONS(.within = {.text = "56km"}), "0w"));
    OK(pleat_points_near(globe, origin, 29 * PLEAT_ARC_MINUTE + PLEAT_ARC_SECOND, note_point,
                         seen));
    REQUIRE(saw(""));
    pleat_table_close(globe);
    pleat_table_close(plane);
}

int main(void) {
    /* A program that was compiled once passes these structs by their sizes. */
    REQUIRE(sizeof(pleat_probes) == 112 && sizeof(pleat_match_counts) == 64);
    REQUIRE(sizeof(pleat_column) == 24 && sizeof(pleat_field) == 32);

    const pleat_options options = {.sync_later = true};
    pleat_store* store = NULL;
    pleat_txn* txn = NULL;
    pleat_kind kind = PLEAT_KIND_KEYS;
    OK(pleat_open("released.pleat", &options, &store));
    OK(pleat_write(store, &txn));
    use_keys(txn);
    use_intervals(txn);
    use_points(txn);
    OK(pleat_commit(txn));
    pleat_txn_close(txn);
    OK(pleat_sync(store));
    OK(pleat_read(store, &txn));
    REQUIRE(pleat_table_kind(txn, "genes", &kind) == PLEAT_OK && kind == PLEAT_KIND_INTERVALS);
    REQUIRE(pleat_table_kind(txn, "globe", &kind) == PLEAT_OK && kind == PLEAT_KIND_POINTS);
    pleat_txn_close(txn);
    OK(pleat_check(store, note_text, seen));
    pleat_close(store);
    return 0;
}
