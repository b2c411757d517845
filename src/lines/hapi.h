/* HAPI's tables: NAME.header is JSON that lays out the rows of NAME.data. A row has a part in
 * fixed columns, usually HITRAN's record, and then extra values, each after a separator. */
#ifndef FARWING_LINES_HAPI_H
#define FARWING_LINES_HAPI_H

#include "lines/record.h"

enum {
    HAPI_SOURCES = 3 /* columns that can give one shape parameter */
};

/* Values in a row are known by their place: extras count from 1, and 0 means absent. */
typedef struct {
    Span spans[FIELD_COUNT];
    size_t fixed_length;
    char separator;
    size_t extra_count;
    size_t field_place[FIELD_COUNT];
    size_t shape_place[BROADENER_COUNT][SHAPE_COLUMN_COUNT][HAPI_SOURCES];
} HapiLayout;

/* The name is for messages. */
fw_status fw_hapi_parse_header(const char *name, const char *json, HapiLayout *layout,
                               fw_error *error);
/* The row points to `shape`. The message names no file or line. */
fw_status fw_hapi_parse_row(const HapiLayout *layout, const TextLine *line, LineRow *row,
                            ShapeRow *shape, fw_error *error);

#endif
