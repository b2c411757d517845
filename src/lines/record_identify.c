/* Names the files that people mistake for HITRAN line lists, from their first line. */
#include <string.h>

#include "base/constants.h"
#include "base/number.h"
#include "base/word.h"
#include "lines/record.h"

enum {
    GEISA_SHORTEST = 211, /* characters in a record of the 2003 edition; later ones have 252 */
    TABLE_HEADER_LONGEST = 110
};

static bool number_at(const TextLine *line, size_t offset, size_t width)
{
    double value = 0.0;
    return offset + width <= line->length &&
           fw_number_parse_field(line->text + offset, width, &value);
}

/* How many numbers the line holds, or 0 if it holds anything else. */
static size_t count_numbers(const TextLine *line)
{
    size_t count = 0;
    for (const char *text = line->text; *text != '\0'; count++) {
        double value = 0.0;
        const size_t used = fw_number_scan(text, &value);
        const size_t gap = strspn(text + used, " \t,;");
        if (used == 0 || (gap == 0 && text[used] != '\0')) {
            return 0;
        }
        text += used + gap;
    }
    return count;
}

static const char *first_word(const TextLine *line)
{
    return line->text + strspn(line->text, " \t");
}

static bool is_geisa(const TextLine *line)
{
    return line->length >= GEISA_SHORTEST && number_at(line, 0, 12) && number_at(line, 12, 11);
}

/* Its header's lines start with ">". */
static bool is_aer(const TextLine *line)
{
    return line->text[0] == '>';
}

/* Frequency, its error and the intensity's logarithm, each with four decimals. */
static bool is_microwave_catalogue(const TextLine *line)
{
    return line->length > 51 && line->length <= 80 && line->text[8] == '.' &&
           line->text[24] == '.' && number_at(line, 0, 13) && number_at(line, 21, 8) &&
           number_at(line, 44, 7);
}

static bool is_molparam(const TextLine *line)
{
    return fw_word_starts(first_word(line), "Molecule #");
}

static bool is_partition_table(const TextLine *line)
{
    return count_numbers(line) == 2;
}

static bool is_delimited(const TextLine *line)
{
    return count_numbers(line) > 2 || strstr(line->text, "gamma_air") != NULL;
}

static bool is_hapi_header(const TextLine *line)
{
    return *first_word(line) == '{';
}

static bool is_web_page(const TextLine *line)
{
    return *first_word(line) == '<';
}

static bool is_git_pointer(const TextLine *line)
{
    return fw_word_starts(line->text, "version ") && strstr(line->text, "git-lfs") != NULL;
}

static bool is_table_header(const TextLine *line)
{
    return line->length <= TABLE_HEADER_LONGEST && !fw_is_digit(*first_word(line)) &&
           number_at(line, 20, 10) && number_at(line, 30, 10);
}

static bool lacks_leading_blank(const TextLine *line)
{
    return line->length == RECORD_LENGTH - 1 && number_at(line, 2, 12) && number_at(line, 14, 10);
}

typedef enum {
    UNRELATED,
    RELATED, /* it comes with line lists, or may be one */
    FOREIGN  /* it is a line list */
} Kinship;

static const struct {
    bool (*matches)(const TextLine *line);
    Kinship kinship;
    const char *verdict;
} KINDS[] = {
    {is_geisa, FOREIGN,
     "this is a GEISA line list, not HITRAN's 160-character format; convert it, or get HITRAN's "
     "lines with `farwing download`"},
    {is_aer, FOREIGN,
     "this is AER's line file for LBLRTM, whose records of line coupling are not read; get "
     "HITRAN's lines with `farwing download`"},
    {is_microwave_catalogue, FOREIGN,
     "this is a JPL or CDMS catalogue, which has no pressure widths and is not read; get HITRAN's "
     "lines with `farwing download`"},
    {is_molparam, RELATED,
     "this is HITRAN's molparam table of isotopologues, not a line list; farwing has those data "
     "built in"},
    {is_partition_table, RELATED,
     "this is a table of two columns, such as temperatures and partition sums, not a line list; "
     "farwing has the partition sums built in"},
    {is_hapi_header, RELATED,
     "this is JSON, such as the header of a HAPI table, not a line list; name the .data file"},
    {is_web_page, UNRELATED,
     "this is a web page (HTML), not a line list; the download probably failed, so try it again"},
    {is_git_pointer, UNRELATED, "this is a Git LFS pointer, not a line list; run `git lfs pull`"},
    {is_table_header, UNRELATED,
     "this is a table of cross-sections or of collision-induced absorption, not a line list; give "
     "it under `cross_sections` or `cia`"},
    {lacks_leading_blank, FOREIGN,
     "the record has lost its leading blank, so every column has moved; use the original file"},
    {is_delimited, RELATED,
     "this is a table of tab-, comma- or blank-separated columns, not HITRAN's 160-character "
     "format, and its columns cannot be told for sure; export the lines as .par"},
};

static size_t kind_of(const TextLine *line)
{
    size_t kind = 0;
    while (kind < COUNT_OF(KINDS) && !KINDS[kind].matches(line)) {
        kind++;
    }
    return kind;
}

const char *fw_record_identify(const TextLine *line)
{
    const size_t kind = kind_of(line);
    return kind < COUNT_OF(KINDS) ? KINDS[kind].verdict : NULL;
}

bool fw_record_is_related(const TextLine *line)
{
    const size_t kind = kind_of(line);
    return kind < COUNT_OF(KINDS) && KINDS[kind].kinship != UNRELATED;
}

bool fw_record_is_foreign(const TextLine *line)
{
    const size_t kind = kind_of(line);
    return kind < COUNT_OF(KINDS) && KINDS[kind].kinship == FOREIGN;
}
