#include "run/depth.h"

#include <stdlib.h>
#include <string.h>

#include "absorption/continua/table_sum.h"
#include "base/block_kernel.h"

typedef struct {
    LineSum *own; /* null if the state has no lines but its family's */
    TableSum *tables;
} StateSums;

struct Optics {
    Isa isa;
    bool single;
    Sharing sharing;
    LineSum *(*parts)[MOST_SHARED_PARTS]; /* [family] */
    StateSums *states;
    size_t state_count;
};

static bool has_lines(const Slabs *slabs, size_t absorber_count)
{
    for (size_t layer = 0; layer < slabs->count; layer++) {
        for (size_t gas = 0; gas < absorber_count; gas++) {
            if (slabs->slabs[layer].column[gas] > 0) {
                return true;
            }
        }
    }
    return false;
}

static fw_status plan_lines(const DepthRequest *request, const Slabs *slabs, LineSum **sum,
                            Warnings *warnings, fw_error *error)
{
    const Inputs *inputs = request->inputs;
    if (!has_lines(slabs, inputs->absorber_count)) {
        return FW_OK;
    }
    const LineSumRequest lines = {.gases = inputs->absorbers,
                                  .gas_count = inputs->absorber_count,
                                  .slabs = slabs->slabs,
                                  .slab_count = slabs->count,
                                  .method = inputs->config->method,
                                  .tolerance = request->tolerance,
                                  .planck_temperature = request->planck_temperature,
                                  .low = request->low,
                                  .high = request->high,
                                  .part_low = request->part_low,
                                  .part_high = request->part_high,
                                  .threads = request->threads,
                                  .isa = inputs->isa};
    return fw_line_sum_create(&lines, sum, warnings, error);
}

/* Tables cost so little that every state has its own. */
static fw_status plan_tables(const Inputs *inputs, const Slabs *slabs, TableSum **sum,
                             Warnings *warnings, fw_error *error)
{
    const TableSumRequest tables = {.tables = inputs->tables,
                                    .gases = inputs->gases,
                                    .gas_count = inputs->gas_count,
                                    .slabs = slabs->slabs,
                                    .slab_count = slabs->count,
                                    .air_column = slabs->air_column,
                                    .low = inputs->low,
                                    .high = inputs->high,
                                    .isa = inputs->isa};
    return fw_table_sum_create(&tables, sum, warnings, error);
}

static fw_status plan(const DepthRequest *request, Optics *depths, Warnings *warnings,
                      fw_error *error)
{
    const size_t count = request->sharing.state_count;
    depths->isa = request->inputs->isa;
    depths->single = fw_block_single_suffices(request->inputs->config->tolerance);
    depths->parts = calloc(count, sizeof *depths->parts);
    depths->states = calloc(count, sizeof *depths->states);
    if (depths->parts == NULL || depths->states == NULL) {
        return OUT_OF_MEMORY(error);
    }
    depths->state_count = count;
    TRY(fw_sharing_create(&request->sharing, &depths->sharing, error));
    for (size_t f = 0; f < depths->sharing.count; f++) {
        const Family *family = &depths->sharing.families[f];
        for (size_t part = 0; part < family->part_count; part++) {
            TRY(plan_lines(request, &family->parts[part], &depths->parts[f][part], warnings,
                           error));
        }
        for (size_t m = 0; m < family->member_count; m++) {
            const size_t state = family->members[m].state;
            StateSums *sums = &depths->states[state];
            TRY(plan_lines(request, &family->members[m].own, &sums->own, warnings, error));
            TRY(plan_tables(request->inputs, &request->sharing.states[state], &sums->tables,
                            warnings, error));
        }
    }
    return FW_OK;
}

fw_status fw_depths_create(const DepthRequest *request, Optics **depths, Warnings *warnings,
                           fw_error *error)
{
    Optics *made = calloc(1, sizeof *made);
    const fw_status status =
        made == NULL ? OUT_OF_MEMORY(error) : plan(request, made, warnings, error);
    if (status != FW_OK) {
        fw_depths_destroy(made);
        return status;
    }
    *depths = made;
    return FW_OK;
}

static void destroy_lines(LineSum *sum)
{
    if (sum != NULL) {
        fw_line_sum_destroy(sum);
    }
}

void fw_depths_destroy(Optics *depths)
{
    if (depths == NULL) {
        return;
    }
    for (size_t i = 0; i < depths->state_count; i++) {
        for (size_t part = 0; part < MOST_SHARED_PARTS; part++) {
            destroy_lines(depths->parts[i][part]);
        }
        destroy_lines(depths->states[i].own);
        if (depths->states[i].tables != NULL) {
            fw_table_sum_destroy(depths->states[i].tables);
        }
    }
    fw_sharing_free(&depths->sharing);
    free((void *)depths->parts);
    free(depths->states);
    free(depths);
}

void fw_depth_workspace_free(DepthWorkspace *workspace)
{
    if (workspace->lines != NULL) {
        fw_line_workspace_destroy(workspace->lines);
    }
    for (size_t part = 0; part < MOST_SHARED_PARTS; part++) {
        fw_block_free(&workspace->parts[part]);
    }
    fw_block_free(&workspace->own);
    *workspace = (DepthWorkspace){0};
}

static void add_parts(const Optics *depths, const Block *parts, size_t part_count,
                      const Member *member, size_t first, const Block *window)
{
    for (size_t layer = 0; layer < window->rows; layer++) {
        for (size_t part = 0; part < part_count; part++) {
            const double factor = member->factor[part * window->rows + layer];
            if (factor > 0) {
                const Block shared = fw_block_window(&parts[part], first, window->count);
                KERNEL_SELECT(fw_block_add_scaled, depths->isa, depths->single)
                (fw_block_row(window, layer), fw_block_row(&shared, layer), factor, window->count);
            }
        }
    }
}

/* A state with lines of its own is put together in their block, and any other in a small one. */
static fw_status visit_member(const Optics *depths, const Family *family, const Member *member,
                              DepthWorkspace *workspace, const DepthChunk *chunk, fw_error *error)
{
    const StateSums *sums = &depths->states[member->state];
    Block *own = &workspace->own;
    TRY(fw_block_shape(own, member->own.count, sums->own != NULL ? chunk->count : DEPTH_WINDOW,
                       depths->single, error));
    if (sums->own != NULL) {
        TRY(fw_line_sum_evaluate(sums->own, workspace->lines, chunk->wavenumber, own,
                                 chunk->clipped, error));
    }
    for (size_t first = 0; first < chunk->count; first += DEPTH_WINDOW) {
        const size_t count =
            chunk->count - first < DEPTH_WINDOW ? chunk->count - first : DEPTH_WINDOW;
        const Block window = fw_block_window(own, sums->own != NULL ? first : 0, count);
        for (size_t layer = 0; sums->own == NULL && layer < own->rows; layer++) {
            memset(fw_block_row(own, layer), 0,
                   (count + BLOCK_PADDING) * (own->single ? sizeof(float) : sizeof(double)));
        }
        add_parts(depths, workspace->parts, family->part_count, member, first, &window);
        fw_table_sum_add(sums->tables, chunk->wavenumber + first, &window);
        TRY(chunk->visit(chunk->context, member->state, first, &window, error));
    }
    return FW_OK;
}

fw_status fw_depths_visit(const Optics *depths, DepthWorkspace *workspace, const DepthChunk *chunk,
                          fw_error *error)
{
    if (workspace->lines == NULL) {
        workspace->lines = fw_line_workspace_create();
    }
    if (workspace->lines == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t f = 0; f < depths->sharing.count && chunk->count > 0; f++) {
        const Family *family = &depths->sharing.families[f];
        for (size_t part = 0; part < family->part_count; part++) {
            Block *block = &workspace->parts[part];
            TRY(fw_block_shape(block, family->parts[part].count, chunk->count, depths->single,
                               error));
            TRY(fw_line_sum_evaluate(depths->parts[f][part], workspace->lines, chunk->wavenumber,
                                     block, chunk->clipped, error));
        }
        for (size_t m = 0; m < family->member_count; m++) {
            TRY(visit_member(depths, family, &family->members[m], workspace, chunk, error));
        }
    }
    return FW_OK;
}
