/* Units as users write them. Names ignore case, blanks and the usual spellings ("mb", "mbar",
 * "millibars"; "C", "degC", "°C"). Messages name no place: add it with fw_error_prefix. */
#ifndef FARWING_BASE_UNITS_H
#define FARWING_BASE_UNITS_H

#include <stdbool.h>

#include "base/error.h"

/* Each with the unit that values are converted to. */
typedef enum {
    QUANTITY_PRESSURE,       /* Pa */
    QUANTITY_LENGTH,         /* m */
    QUANTITY_TEMPERATURE,    /* K */
    QUANTITY_AMOUNT,         /* mole fraction: ppm, ppmv, ppb, ppt, %, mol/mol, 1 */
    QUANTITY_MASS_RATIO,     /* kg/kg: g/kg, ppmm */
    QUANTITY_NUMBER_DENSITY, /* molecules/cm3 */
    QUANTITY_ANGLE           /* degrees */
} Quantity;

typedef struct {
    double scale;
    double offset;
} Unit;

static inline double fw_unit_apply(Unit unit, double value)
{
    return value * unit.scale + unit.offset;
}

/* An unknown name is bad input, and the message lists the accepted ones. To probe, pass a null
 * error. */
fw_status fw_unit_find(Quantity quantity, const char *name, Unit *unit, fw_error *error);
/* Such as "Pa, hPa, kPa, ...", for messages. */
const char *fw_unit_choices(Quantity quantity);

/* Reads "1atm", "420 ppm" or "15 °C". A bare number is accepted for a temperature (K), an amount
 * (mole fraction) and an angle (degrees) only. The caller checks the range. */
fw_status fw_quantity_parse(Quantity quantity, const char *text, double *value, fw_error *error);

typedef enum {
    SPECTRAL_WAVENUMBER, /* cm-1 */
    SPECTRAL_GHZ,
    SPECTRAL_MICROMETRE, /* wavelengths are in vacuum */
    SPECTRAL_NANOMETRE
} SpectralUnit;

fw_status fw_spectral_unit_find(const char *name, SpectralUnit *unit, fw_error *error);
const char *fw_spectral_unit_name(SpectralUnit unit); /* "cm-1", "GHz", "um" or "nm" */
bool fw_spectral_is_wavelength(SpectralUnit unit);
double fw_spectral_to_wavenumber(SpectralUnit unit, double value);
double fw_spectral_from_wavenumber(SpectralUnit unit, double wavenumber);

#endif
