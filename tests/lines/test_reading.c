#include <stdio.h>
#include <stdlib.h>

#include "base/constants.h"
#include "base/number.h"
#include "io/file.h"
#include "lines/record.h"
#include "lines/records.h"

enum {
    COUNT = 400
};

/* A file of the sample record, then the sample with `patch` written from this column on. */
static TestPath patched_file(size_t column, const char *patch)
{
    TextBuffer text = {0};
    add_record(&text, SAMPLE_PARAMETERS, "\n");
    add_record(&text, SAMPLE_PARAMETERS, "\n");
    for (size_t i = 0; patch[i] != '\0'; i++) {
        text.text[RECORD_BYTES + column - 1 + i] = patch[i];
    }
    const TestPath path = scratch_text("patched.par", text.text);
    free(text.text);
    return path;
}

/* Frees the text. The name may start with "lines/". */
static TestPath write_scratch(const char *name, TextBuffer *text)
{
    ASSERT_OK(fw_folder_make(scratch_path("lines").text, &load_error), load_error);
    const TestPath path = scratch_text(name, text->text);
    free(text->text);
    return path;
}

/* Records first, first + stride, ... below `end`. */
static TestPath write_part(const char *name, const char *records, size_t first, size_t end,
                           size_t stride)
{
    TextBuffer text = {0};
    for (size_t i = first; i < end; i += stride) {
        fw_buffer_add(&text, "%.*s", RECORD_BYTES, records + i * RECORD_BYTES);
    }
    return write_scratch(name, &text);
}

START_TEST(fields_are_cut_by_column)
{
    const char *parameters = " 5B 4100.0087333.186E-127 2.648E+01.04510.04651407.0769-.67-.008358";
    const TextLine line = {.text = (char *)parameters, .length = strlen(parameters)};
    LineRow row;
    ASSERT_OK(fw_record_parse_hitran(&line, &row, &load_error), load_error);
    ck_assert(row.molecule == 5 && row.isotopologue == 12 && row.position == 4100.008733);
    ck_assert(row.intensity == 3.186e-127 && row.air_width == 0.0451 && row.self_width == 0.046);
    ck_assert(row.lower_energy == 51407.0769 && row.width_exponent == -0.67);
    ck_assert(row.air_shift == -0.008358);
}
END_TEST

static const struct {
    size_t column;
    const char *patch;
} SPELLINGS[] = {{1, "02"},          {4, "667.5       "}, {16, " 1.500D-20"}, {16, " 1.500-020"},
                 {16, "1.500e-020"}, {16, " .1500E-19"},  {26, "          "}, {36, "0.070"},
                 {41, ".0900"},      {60, "-2.0E-03"}};

START_TEST(fortran_forms_give_the_same_line)
{
    LineSet *clean = load(patched_file(1, "").text);
    assert_loads_as(patched_file(SPELLINGS[_i].column, SPELLINGS[_i].patch).text, clean);
    fw_line_set_destroy(clean);
}
END_TEST

START_TEST(codes_and_gaps_are_understood)
{
    const char *const codes[] = {"0", "A", "B"};
    for (int i = 0; i < 3; i++) {
        LineSet *set = load(patched_file(3, codes[i]).text);
        ck_assert_int_eq(set->lists[0].slots[1].number, 10 + i);
        fw_line_set_destroy(set);
    }
    LineSet *set = load(patched_file(41, "-.000   -1.0000").text);
    const LineList *lines = &set->lists[0];
    ck_assert(lines->slots[lines->slot[1]].unscaled && !lines->slots[lines->slot[0]].unscaled);
    ck_assert(lines->self_width[1] == 0.07F);
    assert_loads_as(patched_file(41, "               ").text, set);
    fw_line_set_destroy(set);
}
END_TEST

static const struct {
    size_t column;
    const char *patch;
    const char *words;
} BROKEN[] = {
    {18, "x", "patched.par:2: broken record: the intensity (sw) is \" 1x500E-20\""},
    {16, "-", ":2: the line's intensity is negative"},
    {36, "*****", "air width"},
    {36, "  700", "not plausible"},
    {1, "99", "unknown molecule number 99"},
    {3, "C", "CO2 has no isotopologue 13"},
    {64, "\n", ":2: the record is cut short"},
    {161, "1", "161 characters"},
};

START_TEST(a_broken_record_is_named)
{
    assert_load_refused(patched_file(BROKEN[_i].column, BROKEN[_i].patch).text, BROKEN[_i].words);
}
END_TEST

START_TEST(failed_downloads_are_named)
{
    char *records = random_records(1, 3);
    assert_load_refused(scratch_bytes("a.par", records, 2 * RECORD_BYTES + 100).text,
                        "a.par:3: the last record has 100 of 160 characters, so the file is trunc");
    assert_load_refused(scratch_text("b.par", records + 1).text, "leading blank");
    assert_load_refused(scratch_text("c.par", "\n<!DOCTYPE html>\n").text, "web page");
    assert_load_refused(scratch_text("d.par", "").text, "holds no lines");
    assert_load_refused(scratch_path("e.par").text, "no such file");
    memmove(records + 160, records + 161, strlen(records + 160));
    assert_load_refused(scratch_text("f.par", records).text, "line end missing");
    free(records);
}
END_TEST

START_TEST(order_and_untidiness_change_nothing)
{
    char *records = random_records(2, COUNT);
    LineSet *clean = load(scratch_text("clean.par", records).text);
    ck_assert_uint_eq(clean->lists[0].count, COUNT);
    TextBuffer text = {0};
    fw_buffer_add(&text, "\xEF\xBB\xBF# shuffled\r\n");
    for (size_t i = 0; i < COUNT; i++) {
        fw_buffer_add(&text, "\r\n%.*s%s", i % 2 ? 67 : 160,
                      records + i * 263 % COUNT * RECORD_BYTES, i % 5 ? "" : "  \r\n");
    }
    assert_loads_as(scratch_text("untidy.par", text.text).text, clean);
    assert_loads_as(scratch_packed("hitemp.par.bz2", &(Member){"a", text.text}, 1).text, clean);
    records[COUNT / 2 * RECORD_BYTES - 1] = '\0';
    const Member members[] = {{"readme.txt", "These are\nnotes.\n"},
                              {"high.par", records + COUNT / 2 * RECORD_BYTES},
                              {"low.par", records}};
    assert_loads_as(scratch_packed("hitemp.zip", members, 3).text, clean);
    assert_load_refused(scratch_packed("notes.zip", members, 1).text, "(readme.txt):1: not a line");
    const Member broken[] = {{"HIGH.PAR", "<html>\n"}, members[2], {"high.data", "<html>\n"}};
    assert_load_refused(scratch_packed("upper.zip", broken, 2).text, "(HIGH.PAR):1: this is a web");
    assert_load_refused(scratch_packed("table.zip", broken + 1, 2).text, "(high.data):1: this is");
    fw_line_set_destroy(clean);
    free(text.text);
    free(records);
}
END_TEST

START_TEST(one_gas_may_span_files)
{
    char *records = random_records(3, COUNT);
    LineSet *clean = load(scratch_text("clean.par", records).text);
    size_t twin = COUNT / 2; /* cut between two records that agree in everything */
    while (memcmp(records + twin * RECORD_BYTES, records + (twin - 1) * RECORD_BYTES, 160) != 0) {
        twin++;
    }
    write_part("lines/a.par", records, twin, COUNT, 1);
    write_part("lines/b.txt", records, 0, twin, 1);
    scratch_text("lines/README", "Lines of CO2\n");
    scratch_bytes("lines/continuum.nc", "CDF\1\0\0", 6);
    write_part("lines/c.par.crdownload", records, 0, 7, 2);
    assert_loads_as(scratch_path("lines").text, clean);
    assert_warned(NULL);

    write_part("lines/a.par", records, 0, COUNT, 2);
    write_part("lines/b.txt", records, 1, COUNT, 2);
    assert_loads_as(scratch_path("lines").text, clean);
    assert_warned("two editions");
    fw_line_set_destroy(clean);
    free(records);
}
END_TEST

START_TEST(repeated_lines_count_once)
{
    char *records = random_records(4, COUNT);
    LineSet *clean = load(write_part("lines/a.par", records, 0, COUNT, 1).text);
    const TestPath packed = scratch_packed("lines/a.par.gz", &(Member){"a", records}, 1);
    write_part("lines/subset.par", records, 10, 50, 3);
    assert_loads_as(scratch_path("lines").text, clean);
    assert_warned("repeats 400 CO2 lines");

    ck_assert_int_eq(remove(packed.text), 0);
    const LineList *lines = &clean->lists[0];
    write_part("lines/a.par", records, 0, fw_line_list_search(lines, 610.0), 1);
    write_part("lines/b.par", records, fw_line_list_search(lines, 605.0), COUNT, 1);
    assert_loads_as(scratch_path("lines").text, clean);
    fw_line_set_destroy(clean);
    free(records);
}
END_TEST

/* Plain records of distinct lines, at 600 cm-1 plus each of these digits. */
static TestPath write_lines(const char *name, const char *digits)
{
    TextBuffer text = {0};
    for (; *digits != '\0'; digits++) {
        fw_buffer_add(&text, " 21  60%c%s\n", *digits, &SAMPLE_PARAMETERS[8]);
    }
    return write_scratch(name, &text);
}

static const char *const OVERLAPS[][2] = {
    {"0124689", "3456"}, /* the shorter list is the fuller one where both have lines */
    {"012345689", "4"},
};

START_TEST(a_subset_counts_once_whichever_file_is_longer)
{
    LineSet *clean = load(write_lines("clean.par", "012345689").text);
    write_lines("lines/a.par", OVERLAPS[_i][0]);
    write_lines("lines/b.par", OVERLAPS[_i][1]);
    assert_loads_as(scratch_path("lines").text, clean);
    assert_warned("counted once");
    fw_line_set_destroy(clean);
}
END_TEST

START_TEST(a_file_is_warned_of_once_however_many_it_overlaps)
{
    write_lines("lines/a.par", "09");
    write_lines("lines/b.par", "18");
    write_lines("lines/c.par", "27");
    LineSet *set = load(scratch_path("lines").text);
    ck_assert_uint_eq(set->lists[0].count, 6);
    ck_assert_uint_eq(load_warnings.count, 2);
    fw_line_set_destroy(set);
}
END_TEST

START_TEST(only_wanted_gases_are_kept)
{
    const TestPath mixed = patched_file(1, " 5");
    const char *const paths[] = {mixed.text, BUILTIN_LINES};
    const LineRequest request = {paths, 2, (const char *[]){"co", "CFC-11"}, 2, 2};
    for (int warm = 0; warm < 2; warm++) {
        LineSet *set = NULL;
        ASSERT_OK(fw_line_set_load(&request, &set, NULL, &load_error), load_error);
        ck_assert(set->count == 1 && set->source_count == 1 && !set->demonstration);
        ck_assert_uint_eq(set->molecules, 1 << 2 | 1 << 5);
        ck_assert_str_eq(set->lists[0].gas, "CO");
        char *text = NULL;
        ASSERT_OK(fw_line_set_describe(set, &text, &load_error), load_error);
        ck_assert_ptr_nonnull(strstr(text, "CO: 1 line from 667.500000"));
        ck_assert_ptr_nonnull(strstr(text, "1.5e-20 cm/molecule"));
        free(text);
        fw_line_set_destroy(set);
    }
    ASSERT_OK(fw_folder_make(scratch_path("none").text, &load_error), load_error);
    assert_load_refused(scratch_path("none").text, "holds no line list");
    ck_assert(!fw_line_path_recognised(scratch_text("p.csv", "z [km],p [hPa]\n0,1013\n").text));
    ck_assert(fw_line_path_recognised(scratch_text("list", SAMPLE_PARAMETERS).text));
}
END_TEST

static const struct {
    const char *name;
    size_t count;
    const char *refusal;
} SAMPLES[] = {
    {"05_HITEMP_SAMPLE.par", 12992, NULL},
    {"CO2_SUBSAMPLE_iso_0AB.par", 5599, NULL},
    {"hitran_2016_H2O_2iso_2000_2100cm.par", 864, NULL},
    {"hitran_co2_626_bandhead_4165_4200nm.par", 332, NULL},
    {"plain_mixed.data", 49, NULL},
    {"O2_extra.header", 489, NULL},
    {"mats_HTP.data", 2252, NULL},
    {"mats_SDVP.data", 2252, NULL},
    {"geisa_CO2_fragment.par", 0, "GEISA"},
    {"CO2_chan1.txt", 0, "tab-"},
    {"q7.txt", 0, "partition sums"},
    {"molparam.txt", 0, "molparam table"},
};

START_TEST(real_samples_are_read_or_named)
{
    char name[128];
    (void)fw_format(name, sizeof name, "data/line-formats/%s", SAMPLES[_i].name);
    TestPath path;
    if (!shared_file(name, &path)) {
        return;
    }
    ck_assert(fw_line_path_recognised(path.text));
    if (SAMPLES[_i].refusal != NULL) {
        assert_load_refused(path.text, SAMPLES[_i].refusal);
        return;
    }
    LineSet *set = load(path.text);
    const LineList *lines = &set->lists[0];
    ck_assert_uint_eq(lines->count + (set->count > 1 ? lines[1].count : 0), SAMPLES[_i].count);
    ck_assert_uint_eq(lines->speed_count, strstr(name, "SDVP") != NULL ? lines->count : 0);
    fw_line_set_destroy(set);
}
END_TEST

START_TEST(bands_and_branches_are_labelled)
{
    static const char *const quanta[][3] = {{"0 1 1 01", "0 0 0 01", "P 12e"},
                                            {"0 1 1 01", "0 0 0 01", "R  2e"},
                                            {"1 0 0 01", "0 0 0 01", "Q 12e"},
                                            {"", "", "P 12e"},
                                            {"0 1 1 01", "0 0 0 01", "S 12e"}};
    TextBuffer text = {0};
    for (size_t n = 0; n < COUNT_OF(quanta); n++) {
        fw_buffer_add(&text, " 21  66%zu%s%15s%15s%20s%s\n", n, &SAMPLE_PARAMETERS[8], quanta[n][0],
                      quanta[n][1], "", quanta[n][2]);
    }
    const TestPath path = scratch_text("labelled.par", text.text);
    free(text.text);
    LineSet *set = load(path.text);
    const LineLabel *label = set->lists[0].label;
    ck_assert(fw_label_band(label[0]) == fw_label_band(label[1]));
    ck_assert(fw_label_band(label[0]) != fw_label_band(label[2]) && label[2] != 0);
    ck_assert(fw_label_branch(label[0]) == BRANCH_P && fw_label_branch(label[1]) == BRANCH_R);
    ck_assert(fw_label_branch(label[2]) == BRANCH_Q && label[3] == 0 && label[4] == 0);
    assert_loads_as(path.text, set); /* from the cache */
    fw_line_set_destroy(set);
}
END_TEST

START_TEST(any_run_of_comments_may_come_first)
{
    TextBuffer text = {0};
    for (int i = 0; i < 2000; i++) {
        fw_buffer_add(&text, "%s remark %d\n", i % 2 == 0 ? "#" : " !", i);
    }
    add_record(&text, SAMPLE_PARAMETERS, "\n");
    ASSERT_OK(fw_folder_make(scratch_path("lines").text, &load_error), load_error);
    ck_assert(fw_line_path_recognised(scratch_text("lines/list.txt", text.text).text));
    free(text.text);
    LineSet *set = load(scratch_path("lines").text);
    ck_assert_uint_eq(set->lists[0].count, 1);
    fw_line_set_destroy(set);
}
END_TEST

static const char *const FOREIGN_LISTS[][2] = {
    {"> a line file with a header\n%%%%%%%%\n", "AER's line file"},
    {"  115271.2018  0.0005 -5.0105 2    0.0000  3 -28001 101 1           0\n", "JPL or CDMS"},
};

START_TEST(a_list_in_another_format_is_named_also_in_a_folder)
{
    ASSERT_OK(fw_folder_make(scratch_path("lines").text, &load_error), load_error);
    assert_load_refused(scratch_text("lines/other", FOREIGN_LISTS[_i][0]).text,
                        FOREIGN_LISTS[_i][1]);
    scratch_text("lines/one.par", SAMPLE_PARAMETERS);
    fw_line_set_destroy(load(scratch_path("lines").text));
    assert_warned(FOREIGN_LISTS[_i][1]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, fields_are_cut_by_column);
    tcase_add_loop_test(tests, fortran_forms_give_the_same_line, 0, COUNT_OF(SPELLINGS));
    tcase_add_test(tests, codes_and_gaps_are_understood);
    tcase_add_loop_test(tests, a_broken_record_is_named, 0, COUNT_OF(BROKEN));
    tcase_add_test(tests, failed_downloads_are_named);
    tcase_add_test(tests, order_and_untidiness_change_nothing);
    tcase_add_test(tests, bands_and_branches_are_labelled);
    tcase_add_test(tests, any_run_of_comments_may_come_first);
    tcase_add_loop_test(tests, a_list_in_another_format_is_named_also_in_a_folder, 0,
                        COUNT_OF(FOREIGN_LISTS));
    tcase_add_test(tests, one_gas_may_span_files);
    tcase_add_test(tests, repeated_lines_count_once);
    tcase_add_loop_test(tests, a_subset_counts_once_whichever_file_is_longer, 0,
                        COUNT_OF(OVERLAPS));
    tcase_add_test(tests, a_file_is_warned_of_once_however_many_it_overlaps);
    tcase_add_test(tests, only_wanted_gases_are_kept);
    tcase_add_loop_test(tests, real_samples_are_read_or_named, 0, COUNT_OF(SAMPLES));
}
