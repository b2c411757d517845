/* A column's Jacobians and kernels, and the transmittances that say who absorbs where. */
#ifndef FARWING_COLUMN_JACOBIANS_H
#define FARWING_COLUMN_JACOBIANS_H

#include "column/solver.h"

/* Gives the plan its variations of the optics: those of the Jacobians, and then each gas alone. */
fw_status fw_jacobians_plan(ColumnPlan *plan, fw_error *error);
/* The WITH_ bits of these options, which may be null. */
unsigned fw_jacobians_features(const JacobianOptions *options);
/* About how many rows of floats a chunk's Jacobians and transmittances take, with their optics. */
size_t fw_jacobians_chunk_rows(const ColumnPlan *plan, size_t layer_count);

/* Measures the chains of the column's scenarios. */
fw_status fw_jacobians_prepare(Column *column, UnitKind kind, fw_error *error);
/* Adds the variations to a request for those states' optics, and to no other. */
void fw_jacobians_request(const Column *column, UnitKind kind, OpticsRequest *request);
void fw_jacobians_destroy(struct ColumnJacobians *jacobians); /* accepts null */

fw_status fw_solve_jacobians(const SpectralWindow *window, fw_error *error);
fw_status fw_solve_kernels(const SpectralWindow *window, fw_error *error);
fw_status fw_solve_level_transmittances(const SpectralWindow *window, fw_error *error);
fw_status fw_solve_gas_transmittances(const SpectralWindow *window, fw_error *error);

/* From means of the radiance's Jacobian to the brightness temperature's, if that is wanted. */
void fw_convert_jacobian(Means *means, double *values);

void fw_derive_kernel_temperature(const Record *record, double *values);
void fw_derive_kernel_gas(const Record *record, double *values);
void fw_derive_kernel_surface_temperature(const Record *record, double *values);
void fw_derive_kernel_emissivity(const Record *record, double *values);

#endif
