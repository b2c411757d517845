/* The demonstration list: CO2's bands at 15 and 4.3 um, generated from band constants.
 *
 * Term values and rotational constants are CO2's usual ones. The bending levels of the rarer
 * isotopologues, the band intensities, the widths and the shifts are fitted to HITRAN2020 (Gordon
 * et al. 2022, JQSRT 277, 107949), to which tests/validation holds the whole list. Intensities
 * within a band are a rigid rotor's, with no Herman-Wallis factor. */
#include "lines/line_file.h"

enum {
    HIGHEST_J = 100
};

typedef enum {
    PARITY_E,
    PARITY_F
} Parity;

/* E = term + B x - D x^2 + H x^3 in cm-1, with x = J (J + 1). */
typedef struct {
    int isotopologue;
    int l;       /* vibrational angular momentum */
    bool odd;    /* its e levels have odd J, if the two oxygen atoms are alike */
    double term; /* cm-1 */
    double b[2]; /* cm-1, by parity */
    double d[2]; /* 1e-7 cm-1 */
    double h[2]; /* 1e-13 cm-1 */
} Level;

/* Named by isotopologue, and by v1 v2 l v3 and the rank in the Fermi polyad. */
enum {
    L626_00001,
    L626_01101,
    L626_10002,
    L626_02201,
    L626_10001,
    L626_11102,
    L626_03301,
    L626_11101,
    L626_00011,
    L626_01111,
    L626_10012,
    L626_02211,
    L626_10011,
    L636_00001,
    L636_01101,
    L636_02201,
    L636_00011,
    L636_01111,
    L628_00001,
    L628_01101,
    L628_00011
};

static const Level LEVELS[] = {
    [L626_00001] = {1, 0, false, 0.0, {0.39021889}, {1.3334}, {0.0}},
    [L626_01101] = {1, 1, true, 667.37996, {0.39063900, 0.39125465}, {1.3530, 1.3609}, {0.0}},
    [L626_10002] = {1, 0, false, 1285.40834, {0.39048223}, {1.5710}, {2.3}},
    [L626_02201] =
        {1, 2, false, 1335.13161, {0.39166676, 0.39166676}, {1.3727, 1.3802}, {-3.7, 0.1}},
    [L626_10001] = {1, 0, false, 1388.18432, {0.39018893}, {1.1495}, {1.9}},
    [L626_11102] = {1, 1, true, 1932.47013, {0.39074475, 0.39169027}, {1.4923, 1.5626}, {1.0, 1.2}},
    [L626_03301] =
        {1, 3, true, 2003.24615, {0.39237903, 0.39237903}, {1.4032, 1.4032}, {-1.6, -1.6}},
    [L626_11101] = {1, 1, true, 2076.85588, {0.39040951, 0.39133393}, {1.2578, 1.2106}, {0.9, 1.0}},
    [L626_00011] = {1, 0, true, 2349.14291, {0.38714135}, {1.3300}, {0.0}},
    [L626_01111] = {1, 1, false, 3004.01227, {0.38759250, 0.38819027}, {1.3490, 1.3573}, {0.0}},
    [L626_10012] = {1, 0, true, 3612.84080, {0.38750294}, {1.5731}, {2.0}},
    [L626_02211] =
        {1, 2, true, 3659.27229, {0.38863604, 0.38863604}, {1.3637, 1.3738}, {-3.6, 0.1}},
    [L626_10011] = {1, 0, true, 3714.78193, {0.38706302}, {1.1418}, {1.8}},
    [L636_00001] = {2, 0, false, 0.0, {0.39023754}, {1.3335}, {0.0}},
    [L636_01101] = {2, 1, true, 648.47829, {0.39061079, 0.39124425}, {1.3522, 1.3598}, {0.0}},
    [L636_02201] = {2, 2, false, 1297.26326, {0.39160288, 0.39160288}, {1.29, 1.38}, {-3.5, 0.1}},
    [L636_00011] = {2, 0, true, 2283.48711, {0.38727354}, {1.3292}, {0.0}},
    [L636_01111] = {2, 1, false, 2920.23898, {0.38767830, 0.38829220}, {1.35, 1.36}, {0.0}},
    [L628_00001] = {3, 0, false, 0.0, {0.36818450}, {1.1865}, {0.0}},
    [L628_01101] = {3, 1, true, 662.37347, {0.36860163, 0.36915381}, {1.2038, 1.2101}, {0.0}},
    [L628_00011] = {3, 0, true, 2332.11231, {0.36528701}, {1.1835}, {0.0}},
};

typedef struct {
    int upper, lower;
    double intensity; /* cm/molecule at 296 K: the sum over the band, abundance included */
} Band;

static const Band BANDS[] = {
    {L626_01101, L626_00001, 7.96e-18}, {L626_02201, L626_01101, 6.15e-19},
    {L626_10002, L626_01101, 1.45e-19}, {L626_10001, L626_01101, 1.57e-19},
    {L626_03301, L626_02201, 3.54e-20}, {L626_11102, L626_10002, 2.16e-20},
    {L626_11101, L626_10001, 1.36e-20}, {L626_11102, L626_02201, 5.29e-21},
    {L626_11101, L626_02201, 6.20e-21}, {L626_11101, L626_10002, 7.33e-22},
    {L626_11102, L626_10001, 3.00e-22}, {L636_01101, L636_00001, 8.36e-20},
    {L636_02201, L636_01101, 7.08e-21}, {L628_01101, L628_00001, 3.13e-20},
    {L626_00011, L626_00001, 9.20e-17}, {L626_01111, L626_01101, 7.08e-18},
    {L626_02211, L626_02201, 2.71e-19}, {L626_10012, L626_10002, 1.72e-19},
    {L626_10011, L626_10001, 1.04e-19}, {L636_00011, L636_00001, 9.70e-19},
    {L636_01111, L636_01101, 8.19e-20}, {L628_00011, L628_00001, 3.63e-19},
};

/* Nuclear spin statistics leave out half the levels when the two oxygen atoms are alike. */
static bool exists(const Level *level, int j, Parity parity)
{
    const bool symmetric = level->isotopologue <= 2;
    return j >= level->l && (parity == PARITY_E || level->l > 0) &&
           (!symmetric || (j % 2 == 1) == (level->odd != (parity == PARITY_F)));
}

static double energy(const Level *level, int j, Parity parity)
{
    const double x = j * (j + 1.0);
    const double distortion = 1e-7 * level->d[parity] - 1e-13 * level->h[parity] * x;
    return level->term + (level->b[parity] - distortion * x) * x;
}

/* The Hoenl-London factor for J -> J + step and l -> l + change. */
static double rotational_strength(double j, int step, int l, int change)
{
    if (change == 0) {
        const double larger = step > 0 ? j + 1.0 : j;
        return step != 0 ? (larger * larger - l * l) / larger
                         : (2.0 * j + 1.0) * l * l / (j * (j + 1.0));
    }
    const double k = l * change;
    if (step == 0) {
        return (j + 1.0 + k) * (j - k) * (2.0 * j + 1.0) / (j * (j + 1.0));
    }
    return step > 0 ? (j + 2.0 + k) * (j + 1.0 + k) / (j + 1.0) : (j - 1.0 - k) * (j - k) / j;
}

/* The line from this lower level, with its intensity relative to the band's other lines. */
static bool make_line(const Band *band, int j, Parity parity, int step, LineRow *row)
{
    const Level *upper = &LEVELS[band->upper];
    const Level *lower = &LEVELS[band->lower];
    const Parity upper_parity = (step == 0) == (parity == PARITY_E) ? PARITY_F : PARITY_E;
    if (!exists(lower, j, parity) || !exists(upper, j + step, upper_parity)) {
        return false;
    }
    const double lower_energy = energy(lower, j, parity);
    const double position = energy(upper, j + step, upper_parity) - lower_energy;
    const double m = step > 0 ? j + 1.0 : j;
    *row = (LineRow){
        .molecule = MOLECULE_CO2,
        .isotopologue = lower->isotopologue,
        .position = position,
        .intensity = rotational_strength(j, step, lower->l, upper->l - lower->l) *
                     exp(-SECOND_RADIATION * lower_energy / REFERENCE_TEMPERATURE) *
                     fw_line_radiation(position),
        .air_width = 0.0697 - 1.0e-4 * m + 0.0240 * exp(-m / 12.5),
        .self_width = 0.053 + 0.069 * exp(-m / 44.0),
        .lower_energy = lower_energy,
        .width_exponent = 0.71,
        .air_shift = -1.05e-6 * position,
        .label = fw_label((uint64_t)(band - BANDS) + 1, (Branch)(BRANCH_Q + step)),
    };
    return true;
}

static fw_status add_band(LineTable *table, const Band *band, fw_error *error)
{
    LineRow rows[(HIGHEST_J + 1) * 2 * 3];
    size_t count = 0;
    double total = 0.0;
    for (int j = 0; j <= HIGHEST_J; j++) {
        for (Parity parity = PARITY_E; parity <= PARITY_F; parity++) {
            for (int step = -1; step <= 1; step++) {
                if (make_line(band, j, parity, step, &rows[count])) {
                    total += rows[count++].intensity;
                }
            }
        }
    }
    for (size_t i = 0; i < count; i++) {
        rows[i].intensity *= band->intensity / total;
        TRY(fw_line_table_add(table, &rows[i], error));
    }
    return FW_OK;
}

fw_status fw_line_file_builtin(LineFile *file, fw_error *error)
{
    LineTable **table = &file->tables[MOLECULE_CO2];
    TRY(fw_line_table_create(MOLECULE_CO2, table, error));
    for (size_t b = 0; b < COUNT_OF(BANDS); b++) {
        TRY(add_band(*table, &BANDS[b], error));
    }
    TRY(fw_line_table_finish(*table, error));
    const LineList *lines = &(*table)->list;
    file->lists[MOLECULE_CO2] = lines;
    file->molecules = fw_molecule_bit(MOLECULE_CO2);
    /* Positions need no library function, so this is the same on every machine. */
    file->checksums[PART_DATA] =
        fw_checksum_bytes(lines->position, lines->count * sizeof *lines->position);
    return FW_OK;
}
