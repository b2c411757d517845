/* The .map files of GGG, TCCON's retrieval: the prior profiles of one site. Under a header come a
 * row of names, a row of units, and a table of mole fractions in moist air. */
#include <math.h>
#include <string.h>

#include "base/isotopologue.h"
#include "base/number.h"
#include "base/word.h"
#include "profiles/formats/csv_profile.h"

static bool recognises(ProfileText *file)
{
    bool named = false;
    for (size_t n = 0; n < file->lines.count; n++) {
        const char *text = file->lines.items[n] + strspn(file->lines.items[n], " \t\"");
        if (named && fw_word_starts(text, "km") && strstr(text, "molecules_cm3") != NULL) {
            return true;
        }
        named = fw_spreadsheet_is_remark(text) ? named : fw_word_starts(text, "Height");
    }
    return false;
}

static double find_latitude(const StringArray *lines)
{
    double latitude = NAN;
    for (size_t n = 0; n < lines->count && n < RECOGNITION_LINES; n++) {
        const char *text = lines->items[n] + strspn(lines->items[n], " \t\"");
        if (fw_word_starts(text, "Latitude") && strchr(text, ':') != NULL) {
            fw_number_scan(strchr(text, ':') + 1, &latitude);
        }
    }
    return latitude;
}

static fw_status read_ggg(ProfileText *file, Warnings *warnings, fw_error *error)
{
    const double latitude = find_latitude(&file->lines);
    Spreadsheet table;
    fw_status status = fw_csv_split(file, &table, error);
    if (status == FW_OK) {
        status = fw_csv_add_column(file, &table, warnings, error);
    }
    fw_spreadsheet_free(&table);
    TRY(status);
    Readings *readings = file->columns;
    readings->site[SITE_LATITUDE] = latitude;
    /* GGG divides an isotopologue's amount by its natural abundance, as HITRAN's lines hold that.
     */
    for (size_t a = 0; a < readings->amount_count; a++) {
        const Isotopologue *isotopologue = fw_isotopologue_named(readings->amounts[a].gas);
        for (size_t row = 0; isotopologue != NULL && row < readings->count; row++) {
            readings->amounts[a].values[row] *= isotopologue->abundance;
        }
    }
    return FW_OK;
}

const ProfileFormat fw_format_ggg = {.name = "GGG map", .recognises = recognises, .read = read_ggg};
