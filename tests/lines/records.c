#include "lines/records.h"

#include "base/number.h"
#include "lines/line_table.h"

fw_error load_error;
Warnings load_warnings;

void add_record(TextBuffer *text, const char *parameters, const char *ending)
{
    fw_buffer_add(text, "%-146s   11.0    9.0%s", parameters, ending);
}

char *random_records(uint64_t seed, size_t count)
{
    TextBuffer text = {0};
    char parameters[80];
    double position = 600.0;
    for (size_t i = 0; i < count; i++) {
        const double choice = random_uniform(&seed, 0.0, 1.0);
        position += choice > 0.3 ? random_uniform(&seed, 0.001, 0.1) : 0.0;
        if (i == 0 || choice > 0.1) {
            const int isotopologue = (int)random_uniform(&seed, 1.0, 5.0);
            const double intensity = random_logarithmic(&seed, 1e-30, 1e-20);
            const int width = (int)random_uniform(&seed, 500.0, 1000.0);
            (void)fw_format(parameters, sizeof parameters,
                            " 2%d%12.6f%10.3E 1.000E+00.%04d0.090%10.4f0.75-.002000", isotopologue,
                            position, intensity, width, random_uniform(&seed, 0.0, 3000.0));
        }
        add_record(&text, parameters, "\n");
    }
    return text.text;
}

fw_status try_load(const char *path, LineSet **set)
{
    fw_warnings_free(&load_warnings);
    const LineRequest request = {.paths = &path, .path_count = 1};
    return fw_line_set_load(&request, set, &load_warnings, &load_error);
}

LineSet *load(const char *path)
{
    LineSet *set = NULL;
    ASSERT_OK(try_load(path, &set), load_error);
    return set;
}

void assert_load_refused(const char *path, const char *words)
{
    LineSet *set = NULL;
    ASSERT_BAD_INPUT(try_load(path, &set), load_error, words);
    ck_assert_ptr_null(set);
}

void assert_warned(const char *words)
{
    const char *first = load_warnings.count > 0 ? load_warnings.messages[0] : "";
    ck_assert_msg(words != NULL ? strstr(first, words) != NULL : load_warnings.count == 0,
                  "the warning is \"%s\"", first);
}

void assert_same_lines(const LineList *a, const LineList *b)
{
    ck_assert_uint_eq(a->count, b->count);
    ck_assert(a->molecule == b->molecule && a->slot_count == b->slot_count);
    ck_assert(a->speed_count == b->speed_count && a->dicke_count == b->dicke_count);
    for (size_t c = 0; c < LINE_COLUMN_COUNT; c++) {
        const size_t bytes = (a->count + LINE_PADDING) * fw_line_column_size(c);
        const void *first = fw_line_column(a, c);
        const void *second = fw_line_column(b, c);
        ck_assert_msg(first == NULL || second == NULL ? first == second
                                                      : memcmp(first, second, bytes) == 0,
                      "column %zu differs", c);
    }
    for (size_t s = 0; s < a->slot_count; s++) {
        ck_assert(a->slots[s].mass == b->slots[s].mass &&
                  a->slots[s].number == b->slots[s].number &&
                  a->slots[s].unscaled == b->slots[s].unscaled);
    }
    ck_assert_uint_eq(a->band_edge_count, b->band_edge_count);
    ck_assert_int_eq(memcmp(a->band_edges, b->band_edges, a->band_edge_count * sizeof(double)), 0);
}

void assert_loads_as(const char *path, const LineSet *expected)
{
    LineSet *set = load(path);
    ck_assert_uint_eq(set->count, expected->count);
    for (size_t i = 0; i < set->count; i++) {
        assert_same_lines(&set->lists[i], &expected->lists[i]);
    }
    fw_line_set_destroy(set);
}
