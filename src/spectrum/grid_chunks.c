/* Dividing a grid's samples into chunks. */
#include "base/array.h"
#include "spectrum/grid.h"

#define CHUNK_WIDTH 16.0     /* cm-1, at which the line sum is fastest */
#define NARROWEST_CHUNK 1e-9 /* cm-1 */

enum {
    LONGEST_CHUNK = 65536,   /* points */
    SHORT_CHUNK = 4096,      /* points: below this, a chunk's fixed costs show */
    CHUNK_VALUES = 12 << 20, /* points times rows, which bounds a thread's memory */
    /* The samples in a box of the line sum, where they only stand for a column's own points. Those
     * are seldom half as many, and a narrower chunk goes through the box's lines again. */
    WHOLE_BOX = 8192
};

typedef struct {
    Grid *grid;
    size_t capacity, edge_capacity;
    size_t most_if_wide;   /* points in a chunk wider than CHUNK_WIDTH */
    size_t most_if_narrow; /* points in any other */
} Chunker;

/* Halves a box of wavenumbers, which holds samples `first` to `end` - 1, until each part is small
 * enough. The boxes are the line sum's own: their ends are multiples of their width. */
static bool divide(Chunker *chunker, double low, double width, size_t first, size_t end)
{
    Grid *grid = chunker->grid;
    const size_t most = width > CHUNK_WIDTH ? chunker->most_if_wide : chunker->most_if_narrow;
    if (end - first > most && width > NARROWEST_CHUNK) {
        const size_t middle = fw_axis_count_below(&grid->samples, low + width / 2);
        return divide(chunker, low, width / 2, first, middle) &&
               divide(chunker, low + width / 2, width / 2, middle, end);
    }
    if (end == first) {
        return true;
    }
    if (!ARRAY_RESERVE(grid->chunk_start, chunker->capacity, grid->chunk_count + 2) ||
        !ARRAY_RESERVE(grid->chunk_edge, chunker->edge_capacity, grid->chunk_count + 2)) {
        return false;
    }
    grid->chunk_edge[grid->chunk_count] = first > 0 ? low : fw_axis_wavenumber(&grid->samples, 0);
    grid->chunk_edge[grid->chunk_count + 1] = fw_axis_wavenumber(&grid->samples, end - 1);
    grid->chunk_start[grid->chunk_count++] = first;
    grid->chunk_start[grid->chunk_count] = end;
    grid->longest_chunk = end - first > grid->longest_chunk ? end - first : grid->longest_chunk;
    return true;
}

static size_t clamp(size_t value, size_t least, size_t most)
{
    value = value < least ? least : value;
    return value > most ? most : value;
}

/* A small job gets a few dozen chunks, so that threads and shards have something to share. */
fw_status fw_grid_divide(const GridRequest *request, Grid *grid, fw_error *error)
{
    const size_t count = grid->samples.count;
    const size_t fitting = CHUNK_VALUES / (request->rows + 1);
    const size_t wanted = grid->own_points ? clamp(WHOLE_BOX, fitting, 3 * fitting) : fitting;
    const size_t longest = clamp(wanted, 64, LONGEST_CHUNK);
    Chunker chunker = {.grid = grid,
                       .most_if_wide = clamp(clamp(count / 16, 64, SHORT_CHUNK), 1, longest),
                       .most_if_narrow = clamp(count / 16, SHORT_CHUNK, longest)};
    if (request->method == METHOD_DIRECT) {
        chunker.most_if_wide = chunker.most_if_narrow = clamp(count / 64, 8, 256);
    }
    return divide(&chunker, 0, 0x1p21, 0, count) ? FW_OK : OUT_OF_MEMORY(error);
}

size_t fw_grid_chunk(const Grid *grid, size_t chunk, double *wavenumber)
{
    const size_t count = grid->chunk_start[chunk + 1] - grid->chunk_start[chunk];
    fw_axis_wavenumbers(&grid->samples, grid->chunk_start[chunk], count, wavenumber);
    return count;
}

ResponseChunk fw_grid_response_chunk(const Grid *grid, size_t chunk, const double *wavenumber)
{
    const size_t first = grid->chunk_start[chunk];
    const size_t end = grid->chunk_start[chunk + 1];
    return (ResponseChunk){
        .wavenumber = wavenumber,
        .count = end - first,
        .before = fw_axis_wavenumber(&grid->samples, first > 0 ? first - 1 : 0),
        .after = fw_axis_wavenumber(&grid->samples, end < grid->samples.count ? end : end - 1),
        .edge = grid->sample_edge != NULL ? grid->sample_edge + first + chunk : NULL,
    };
}
