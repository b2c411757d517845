/* Small tables and slabs for the tests of this folder. */
#ifndef FARWING_TESTS_TABLES_SAMPLES_H
#define FARWING_TESTS_TABLES_SAMPLES_H

#include "absorption/continua/table_sum.h"
#include "base/array.h"
#include "support/support.h"

enum {
    SAMPLE_GASES = 6
};

/* The gases of every sample slab, in this order. */
enum {
    AT_H2O,
    AT_N2,
    AT_O2,
    AT_CO2,
    AT_SF6,
    AT_CFC11
};
extern const char *const sample_gases[SAMPLE_GASES];

typedef struct {
    double pressure;    /* atm */
    double temperature; /* K */
    double length;      /* cm */
    double fraction[SAMPLE_GASES];
} Cell;

double cell_density(const Cell *cell); /* molecules/cm3 */

/* Both append a set whose values rise linearly from `first` to `last`. */
void add_cia_set(TextBuffer *text, const char *pair, double low, double high, size_t count,
                 double temperature, double first, double last);
void add_xsc_set(TextBuffer *text, const char *gas, double low, double high, size_t count,
                 double temperature, double torr, double first, double last);
/* Writes a scratch file, and empties the buffer. */
TestPath save_text(const char *name, TextBuffer *text);

typedef struct {
    double first, step; /* cm-1 */
    size_t count;
    const double *self, *foreign, *exponent;
} ContinuumSample;

TestPath save_continuum(const char *name, const ContinuumSample *sample);

/* These load one file, which must succeed. */
Tables *load_cia(const char *path);
Tables *load_xsc(const char *gas, const char *path, Warnings *warnings);
Tables *load_mt_ckd(const char *path);

/* Plans for the cells; `request` gives the tables, the range and the instruction set. */
TableSum *plan_cells(TableSumRequest request, const Cell *cells, size_t count, Warnings *warnings);
/* The optical depth of one cell at one wavenumber, in double precision. */
double depth_at(const Tables *tables, Cell cell, double wavenumber, Warnings *warnings);
/* The same, as cm2/molecule of a trace of SF6, or as cm5/molecule2 of pure N2. */
double sf6_at(const Tables *tables, double temperature, double torr, double wavenumber);
double nitrogen_at(const Tables *tables, double temperature, double wavenumber);

bool has_warning(const Warnings *warnings, const char *words);

#endif
