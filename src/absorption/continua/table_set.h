/* The sets of .cia and .xsc files: each is one spectrum at one temperature and pressure. */
#ifndef FARWING_ABSORPTION_CONTINUA_TABLE_SET_H
#define FARWING_ABSORPTION_CONTINUA_TABLE_SET_H

#include "base/array.h"
#include "base/gas.h"
#include "io/text.h"

/* The partner that stands for all of the air, in a pair such as O2-air. */
#define AIR_PARTNER "air"

typedef struct {
    char gas[GAS_NAME_SIZE];
    char partner[GAS_NAME_SIZE]; /* empty for a cross-section */
    double low, high;            /* cm-1: the first and last wavenumber */
    double temperature;          /* K */
    double pressure;             /* atm; 0 if the file does not say */
    const char *assumed_unit;    /* of the pressure, if the file names none; else null */
    size_t count;                /* at least 2 */
    double *wavenumber;          /* cm-1, strictly ascending */
    bool shares_wavenumber;      /* the array belongs to another set */
    double peak;                 /* cm2/molecule, or cm5/molecule2 for a pair */
    double *value;               /* as shares of the peak, which single precision can hold */
    size_t negative_count;       /* values that were below zero, and are now zero */
} TableSet;

/* Starts zeroed. */
typedef struct {
    TableSet *items;
    size_t count;
    size_t capacity;
} TableSets;

void fw_table_sets_free(TableSets *sets);

/* Both add all the sets of a file. Cross-sections go under the formula in their header. */
fw_status fw_cia_read(TextReader *reader, TableSets *sets, fw_error *error);
fw_status fw_xsc_read(TextReader *reader, TableSets *sets, fw_error *error);

typedef fw_status SetsReader(TextReader *reader, TableSets *sets, fw_error *error);
/* The one for a file of cross-sections. */
SetsReader *fw_cross_section_reader(const char *path);

/* Serdyuchenko's table of ozone, which has a form of its own. */
bool fw_ozone_file_recognise(const char *path);
fw_status fw_ozone_file_read(TextReader *reader, TableSets *sets, fw_error *error);

/* AER's index FSCDXS: whether this is its first line, and the files that it lists for a gas, or
 * with a null gas the names of its gases. The first line must have been read. */
bool fw_xsc_index_starts(const char *line);
fw_status fw_xsc_index_read(TextReader *reader, const char *folder, const char *gas,
                            StringArray *found, fw_error *error);

/* What the readers share. */

/* Completes a set that has its names, conditions, count and arrays. It takes the arrays over, also
 * after a failure; a null one means that memory ran out. */
fw_status fw_table_sets_add(TableSets *sets, TableSet set, fw_error *error);

typedef enum {
    HEADER_CURRENT, /* HITRAN's since 2000, for both kinds of file */
    HEADER_OLD,     /* HITRAN's earlier one for cross-sections, and AER's */
    HEADER_LOOSE    /* the same fields between blanks, out of their columns */
} HeaderLayout;

typedef struct {
    HeaderLayout layout;
    size_t line_number;
    char name[GAS_NAME_SIZE];
    double low, high;   /* cm-1 */
    size_t count;       /* points */
    double temperature; /* K */
    double pressure;    /* as written, for cross-sections; 0 if there is none */
} SetHeader;

bool fw_set_header_parse(const TextLine *line, SetHeader *header);

/* The next line that is neither blank nor a comment. Its text is null at the end of the file. */
fw_status fw_table_line_next(TextReader *reader, TextLine *line, fw_error *error);
/* The same within a set of which `done` points have been read, where the end is an error. */
fw_status fw_set_line_next(TextReader *reader, const SetHeader *header, size_t done, TextLine *line,
                           fw_error *error);

/* Reads what follows one header. It names the set and gives its pressure, and fills the arrays. */
typedef fw_status SetBodyReader(TextReader *reader, const SetHeader *header,
                                const char *header_text, TableSet *set, DoubleArray *wavenumbers,
                                DoubleArray *values, fw_error *error);

/* Reads headers and bodies to the end of the file. `kind` is for messages. */
fw_status fw_table_sets_read(TextReader *reader, const char *kind, SetBodyReader *read_body,
                             TableSets *sets, fw_error *error);

#endif
