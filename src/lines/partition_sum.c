#include "lines/partition_sum.h"

#include <math.h>
#include <stdint.h>

#include "base/constants.h"
#include "base/gas.h"

#define LOG_QUANTUM 1e-7      /* of ln Q; finer than the seven digits that TIPS gives */
#define TEMPERATURE_STEP 10.0 /* K */

/* Q at 1, 10, 20, 30, ... K. From 10 K on, STEPS holds the third differences of ln Q in quanta. */
typedef struct {
    size_t start; /* in STEPS */
    size_t count; /* of temperatures */
    double first; /* Q at 1 K */
} PartitionTable;

#include "lines/partition_data.inc"

static double node_temperature(size_t node)
{
    return node == 0 ? 1.0 : TEMPERATURE_STEP * (double)node;
}

static double node_sum(const PartitionTable *table, size_t node)
{
    int64_t curvature = 0;
    int64_t slope = 0;
    int64_t logarithm = 0;
    for (size_t i = 0; i < node; i++) {
        curvature += STEPS[table->start + i];
        slope += curvature;
        logarithm += slope;
    }
    return node == 0 ? table->first : exp(LOG_QUANTUM * (double)logarithm);
}

/* As TIPS prescribes: Lagrange's polynomial through four nodes, or three at either end. */
static double interpolate(const PartitionTable *table, double temperature)
{
    const size_t above = (size_t)ceil(temperature / TEMPERATURE_STEP);
    const size_t first = above < 2 ? 0 : above - 2;
    const size_t last = above + 1 < table->count ? above + 1 : above;
    double sum = 0.0;
    for (size_t i = first; i <= last; i++) {
        double term = node_sum(table, i);
        for (size_t j = first; j <= last; j++) {
            if (j != i) {
                term *= (temperature - node_temperature(j)) /
                        (node_temperature(i) - node_temperature(j));
            }
        }
        sum += term;
    }
    return sum;
}

fw_status fw_partition_sum(const Isotopologue *isotopologue, double temperature, double *sum,
                           fw_error *error)
{
    const PartitionTable *table = &TABLES[isotopologue - fw_isotopologue_find(1, 1)];
    const double lowest = node_temperature(table->first > 0.0 ? 0 : 1); /* TIPS has a few Q <= 0 */
    const double highest = node_temperature(table->count - 1);
    if (!(temperature >= lowest && temperature <= highest)) {
        return BAD_INPUT(error,
                         "a temperature of %g K is outside the partition sums of %s isotopologue "
                         "%d, %s, which run from %g to %g K",
                         temperature, fw_gas_of_molecule(isotopologue->molecule)->name,
                         isotopologue->number, isotopologue->name, lowest, highest);
    }
    *sum = interpolate(table, temperature);
    return FW_OK;
}
