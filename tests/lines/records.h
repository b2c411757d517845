/* Line files for tests, and the loading and comparing of them. */
#ifndef FARWING_TESTS_RECORDS_H
#define FARWING_TESTS_RECORDS_H

#include "base/array.h"
#include "lines/line_set.h"
#include "support/packed.h"

/* The first 67 columns of a record. */
#define SAMPLE_PARAMETERS " 21  667.500000 1.500E-20 1.000E+00.07000.090  100.25000.75-.002000"

enum {
    RECORD_BYTES = 161 /* with the line feed */
};

/* Adds a full record that starts with these parameters, and then the ending. */
void add_record(TextBuffer *text, const char *parameters, const char *ending);
/* Seeded CO2 records in ascending position, where neighbours often share a position and sometimes
 * agree in everything. The caller frees the text. */
char *random_records(uint64_t seed, size_t count);

/* What the last call of the next two left. */
extern fw_error load_error;
extern Warnings load_warnings;

fw_status try_load(const char *path, LineSet **set);
LineSet *load(const char *path);

void assert_load_refused(const char *path, const char *words);
void assert_warned(const char *words); /* null means not at all */
/* Compares every bit of every array. */
void assert_same_lines(const LineList *a, const LineList *b);
void assert_loads_as(const char *path, const LineSet *expected);

#endif
