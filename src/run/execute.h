/* Computes the units that an output still lacks, on all threads. */
#ifndef FARWING_RUN_EXECUTE_H
#define FARWING_RUN_EXECUTE_H

#include "run/driver.h"
#include "run/ensemble/ensemble.h"
#include "run/schedule.h"
#include "store/output.h"

typedef struct {
    const Problem *problem;
    const Schedule *schedule;
    Part part;
    Output *output;
    int threads; /* 0 for OpenMP's default */
    RunControl control;
    Warnings *warnings;
    const Ensemble *ensemble; /* zeroed unless the plan reduces */
} Execution;

fw_status fw_execute(const Execution *execution, fw_error *error);

#endif
