/* A channel's response from a file, as agencies publish them: any lines of title, a heading that
 * names the unit, and rows of a wavelength, wavenumber or frequency and the response there. Some
 * give the place twice, in two units. The heading's words need not line up with the columns, so
 * this goes by the order of the units in it. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "base/number.h"
#include "base/word.h"
#include "io/text.h"
#include "spectrum/channels.h"

/* Of its wavenumber. Over this much, what is straight in wavelength is so in wavenumber. */
#define STRAIGHT 0.002

enum {
    MOST_CELLS = 8
};

typedef struct {
    double wavenumber, value;
    size_t line;
} ResponseRow;

typedef struct {
    const char *path;
    size_t places;      /* how many units the heading names */
    SpectralUnit unit;  /* the first of them */
    bool value_first;   /* it names the response before them */
    const char *forced; /* the key `unit`, or null */
    size_t cells;       /* in each row; 0 before the first */
    size_t damaged;     /* 0, or a line between the heading and the first row that looks like one */
    ResponseRow *rows;
    size_t count, capacity;
} ResponseReader;

/* The count of numbers in a line, or 0 if it holds anything else. */
static size_t read_numbers(char *text, double *numbers)
{
    for (char *c = text; strchr(text, ';') != NULL && *c != '\0'; c++) {
        *c = (char)(*c == ',' ? '.' : *c);
    }
    size_t count = 0;
    for (text += strspn(text, " \t,;\""); *text != '\0'; text += strspn(text, " \t,;\"")) {
        double number = 0;
        const size_t length = fw_number_scan(text, &number);
        if (length == 0 || strchr(" \t,;\"", text[length]) == NULL) {
            return 0;
        }
        numbers[count < MOST_CELLS ? count : MOST_CELLS - 1] = number;
        count++;
        text += length;
    }
    return count;
}

/* A spreadsheet's errors, such as #N/A, start as a comment does. */
static bool is_comment(const char *text)
{
    text += strspn(text, " \t,;");
    const size_t length = strcspn(text, " \t,;");
    const bool spreadsheet =
        text[0] == '#' && length > 3 && text[1] >= 'A' && text[1] <= 'Z' && text[length] != ' ' &&
        (strchr("!?", text[length - 1]) != NULL || strncmp(text, "#N/A", 4) == 0);
    return strchr("#%!", text[0]) != NULL && !spreadsheet;
}

/* Whether a line that is no row has just the cells of one, and a number among them. */
static bool is_damaged_row(const ResponseReader *reader, const char *text)
{
    if (reader->places == 0 || is_comment(text) || strpbrk(text, ":=") != NULL) {
        return false;
    }
    const bool spaced = strpbrk(text, ",;\t") == NULL;
    const char *separators = spaced ? " " : (strchr(text, ';') != NULL ? ";" : ",\t");
    size_t cells = 0;
    bool numeric = false;
    for (const char *cell = text; cell != NULL; cells++) {
        cell += strspn(cell, " \"");
        double number = 0;
        const size_t length = fw_number_scan(cell, &number);
        numeric |= length > 0 && strchr(" \t,;\"", cell[length]) != NULL;
        cell = strpbrk(cell, separators);
        cell = cell == NULL || (spaced && cell[strspn(cell, " ")] == '\0') ? NULL : cell + 1;
    }
    return numeric && cells == 1 + reader->places;
}

/* A unit after a number belongs to a title, such as "Band 13, 10.3 um". */
static void read_heading(ResponseReader *reader, char *text)
{
    ResponseReader found = {0};
    bool after_number = false;
    unsigned named = 0;
    for (char *c = text; *c != '\0'; c++) {
        *c = fw_lower(*c);
    }
    char *rest = NULL;
    for (const char *word = strtok_r(text, " \t,;\"()[]#_", &rest); word != NULL;
         word = strtok_r(NULL, " \t,;\"()[]#_", &rest)) {
        SpectralUnit unit = SPECTRAL_WAVENUMBER;
        double number = 0;
        if (!after_number && fw_spectral_unit_find(word, &unit, NULL) == FW_OK) {
            found.unit = found.places == 0 ? unit : found.unit;
            found.places += (named >> unit & 1) == 0; /* "wavenumber" is one too */
            named |= 1U << unit;
        }
        if (fw_word_listed(word, "response srf rsr weight")) {
            found.value_first = found.places == 0;
        }
        after_number = fw_number_parse(word, &number);
    }
    if (found.places > 0) {
        reader->places = found.places;
        reader->unit = found.unit;
        reader->value_first = found.value_first;
        reader->damaged = 0;
    }
}

static fw_status begin_rows(ResponseReader *reader, size_t cells, size_t line, fw_error *error)
{
    if (reader->damaged > 0) {
        return BAD_INPUT(
            error, "%s:%zu: a cell of this row is no number; mend it, or start the line with #",
            reader->path, reader->damaged);
    }
    SpectralUnit forced = reader->unit;
    if (reader->forced != NULL) {
        TRY(fw_spectral_unit_find(reader->forced, &forced, error));
    } else if (reader->places == 0) {
        return BAD_INPUT(error,
                         "%s: no heading names a unit, which is one of cm-1, GHz, um and nm; add "
                         "one, as in \"wavelength [um], response\", or give the channel's `unit`",
                         reader->path);
    }
    reader->unit = reader->places == 0 ? forced : reader->unit;
    if (cells > MOST_CELLS || cells != 1 + (reader->places > 0 ? reader->places : 1)) {
        return BAD_INPUT(error,
                         "%s:%zu: there are %zu columns, so the response is not plain; give each "
                         "channel a file with only its places and its response",
                         reader->path, line, cells);
    }
    reader->cells = cells;
    return FW_OK;
}

static fw_status read_line(ResponseReader *reader, const TextLine *line, fw_error *error)
{
    double numbers[MOST_CELLS];
    const size_t cells = read_numbers(line->text, numbers);
    if (reader->cells == 0 && cells < 2) {
        reader->damaged = is_damaged_row(reader, line->text) ? line->number : reader->damaged;
        read_heading(reader, line->text);
        return FW_OK;
    }
    if (is_comment(line->text)) {
        return FW_OK; /* or empty */
    }
    TRY(reader->cells == 0 ? begin_rows(reader, cells, line->number, error) : FW_OK);
    const double place = cells == reader->cells ? numbers[reader->value_first] : 0;
    if (!(place > 0) || reader->count >= MAX_PROFILE_LINES) {
        return BAD_INPUT(error,
                         "%s:%zu: expected %zu numbers, with a positive wavelength, wavenumber or "
                         "frequency, in at most %zu rows",
                         reader->path, line->number, reader->cells, MAX_PROFILE_LINES);
    }
    if (!ARRAY_RESERVE(reader->rows, reader->capacity, reader->count + 1)) {
        return OUT_OF_MEMORY(error);
    }
    reader->rows[reader->count++] =
        (ResponseRow){fw_spectral_to_wavenumber(reader->unit, place),
                      numbers[reader->value_first ? 0 : cells - 1], line->number};
    return FW_OK;
}

static fw_status read_rows(ResponseReader *reader, fw_error *error)
{
    TextReader *text = NULL;
    TextLine line;
    fw_status status = fw_text_open(reader->path, &text, error);
    while (status == FW_OK && (status = fw_text_next(text, &line, error)) == FW_OK &&
           line.text != NULL) {
        status = read_line(reader, &line, error);
    }
    fw_text_close(text);
    return status;
}

static fw_status add_segment(const ResponseReader *reader, ResponseRow from, ResponseRow to,
                             Channel *channel, fw_error *error)
{
    if (to.wavenumber < from.wavenumber) {
        return BAD_INPUT(error,
                         "%s:%zu: the rows turn back here; a file holds one response, in order",
                         reader->path, from.line > to.line ? from.line : to.line);
    }
    const bool curved = fw_spectral_is_wavelength(reader->unit) && from.value != to.value;
    const size_t parts =
        curved ? (size_t)fmin(1 + (to.wavenumber / from.wavenumber - 1) / STRAIGHT, 100) : 1;
    for (size_t part = 1; part <= parts; part++) {
        const double share = (double)part / (double)parts;
        TRY(fw_doubles_push(&channel->wavenumber,
                            part < parts
                                ? 1 / ((1 - share) / from.wavenumber + share / to.wavenumber)
                                : to.wavenumber,
                            error));
        TRY(fw_doubles_push(&channel->value, from.value + share * (to.value - from.value), error));
    }
    return FW_OK;
}

static fw_status make_knots(const ResponseReader *reader, Channel *channel, fw_error *error)
{
    const ResponseRow *rows = reader->rows;
    const size_t count = reader->count;
    const bool reversed = count > 0 && rows[0].wavenumber > rows[count - 1].wavenumber;
    double peak = 0;
    double area = 0;
    double unsigned_area = 0;
    for (size_t k = 0; k < count; k++) {
        const ResponseRow to = rows[reversed ? count - 1 - k : k];
        const ResponseRow from = k > 0 ? rows[reversed ? count - k : k - 1] : to;
        TRY(add_segment(reader, from, to, channel, error));
        peak = fmax(peak, to.value);
        area += 0.5 * (from.value + to.value) * (to.wavenumber - from.wavenumber);
        unsigned_area += 0.5 * fabs(from.value + to.value) * (to.wavenumber - from.wavenumber);
    }
    if (!(area > 0.5 * unsigned_area && isfinite(area * fw_channel_high(channel)))) {
        return BAD_INPUT(error,
                         "%s: a response needs two or more rows that hold nothing but its places "
                         "and its values, and an area above zero; "
                         "it cannot be in dB",
                         reader->path);
    }
    channel->unit = reader->unit;
    channel->width = area / peak;
    channel->corners = true;
    return FW_OK;
}

fw_status fw_channel_read(const char *path, const char *unit, Channel *channel, fw_error *error)
{
    ResponseReader reader = {.path = path, .forced = unit};
    fw_status status = read_rows(&reader, error);
    if (status == FW_OK) {
        status = make_knots(&reader, channel, error);
    }
    free(reader.rows);
    return status;
}
