#include <stdlib.h>

#include "base/constants.h"
#include "base/number.h"
#include "io/file.h"
#include "store/layout_text.h"
#include "store/output.h"
#include "support/support.h"

/* Two listed points in two chunks, and fluxes in one band, as format 1 has them. */
static const char layout_text[] =
    "scenarios 1\nlength 9\ntwo\nlines\npaths 1\nlength 3\nsky\ngases 0\ncolumns 2\nlevels 2\n"
    "layers 1\ntransmittance 1\nradiance 0\nbrightness_temperature 0\noptical_depth 0\nsingle 0\n"
    "unit 0\nspacing 0\npoints 2\nlow 0\nstep 0\nbins 0\nhigh 0\nlisted 2\npoint 0.1\npoint 700\n"
    "smoothed 0\nlobes 0\nchunks 2\nfirst 0\ncount 1\nfirst 1\ncount 1\nfluxes 1\nadjust 0\n"
    "feedback 0\nflux_chunks 3\nbands 1\nedge 10\nedge 20\n";

static Layout read_layout(void)
{
    Layout layout;
    fw_error error;
    ASSERT_OK(fw_layout_read(layout_text, &layout, &error), error);
    return layout;
}

START_TEST(a_layout_reads_back_as_it_was_written)
{
    Layout layout = read_layout();
    ck_assert_str_eq(layout.scenarios.items[0], "two\nlines");
    char *text = NULL;
    fw_error error;
    ASSERT_OK(fw_layout_write(&layout, &text, &error), error);
    Layout again;
    ASSERT_OK(fw_layout_read(text, &again, &error), error);
    ck_assert_str_eq(again.scenarios.items[0], "two\nlines");
    ck_assert_uint_eq(again.entry_count, layout.entry_count);
    ck_assert_uint_eq(again.record_count, layout.record_count);
    ck_assert(fw_layout_stores(&again, "transmittance") &&
              fw_layout_stores(&again, "band_forcing"));
    ck_assert(!fw_layout_stores(&again, "radiance") && again.axis.list[1] == 700);
    fw_layout_free(&again);
    /* One that lacks what another is derived from. */
    memcpy(strstr(text, "\nflux_sums\n"), "\nflux_down", 10); /* NOLINT: it stays terminated */
    ASSERT_BAD_INPUT(fw_layout_read(text, &again, &error), error, "damaged");
    free(text);
    fw_layout_free(&layout);
}
END_TEST

START_TEST(a_damaged_layout_is_refused)
{
    Layout layout;
    fw_error error;
    for (int length = 0; length < (int)strlen(layout_text); length++) {
        char *text = strndup(layout_text, (size_t)length);
        ASSERT_BAD_INPUT(fw_layout_read(text, &layout, &error), error, "damaged");
        free(text);
    }
    const char *const changes[][2] = {{"first 1", "first 2"},      {"layers 1", "layers 2"},
                                      {"fluxes 1", "fluxes 0"},    {"columns 2", "columns 0"},
                                      {"chunks 2", "chunks 1e15"}, {"unit 0", "unit 4"},
                                      {"listed 2", "listed 1"},    {"levels 2", "levels -2"}};
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        const char *place = strstr(layout_text, changes[i][0]);
        char *text = fw_format_new("%.*s%s%s", (int)(place - layout_text), layout_text,
                                   changes[i][1], place + strlen(changes[i][0]));
        ASSERT_BAD_INPUT(fw_layout_read(text, &layout, &error), error, "damaged");
        free(text);
    }
    fw_layout_free(&layout);
}
END_TEST

START_TEST(a_shard_keeps_one_sum_of_fluxes_for_a_whole_column)
{
    Layout layout = read_layout();
    const size_t point = 8;
    const size_t fluxes = 8 * 8;
    const size_t closing = 8 * 8 + fluxes;
    const struct {
        uint64_t first, end, size;
    } cases[] = {{0, 12, 2 * (2 * point + closing)},
                 {1, 12, 3 * point + 3 * fluxes + 2 * closing},
                 {0, 10, 4 * point + 2 * fluxes + closing},
                 {6, 6, 0}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ShardMap map;
        fw_error error;
        const Part part = {0, 1, cases[i].first, cases[i].end};
        ASSERT_OK(fw_shard_map_create(&layout, part, &map, &error), error);
        ck_assert_uint_eq(map.size, cases[i].size);
        fw_shard_map_free(&map);
    }
    fw_layout_free(&layout);
}
END_TEST

START_TEST(nothing_that_is_not_finite_reaches_a_result)
{
    Layout layout = read_layout();
    const TestPath path = scratch_path("out.nc");
    const OutputRequest request = {.path = path.text,
                                   .layout = &layout,
                                   .part = {.end = 12},
                                   .provenance = &(Attributes){0},
                                   .isa = fw_isa_widest()};
    Output *output = NULL;
    fw_error error;
    ASSERT_OK(fw_output_open(&request, &output, &error), error);
    double values[8] = {_i == 0 ? NAN : INFINITY};
    const Block rows = {.rows = 1, .count = 1, .values = values};
    ck_assert_int_eq(fw_output_put_rows(output, 1, 0, &rows, &error), FW_FAILED);
    ck_assert_ptr_nonnull(strstr(error.message, "transmittance is not finite"));
    ck_assert_int_eq(fw_output_add(output, 2, values, &error), FW_FAILED);
    ck_assert_ptr_nonnull(strstr(error.message, "fluxes of column 0 are not finite"));
    ck_assert(!fw_output_suspend(output));
    ck_assert(!fw_file_exists(path.text) && !fw_file_exists(scratch_path("out.nc.partial").text));
    fw_layout_free(&layout);
}
END_TEST

START_TEST(clipping_does_not_depend_on_the_order)
{
    const Clipped chunks[] = {{5, 300, 310, 1}, {1, 2700, 2700, 1}, {0, 0, 0, 0}, {4, 312, 400, 1}};
    Clipping forwards = {0};
    Clipping halves[2] = {0};
    for (size_t i = 0; i < 4; i++) {
        fw_clipping_add(&forwards, &chunks[i]);
        fw_clipping_add(&halves[i % 2], &chunks[3 - i]);
    }
    fw_clipping_join(&halves[0], &halves[1]);
    Warnings warnings = {0};
    fw_clipping_warn(&forwards, "CO2", &warnings);
    fw_clipping_warn(&halves[0], "CO2", &warnings);
    ck_assert_uint_eq(warnings.count, 1);
    ck_assert_ptr_nonnull(strstr(warnings.messages[0], "10 points within 300-400, 2700 cm-1"));
    fw_warnings_free(&warnings);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_layout_reads_back_as_it_was_written);
    tcase_add_test(tests, a_damaged_layout_is_refused);
    tcase_add_test(tests, a_shard_keeps_one_sum_of_fluxes_for_a_whole_column);
    tcase_add_loop_test(tests, nothing_that_is_not_finite_reaches_a_result, 0, 2);
    tcase_add_test(tests, clipping_does_not_depend_on_the_order);
}
