/* Optics from the line sum and the continua, with what the states have in common summed once. */
#include <stdlib.h>
#include <string.h>

#include "absorption/continua/table_sum.h"
#include "base/block_kernel.h"
#include "optics/optics.h"

/* One state's sums. The members of a family take consecutive turns. */
typedef struct {
    const Family *family;
    const Member *member;
    LineSum *parts[MOST_SHARED_PARTS]; /* the family's, in its first turn */
    LineSum *own;                      /* null if the state has no lines but its family's */
    TableSum *tables;
} Turn;

typedef struct {
    Isa isa;
    bool single;
    Sharing sharing;
    size_t count;
    Turn turns[];
} LineByLine;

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

fw_status fw_optics_plan_lines(const OpticsRequest *request, const Slabs *slabs, LineSum **sum,
                               Warnings *warnings, fw_error *error)
{
    const Spectroscopy *spectroscopy = request->spectroscopy;
    if (!has_lines(slabs, spectroscopy->absorber_count)) {
        return FW_OK;
    }
    const LineSumRequest lines = {.gases = spectroscopy->absorbers,
                                  .gas_count = spectroscopy->absorber_count,
                                  .slabs = slabs->slabs,
                                  .slab_count = slabs->count,
                                  .method = spectroscopy->method,
                                  .tolerance = request->tolerance,
                                  .planck_temperature = request->planck_temperature,
                                  .blur = request->blur,
                                  .low = request->low,
                                  .high = request->high,
                                  .part_low = request->part_low,
                                  .part_high = request->part_high,
                                  .threads = request->threads,
                                  .isa = spectroscopy->isa};
    return fw_line_sum_create(&lines, sum, warnings, error);
}

/* Continua cost so little that every state has its own. */
static fw_status plan_turn(const OpticsRequest *request, Turn *turn, Warnings *warnings,
                           fw_error *error)
{
    const Family *family = turn->family;
    for (size_t part = 0; turn->member == family->members && part < family->part_count; part++) {
        TRY(fw_optics_plan_lines(request, &family->parts[part], &turn->parts[part], warnings,
                                 error));
    }
    TRY(fw_optics_plan_lines(request, &turn->member->own, &turn->own, warnings, error));
    return fw_optics_plan_continua(request, &request->states[turn->member->state], &turn->tables,
                                   warnings, error);
}

fw_status fw_optics_plan_continua(const OpticsRequest *request, const Slabs *slabs, TableSum **sum,
                                  Warnings *warnings, fw_error *error)
{
    const Spectroscopy *spectroscopy = request->spectroscopy;
    const TableSumRequest tables = {.tables = spectroscopy->tables,
                                    .gases = spectroscopy->gases,
                                    .gas_count = spectroscopy->gas_count,
                                    .slabs = slabs->slabs,
                                    .slab_count = slabs->count,
                                    .air_column = slabs->air_column,
                                    .in_air = spectroscopy->in_air,
                                    .only_gas = slabs->only_gas,
                                    .low = spectroscopy->low,
                                    .high = spectroscopy->high,
                                    .isa = spectroscopy->isa};
    return fw_table_sum_create(&tables, sum, warnings, error);
}

static fw_status create(const OpticsRequest *request, void **self, Warnings *warnings,
                        fw_error *error)
{
    LineByLine *optics = *self = calloc(1, sizeof *optics + request->state_count * sizeof(Turn));
    if (optics == NULL) {
        return OUT_OF_MEMORY(error);
    }
    optics->isa = request->spectroscopy->isa;
    optics->single = request->single;
    const SharingRequest sharing = {.states = request->states,
                                    .state_count = request->state_count,
                                    .gas_count = request->spectroscopy->absorber_count,
                                    .self_broadening = request->self_broadening,
                                    .absorbers = request->spectroscopy->absorbers,
                                    .allowance = request->sharing_error};
    TRY(fw_sharing_create(&sharing, &optics->sharing, error));
    for (size_t f = 0; f < optics->sharing.count; f++) {
        const Family *family = &optics->sharing.families[f];
        for (size_t m = 0; m < family->member_count; m++) {
            Turn *turn = &optics->turns[optics->count++];
            *turn = (Turn){.family = family, .member = &family->members[m]};
            TRY(plan_turn(request, turn, warnings, error));
        }
    }
    return FW_OK;
}

static void destroy_lines(LineSum *sum)
{
    if (sum != NULL) {
        fw_line_sum_destroy(sum);
    }
}

static void destroy(void *self)
{
    LineByLine *optics = self;
    for (Turn *turn = optics->turns; turn < optics->turns + optics->count; turn++) {
        for (size_t part = 0; part < MOST_SHARED_PARTS; part++) {
            destroy_lines(turn->parts[part]);
        }
        destroy_lines(turn->own);
        fw_table_sum_destroy(turn->tables);
    }
    fw_sharing_free(&optics->sharing);
    free(optics);
}

/* A state with lines of its own is put together in their block, and any other in a small one. */
static fw_status begin(const void *self, OpticsChunk *chunk, fw_error *error)
{
    const LineByLine *optics = self;
    const Turn *turn = &optics->turns[chunk->turn];
    OpticsWorkspace *workspace = chunk->workspace;
    chunk->state = turn->member->state;
    if (workspace->lines == NULL) {
        workspace->lines = fw_line_workspace_create();
    }
    if (workspace->lines == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t part = 0; part < MOST_SHARED_PARTS && turn->parts[part] != NULL; part++) {
        Block *block = &workspace->parts[part];
        TRY(fw_block_shape(block, turn->family->parts[part].count, chunk->count, optics->single,
                           error));
        TRY(fw_line_sum_evaluate(turn->parts[part], workspace->lines, chunk->wavenumber, block,
                                 chunk->clipped, error));
    }
    TRY(fw_block_shape(&workspace->own, turn->member->own.count,
                       turn->own != NULL ? chunk->count : OPTICS_WINDOW, optics->single, error));
    return turn->own == NULL ? FW_OK
                             : fw_line_sum_evaluate(turn->own, workspace->lines, chunk->wavenumber,
                                                    &workspace->own, chunk->clipped, error);
}

static OpticalProperties window(const void *self, const OpticsChunk *chunk, size_t first,
                                size_t count)
{
    const LineByLine *optics = self;
    const Turn *turn = &optics->turns[chunk->turn];
    const OpticsWorkspace *workspace = chunk->workspace;
    const Block depth = fw_block_window(&workspace->own, turn->own != NULL ? first : 0, count);
    for (size_t layer = 0; layer < depth.rows; layer++) {
        if (turn->own == NULL) {
            memset(fw_block_row(&depth, layer), 0,
                   (count + BLOCK_PADDING) * (depth.single ? sizeof(float) : sizeof(double)));
        }
        for (size_t part = 0; part < turn->family->part_count; part++) {
            const double factor = turn->member->factor[part * depth.rows + layer];
            if (factor > 0) {
                const Block shared = fw_block_window(&workspace->parts[part], first, count);
                KERNEL_SELECT(fw_block_add_scaled, optics->isa, optics->single)
                (fw_block_row(&depth, layer), fw_block_row(&shared, layer), factor, count);
            }
        }
    }
    fw_table_sum_add(turn->tables, chunk->wavenumber + first, &depth);
    return (OpticalProperties){.depth = depth};
}

const OpticsProvider fw_line_by_line_optics = {NULL, create, destroy, begin, window};
