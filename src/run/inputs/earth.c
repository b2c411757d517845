#include "run/inputs/earth.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/number.h"
#include "base/word.h"
#include "run/inputs/loading.h"

#define ROSENKRANZ98_LIMIT (1000.0 / GHZ_PER_WAVENUMBER) /* cm-1 */
/* No gas of Earth's but N2, O2 and H2O comes near this mole fraction. */
#define FOREIGN_FRACTION 0.1

enum {
    MOST_BANDS = 10,
    LIST_BYTES = 120
};

/* An absorber is of one of these kinds, and a run can lack any, or else a gas's amount. */
typedef enum {
    NEED_LINES,
    NEED_CONTINUUM,
    NEED_PAIR,
    NEED_CROSS_SECTIONS,
    NEED_AMOUNT,
    NEED_NOTHING
} AbsorberKind;

typedef struct {
    AbsorberKind kind;
    const char *gas;
    const char *partner;         /* of a pair; else null */
    double bands[MOST_BANDS][2]; /* cm-1, ascending */
} MajorAbsorber;

/* Where each gives a moist column a vertical optical depth of about 0.01 or more over 1 cm-1,
 * which moves a brightness temperature by some tenths of a kelvin. For lines that is HITRAN's
 * intensities times the column, widened by 10 cm-1 for the wings, with near bands joined. */
/* clang-format off */
static const MajorAbsorber majors[] = {
    {NEED_LINES, "H2O", NULL, {{0, 14600}, {15100, 15600}, {16700, 17600}}},
    {NEED_LINES, "CO2", NULL, {{500, 1110}, {1235, 1395}, {1870, 2460}, {3295, 3845}, {4720, 5325},
                               {6045, 6535}, {6885, 7000}, {8160, 8320}}},
    {NEED_LINES, "O3", NULL, {{14, 125}, {620, 795}, {955, 1190}, {1700, 1755}, {2025, 2145},
                              {2775, 2795}, {2995, 3070}, {4020, 4040}}},
    {NEED_LINES, "N2O", NULL, {{545, 635}, {1120, 1340}, {1870, 1890}, {2130, 2275}, {2415, 2615},
                               {2770, 2825}, {3335, 3520}, {3750, 3870}, {4410, 4445},
                               {4730, 4755}}},
    {NEED_LINES, "CO", NULL, {{2025, 2240}}},
    {NEED_LINES, "CH4", NULL, {{1160, 1690}, {2420, 3220}, {3815, 4655}, {5490, 6155},
                               {7500, 7595}}},
    {NEED_LINES, "O2", NULL, {{0, 185}, {7735, 8020}, {12915, 13175}, {14365, 14570},
                              {15795, 15940}}},
    {NEED_CONTINUUM, "H2O", NULL, {{0, 14600}}},
    {NEED_PAIR, "N2", "N2", {{3, 350}, {2100, 2600}}},
    {NEED_PAIR, "O2", "N2", {{1400, 1750}, {2150, 2520}, {7750, 8050}}},
    {NEED_PAIR, "O2", "O2", {{1450, 1700}, {7800, 8000}, {9350, 9450}, {15800, 15950},
                             {17200, 17450}, {20850, 21050}}},
    {NEED_PAIR, "N2", "H2O", {{2150, 2550}}},
    /* The Chappuis band; then the Huggins and Hartley bands. */
    {NEED_CROSS_SECTIONS, "O3", NULL, {{14300, 20000}, {29000, INFINITY}}},
};
/* clang-format on */

static bool is_air(const char *gas)
{
    return strcmp(gas, "N2") == 0 || strcmp(gas, "O2") == 0;
}

bool fw_earth_is_profile(const Profile *profile)
{
    for (size_t g = 0; profile != NULL && g < profile->gas_count; g++) {
        const ProfileGas *gas = &profile->gases[g];
        if (gas->fraction[0] > FOREIGN_FRACTION && !is_air(gas->name) &&
            strcmp(gas->name, "H2O") != 0) {
            return false;
        }
    }
    return profile != NULL;
}

bool fw_earth_has_air(const Config *config, const Profile *profile, const StringArray *amounts)
{
    const bool earth = fw_earth_is_profile(profile);
    return (fw_gases_listed(config, "N2") && (earth || fw_gases_hold(amounts, "N2"))) ||
           (fw_gases_listed(config, "O2") && (earth || fw_gases_hold(amounts, "O2")));
}

bool fw_earth_line_span(const char *gas, double *low, double *high)
{
    for (const MajorAbsorber *major = majors; major < majors + COUNT_OF(majors); major++) {
        if (major->kind == NEED_LINES && strcmp(major->gas, gas) == 0) {
            *low = major->bands[0][0];
            *high = 0.0;
            for (size_t b = 0; b < MOST_BANDS; b++) {
                *high = fmax(*high, major->bands[b][1]);
            }
            return true;
        }
    }
    return false;
}

typedef struct {
    const Inputs *inputs;
    const StringArray *amounts;
    bool earth;
    bool air;
} RunContents;

/* What the run lacks of an absorber whose band it meets from `low` to `high`. What the user left
 * out of `gases` is not lacking. */
static AbsorberKind lack_of(const RunContents *survey, const MajorAbsorber *major, double low,
                            double high)
{
    const Inputs *inputs = survey->inputs;
    const Config *config = inputs->config;
    const bool listed = fw_gases_listed(config, major->gas);
    const bool has_amount = fw_gases_hold(survey->amounts, major->gas);
    const bool has_lines = fw_gases_absorber(inputs, major->gas) != NULL;
    const bool has_table = fw_tables_reach(inputs->tables, major->gas, major->partner, low, high);
    bool lacking = false;
    switch (major->kind) {
    case NEED_CONTINUUM:
        lacking = has_amount && (has_lines || (survey->earth && listed)) &&
                  config->tables.continuum == CONTINUUM_NONE;
        return lacking ? NEED_CONTINUUM : NEED_NOTHING;
    case NEED_PAIR:
        lacking = survey->air && !has_table &&
                  (is_air(major->partner) || (fw_gases_listed(config, major->partner) &&
                                              fw_gases_hold(survey->amounts, major->partner)));
        break;
    default:
        if (survey->earth && listed && !has_amount) {
            return NEED_AMOUNT;
        }
        lacking = listed && !has_table && !(has_lines && major->kind == NEED_LINES);
    }
    return lacking && survey->earth ? major->kind : NEED_NOTHING;
}

/* Single points and channels need nothing of what lies between them. */
static bool has_point_within(const Inputs *inputs, double low, double high)
{
    if (fw_response_channels(inputs->instrument) != NULL) {
        return fw_response_next_stretch(inputs->instrument, &low, &high);
    }
    const SpectrumOptions *spectrum = &inputs->config->spectrum;
    bool found = spectrum->points == NULL;
    for (size_t i = 0; !found && i < spectrum->point_count; i++) {
        const double wavenumber = fw_spectral_to_wavenumber(spectrum->unit, spectrum->points[i]);
        found = low <= wavenumber && wavenumber <= high;
    }
    return found;
}

static void list_lacks(const RunContents *survey, char lists[NEED_NOTHING][LIST_BYTES])
{
    for (const MajorAbsorber *major = majors; major < majors + COUNT_OF(majors); major++) {
        AbsorberKind lack = NEED_NOTHING;
        for (size_t b = 0; lack == NEED_NOTHING && b < MOST_BANDS && major->bands[b][1] > 0; b++) {
            const double low = fmax(major->bands[b][0], survey->inputs->low);
            const double high = fmin(major->bands[b][1], survey->inputs->high);
            if (low <= high && has_point_within(survey->inputs, low, high)) {
                lack = lack_of(survey, major, low, high);
            }
        }
        char name[2 * GAS_NAME_SIZE];
        fw_format(name, sizeof name, "%s%s%s", major->gas, major->partner != NULL ? "-" : "",
                  major->partner != NULL ? major->partner : "");
        /* O3 has two rows, and its amount is named once. */
        if (lack != NEED_NOTHING && (lack != NEED_AMOUNT || major->kind == NEED_LINES ||
                                     strstr(lists[lack], name) == NULL)) {
            fw_word_list_add(lists[lack], LIST_BYTES, name);
        }
    }
}

static void add_remedies(const RunContents *survey, char lists[NEED_NOTHING][LIST_BYTES],
                         TextBuffer *text)
{
    if (lists[NEED_LINES][0] != '\0' || lists[NEED_CONTINUUM][0] != '\0' ||
        lists[NEED_PAIR][0] != '\0') {
        fw_buffer_add(text, "; `farwing download earth` serves runs that name no `lines`, "
                            "`continuum` or `cia` of their own");
    }
    if (lists[NEED_CONTINUUM][0] != '\0' && survey->inputs->high <= ROSENKRANZ98_LIMIT) {
        fw_buffer_add(text, "; `continuum: rosenkranz98` needs no file");
    }
    if (lists[NEED_AMOUNT][0] != '\0') {
        fw_buffer_add(text, "; atmosphere.set or atmosphere.above gives amounts");
    }
    if (lists[NEED_CROSS_SECTIONS][0] != '\0') {
        fw_buffer_add(text,
                      "; `farwing download earth` gets ozone's, or name them under cross_sections");
    }
    if (survey->inputs->config->gases == NULL && survey->earth) {
        fw_buffer_add(text, "; to go without, list the gases you want under `gases`");
    }
}

void fw_earth_warn_of_lacks(const Inputs *inputs, const Profile *profile,
                            const StringArray *amounts, Warnings *warnings)
{
    static const char *const headings[NEED_NOTHING] = {
        [NEED_LINES] = "the lines of",
        [NEED_CONTINUUM] = "the continuum of",
        [NEED_PAIR] = "the collision-induced absorption of",
        [NEED_CROSS_SECTIONS] = "the cross-sections of",
        [NEED_AMOUNT] = "an amount of"};
    const RunContents survey = {inputs, amounts, fw_earth_is_profile(profile),
                                fw_earth_has_air(inputs->config, profile, amounts)};
    char lists[NEED_NOTHING][LIST_BYTES] = {""};
    list_lacks(&survey, lists);
    TextBuffer text = {0};
    for (size_t need = 0; need < NEED_NOTHING; need++) {
        if (lists[need][0] != '\0') {
            fw_buffer_add(&text, "%s%s %s", text.length > 0 ? ", and " : "", headings[need],
                          lists[need]);
        }
    }
    if (text.length > 0) {
        add_remedies(&survey, lists, &text);
        fw_warn(warnings, "the spectrum will be too clear, as the run lacks %s", text.text);
    }
    free(text.text);
}
