#include <stdlib.h>
#include <string.h>

#include "lines/line_table.h"

enum {
    RADIX_BITS = 11,
    RADIX = 1 << RADIX_BITS
};

static int compare_numbers(double a, double b)
{
    return (a > b) - (a < b);
}

static int compare_floats(const LineList *a, size_t i, const LineList *b, size_t j, size_t first,
                          size_t end)
{
    int order = 0;
    for (size_t c = first; c < end && order == 0; c++) {
        const float *values = fw_line_column(a, c);
        order = values != NULL
                    ? compare_numbers(values[i], ((const float *)fw_line_column(b, c))[j])
                    : 0;
    }
    return order;
}

int fw_line_compare(const LineList *a, size_t i, const LineList *b, size_t j)
{
    const IsotopologueSlot *first = &a->slots[a->slot[i]];
    const IsotopologueSlot *second = &b->slots[b->slot[j]];
    int order = compare_numbers(a->position[i], b->position[j]);
    order = order != 0 ? order : compare_numbers(a->weight[i], b->weight[j]);
    order = order != 0 ? order : first->number - second->number;
    order = order != 0 ? order : first->unscaled - second->unscaled;
    return order != 0 ? order : compare_floats(a, i, b, j, COLUMN_LOWER_ENERGY, COLUMN_SLOT);
}

static int compare_indices(const void *first, const void *second, void *context)
{
    const LineList *lines = context;
    const size_t i = *(const uint32_t *)first;
    const size_t j = *(const uint32_t *)second;
    int order = fw_line_compare(lines, i, lines, j);
    order = order != 0 ? order
                       : (lines->label[i] > lines->label[j]) - (lines->label[i] < lines->label[j]);
    return order != 0 ? order
                      : compare_floats(lines, i, lines, j, COLUMN_FIRST_SHAPE, LINE_COLUMN_COUNT);
}

typedef struct {
    uint64_t *key;
    uint32_t *index;
} Keyed;

static void radix_pass(Keyed from, Keyed to, size_t count, unsigned shift)
{
    size_t next[RADIX + 1] = {0};
    for (size_t i = 0; i < count; i++) {
        next[(from.key[i] >> shift) % RADIX + 1]++;
    }
    for (size_t digit = 1; digit < RADIX; digit++) {
        next[digit] += next[digit - 1];
    }
    for (size_t i = 0; i < count; i++) {
        const size_t place = next[(from.key[i] >> shift) % RADIX]++;
        to.key[place] = from.key[i];
        to.index[place] = from.index[i];
    }
}

/* Sorts the positions in place, and `order` along with them, in linear time. Positive doubles
 * order as their bits do. */
static bool sort_positions(double *position, uint32_t *order, size_t count)
{
    const Keyed home = {malloc(count * sizeof(uint64_t)), order};
    const Keyed away = {malloc(count * sizeof(uint64_t)), malloc(count * sizeof *order)};
    const bool ready = home.key != NULL && away.key != NULL && away.index != NULL;
    if (ready) {
        memcpy(home.key, position, count * sizeof *position);
        for (unsigned shift = 0; shift < 64; shift += 2 * RADIX_BITS) {
            radix_pass(home, away, count, shift);
            radix_pass(away, home, count, shift + RADIX_BITS);
        }
        memcpy(position, home.key, count * sizeof *position);
    }
    free(home.key);
    free(away.key);
    free(away.index);
    return ready;
}

static void gather_column(char *to, const char *from, size_t size, const uint32_t *numbers,
                          size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (size == sizeof(double)) {
            memcpy(to + i * size, from + numbers[i] * size, sizeof(double));
        } else if (size == sizeof(float)) {
            memcpy(to + i * size, from + numbers[i] * size, sizeof(float));
        } else {
            to[i] = from[numbers[i]];
        }
    }
}

fw_status fw_line_list_gather(const LineList *lines, const uint32_t *numbers, size_t count,
                              LineList *copy, void **memory, fw_error *error)
{
    const size_t room = (count + LINE_PADDING + 7) / 8 * 8; /* keeps every column aligned */
    size_t line_size = 0;
    for (size_t c = 0; c < LINE_COLUMN_COUNT; c++) {
        line_size += fw_line_column(lines, c) != NULL ? fw_line_column_size(c) : 0;
    }
    char *next = *memory = calloc(room, line_size);
    if (next == NULL) {
        return OUT_OF_MEMORY(error);
    }
    *copy = *lines;
    copy->count = count;
    for (size_t c = 0; c < LINE_COLUMN_COUNT; c++) {
        const char *values = fw_line_column(lines, c);
        if (values != NULL) {
            gather_column(next, values, fw_line_column_size(c), numbers, count);
            fw_line_column_set(copy, c, next);
            next += room * fw_line_column_size(c);
        }
    }
    return FW_OK;
}

/* Rearranges every column but the positions, which are in place already. */
static bool apply_order(LineTable *table, const uint32_t *order)
{
    const size_t count = table->list.count;
    char *old = malloc(count * fw_line_column_size(COLUMN_WEIGHT));
    if (old == NULL) {
        return false;
    }
    for (size_t c = COLUMN_WEIGHT; c < LINE_COLUMN_COUNT; c++) {
        if (table->columns[c] != NULL) {
            memcpy(old, table->columns[c], count * fw_line_column_size(c));
            gather_column(table->columns[c], old, fw_line_column_size(c), order, count);
        }
    }
    free(old);
    return true;
}

static void reset_order(uint32_t *order, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        order[i] = (uint32_t)i;
    }
}

static bool sort_by_position(LineTable *table, uint32_t *order)
{
    const LineList *lines = &table->list;
    size_t sorted = 1;
    while (sorted < lines->count && lines->position[sorted - 1] <= lines->position[sorted]) {
        sorted++;
    }
    if (sorted == lines->count) {
        return true;
    }
    reset_order(order, lines->count);
    return sort_positions(table->columns[COLUMN_POSITION], order, lines->count) &&
           apply_order(table, order);
}

static bool sort_ties(LineTable *table, uint32_t *order)
{
    LineList *lines = &table->list;
    reset_order(order, lines->count);
    bool tied = false;
    for (size_t first = 0, end = 1; first < lines->count; first = end++) {
        while (end < lines->count && lines->position[end] == lines->position[first]) {
            end++;
        }
        if (end - first > 1) {
            qsort_r(order + first, end - first, sizeof *order, compare_indices, lines);
            tied = true;
        }
    }
    return !tied || apply_order(table, order);
}

fw_status fw_line_table_sort(LineTable *table, fw_error *error)
{
    if (table->list.count < 2) {
        return FW_OK;
    }
    uint32_t *order = malloc(table->list.count * sizeof *order);
    const bool done = order != NULL && sort_by_position(table, order) && sort_ties(table, order);
    free(order);
    return done ? FW_OK : OUT_OF_MEMORY(error);
}
