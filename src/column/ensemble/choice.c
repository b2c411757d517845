#include "column/ensemble/choice.h"

#include "optics/lookup/budget.h"

enum {
    /* Earth's air takes up to some ten thousand nodes, and so a few hundred megabytes. */
    MOST_TABLE_POINTS = 5000,
    /* Making each costs about as much as this many columns do by themselves. */
    LEAST_TABLE_COLUMNS = 64,
    LEAST_REDUCED_COLUMNS = 32,
    /* Training holds all its points, and a segment of them in every layer. */
    MOST_TRAINED_POINTS = 20000000,
    MOST_TRAINED_LAYERS = 500
};

static bool is_allowed(const ColumnOptions *options)
{
    return options->ensemble == ENSEMBLE_AUTO && options->spectroscopy.method == METHOD_FAST &&
           options->spectroscopy.absorber_count > 0 && options->cross_section == NULL &&
           options->tolerance >= LOOKUP_LEAST_TOLERANCE;
}

bool fw_ensemble_table_pays(const ColumnPlan *plan)
{
    return is_allowed(&plan->options) && plan->layout.chunk_count > 0 && !plan->grid.own_points &&
           plan->grid.samples.count <= MOST_TABLE_POINTS &&
           (plan->options.repeated || plan->layout.column_count >= LEAST_TABLE_COLUMNS);
}

bool fw_ensemble_may_reduce(const ColumnPlan *plan)
{
    const Spectroscopy *spectroscopy = &plan->options.spectroscopy;
    for (size_t gas = 0; gas < spectroscopy->absorber_count; gas++) {
        if (spectroscopy->absorbers[gas]->whole != NULL) {
            return false; /* no table holds a gas that is split into isotopologues */
        }
    }
    return is_allowed(&plan->options) && plan->options.fluxes != NULL &&
           plan->layout.layer_count <= MOST_TRAINED_LAYERS &&
           plan->flux_grid.samples.count <= MOST_TRAINED_POINTS;
}

/* An equilibrium lies far from the columns that it starts from. */
bool fw_ensemble_reduction_pays(const ColumnPlan *plan)
{
    return fw_ensemble_may_reduce(plan) && plan->options.equilibrium == NULL &&
           plan->layout.column_count >= LEAST_REDUCED_COLUMNS;
}
