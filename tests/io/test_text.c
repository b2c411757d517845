#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/array.h"
#include "base/constants.h"
#include "base/limits.h"
#include "io/text.h"
#include "support/packed.h"

#define BYTES(text) text, sizeof(text) - 1

static fw_error error;

static void assert_reads_as(const char *path, const char *expected)
{
    char *text = NULL;
    ASSERT_OK(fw_text_read_file(path, MAX_WHOLE_TEXT_BYTES, &text, &error), error);
    ck_assert_msg(strcmp(text, expected) == 0, "read \"%.200s\"", text);
    free(text);
}

static void assert_refused(const char *path, const char *words)
{
    char *text = NULL;
    ASSERT_BAD_INPUT(fw_text_read_file(path, MAX_WHOLE_TEXT_BYTES, &text, &error), error, words);
    ck_assert_ptr_null(text);
}

static char *numbered_lines(int count, const char *ending)
{
    TextBuffer buffer = {0};
    for (int i = 0; i < count; i++) {
        fw_buffer_add(&buffer, "%d%s", i * 7919 % 10007, ending);
    }
    return buffer.text;
}

static char *repeated(char character, size_t count)
{
    char *text = calloc(count + 1, 1);
    ck_assert_ptr_nonnull(text);
    return memset(text, character, count);
}

static const struct {
    const char *bytes;
    size_t size;
} UNTIDY[] = {
    {BYTES("T °C\n\nµ\t\n")},
    {BYTES("T °C  \r\n \r\nµ\t")},
    {BYTES("T °C\r\rµ\t\r")},
    {BYTES("\xEF\xBB\xBFT °C\n\n\xEF\xBB\xBFµ\t\n")},
    {BYTES("T \260C\r\n\r\n\265\t\r\n\x1A")},
    {BYTES("\xFF\xFET\0 \0\260\0C\0\r\0\n\0\r\0\n\0\265\0\t\0")},
    {BYTES("\xFE\xFF\0T\0 \0\260\0C\0\n\0\n\0\265\0\t\0\n")},
    {BYTES("T\0 \0\260\0C\0\n\0\n\0\265\0\t\0")},
    {BYTES("\xFF\xFE\0\0T\0\0\0 \0\0\0\260\0\0\0C\0\0\0\n\0\0\0\n\0\0\0\265\0\0\0\t\0\0\0")},
};

START_TEST(untidy_text_reads_as_the_clean_text)
{
    assert_reads_as(scratch_bytes("é t.txt", UNTIDY[_i].bytes, UNTIDY[_i].size).text,
                    "T °C\n\nµ\t\n");
}
END_TEST

START_TEST(rarer_characters_are_converted)
{
    assert_reads_as(scratch_bytes("pair", BYTES("\xFF\xFE\x35\xD8\x08\xDF\x35\xD8x\0")).text,
                    "\xF0\x9D\x9C\x88\xEF\xBF\xBDx\n");
    assert_reads_as(scratch_text("windows", "\x93q\x94 \x96").text, "“q” –\n");
    assert_reads_as(scratch_text("empty", "").text, "");
}
END_TEST

START_TEST(lines_carry_their_numbers)
{
    TextReader *reader = NULL;
    ASSERT_OK(fw_text_open_memory("memory", BYTES("a  \r\n\nbc"), &reader, &error), error);
    const TextLine expected[] = {
        {"a", 1, 1, 2, false}, {"", 0, 2, 0, false}, {"bc", 2, 3, 0, true}};
    TextLine line;
    for (size_t i = 0; i < COUNT_OF(expected); i++) {
        ASSERT_OK(fw_text_next(reader, &line, &error), error);
        ck_assert_str_eq(line.text, expected[i].text);
        ck_assert(line.length == expected[i].length && line.number == expected[i].number);
        ck_assert(line.spaces == expected[i].spaces && line.unended == expected[i].unended);
    }
    for (int again = 0; again < 2; again++) {
        ASSERT_OK(fw_text_next(reader, &line, &error), error);
        ck_assert_ptr_null(line.text);
    }
    fw_text_close(reader);
}
END_TEST

START_TEST(a_line_end_may_straddle_two_reads)
{
    for (size_t length = (1 << 17) - 3; length <= (1 << 17) + 1; length++) {
        char *text = repeated('x', length + 4);
        char *expected = repeated('x', length + 3);
        (void)snprintf(text + length, 5, "\r\ny\n");
        (void)snprintf(expected + length, 4, "\ny\n");
        assert_reads_as(scratch_text("long", text).text, expected);
        free(text);
        free(expected);
    }
}
END_TEST

static const char *const PACKINGS[] = {"a.gz", "a.bz2", "a.xz", "a.zip", "a.tar.gz"};

START_TEST(packed_text_is_read_and_its_damage_is_found)
{
    char *text = numbered_lines(30000, "\r\n");
    char *expected = numbered_lines(30000, "\n");
    const TestPath path = scratch_packed(PACKINGS[_i], &(Member){"a.txt", text}, 1);
    assert_reads_as(path.text, expected);
    const size_t size = file_size(path.text);
    damage_byte(path.text, size / 2);
    char *read = NULL;
    ck_assert_int_eq(fw_text_read_file(path.text, SIZE_MAX, &read, NULL), FW_BAD_INPUT);
    damage_byte(path.text, size / 2);
    for (size_t kept = size * 3 / 4; kept > 8; kept /= 3) {
        ck_assert_int_eq(truncate(path.text, (off_t)kept), 0);
        assert_refused(path.text, "truncated or damaged");
    }
    free(text);
    free(expected);
}
END_TEST

START_TEST(gzip_is_checked_to_its_last_byte_and_may_be_joined)
{
    const TestPath path = scratch_packed("a.gz", &(Member){"a", "one\n"}, 1);
    const size_t size = file_size(path.text);
    char bytes[256];
    FILE *file = fopen(path.text, "rb");
    ck_assert_uint_eq(fread(bytes, 1, sizeof bytes / 2, file), size);
    ck_assert_int_eq(fclose(file), 0);
    memcpy(bytes + size, bytes, size);
    assert_reads_as(scratch_bytes("twice", bytes, 2 * size).text, "one\none\n");
    assert_refused(scratch_bytes("short", bytes, size - 1).text, "truncated");
    damage_byte(path.text, size - 6); /* in the CRC */
    assert_refused(path.text, "damaged");
}
END_TEST

START_TEST(members_follow_one_another)
{
    const Member members[] = {
        {"first", "a\nb"}, {"__MACOSX/._first", "hidden"}, {"empty", ""}, {"d/last", "c\n"}};
    const TestPath path = scratch_packed(_i == 0 ? "all.zip" : "all.tar", members, 4);
    assert_reads_as(path.text, "a\nb\nc\n");
    TextReader *reader = NULL;
    TextLine line;
    ASSERT_OK(fw_text_open(path.text, &reader, &error), error);
    for (int i = 0; i < 3; i++) {
        ASSERT_OK(fw_text_next(reader, &line, &error), error);
    }
    ck_assert_uint_eq(line.number, 1);
    ck_assert_ptr_nonnull(strstr(fw_text_name(reader), "(d/last)"));
    fw_text_close(reader);
}
END_TEST

START_TEST(what_is_not_text_is_refused)
{
    assert_refused(scratch_path("absent").text, "no such file");
    assert_refused(scratch_path("").text, "folder");
    assert_refused(scratch_bytes("binary", BYTES("one\ntw\0o\n")).text, "binary:2: holds binary");
    assert_refused(scratch_packed("book.zip", &(Member){"[Content_Types].xml", "<"}, 1).text,
                   "save it as CSV");
}
END_TEST

START_TEST(limits_hold)
{
    char *text = repeated('x', MAX_TEXT_LINE_BYTES + 1);
    assert_refused(scratch_text("long", text).text, "long:1: the line is longer than the limit");
    free(text);

    text = repeated(' ', 2 * COMPRESSION_RATIO_FROM);
    for (size_t i = 0; i < 2 * COMPRESSION_RATIO_FROM; i += 4096) {
        text[i] = '\n';
    }
    assert_refused(scratch_packed("bomb.gz", &(Member){"a", text}, 1).text, "times its size");
    free(text);

    const TestPath path = scratch_text("five", "1234\n");
    ASSERT_BAD_INPUT(fw_text_read_file(path.text, 4, &text, &error), error, "limit");
    ASSERT_OK(fw_text_read_file(path.text, 5, &text, &error), error);
    free(text);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, untidy_text_reads_as_the_clean_text, 0, COUNT_OF(UNTIDY));
    tcase_add_test(tests, rarer_characters_are_converted);
    tcase_add_test(tests, lines_carry_their_numbers);
    tcase_add_test(tests, a_line_end_may_straddle_two_reads);
    tcase_add_loop_test(tests, packed_text_is_read_and_its_damage_is_found, 0, COUNT_OF(PACKINGS));
    tcase_add_test(tests, gzip_is_checked_to_its_last_byte_and_may_be_joined);
    tcase_add_loop_test(tests, members_follow_one_another, 0, 2);
    tcase_add_test(tests, what_is_not_text_is_refused);
    tcase_add_test(tests, limits_hold);
}
