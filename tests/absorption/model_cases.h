/* Small line lists and their spectra, for the tests of the models. */
#ifndef FARWING_TESTS_MODEL_CASES_H
#define FARWING_TESTS_MODEL_CASES_H

#include "absorption/line_sum.h"
#include "support/support.h"

enum {
    MAX_CASE_LINES = 256
};

/* Lines of CO2. A column left at zero counts as zero, and so does the lower-state energy. */
typedef struct {
    size_t count;
    double position[MAX_CASE_LINES];
    double intensity[MAX_CASE_LINES];
    double width[MAX_CASE_LINES];
    double shift[MAX_CASE_LINES];
    LineLabel label[MAX_CASE_LINES];
    bool has_shape; /* whether to give the next three, as a HAPI table would */
    double speed_width[MAX_CASE_LINES];
    double speed_shift[MAX_CASE_LINES];
    double dicke[MAX_CASE_LINES];
} CaseLines;

/* Seeded lines between two wavenumbers, with intensities over four decades. */
CaseLines case_random_lines(uint64_t seed, size_t count, double low, double high);
LineList *case_line_list(const CaseLines *lines);

/* One gas in one slab. The fast method runs at its tightest tolerance. */
typedef struct {
    const LineList *lines;
    ModelOptions options;
    Method method;
    double pressure;    /* atm */
    double temperature; /* K */
    double fraction;    /* for self-broadening */
    Isa isa;
    Warnings *warnings; /* may be null */
    Clipped clipped;    /* set by case_spectrum */
} ModelCase;

/* All lines in one group, at 1 atm and 296 K. */
ModelCase case_of(const LineList *lines, ModelKind kind, int method);

/* Re C / pi at each wavenumber: the cross-section over nu (1 - exp(-c2 nu / T)). */
void case_spectrum(ModelCase *model, const double *wavenumber, size_t count, double *spectrum);

/* The 1/e Doppler half width in cm-1 of the list's first isotopologue at 296 K. */
double case_doppler_width(const LineList *lines, double position);

#endif
