/* What a solver is given, and the solvers. Each turns optical properties into named variables. */
#ifndef FARWING_COLUMN_SOLVER_H
#define FARWING_COLUMN_SOLVER_H

#include "column/column.h"
#include "column/result.h"

/* One state at up to OPTICS_WINDOW points. */
typedef struct SpectralWindow {
    const Column *column;
    size_t state;
    const double *wavenumber; /* cm-1 */
    const double *weight;     /* cm-1; only for fluxes */
    OpticalProperties optics;
    Block rows; /* of the spectra */
    const UnitYield *yield;
} SpectralWindow;

/* Keeps one row of a spectrum. Does nothing for a variable that the unit does not yield. */
void fw_window_put(const SpectralWindow *window, const char *name, size_t row,
                   const double *values);

fw_status fw_solve_paths(const SpectralWindow *window, fw_error *error);
fw_status fw_solve_optical_depth(const SpectralWindow *window, fw_error *error);
fw_status fw_solve_cross_section(const SpectralWindow *window, fw_error *error);
fw_status fw_solve_solar_irradiance(const SpectralWindow *window, fw_error *error);
/* Does nothing unless the path sees the ground in sunlight. */
fw_status fw_add_reflected_sunlight(const SpectralWindow *window, size_t path, double *radiance,
                                    fw_error *error);
fw_status fw_solve_fluxes(const SpectralWindow *window, fw_error *error);
void fw_convert_to_brightness_temperature(Means *means, double *values);
/* The same, with the slopes of fw_passband_temperatures. */
void fw_means_invert_planck(const Means *means, double *values, double *slopes);

/* These fill the workspace with a chunk's points, of which there may be none. */
fw_status fw_sample_spectra(const Column *column, size_t chunk, ColumnWorkspace *workspace,
                            fw_error *error);
fw_status fw_sample_fluxes(const Column *column, size_t chunk, ColumnWorkspace *workspace,
                           fw_error *error);

#endif
