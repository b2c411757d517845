/* Adds a planned sum of tables to a block, tile by tile.
 *
 * Within a tile the continuum is one cubic for each slab, and no set starts or ends. Each set is
 * interpolated to the tile's points once for all slabs, which leaves a slab one cubic and a few
 * multiply-adds, in one pass over its row. */
#include "absorption/continua/table_kernel.h"

#include "base/search.h"
#include "base/simd.h"

enum {
    TILE = 4096 / sizeof(Real), /* points */
    BATCH = 24,                 /* sets interpolated at a time; more take further passes */
    UNROLL = 4,
    SLACK = UNROLL * LANES /* after each scratch row, for whole vectors past the tile's end */
};

typedef struct {
    _Alignas(64) Real values[TILE + SLACK];
} TileValues;

/* A tile's points on one set's grid. Those from start[r] to before start[r + 1] lie between the
 * knots knot[r] and knot[r] + 1. */
typedef struct {
    TileValues share; /* of the upper knot */
    const double *grid;
    size_t run_count;
    uint32_t start[TILE + 1];
    uint32_t knot[TILE];
} Runs;

/* What one pass adds to one slab. */
typedef struct {
    const Real *place; /* of each point in the continuum's piece, from 0 to 1; null for none */
    Real cubic[4];
    size_t count;
    const Real *row[BATCH];
    Real depth[BATCH];
} Recipe;

typedef struct {
    const double *wavenumber;
    size_t start; /* in the block's rows */
    size_t count;
    const TableSpan *span; /* null if no set absorbs here */
    bool has_continuum;
    size_t piece; /* counted from the sum's first */
} TableTile;

/* fw_count_below for an answer that is likely to be small, as on a grid coarser than a table's. */
INLINE size_t count_below(const double *values, size_t count, double limit)
{
    size_t reach = 1;
    while (reach < count && values[reach - 1] < limit) {
        reach *= 4;
    }
    return fw_count_below(values, reach < count ? reach : count, limit);
}

/* (wavenumber - origin) * scale, with the difference taken in double precision. */
INLINE void place_points(const double *wavenumber, size_t count, double origin, double scale,
                         Real *place)
{
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        place[i] = (Real)((wavenumber[i] - origin) * scale);
    }
}

static void find_runs(const TableSet *set, const TableTile *tile, Runs *runs)
{
    const double *grid = set->wavenumber;
    const double *wavenumber = tile->wavenumber;
    size_t knot = 0;
    size_t run = 0;
    for (size_t point = 0; point < tile->count; run++) {
        knot += count_below(grid + knot + 1, set->count - knot - 2, wavenumber[point]);
        const size_t length =
            1 + count_below(wavenumber + point + 1, tile->count - point - 1, grid[knot + 1]);
        place_points(wavenumber + point, length, grid[knot], 1.0 / (grid[knot + 1] - grid[knot]),
                     runs->share.values + point);
        runs->start[run] = (uint32_t)point;
        runs->knot[run] = (uint32_t)knot;
        point += length;
    }
    memset(runs->share.values + tile->count, 0, SLACK * sizeof(Real));
    runs->start[run] = (uint32_t)tile->count;
    runs->run_count = run;
    runs->grid = grid;
}

/* A run's last vector spills into the next run, which then overwrites it. */
static void interpolate(const TableSet *set, const Runs *runs, TileValues *row)
{
    for (size_t run = 0; run < runs->run_count; run++) {
        const double *value = set->value + runs->knot[run];
        const Real lower = (Real)value[0];
        const Real rise = (Real)value[1] - lower;
        size_t point = runs->start[run];
        do {
            const Vec line = lower + rise * vec_load(runs->share.values + point);
            vec_store(row->values + point, vec_max(line, vec_splat(0))); /* against rounding */
            point += LANES;
        } while (point < runs->start[run + 1]);
    }
    memset(row->values + runs->start[runs->run_count], 0, SLACK * sizeof(Real));
}

/* The Catmull-Rom cubic between the middle two of four nodes. */
INLINE void fit_cubic(const double node[4], Real cubic[4])
{
    const double start_slope = 0.5 * (node[2] - node[0]);
    const double end_slope = 0.5 * (node[3] - node[1]);
    const double rise = node[2] - node[1];
    cubic[0] = (Real)node[1];
    cubic[1] = (Real)start_slope;
    cubic[2] = (Real)(3.0 * rise - 2.0 * start_slope - end_slope);
    cubic[3] = (Real)(start_slope + end_slope - 2.0 * rise);
}

/* The cubic may overshoot below zero. */
INLINE void evaluate(const Recipe *recipe, size_t point, Vec sum[UNROLL])
{
#pragma GCC unroll 4
    for (size_t k = 0; k < UNROLL; k++) {
        sum[k] = vec_splat(0);
        if (recipe->place != NULL) {
            const Vec x = vec_load(recipe->place + point + k * LANES);
            const Real *cubic = recipe->cubic;
            sum[k] = vec_max(((cubic[3] * x + cubic[2]) * x + cubic[1]) * x + cubic[0], sum[k]);
        }
    }
    for (size_t term = 0; term < recipe->count; term++) {
#pragma GCC unroll 4
        for (size_t k = 0; k < UNROLL; k++) {
            sum[k] += recipe->depth[term] * vec_load(recipe->row[term] + point + k * LANES);
        }
    }
}

/* `ahead` is the row that comes next; a tile is too short for the processor to prefetch it. */
static void add_to_row(const Recipe *restrict recipe, size_t count, Real *restrict depth,
                       const Real *ahead)
{
    Vec sum[UNROLL];
    size_t point = 0;
    for (; point + SLACK <= count; point += SLACK) {
        evaluate(recipe, point, sum);
#pragma GCC unroll 4
        for (size_t k = 0; k < UNROLL; k++) {
            Real *to = depth + point + k * LANES;
            if (k * VECTOR_BYTES % 64 == 0) {
                __builtin_prefetch(ahead + point + k * LANES);
            }
            vec_store(to, vec_load(to) + sum[k]);
        }
    }
    if (point < count) {
        evaluate(recipe, point, sum);
#pragma GCC unroll 4
        for (size_t k = 0; k < UNROLL; k++) {
            const size_t first = point + k * LANES;
            if (first < count) {
                const Vec old = vec_load(depth + first);
                vec_store(depth + first,
                          vec_if_less(vec_lane_numbers(), vec_splat((Real)(count - first)),
                                      old + sum[k], old));
            }
        }
    }
}

/* One pass over the tile, with the span's sources from `first` in `rows`. */
static void add_pass(const TableSum *sum, const TableTile *tile, const Real *place, size_t first,
                     const TileValues *rows, const Block *depth)
{
    const size_t node_count = sum->continuum.piece_count + 3;
    Recipe recipe = {.place = place};
    for (size_t slab = 0; slab < sum->slab_count; slab++) {
        recipe.count = 0;
        if (place != NULL) {
            fit_cubic(sum->continuum.depth + slab * node_count + tile->piece, recipe.cubic);
        }
        if (tile->span != NULL) {
            const size_t *start = sum->term_start + tile->span->first_start + slab;
            for (const TableTerm *term = sum->terms + start[0]; term < sum->terms + start[1];
                 term++) {
                if (term->source >= first && term->source < first + BATCH) {
                    recipe.row[recipe.count] = rows[term->source - first].values;
                    recipe.depth[recipe.count++] = (Real)term->depth;
                }
            }
        }
        if (place != NULL || recipe.count > 0) {
            Real *row = (Real *)fw_block_row(depth, slab) + tile->start;
            add_to_row(&recipe, tile->count, row,
                       slab + 1 < sum->slab_count ? row + depth->stride : row);
        }
    }
}

static void add_tile(const TableSum *sum, const TableTile *tile, const Block *depth)
{
    TileValues place;
    TileValues rows[BATCH];
    Runs runs;
    runs.grid = NULL;
    if (tile->has_continuum) {
        const ContinuumNodes *nodes = &sum->continuum;
        place_points(tile->wavenumber, tile->count,
                     nodes->origin + (double)(nodes->first_piece + tile->piece) * nodes->step,
                     1.0 / nodes->step, place.values);
        memset(place.values + tile->count, 0, SLACK * sizeof(Real));
    }
    const size_t source_count = tile->span != NULL ? tile->span->source_count : 0;
    size_t first = 0;
    do {
        for (size_t i = 0; i < BATCH && first + i < source_count; i++) {
            const TableSet *set = sum->sources[tile->span->first_source + first + i];
            if (runs.grid == NULL || set->wavenumber != runs.grid) {
                find_runs(set, tile, &runs);
            }
            interpolate(set, &runs, &rows[i]);
        }
        add_pass(sum, tile, tile->has_continuum && first == 0 ? place.values : NULL, first, rows,
                 depth);
        first += BATCH;
    } while (first < source_count);
}

/* Notes the continuum's piece at the tile's first point, and returns where that changes. */
static double enter_piece(const ContinuumNodes *nodes, TableTile *tile)
{
    const double at = tile->wavenumber[0];
    if (at < nodes->low || at >= nodes->high) {
        return at < nodes->low ? nodes->low : INFINITY;
    }
    const size_t last = nodes->first_piece + nodes->piece_count - 1;
    size_t piece = (size_t)((at - nodes->origin) / nodes->step);
    piece = piece < nodes->first_piece ? nodes->first_piece : (piece > last ? last : piece);
    tile->has_continuum = true;
    tile->piece = piece - nodes->first_piece;
    return piece == last ? nodes->high : nodes->origin + (double)(piece + 1) * nodes->step;
}

void KERNEL(fw_table_add)(const TableSum *sum, const double *wavenumber, const Block *depth)
{
    size_t span = 0;
    for (size_t start = 0; start < depth->count;) {
        TableTile tile = {.wavenumber = wavenumber + start, .start = start};
        double limit = enter_piece(&sum->continuum, &tile);
        while (span < sum->span_count && sum->spans[span].high <= wavenumber[start]) {
            span++;
        }
        if (span < sum->span_count) {
            const TableSpan *next = &sum->spans[span];
            tile.span = next->low <= wavenumber[start] ? next : NULL;
            limit = fmin(limit, tile.span != NULL ? next->high : next->low);
        }
        const bool absorbs = tile.has_continuum || tile.span != NULL;
        /* Tiles end on multiples of their size, so that the next starts on a cache line. */
        size_t most = depth->count - start;
        if (absorbs && most > TILE - start % TILE) {
            most = TILE - start % TILE;
        }
        tile.count = 1 + count_below(tile.wavenumber + 1, most - 1, limit);
        if (absorbs) {
            add_tile(sum, &tile, depth);
        }
        start += tile.count;
    }
}
