/* The cost of continua and tables on the grid of the wideband job, beside that of the least that
 * any code could do: adding one ready row to every layer.
 *
 * Usage: tables SHARED_FOLDER */
#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

#include "absorption/continua/table_sum.h"
#include "base/block_kernel.h"
#include "base/constants.h"
#include "base/number.h"

enum {
    LAYERS = 45,
    WINDOW = 2048, /* points: a block that stays in the cache */
    PATH_SIZE = 4096
};

#define LOW 10.0
#define HIGH 3250.0
#define STEP 0.00029

static const char *const gases[] = {"H2O", "CO2", "CFC11", "CFC12", "SF6", "CCl4", "CF4", "HCFC22"};
static const char *const sections[] = {"aer/FSCDXS", "aer/FSCDXS", "SF6.xsc",
                                       "CCl4.xsc",   "CF4.xsc",    "CHClF2.xsc"};

static fw_status load(const char *shared, bool all, Tables **tables, fw_error *error)
{
    char continuum[PATH_SIZE];
    char pairs[PATH_SIZE];
    char paths[COUNT_OF(sections)][PATH_SIZE];
    CrossSectionFile files[COUNT_OF(sections)];
    (void)fw_format(continuum, PATH_SIZE, "%s/data/continuum/" MT_CKD_FILE_NAME, shared);
    (void)fw_format(pairs, PATH_SIZE, "%s/data/cia", shared);
    for (size_t i = 0; i < COUNT_OF(sections); i++) {
        (void)fw_format(paths[i], PATH_SIZE, "%s/data/xsc/%s", shared, sections[i]);
        files[i] = (CrossSectionFile){gases[2 + i], paths[i]};
    }
    const char *cia = pairs;
    const TableFiles wanted = {.continuum = CONTINUUM_MT_CKD,
                               .continuum_path = continuum,
                               .cia = &cia,
                               .cia_count = all,
                               .cross_sections = files,
                               .cross_section_count = all ? COUNT_OF(files) : 0};
    return fw_tables_load(&wanted, tables, NULL, error);
}

static fw_status plan(const Tables *tables, Isa isa, TableSum **sum, fw_error *error)
{
    const double fraction[] = {1e-3, 4e-4, 2e-10, 5e-10, 1e-11, 8e-11, 8e-11, 2e-10};
    double columns[LAYERS][COUNT_OF(gases)];
    Slab slabs[LAYERS];
    for (int layer = 0; layer < LAYERS; layer++) {
        const double pressure = exp(-0.2 * layer);
        for (size_t gas = 0; gas < COUNT_OF(gases); gas++) {
            columns[layer][gas] = 4e24 * pressure * fraction[gas];
        }
        slabs[layer] =
            (Slab){pressure, 250.0 + 40.0 * cos(0.2 * layer), fraction, columns[layer], 0, {0}};
    }
    const TableSumRequest request = {.tables = tables,
                                     .gases = gases,
                                     .gas_count = COUNT_OF(gases),
                                     .slabs = slabs,
                                     .slab_count = LAYERS,
                                     .low = LOW,
                                     .high = HIGH,
                                     .isa = isa};
    return fw_table_sum_create(&request, sum, NULL, error);
}

/* In ns a point-layer. A null sum adds the ready row. */
static double sweep(const TableSum *sum, Isa isa, const Block *depth)
{
    static _Alignas(64) float ready[WINDOW];
    double wavenumber[WINDOW];
    double seconds = 0.0;
    const size_t windows = (size_t)((HIGH - LOW) / STEP) / WINDOW;
    for (size_t window = 0; window < windows; window++) {
        for (size_t i = 0; i < WINDOW; i++) {
            wavenumber[i] = LOW + STEP * (double)(window * WINDOW + i);
        }
        const double start = omp_get_wtime();
        if (sum != NULL) {
            fw_table_sum_add(sum, wavenumber, depth);
        }
        for (size_t row = 0; sum == NULL && row < LAYERS; row++) {
            KERNEL_SELECT(fw_block_add_scaled, isa, true)
            (fw_block_row(depth, row), ready, 2.0, WINDOW);
        }
        seconds += omp_get_wtime() - start;
    }
    return 1e9 * seconds / (double)(windows * WINDOW * LAYERS);
}

static fw_status report(const char *shared, bool all, Isa isa, const Block *depth, fw_error *error)
{
    Tables *tables = NULL;
    TableSum *sum = NULL;
    const double start = omp_get_wtime();
    TRY(load(shared, all, &tables, error));
    const double loaded = omp_get_wtime();
    const fw_status status = plan(tables, isa, &sum, error);
    const double planned = omp_get_wtime();
    if (status == FW_OK) {
        const double cost = sweep(sum, isa, depth);
        printf("| %s | %.0f | %.1f | %.3f | %.1f |\n", all ? "MT_CKD, 4 pairs, 6 gases" : "MT_CKD",
               1e3 * (loaded - start), 1e3 * (planned - loaded), cost,
               cost / sweep(NULL, isa, depth));
    }
    fw_table_sum_destroy(sum);
    fw_tables_destroy(tables);
    return status;
}

static fw_status run(const char *shared, Block *depth, fw_error *error)
{
    Isa isa = ISA_PORTABLE;
    TRY(fw_isa_choose(&isa, error));
    TRY(fw_block_shape(depth, LAYERS, WINDOW, true, error));
    for (size_t i = 0; i < (size_t)LAYERS * WINDOW; i++) {
        fw_block_set(depth, i / WINDOW, i % WINDOW, 0.0);
    }
    printf("| tables (%s) | load, ms | plan, ms | ns a point-layer | times a plain addition |\n"
           "|---|---|---|---|---|\n",
           fw_isa_name(isa));
    TRY(report(shared, false, isa, depth, error));
    return report(shared, true, isa, depth, error);
}

int main(int count, char **words)
{
    fw_error error;
    Block depth = {0};
    const fw_status status = run(count > 1 ? words[1] : "../shared", &depth, &error);
    fw_block_free(&depth);
    if (status != FW_OK) {
        (void)fprintf(stderr, "%s\n", error.message);
    }
    return (int)status;
}
