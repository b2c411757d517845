/* Training a run's reduced set, and checking it against the full calculation until it passes. */
#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "column/accuracy.h"
#include "run/ensemble/ensemble.h"

/* The shares of the tolerance that a set may use. The first is against the table at all points, in
 * cases that reach the span's edges. The second is against the full calculation, and so includes
 * the table's errors and that calculation's own, which is therefore made with the third. */
#define TRAINING_SHARE 0.2
#define CHECK_SHARE 0.75
#define FULL_SHARE 0.5
#define WARMING_ERROR 300.0 /* K, over t: about what an adjustment's last step leaves */
#define KERNEL_ERROR 10.0   /* of its peak, over t */

enum {
    LEAST_CHECKED = 3,
    MOST_CHECKED = 8,
    COLUMNS_A_CHECK = 4000, /* each costs as much as some hundred others */
    /* Of the columns in order of unlikeness, every so many is checked. So the check is on columns
     * that lie further from the training than any others do. */
    CHECK_STRIDE = 4,
    USUAL_CASES = 40,
    ATTEMPTS = 2 /* the second has twice the cases, and a table of half the spacing */
};

typedef struct {
    const EnsembleRequest *request;
    Ensemble *ensemble;
    ColumnSource source;
    ThreadTeam team;
    SpanSurvey survey; /* its order loses the checked columns */
    size_t checked[MOST_CHECKED];
    size_t checked_count;
    double *records; /* of the checked columns in full, and one more */
} Checking;

static fw_status read_column(const void *context, size_t index, Column *column, fw_error *error)
{
    const EnsembleRequest *request = context;
    TRY(fw_problem_column(request->problem, request->plan, index, column, NULL, error));
    return fw_column_complete(column, error);
}

/* No part of the run is done yet, but the caller may want to cancel. */
static void report_nothing(void *context)
{
    const RunControl *control = &((const Checking *)context)->request->control;
    if (control->progress != NULL) {
        control->progress(control->context, 0);
    }
}

static Record record_of(const Checking *checking, size_t place)
{
    const Layout *layout = &checking->request->plan->layout;
    return (Record){layout, checking->records + place * layout->record_count};
}

/* A kernel's profile is held to its own peak, or to a tenth of the error of a forcing. */
static double kernel_error(const LayoutEntry *entry, const Record *own, const Record *full)
{
    const bool profiles = fw_variable_has_dimension(&entry->row->variable, "level");
    const size_t length = profiles ? own->layout->level_count : 1;
    double most = 0;
    for (size_t first = entry->offset; first < entry->offset + entry->size; first += length) {
        double miss = 0;
        double allowed = 0.1 * PROMISED_FORCING;
        for (size_t i = first; i < first + length; i++) {
            miss = fmax(miss, fabs(own->values[i] - full->values[i]));
            allowed = fmax(allowed, KERNEL_ERROR * fabs(full->values[i]));
        }
        most = fmax(most, miss / allowed);
    }
    return most;
}

static void compare(const Column *column, const Record *own, const Record *full, FluxErrors *errors)
{
    const Layout *layout = own->layout;
    ColumnPlan plan = *column->plan;
    plan.flux.responses = false; /* as records hold the sums */
    const double tolerance = plan.options.tolerance;
    fw_flux_errors_add(&plan, column->states, layout->state_count,
                       fw_record_values(own, "flux_sums"), fw_record_values(full, "flux_sums"),
                       errors);
    for (size_t s = 0; plan.options.adjust && s < layout->scenarios.count; s++) {
        const double miss = fw_record_values(own, "adjusted_forcing")[s] -
                            fw_record_values(full, "adjusted_forcing")[s];
        errors->forcing = fmax(errors->forcing, fabs(miss) / (PROMISED_FORCING * tolerance));
    }
    const LayoutEntry *warming = fw_layout_entry(layout, "stratospheric_warming");
    for (size_t i = 0; warming != NULL && i < warming->size; i++) {
        const double miss = own->values[warming->offset + i] - full->values[warming->offset + i];
        errors->heating = fmax(errors->heating, fabs(miss) / (WARMING_ERROR * tolerance));
    }
    for (const LayoutEntry *entry = layout->entries; entry < layout->entries + layout->entry_count;
         entry++) {
        const VariableRow *row = entry->row;
        if (row->derive != NULL && fw_variable_has_dimension(&row->variable, "boundary") &&
            fw_variable_has_dimension(&row->variable, "column")) {
            row->derive(own, own->values + entry->offset);
            row->derive(full, full->values + entry->offset);
            errors->forcing = fmax(errors->forcing, kernel_error(entry, own, full) / tolerance);
        }
    }
}

/* Without a reduction it computes the column in full, and with one it compares. */
static fw_status compute_checked(const Checking *checking, size_t place, const Reduction *reduction,
                                 FluxErrors *errors, fw_error *error)
{
    const EnsembleRequest *request = checking->request;
    const Record full = record_of(checking, place);
    const Record own = reduction != NULL ? record_of(checking, checking->checked_count) : full;
    const ChunkRange chunks[UNIT_CLOSING] = {[UNIT_FLUXES] = {0, request->plan->flux_chunk_count}};
    Ensemble *ensemble = checking->ensemble;
    /* Where an adjustment stops depends on the tolerance, so there both must have the same. */
    ColumnPlan plan = *request->plan;
    plan.options.tolerance *= reduction == NULL && !plan.options.adjust ? FULL_SHARE : 1;
    Column column = {0};
    fw_status status = read_column(request, checking->checked[place], &column, error);
    if (status == FW_OK) {
        column.plan = &plan;
        column.reduction = reduction;
        status =
            fw_column_prepare(&column, chunks, checking->team.threads, &ensemble->warnings, error);
    }
    if (status == FW_OK) {
        fw_column_close(&column, &own);
        status = fw_close_fluxes(&column, &checking->team, &own, ensemble->clipping, error);
    }
    if (status == FW_OK && reduction != NULL) {
        compare(&column, &own, &full, errors);
    }
    fw_column_free(&column);
    return fw_problem_locate(request->problem, checking->checked[place], status, error);
}

static fw_status find_passing(const Checking *checking, Training *training, fw_error *error)
{
    Ensemble *ensemble = checking->ensemble;
    for (;;) {
        TRY(fw_training_next(training, TRAINING_SHARE, &ensemble->reduction, error));
        if (ensemble->reduction == NULL) {
            return FW_OK;
        }
        ensemble->errors = (FluxErrors){0};
        const Record last = record_of(checking, checking->checked_count);
        bool served = false; /* a column that left the span says nothing of the set */
        for (size_t place = 0; place < checking->checked_count; place++) {
            TRY(compute_checked(checking, place, ensemble->reduction, &ensemble->errors, error));
            served |= *fw_record_values(&last, "reduced") != 0;
        }
        if (served && fw_flux_errors_most(&ensemble->errors) <= CHECK_SHARE) {
            return FW_OK;
        }
        fw_reduction_destroy(ensemble->reduction);
    }
}

static fw_status note_columns(const Checking *checking, const size_t *columns, size_t count,
                              DoubleArray *numbers, fw_error *error)
{
    const Atmosphere *atmosphere = checking->request->problem->inputs->atmosphere;
    numbers->count = 0;
    for (size_t i = 0; i < count; i++) {
        TRY(fw_doubles_push(numbers, (double)fw_atmosphere_column_number(atmosphere, columns[i]),
                            error));
    }
    return FW_OK;
}

static fw_status attempt(const Checking *checking, int number, fw_error *error)
{
    const ColumnPlan *plan = checking->request->plan;
    const SpanSurvey *survey = &checking->survey;
    /* Every other state is in at least one held case. A case of one state costs half. */
    const size_t others = plan->layout.state_count - 1;
    const size_t usual = others > 0 ? USUAL_CASES : 3 * USUAL_CASES / 2;
    const size_t cases = (usual > 4 * others ? usual : 4 * others) << number;
    const TrainingRequest request = {.plan = plan,
                                     .source = &checking->source,
                                     .span = &survey->span,
                                     .columns = survey->order,
                                     .column_count = survey->count < cases ? survey->count : cases,
                                     .case_count = cases,
                                     .level = fw_training_level(plan->options.tolerance) + number,
                                     .team = &checking->team};
    TRY(note_columns(checking, request.columns, request.column_count, &checking->ensemble->trained,
                     error));
    Training *training = NULL;
    fw_status status = fw_training_create(&request, &training, error);
    if (status == FW_OK) {
        status = find_passing(checking, training, error);
    }
    fw_training_destroy(training);
    return status;
}

static void set_checks_aside(Checking *checking)
{
    SpanSurvey *survey = &checking->survey;
    const size_t wanted = LEAST_CHECKED + checking->source.count / COLUMNS_A_CHECK;
    size_t kept = 0;
    for (size_t i = 0; i < survey->count; i++) {
        if (i % CHECK_STRIDE == CHECK_STRIDE - 1 && checking->checked_count < wanted &&
            checking->checked_count < MOST_CHECKED) {
            checking->checked[checking->checked_count++] = survey->order[i];
        } else {
            survey->order[kept++] = survey->order[i];
        }
    }
    survey->count = kept;
}

static fw_status train_and_check(Checking *checking, fw_error *error)
{
    Ensemble *ensemble = checking->ensemble;
    TRY(fw_span_survey(checking->request->plan, &checking->source, true, &checking->team,
                       &checking->survey, error));
    set_checks_aside(checking);
    if (checking->checked_count < LEAST_CHECKED) {
        return FW_OK;
    }
    TRY(note_columns(checking, checking->checked, checking->checked_count, &ensemble->checked,
                     error));
    for (size_t place = 0; place < checking->checked_count; place++) {
        TRY(compute_checked(checking, place, NULL, NULL, error));
    }
    for (int number = 0; number < ATTEMPTS && ensemble->reduction == NULL; number++) {
        TRY(attempt(checking, number, error));
    }
    return FW_OK;
}

fw_status fw_ensemble_train(const EnsembleRequest *request, Ensemble *ensemble, fw_error *error)
{
    const Layout *layout = &request->plan->layout;
    const int threads = request->threads > 0 ? request->threads : omp_get_max_threads();
    Checking checking = {request, ensemble, .source = {read_column, request, layout->column_count},
                         .records =
                             calloc((MOST_CHECKED + 1) * layout->record_count, sizeof(double))};
    checking.team = (ThreadTeam){calloc((size_t)threads, sizeof(ColumnWorkspace)), threads,
                                 request->control.stop, report_nothing, &checking};
    ensemble->clipping = calloc(layout->gases.count, sizeof(Clipping));
    const fw_status status =
        checking.records == NULL || checking.team.workspaces == NULL || ensemble->clipping == NULL
            ? OUT_OF_MEMORY(error)
            : train_and_check(&checking, error);
    for (int thread = 0; checking.team.workspaces != NULL && thread < threads; thread++) {
        fw_column_workspace_free(&checking.team.workspaces[thread]);
    }
    fw_span_survey_free(&checking.survey);
    free(checking.team.workspaces);
    free(checking.records);
    return status;
}

void fw_ensemble_describe(const Ensemble *ensemble, Attributes *attributes, Warnings *warnings)
{
    if (ensemble->reduction == NULL) {
        fw_warn(warnings,
                "no reduced set of wavenumbers passed the check on these columns, so each "
                "is computed in full; `ensemble: none` spares the attempt");
        return;
    }
    for (size_t i = 0; i < ensemble->warnings.count; i++) {
        fw_warn(warnings, "%s", ensemble->warnings.messages[i]);
    }
    const FluxErrors *errors = &ensemble->errors;
    const double points = (double)ensemble->reduction->table->point_count;
    fw_attributes_add_numbers(attributes, "ensemble_points", &points, 1);
    fw_attributes_add_numbers(attributes, "ensemble_trained_columns", ensemble->trained.values,
                              ensemble->trained.count);
    fw_attributes_add_numbers(attributes, "ensemble_checked_columns", ensemble->checked.values,
                              ensemble->checked.count);
    fw_attributes_add_numbers(attributes, "ensemble_flux_error", &errors->flux, 1);
    fw_attributes_add_numbers(attributes, "ensemble_forcing_error", &errors->forcing, 1);
    fw_attributes_add_numbers(attributes, "ensemble_heating_error", &errors->heating, 1);
}

void fw_ensemble_free(Ensemble *ensemble)
{
    fw_reduction_destroy(ensemble->reduction);
    free(ensemble->trained.values);
    free(ensemble->checked.values);
    free(ensemble->clipping);
    fw_warnings_free(&ensemble->warnings);
    *ensemble = (Ensemble){0};
}
