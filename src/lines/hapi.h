/* HAPI's tables: NAME.header is JSON that lays out the rows of NAME.data. A row has a part in
 * fixed columns, usually HITRAN's record, and then extra values, each after a separator. After
 * HAPI's db_commit(), the extras are fixed columns too. */
#ifndef FARWING_LINES_HAPI_H
#define FARWING_LINES_HAPI_H

#include "base/limits.h"
#include "lines/record.h"

enum {
    HAPI_SOURCES = 3, /* columns that can give one shape parameter */
    HAPI_PLACES = 2 * MAX_HAPI_EXTRAS + 1,
    HAPI_NAME_SIZE = 32
};

/* The values in a row are known by their place: the fixed columns count from 1, the extras follow
 * them, and 0 means absent. */
typedef struct {
    CharacterSpan fixed[MAX_HAPI_EXTRAS + 1];
    size_t fixed_count;
    size_t fixed_length;
    char separator;
    size_t extra_count;
    size_t field_place[FIELD_COUNT];
    size_t quanta_place[QUANTA_COUNT];
    size_t shape_place[BROADENER_COUNT][SHAPE_COLUMN_COUNT][HAPI_SOURCES];
    size_t perturbed_place[PERTURBER_COUNT][PERTURBED_COLUMN_COUNT];
    bool shaped; /* whether it has any shape column */
    /* The columns that bear on a line's shape, but that no model takes. */
    struct {
        size_t place;
        char name[HAPI_NAME_SIZE];
    } unread[HAPI_PLACES];
    size_t unread_count;
} HapiLayout;

/* What a row holds beyond HITRAN's parameters. */
typedef struct {
    ShapeRow shape;
    PerturbedRow perturbed;
    bool unread[HAPI_PLACES]; /* starts zeroed; set once a row has a value in layout.unread[i] */
} HapiExtras;

/* What HAPI and HITRANonline call a perturber's column, such as "gamma_CO2". */
void fw_hapi_perturbed_name(Perturber perturber, PerturbedColumn column, char name[HAPI_NAME_SIZE]);

/* The name is for messages. */
fw_status fw_hapi_parse_header(const char *name, const char *json, HapiLayout *layout,
                               fw_error *error);
/* The row points to `extras`. The message names no file or line. */
fw_status fw_hapi_parse_row(const HapiLayout *layout, const TextLine *line, LineRow *row,
                            HapiExtras *extras, fw_error *error);

#endif
