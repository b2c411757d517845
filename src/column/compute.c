/* The calculation: states, optics, solvers, instrument, sink. */
#include "column/accuracy.h"
#include "column/solver.h"
#include "column/values_kernel.h"
#include "optics/scattering.h"

static fw_status apply_instrument(const ColumnPlan *plan, size_t chunk, const SpectralWindow *whole,
                                  const DoubleArray *edge, fw_error *error)
{
    const size_t count = plan->layout.spans[chunk].count * (1 + whole->rows.rows);
    const ResponseChunk points =
        plan->grid.own_points
            ? (ResponseChunk){whole->wavenumber, edge->count - 1, .edge = edge->values}
            : fw_grid_response_chunk(&plan->grid, chunk, whole->wavenumber);
    return fw_response_add(plan->grid.response, plan->options.spectroscopy.isa, &points,
                           &whole->rows, whole->yield->sums + whole->state * count, error);
}

/* Some of the points, without their optics. */
static SpectralWindow narrow(SpectralWindow whole, size_t first, size_t count)
{
    whole.wavenumber += first;
    if (whole.weight != NULL) {
        whole.weight += first;
    } else {
        whole.rows = fw_block_window(&whole.rows, first, count);
    }
    return whole;
}

fw_status fw_column_compute(const Column *column, WorkUnit unit, ColumnWorkspace *workspace,
                            const UnitYield *yield, fw_error *error)
{
    const ColumnPlan *plan = column->plan;
    const Optics *optics = &column->optics[unit.kind];
    const bool spectra = unit.kind == UNIT_SPECTRA;
    TRY((spectra ? fw_sample_spectra : fw_sample_fluxes)(column, unit.chunk, workspace, error));
    OpticsChunk chunk = {.wavenumber = workspace->wavenumber.values,
                         .count = workspace->wavenumber.count,
                         .clipped = yield->clipped,
                         .workspace = &workspace->optics};

    for (; chunk.count > 0 && chunk.turn < optics->state_count; chunk.turn++) {
        TRY(optics->provider->begin(optics->self, &chunk, error));
        const SpectralWindow whole = {.column = column,
                                      .state = chunk.state,
                                      .wavenumber = chunk.wavenumber,
                                      .weight = spectra ? NULL : workspace->weight.values,
                                      .rows = workspace->rows,
                                      .yield = yield};

        for (size_t first = 0; first < chunk.count; first += OPTICS_WINDOW) {
            const size_t left = chunk.count - first;
            const size_t count = left < OPTICS_WINDOW ? left : OPTICS_WINDOW;
            SpectralWindow window = narrow(whole, first, count);
            window.optics = optics->provider->window(optics->self, &chunk, first, count);
            if (spectra && plan->options.rayleigh) { /* the solver of fluxes scatters by itself */
                KERNEL_SELECT(fw_rayleigh_add, plan->options.spectroscopy.isa,
                              window.optics.depth.single)
                (&column->states[chunk.state].layers, window.wavenumber,
                 RAYLEIGH_SHARE * optics->least_error, &window.optics.depth);
            }
            for (const Solver *solve = plan->solvers[unit.kind]; *solve != NULL; solve++) {
                TRY((*solve)(&window, error));
            }
        }

        if (spectra && plan->layout.smoothed) {
            TRY(apply_instrument(plan, unit.chunk, &whole, &workspace->edge, error));
        } else if (spectra) {
            TRY(yield->put_rows(yield->context, chunk.state, &whole.rows, error));
        }
    }
    fw_accuracy_judge_clipping(plan, yield->clipped);
    return FW_OK;
}

void fw_column_close(const Column *column, const Record *record)
{
    const Layout *layout = record->layout;
    for (size_t i = 0; i < layout->entry_count; i++) {
        const LayoutEntry *entry = &layout->entries[i];
        if (entry->row->take != NULL) {
            entry->row->take(column, record->values + entry->offset);
        }
    }
}

void fw_window_put(const SpectralWindow *window, const char *name, size_t row, const double *values)
{
    const ColumnPlan *plan = window->column->plan;
    const LayoutEntry *entry = fw_layout_entry(&plan->layout, name);
    if (entry != NULL && entry->yielded) {
        KERNEL_SELECT(fw_values_convert, plan->options.spectroscopy.isa, window->rows.single)
        (fw_block_row(&window->rows, entry->offset + row), values, window->rows.count);
    }
}

size_t fw_yield_size(const Layout *layout, size_t sum_count)
{
    return layout->gases.count * sizeof(Clipped) + sum_count * sizeof(double);
}

UnitYield fw_yield_in(const Layout *layout, const void *memory)
{
    Clipped *clipped = (Clipped *)memory;
    double *sums = (double *)(clipped + layout->gases.count);
    return (UnitYield){.clipped = clipped, .sums = sums, .fluxes = sums};
}

void fw_yield_add_clipping(const Layout *layout, const UnitYield *yield, Clipping *clipping)
{
    for (size_t gas = 0; gas < layout->gases.count; gas++) {
        fw_clipping_add(&clipping[gas], &yield->clipped[gas]);
    }
}
