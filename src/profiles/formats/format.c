#include "profiles/formats/format.h"

#include <string.h>

#include "base/constants.h"
#include "base/word.h"
#include "io/text.h"
#include "profiles/formats/spreadsheet.h"

/* The first that recognises a file reads it, so the most tolerant comes last. */
static const ProfileFormat *const formats[] = {
    &fw_format_rfm, &fw_format_wyoming, &fw_format_igra,     &fw_format_spc,
    &fw_format_ggg, &fw_format_thredds, &fw_format_full_atm, &fw_format_csv};

#define AS_TABLE "write its levels as a CSV table, with units in the headings"

/* Formats in which users hold profiles, and that are not read. */
static const struct {
    const char *mark; /* at the start of the file */
    const char *format;
    const char *remedy;
} unread[] = {
    {"GRIB", "GRIB", "convert it to netCDF, as with `grib_to_netcdf` or `cdo -f nc copy`"},
    {"BUFR", "BUFR", AS_TABLE},
    {"\x0e\x03\x13\x01", "HDF4", "convert it to netCDF, as with `h4tonccf`"},
    {"\xd0\xcf\x11\xe0", "an Excel workbook", "save the sheet as CSV"},
    {"MATLAB 5.0", "a MATLAB file", AS_TABLE},
    {"\x93NUMPY", "a NumPy file", "hand the arrays to farwing.run in Python, or " AS_TABLE},
    {"PAR1", "Parquet", "hand the DataFrame to farwing.run in Python, or " AS_TABLE}};

/* The same for texts, by what one of their first lines holds. */
static const struct {
    const char *mark;
    const char *format;
} unread_texts[] = {{"<arts format=", "ARTS XML"},
                    {" HI=", "LBLRTM's TAPE5"},
                    {"\"MODTRAN\"", "MODTRAN's input"},
                    {"TTAA ", "a coded TEMP message"},
                    {"SNPARM =", "a BUFKIT sounding"}};

fw_status fw_format_check_mark(const char *name, const char *member, const unsigned char *head,
                               size_t count, fw_error *error)
{
    for (size_t n = 0; n < COUNT_OF(unread); n++) {
        const size_t length = strlen(unread[n].mark);
        if (count > length && memcmp(head, unread[n].mark, length) == 0 &&
            (length > 4 || memchr(head, '\0', count) != NULL)) {
            return BAD_INPUT(error, "%s is %s, which farwing does not read; %s", name,
                             unread[n].format, unread[n].remedy);
        }
    }
    if (strstr(member, "([Content_Types].xml)") != NULL || strstr(member, "(docProps/") != NULL ||
        strstr(member, "(xl/") != NULL || strstr(member, "(mimetype)") != NULL) {
        return BAD_INPUT(
            error, "%s is a workbook, which farwing does not read; save the sheet as CSV", name);
    }
    return FW_OK;
}

fw_status fw_format_add_column(ProfileText *file, size_t row_count, Readings **readings,
                               fw_error *error)
{
    if (!ARRAY_RESERVE(file->columns, file->column_capacity, file->column_count + 1)) {
        return OUT_OF_MEMORY(error);
    }
    *readings = &file->columns[file->column_count++];
    return fw_readings_create(file->name, row_count, *readings, error);
}

static fw_status find_format(ProfileText *file, const ProfileFormat **format, fw_error *error)
{
    char names[256] = "";
    for (size_t n = 0; n < COUNT_OF(formats); n++) {
        if (formats[n]->recognises(file)) {
            *format = formats[n];
            return FW_OK;
        }
        fw_word_list_add(names, sizeof names, formats[n]->name);
    }
    const char *first = "";
    for (size_t line = file->lines.count; line-- > 0;) {
        const char *text = file->lines.items[line];
        first = fw_spreadsheet_is_remark(text) ? first : text;
        for (size_t n = 0; n < COUNT_OF(unread_texts); n++) {
            if (strstr(text, unread_texts[n].mark) != NULL) {
                return BAD_INPUT(error, "%s is %s, which farwing does not read; " AS_TABLE,
                                 file->name, unread_texts[n].format);
            }
        }
    }
    if (file->lines.count == 0) {
        return BAD_INPUT(error, "%s: the file is empty, not a profile", file->name);
    }
    return BAD_INPUT(error,
                     "%s: this is not a profile in a known format (%s); a table needs a heading "
                     "row such as \"altitude [km],pressure [hPa],temperature [K]\", or "
                     "atmosphere.variables to say what its names are. It starts \"%.50s\"",
                     file->name, names, first);
}

fw_status fw_format_read_file(ProfileText *file, bool recognise_only, const ProfileFormat **format,
                              Warnings *warnings, fw_error *error)
{
    TextReader *reader;
    TRY(fw_text_open(file->name, &reader, error));
    fw_status status = fw_spreadsheet_load_lines(reader, RECOGNITION_LINES, &file->lines, error);
    if (status == FW_OK) {
        status = find_format(file, format, error);
    }
    if (status == FW_OK && !recognise_only) {
        status = fw_spreadsheet_load_lines(reader, SIZE_MAX, &file->lines, error);
    }
    if (status == FW_OK && !recognise_only) {
        status = (*format)->read(file, warnings, error);
    }
    fw_text_close(reader);
    fw_strings_free(&file->lines);
    return status;
}
