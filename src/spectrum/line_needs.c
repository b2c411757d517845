/* A line of width w that changes the integrand by at most P adds an error of variance P^2 w h to
 * the integral when points fall at random with a spacing h above w. Once h is below w, the variance
 * falls as exp(-c w / h). Every line is allowed the same variance v, which joins the two cases as
 *
 *     h = c w / log(1 + c z^2),   z = P w / sqrt(v).
 *
 * A line asks for the least h of any stratum. */
#include "spectrum/line_needs.h"

#include <math.h>

#include "absorption/continua/features.h"
#include "base/array.h"
#include "base/constants.h"
#include "base/search.h"

#define DECAY 3.5          /* c */
#define LEAST_SPACING 1e-8 /* of the wavenumber; far below any Doppler width */
#define SHARPEST_DEPTH 3.0 /* at a line's centre: with more gas than that, it only grows wider */

/* One call. */
typedef struct {
    const Demand *demand;
    double low, high, coarsest; /* cm-1 */
    Needs *needs;
    fw_error *error;
} NeedSearch;

static double spacing_for(const Demand *demand, double signal, double width, double peak)
{
    const double z = signal * width * (demand->unbounded ? peak : peak / (1.0 + peak));
    const double most = demand->most > 0 && z > demand->most ? demand->most : z;
    return DECAY * width / log1p(DECAY * most * most);
}

static fw_status add_need(const NeedSearch *search, double position, double spacing)
{
    Needs *needs = search->needs;
    if (spacing < search->coarsest) {
        if (!ARRAY_RESERVE(needs->items, needs->capacity, needs->count + 1)) {
            return OUT_OF_MEMORY(search->error);
        }
        needs->items[needs->count++] = (Need){position, fmax(spacing, LEAST_SPACING * position)};
    }
    return FW_OK;
}

/* A stratum as the lines of one short interval see it. */
typedef struct {
    const Stratum *stratum;
    double area;      /* cm-1 of optical depth for a unit of weight, less the Boltzmann factor */
    double boltzmann; /* cm: that factor is exp(-boltzmann E'') */
    double doppler;   /* the Doppler width over nu / sqrt(molar mass) */
    double signal;    /* cm: z for a black line, over its width */
    double log_least; /* the log of the least weight, with that factor, that can ask for anything */
} StratumView;

static StratumView view_stratum(const NeedSearch *search, const RoughGas *gas, size_t s)
{
    const Stratum *stratum = &gas->strata[s];
    const double temperature = stratum->temperature;
    StratumView view = {stratum, .signal = search->demand->signal[s]};
    view.area = stratum->column * stratum->partition * search->high *
                -expm1(-SECOND_RADIATION * search->high / temperature);
    view.boltzmann = SECOND_RADIATION * (1.0 / temperature - 1.0 / REFERENCE_TEMPERATURE);
    if (gas->absorber->options.doppler) {
        view.doppler = sqrt(2e3 * BOLTZMANN * AVOGADRO * temperature) / SPEED_OF_LIGHT;
    }
    /* z is at most signal area / sqrt(pi), and h at least w / z^2, for the narrowest w. */
    const double narrowest = 0.1 * view.doppler * fmax(search->low, 0) + 0.02 * stratum->air;
    view.log_least =
        log(sqrt(narrowest / search->coarsest) * SQRT_PI / (view.signal * view.area + 1e-300));
    return view;
}

static double spacing_in(const Demand *demand, const LineList *lines, size_t n,
                         const StratumView *view)
{
    const Stratum *stratum = view->stratum;
    double area = view->area * lines->weight[n] * exp(-view->boltzmann * lines->lower_energy[n]);
    const double lorentz =
        stratum->air * lines->air_width[n] + stratum->self * lines->self_width[n];
    const double doppler =
        view->doppler * lines->position[n] / sqrt(lines->slots[lines->slot[n]].mass);
    const double per_peak = PI * lorentz + SQRT_PI * doppler;
    if (area > SHARPEST_DEPTH * per_peak && !demand->unbounded) {
        area = fmax(area * stratum->least, SHARPEST_DEPTH * per_peak);
    }
    /* A saturated line is as wide as where its wings turn clear. */
    const double wings = demand->unbounded ? 0 : area / PI;
    const double width = sqrt(doppler * doppler + lorentz * (lorentz + wings));
    return spacing_for(demand, view->signal, width, area / per_peak);
}

static fw_status add_lines(const NeedSearch *search, const RoughGas *gas)
{
    const LineList *lines = &gas->absorber->lines;
    const size_t first = fw_line_list_search(lines, fmax(search->low, 1e-3));
    const size_t end = fw_line_list_search(lines, search->high);
    StratumView views[STRATA];
    size_t count = 0;
    for (size_t s = 0; s < STRATA && first < end; s++) {
        if (gas->strata[s].column > 0 && search->demand->signal[s] > 0) {
            views[count++] = view_stratum(search, gas, s);
        }
    }
    for (size_t n = first; n < end; n++) {
        const double log_weight = log(lines->weight[n]);
        double spacing = search->coarsest;
        for (const StratumView *view = views; view < views + count; view++) {
            if (log_weight - view->boltzmann * lines->lower_energy[n] > view->log_least) {
                spacing = fmin(spacing, spacing_in(search->demand, lines, n, view));
            }
        }
        TRY(add_need(search, lines->position[n], spacing));
    }
    return FW_OK;
}

/* Where a table departs from the chord between two of its points, it has a line that wide. */
static fw_status add_bumps(const NeedSearch *search, const TableCurve *curve, double column,
                           double signal)
{
    const double *wavenumber = curve->wavenumber;
    const double *value = curve->value;
    const size_t first = fw_count_below(wavenumber, curve->count, search->low);
    const size_t end = fw_count_below(wavenumber, curve->count, search->high);
    const double spacing =
        (wavenumber[curve->count - 1] - wavenumber[0]) / (double)(curve->count - 1);
    for (size_t reach = 1; (double)reach * spacing < 8 * search->coarsest; reach *= 2) {
        for (size_t i = first > reach ? first : reach; i < end && i + reach < curve->count;
             i += (reach + 1) / 2) {
            const double bump = fabs(value[i] - (value[i - reach] + value[i + reach]) / 2);
            const double width = (wavenumber[i + reach] - wavenumber[i - reach]) / 2;
            const double peak = column * curve->scale * bump;
            TRY(add_need(search, wavenumber[i], spacing_for(search->demand, signal, width, peak)));
        }
    }
    return FW_OK;
}

static fw_status add_tables(const NeedSearch *search, const Tables *tables, const RoughGas *gas)
{
    double column = 0;
    double signal = 0;
    for (size_t s = 0; s < STRATA; s++) {
        column += gas->strata[s].column;
        signal += gas->strata[s].column * search->demand->signal[s];
    }
    TableCurve curve = {0};
    while (column > 0 &&
           fw_tables_next_curve(tables, gas->name, search->low, search->high, &curve)) {
        TRY(add_bumps(search, &curve, column, signal / column));
    }
    return FW_OK;
}

fw_status fw_line_needs(const RoughColumn *column, const Demand *demand, double low, double high,
                        double coarsest, Needs *needs, fw_error *error)
{
    const NeedSearch search = {demand, low, high, coarsest, needs, error};
    for (const RoughGas *gas = column->gases; gas < column->gases + column->gas_count; gas++) {
        TRY(gas->absorber != NULL ? add_lines(&search, gas)
                                  : add_tables(&search, column->tables, gas));
    }
    return FW_OK;
}
