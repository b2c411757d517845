#include <stdio.h>
#include <stdlib.h>

#include "absorption/absorber.h"
#include "base/constants.h"
#include "io/file.h"
#include "lines/records.h"

#define FIXED_PART                                                                                 \
    "\"order\": [\"molec_id\", \"local_iso_id\", \"nu\", \"sw\", \"a\", \"gamma_air\", "           \
    "\"gamma_self\", \"elower\", \"n_air\", \"delta_air\", \"rest\"], \"format\": {\"molec_id\": " \
    "\"%2d\", \"local_iso_id\": \"%1d\", \"nu\": \"%12.6f\", \"sw\": \"%10.3E\", \"a\": "          \
    "\"%10.3E\", \"gamma_air\": \"%5.4f\", \"gamma_self\": \"%5.3f\", \"elower\": \"%10.4f\", "    \
    "\"n_air\": \"%4.2f\", \"delta_air\": \"%8.6f\", \"rest\": \"%93s\"}"

/* A table of the sample record, at rising positions, with these extras on each row. */
static TestPath write_table(const char *names, const char *const *extras, size_t count)
{
    TextBuffer text = {0};
    fw_buffer_add(&text, "{%s, \"extra\": [%s]}", FIXED_PART, names);
    ASSERT_OK(fw_folder_make(scratch_path("lines").text, &load_error), load_error);
    scratch_text("lines/table.header", text.text);
    text.length = 0;
    for (size_t i = 0; i < count; i++) {
        char parameters[] = SAMPLE_PARAMETERS;
        parameters[14] = (char)('0' + i);
        add_record(&text, parameters, extras[i]);
    }
    const TestPath path = scratch_text("lines/table.data", text.text);
    free(text.text);
    return path;
}

static void assert_shape(const LineList *lines, size_t line, Broadener broadener,
                         const double expected[SHAPE_COLUMN_COUNT])
{
    for (size_t c = 0; c < SHAPE_COLUMN_COUNT; c++) {
        ASSERT_CLOSE(lines->shape[broadener][c][line], expected[c], 1e-6);
    }
}

START_TEST(shape_columns_are_read_and_their_gaps_filled)
{
    const char *names = "\"statep\", \"gamma_sdv_0_air_296\", \"gamma_SDV_2_air_296\", \"sd_air\", "
                        "\"gamma_ht_0_air_296\", \"gamma_ht_2_air_296\", \"delta_ht_2_air_296\", "
                        "\"nu_ht_air\", \"kappa_ht_air\", \"nu_ht_self\", \"deltap_air\"";
    const char *const extras[] = {
        ",v=1;J=2,#,#,#,#,#,#,#,#,#,#\n",
        ",v=1;J=2,0.08,0.008,#,#,#,#,#,#,#,1e-5\r\n",
        ",v=1;J=2,#,#,0.2,#,#,#,#,#,#,#\n",
        ",v=1;J=2,0.08,0.008,#,0.06,0.003,-1e-4,0.01,0.9,0.02,#\n",
    };
    const TestPath path = write_table(names, extras, 4);
    LineSet *set = load(path.text);
    const LineList *lines = &set->lists[0];
    ck_assert(lines->speed_count == 3 && lines->dicke_count == 1 && set->source_count == 2);
    assert_shape(lines, 0, BROADENER_AIR, (double[]){.07, .75, -.002, 0, .75, 0, 0, 0});
    assert_shape(lines, 1, BROADENER_AIR, (double[]){.08, .75, -.002, .008, .75, 0, 0, 0});
    assert_shape(lines, 1, BROADENER_SELF, (double[]){.09, .75, -.002, .009, .75, 0, 0, 0});
    assert_shape(lines, 2, BROADENER_AIR, (double[]){.07, .75, -.002, .014, .75, 0, 0, 0});
    assert_shape(lines, 3, BROADENER_AIR, (double[]){.06, .75, -.002, .003, .75, -1e-4, .01, .9});
    assert_shape(lines, 3, BROADENER_SELF, (double[]){.09, .75, -.002, .0045, .75, -1e-4, .02, .9});
    ck_assert(lines->air_width[3] == 0.07F);
    assert_loads_as(path.text, set); /* from the cache */
    fw_line_set_destroy(set);
}
END_TEST

START_TEST(a_table_joins_plain_lines)
{
    write_table("\"sd_air\"", (const char *[]){",0.1\n"}, 1);
    scratch_text("lines/same.par", SAMPLE_PARAMETERS);
    scratch_text("lines/lower.par",
                 " 22  600.000000 1.500E-20 1.000E+00.05000.090  100.25000.75-.002000");
    LineSet *set = load(scratch_path("lines").text);
    const LineList *lines = &set->lists[0];
    ck_assert(lines->count == 2 && lines->speed_count == 1);
    assert_shape(lines, 0, BROADENER_AIR, (double[]){.05, .75, -.002, 0, .75, 0, 0, 0});
    assert_shape(lines, 1, BROADENER_AIR, (double[]){.07, .75, -.002, .007, .75, 0, 0, 0});
    fw_line_set_destroy(set);
}
END_TEST

START_TEST(a_table_replaces_its_lines_in_a_whole_list)
{
    write_table("\"sd_air\"", (const char *[]){",0.1\n", ",0.1\n"}, 2);
    TextBuffer text = {0};
    const char *const positions[] = {"600.000000", "667.500000", "667.500001", "700.000000"};
    for (size_t i = 0; i < COUNT_OF(positions); i++) {
        fw_buffer_add(&text, " 21  %s%s\n", positions[i], &SAMPLE_PARAMETERS[15]);
    }
    fw_buffer_add(&text, " 22  667.500000%s\n", &SAMPLE_PARAMETERS[15]);
    scratch_text("lines/whole.par", text.text);
    LineSet *set = load(scratch_path("lines").text);
    ck_assert_uint_eq(set->lists[0].count, 5);
    assert_shape(set->lists, 3, BROADENER_AIR, (double[]){.07, .75, -.002, .007, .75, 0, 0, 0});
    fw_line_set_destroy(set);
    free(text.text);
}
END_TEST

START_TEST(a_table_may_have_no_fixed_part)
{
    scratch_text("free.header", "{\"order\": [], \"extra_separator\": \";\", \"extra\": [\"nu\", "
                                "\"sw\", \"molec_id\", \"local_iso_id\", \"gamma_air\", \"n_air\", "
                                "\"elower\"]}");
    const Member rows = {"free.data", "700.5;1e-22;2;11;0.07;0.7;#\n"};
    LineSet *set = load(scratch_packed("free.data.gz", &rows, 1).text);
    const LineList *lines = &set->lists[0];
    ck_assert(lines->position[0] == 700.5 && lines->width_exponent[0] == 0.7F);
    ck_assert(lines->slots[0].number == 11 && lines->slots[0].unscaled);
    fw_line_set_destroy(set);
}
END_TEST

START_TEST(an_edited_header_is_never_served_stale)
{
    const char *const extras[] = {",0.1\n"};
    LineSet *before = load(write_table("\"sd_air\"", extras, 1).text);
    LineSet *after = load(write_table("\"y_air\"", extras, 1).text);
    ck_assert(before->lists[0].speed_count == 1 && after->lists[0].speed_count == 0);
    fw_line_set_destroy(before);
    fw_line_set_destroy(after);
}
END_TEST

/* After db_commit(), extras are fixed columns, and isotopologues from 10 on take two digits. */
START_TEST(a_committed_table_is_read)
{
    scratch_text("table.header",
                 "{\"order\": [\"molec_id\", \"local_iso_id\", \"nu\", \"sw\", \"gamma_air\", "
                 "\"n_air\", \"gamma_sdv_2_air_296\"], \"format\": {\"molec_id\": \"%2d\", "
                 "\"local_iso_id\": \"%1d\", \"nu\": \"%12.6f\", \"sw\": \"%10.3E\", "
                 "\"gamma_air\": \"%5.4f\", \"n_air\": \"%4.2f\", "
                 "\"gamma_sdv_2_air_296\": \"%6.4f\"}}");
    LineSet *set = load(scratch_text("table.data", " 21 2250.000000 1.000E-23.07000.700.0090\n"
                                                   " 210 2251.000000 1.000E-23.07100.70     #\n"
                                                   " 2110000.000001 1.000E-23.07200.700.0080\n"
                                                   " 21212000.000001 1.000E-23.07300.700.0070\n")
                            .text);
    const LineList *lines = &set->lists[0];
    const double expected[][4] = {{1, 2250.0, 0.070, 0.009},
                                  {10, 2251.0, 0.071, 0.0},
                                  {1, 10000.000001, 0.072, 0.008},
                                  {12, 12000.000001, 0.073, 0.007}};
    ck_assert(lines->count == COUNT_OF(expected) && lines->speed_count == 3);
    for (size_t n = 0; n < COUNT_OF(expected); n++) {
        ck_assert(lines->slots[lines->slot[n]].number == expected[n][0]);
        ck_assert(lines->position[n] == expected[n][1]);
        ck_assert(lines->air_width[n] == (float)expected[n][2]);
        ck_assert(lines->shape[BROADENER_AIR][SHAPE_SPEED_WIDTH][n] == (float)expected[n][3]);
    }
    assert_warned(NULL);
    fw_line_set_destroy(set);
}
END_TEST

START_TEST(unused_columns_with_values_are_named)
{
    const TestPath path = write_table("\"trans_id\", \"gamma_Ar\", \"y_self\", \"y_air\"",
                                      (const char *[]){",7,0.05,#,#\n", ",8,#,#,-0.01\n"}, 2);
    for (int pass = 0; pass < 2; pass++) { /* the second is from the cache */
        fw_line_set_destroy(load(path.text));
        assert_warned("table.data: these columns are not used: gamma_Ar, y_air");
    }
    ck_assert_int_eq(remove(scratch_path("lines/table.header").text), 0);
    fw_line_set_destroy(load(path.text));
    assert_warned("the values after column 160");
}
END_TEST

START_TEST(bad_tables_are_refused)
{
    const TestPath path = write_table("\"a\", \"b\"", (const char *[]){",1,2\n", ",1"}, 2);
    assert_load_refused(path.text, "table.data:2: the header promises 160 characters and 2 extra");
    scratch_text("lines/table.header", "{\n\"order\": [");
    assert_load_refused(path.text, "table.header:2: bad HAPI header: the JSON is broken");
    scratch_text("lines/table.header", "{\"order\": [\"nu\"]}");
    assert_load_refused(path.text, "\"nu\" has no usable format");
    scratch_text("lines/table.header", "{\"order\": []}");
    assert_load_refused(path.text, "no column \"molec_id\"");
}
END_TEST

static const char *const RATES[] = {"\"nu_ht_air\"", "\"nu_ht_self\"", "\"gamma_sdv_2_air_296\"",
                                    "\"sd_self\""};

START_TEST(a_negative_rate_is_refused_only_if_it_is_used)
{
    LineSet *set = load(write_table(RATES[_i], (const char *[]){",0.01\n", ",-0.01\n"}, 2).text);
    ModelOptions options = fw_model_defaults();
    options.kind = MODEL_VOIGT;
    Absorber *absorber = NULL;
    ASSERT_OK(fw_absorber_create(set->lists, &options, 600, 700, &absorber, NULL, &load_error),
              load_error);
    fw_absorber_destroy(absorber);
    (_i < 2 ? &options.dicke : &options.speed_dependence)->from_lines = true;
    ASSERT_BAD_INPUT(
        fw_absorber_create(set->lists, &options, 600, 700, &absorber, NULL, &load_error),
        load_error, "CO2 line at 667.500001 cm-1 has a negative");
    fw_line_set_destroy(set);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, shape_columns_are_read_and_their_gaps_filled);
    tcase_add_test(tests, a_table_joins_plain_lines);
    tcase_add_test(tests, a_table_replaces_its_lines_in_a_whole_list);
    tcase_add_test(tests, a_table_may_have_no_fixed_part);
    tcase_add_test(tests, an_edited_header_is_never_served_stale);
    tcase_add_test(tests, a_committed_table_is_read);
    tcase_add_test(tests, unused_columns_with_values_are_named);
    tcase_add_test(tests, bad_tables_are_refused);
    tcase_add_loop_test(tests, a_negative_rate_is_refused_only_if_it_is_used, 0, COUNT_OF(RATES));
}
