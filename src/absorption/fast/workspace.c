#include "absorption/fast/workspace.h"

#include <stdlib.h>
#include <string.h>

static size_t aligned(size_t size)
{
    return (size + 63) / 64 * 64;
}

static bool reserve(Scratch *scratch, size_t size)
{
    if (size <= scratch->size) {
        return true;
    }
    free(scratch->bytes);
    size = aligned(size + size / 2);
    scratch->bytes = aligned_alloc(64, size);
    scratch->size = scratch->bytes != NULL ? size : 0;
    if (scratch->bytes != NULL) {
        memset(scratch->bytes, 0, size);
    }
    return scratch->bytes != NULL;
}

LineWorkspace *fw_line_workspace_create(void)
{
    return calloc(1, sizeof(LineWorkspace));
}

void fw_line_workspace_destroy(LineWorkspace *workspace)
{
    if (workspace == NULL) {
        return;
    }
    for (size_t box = 0; box < STRETCH_BOXES; box++) {
        fw_targets_free(&workspace->boxes[box]);
    }
    free(workspace->for_canvas.bytes);
    free(workspace->for_depth.bytes);
    free(workspace->for_gases.bytes);
    free(workspace->for_painted.bytes);
    free(workspace->for_scattered.bytes);
    free(workspace);
}

fw_status fw_workspace_start_box(LineWorkspace *workspace, const FastSum *sum,
                                 const Targets *targets, fw_error *error)
{
    workspace->targets = targets;
    const size_t panels = targets->node_count * PANEL_NODES * sizeof(double);
    const size_t points = aligned((targets->count + TARGET_PADDING) * sizeof(double));
    const size_t fields = aligned(sum->gas_count * sizeof(FarField));
    const size_t budgets = aligned(sum->gas_count * sizeof(Budget));
    const size_t near = aligned((sum->most_groups + 1) * sizeof(NearGroup));
    if (!reserve(&workspace->for_canvas, panels + points + targets->node_count) ||
        !reserve(&workspace->for_depth, points) ||
        !reserve(&workspace->for_gases,
                 fields + budgets + near + sum->cells_a_box * sizeof(float))) {
        return OUT_OF_MEMORY(error);
    }
    char *canvas = workspace->for_canvas.bytes;
    workspace->canvas = (Canvas){.tables = &sum->panels,
                                 .targets = targets,
                                 .panels = canvas,
                                 .points = canvas + panels,
                                 .refined = (bool *)(canvas + panels + points)};
    char *gases = workspace->for_gases.bytes;
    workspace->fields = (void *)gases;
    workspace->budgets = (void *)(gases + fields);
    workspace->near = (void *)(gases + fields + budgets);
    workspace->levels = (void *)(gases + fields + budgets + near);
    workspace->depth = workspace->for_depth.bytes;
    return FW_OK;
}

/* Gives each list room for at least `count` lines, and keeps the lines of the first. */
static bool grow_lists(Scratch *scratch, NearLines *lists, size_t list_count, size_t count)
{
    if (count <= lists->capacity && scratch->bytes != NULL) {
        return true;
    }
    /* Kernels read a vector before each column, and write one after it. An odd number of cache
     * lines a column spreads them over the cache's sets. */
    const size_t capacity = count + count / 4;
    const size_t column = aligned((capacity + LINE_PADDING) * sizeof(double)) | 64;
    const size_t size = 128 + list_count * column * NEAR_COLUMN_COUNT;
    const Scratch grown = {calloc(size, 1), size}; /* most of it is never touched */
    if (grown.bytes == NULL) {
        return false;
    }
    char *next = (char *)grown.bytes + 128 - (uintptr_t)grown.bytes % 64;
    for (NearLines *lines = lists; lines < lists + list_count; lines++) {
        for (size_t c = 0; c < NEAR_COLUMN_COUNT; c++, next += column) {
            if (lines == lists && lines->columns[c] != NULL) {
                memcpy(next, lines->columns[c], lines->count * sizeof(double));
            }
            lines->columns[c] = next;
        }
        lines->capacity = capacity;
    }
    free(scratch->bytes);
    *scratch = grown;
    return true;
}

fw_status fw_workspace_reserve_lines(LineWorkspace *workspace, size_t count, fw_error *error)
{
    NearLines *scattered = &workspace->scattered;
    return grow_lists(&workspace->for_painted, workspace->painted, BRANCH_COUNT, count) &&
                   grow_lists(&workspace->for_scattered, scattered, 1,
                              scattered->count + BRANCH_COUNT * count)
               ? FW_OK
               : OUT_OF_MEMORY(error);
}
