/* One gas over several files.
 *
 * A real list has lines that agree in every number, and splitting it may part them, so a line is
 * not dropped just for having a twin elsewhere. Lines count once when, over the range of another
 * file, every one of them is in that file. The copy in the file that sorts first is kept. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lines/line_file.h"

typedef struct {
    const LineList *lines;
    const char *path;
    bool *repeated; /* null until some line is */
    size_t repeated_count;
    bool warned; /* that it overlaps another */
} FileLines;

/* Lines `first` to `end` - 1 of a list. */
typedef struct {
    const LineList *lines;
    size_t first, end;
} Overlap;

/* How much a list says of each line beyond HITRAN's record. */
static size_t count_columns(const LineList *lines)
{
    size_t count = 0;
    for (size_t c = COLUMN_FIRST_SHAPE; c < LINE_COLUMN_COUNT; c++) {
        count += fw_line_column(lines, c) != NULL;
    }
    return count;
}

/* Those that others may repeat come first: the ones with more columns, then the longer ones. */
static int compare_parts(const void *first, const void *second)
{
    const FileLines *a = first;
    const FileLines *b = second;
    const size_t a_columns = count_columns(a->lines);
    const size_t b_columns = count_columns(b->lines);
    if (a_columns != b_columns) {
        return a_columns > b_columns ? -1 : 1;
    }
    if (a->lines->count != b->lines->count) {
        return a->lines->count > b->lines->count ? -1 : 1;
    }
    return strcmp(a->path, b->path);
}

/* The lines within the range of `other`. None if they only meet its end, as where a list was cut
 * between twins. */
static Overlap overlap(const LineList *lines, const LineList *other)
{
    const double low = other->position[0];
    const double high = other->position[other->count - 1];
    Overlap span = {lines, fw_line_list_search(lines, low),
                    fw_line_list_search(lines, nextafter(high, INFINITY))};
    const double *position = lines->position;
    const bool meets_end =
        span.first < span.end && (position[span.first] == high || position[span.end - 1] == low);
    const bool alike = span.end - span.first == lines->count && lines->count == other->count;
    if (meets_end && !alike) {
        span.end = span.first;
    }
    return span;
}

static void mark(FileLines *part, size_t line)
{
    part->repeated_count += !part->repeated[line];
    part->repeated[line] = true;
}

/* Whether there are lines, and each has a partner of its own in `other`. Marks the partners in
 * `marked`, which is null or the part of `other`. */
static bool all_in(Overlap span, const LineList *other, FileLines *marked)
{
    if (span.first == span.end) {
        return false;
    }
    size_t j = fw_line_list_search(other, span.lines->position[span.first]);
    for (size_t i = span.first; i < span.end; i++, j++) {
        int order = -1;
        while (j < other->count && (order = fw_line_compare(other, j, span.lines, i)) < 0) {
            j++;
        }
        if (order != 0) {
            return false;
        }
        if (marked != NULL) {
            mark(marked, j);
        }
    }
    return true;
}

static bool share_isotopologue(const LineList *a, const LineList *b)
{
    for (size_t s = 0; s < a->slot_count; s++) {
        for (size_t t = 0; t < b->slot_count; t++) {
            if (a->slots[s].number == b->slots[t].number) {
                return true;
            }
        }
    }
    return false;
}

/* Marks the part's copies of a span, which may be of its own lines. */
static fw_status mark_repeats(FileLines *part, Overlap span, fw_error *error)
{
    if (part->repeated == NULL) {
        part->repeated = calloc(part->lines->count, sizeof *part->repeated);
    }
    if (part->repeated == NULL) {
        return OUT_OF_MEMORY(error);
    }
    (void)all_in(span, part->lines, part);
    return FW_OK;
}

static fw_status find_repeats(FileLines *part, const FileLines *earlier, Warnings *warnings,
                              fw_error *error)
{
    const LineList *lines = part->lines;
    const Overlap own = overlap(lines, earlier->lines);
    const Overlap others = overlap(earlier->lines, lines);
    const bool within = all_in(own, earlier->lines, NULL);
    if (within || all_in(others, lines, NULL)) {
        const Overlap repeats = within ? own : others;
        fw_warn(warnings, "%s repeats %zu %s lines of %s; they are counted once", part->path,
                repeats.end - repeats.first, lines->gas, earlier->path);
        return mark_repeats(part, repeats, error);
    }
    if (own.first < own.end && !part->warned && share_isotopologue(lines, earlier->lines)) {
        fw_warn(warnings,
                "%s and %s both have %s lines from %g to %g cm-1, and all are used; if they are "
                "two editions of one list, that doubles the absorption, so keep one",
                earlier->path, part->path, lines->gas, lines->position[own.first],
                lines->position[own.end - 1]);
        part->warned = true;
    }
    return FW_OK;
}

static fw_status merge_parts(FileLines *parts, size_t count, const LineList **lines,
                             LineTable **table, Warnings *warnings, fw_error *error)
{
    qsort(parts, count, sizeof *parts, compare_parts);
    bool more = false;
    for (size_t p = 1; p < count; p++) {
        FileLines *part = &parts[p];
        for (size_t q = 0; q < p && part->repeated_count < part->lines->count; q++) {
            if (parts[q].repeated_count < parts[q].lines->count) {
                TRY(find_repeats(part, &parts[q], warnings, error));
            }
        }
        more = more || part->repeated_count < part->lines->count;
    }
    *lines = parts[0].lines;
    if (!more) {
        return FW_OK;
    }
    TRY(fw_line_table_create(parts[0].lines->molecule, table, error));
    for (size_t p = 0; p < count; p++) {
        TRY(fw_line_table_add_list(*table, parts[p].lines, parts[p].repeated, error));
    }
    *lines = &(*table)->list;
    return fw_line_table_finish(*table, error);
}

fw_status fw_line_files_merge(const LineFile *files, size_t count, int molecule,
                              const LineList **lines, LineTable **table, Warnings *warnings,
                              fw_error *error)
{
    *lines = NULL;
    *table = NULL;
    FileLines *parts = calloc(count + 1, sizeof *parts);
    if (parts == NULL) {
        return OUT_OF_MEMORY(error);
    }
    size_t used = 0;
    for (size_t f = 0; f < count; f++) {
        if (files[f].lists[molecule] != NULL) {
            parts[used++] =
                (FileLines){.lines = files[f].lists[molecule], .path = files[f].paths[PART_DATA]};
        }
    }
    const fw_status status =
        used > 0 ? merge_parts(parts, used, lines, table, warnings, error) : FW_OK;
    for (size_t p = 0; p < used; p++) {
        free(parts[p].repeated);
    }
    free(parts);
    return status;
}
