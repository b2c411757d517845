/* Dicke narrowing and speed dependence, by both methods. The loop index is the method. */
#include <complex.h>

#include "absorption/direct/line_shape.h"
#include "absorption/model_cases.h"
#include "base/constants.h"

#define POSITION 6000.0 /* cm-1 */

/* In cm-1 at 1 atm and 296 K. */
typedef struct {
    double width, shift, speed_width, speed_shift, dicke;
} Parameters;

static LineList *one_line(const Parameters *given)
{
    const CaseLines line = {.count = 1,
                            .position = {POSITION},
                            .intensity = {1e-22},
                            .width = {given->width},
                            .shift = {given->shift},
                            .has_shape = true,
                            .speed_width = {given->speed_width},
                            .speed_shift = {given->speed_shift},
                            .dicke = {given->dicke}};
    return case_line_list(&line);
}

static ModelCase case_from_lines(const LineList *lines, int method)
{
    ModelCase model = case_of(lines, MODEL_VOIGT, method);
    model.options.dicke.from_lines = true;
    model.options.speed_dependence.from_lines = true;
    return model;
}

/* Nordebo's eq. 42 and eq. 59. The mean of 1/(z + i d u cos theta) over directions is
 * atan(d u / z) / (d u), and the trapezoid rule does the speed u. */
static double velocity_integral(const Parameters *line, double pressure, double doppler,
                                double detuning)
{
    const double complex c0 = pressure * (line->width + I * line->shift);
    const double complex c2 = pressure * (line->speed_width + I * line->speed_shift);
    const double dicke = pressure * line->dicke;
    const double step = 0.01;
    double complex sum = 0.0;
    for (int k = 1; k <= 600; k++) {
        const double u = k * step;
        const double complex z = c0 + c2 * (u * u - 1.5) + dicke - I * detuning;
        const double complex mean =
            doppler > 0.0 ? catan(doppler * u / z) / (doppler * u) : 1.0 / z;
        sum += 4.0 / SQRT_PI * u * u * exp(-u * u) * mean * step;
    }
    return creal(sum / (1.0 - dicke * sum)) / PI;
}

/* Holds each point to 1e-6 of its own value, and so of the peak. */
static void assert_velocity_integral(ModelCase *model, const Parameters *line)
{
    const double speed =
        model->options.doppler ? sqrt(model->temperature / REFERENCE_TEMPERATURE) : 0.0;
    const double doppler = speed * case_doppler_width(model->lines, POSITION);
    double partition[MAX_ISOTOPOLOGUES];
    fw_error error;
    ASSERT_OK(fw_line_list_partition_ratios(model->lines, model->temperature, partition, &error),
              error);
    double wavenumber[25];
    double spectrum[COUNT_OF(wavenumber)];
    for (size_t i = 0; i < COUNT_OF(wavenumber); i++) {
        wavenumber[i] = POSITION + 0.4 * (model->pressure * line->width + doppler) *
                                       sinh(0.55 * ((double)i - 12.0));
    }
    case_spectrum(model, wavenumber, COUNT_OF(wavenumber), spectrum);
    for (size_t i = 0; i < COUNT_OF(wavenumber); i++) {
        ASSERT_CLOSE(spectrum[i] / (model->lines->weight[0] * partition[0]),
                     velocity_integral(line, model->pressure, doppler, wavenumber[i] - POSITION),
                     1e-6);
    }
}

START_TEST(the_profile_is_the_velocity_integral)
{
    const Parameters cases[] = {
        {0.074, -0.0055, 0.0068, 0.0006, 0.02}, {0.074, -0.0055, 0.035, -0.004, 0.0},
        {0.074, -0.0055, 0.0, 0.003, 0.1},      {0.074, -0.0055, 1e-6, -1e-7, 0.02},
        {0.074, -0.0055, 1e-13, 0.0, 0.02},     {0.074, -0.0055, 0.0, 0.0, 0.02}};
    /* From a Doppler width of 13 times the pressure width to a thousandth of it, and none. */
    const double pressures[] = {0.007, 0.1, 1.0, 3.0, 100.0};
    for (size_t c = 0; c < COUNT_OF(cases); c++) {
        LineList *lines = one_line(&cases[c]);
        ModelCase model = case_from_lines(lines, _i);
        for (size_t p = 0; p < COUNT_OF(pressures); p++) {
            model.pressure = pressures[p];
            model.isa = (Isa)((c + p) % (fw_isa_widest() + 1));
            assert_velocity_integral(&model, &cases[c]);
        }
        model.pressure = 1.0;
        model.options.doppler = false;
        assert_velocity_integral(&model, &cases[c]);
        fw_line_list_destroy(lines);
    }
}
END_TEST

START_TEST(one_ratio_scales_the_width_and_the_shift)
{
    const Parameters line = {0.074, -0.0055, 0.12 * 0.074, 0.12 * -0.0055, 0.02};
    LineList *lines = one_line(&(Parameters){.width = line.width, .shift = line.shift});
    ModelCase model = case_of(lines, MODEL_ROSENKRANZ, _i);
    model.pressure = 0.2;
    model.options.speed_dependence.value = 0.12;
    model.options.dicke.value = line.dicke;
    assert_velocity_integral(&model, &line);
    model.options.kind = MODEL_DIAGONAL;
    model.options.speed_dependence.value = 0.0;
    assert_velocity_integral(&model, &(Parameters){line.width, line.shift, 0.0, 0.0, line.dicke});
    fw_line_list_destroy(lines);
}
END_TEST

START_TEST(a_tables_columns_follow_temperature_and_self_broadening)
{
    LineArrays arrays = {.gas = "CO2",
                         .count = 1,
                         .position = (double[]){POSITION},
                         .intensity = (double[]){1e-22},
                         .air_width = (double[]){0.05}};
    const double air[SHAPE_COLUMN_COUNT] = {[SHAPE_WIDTH] = 0.07,
                                            [SHAPE_WIDTH_EXPONENT] = 0.7,
                                            [SHAPE_SHIFT] = -0.005,
                                            [SHAPE_SPEED_WIDTH] = 0.008,
                                            [SHAPE_SPEED_WIDTH_EXPONENT] = 0.4,
                                            [SHAPE_SPEED_SHIFT] = 0.001,
                                            [SHAPE_DICKE] = 0.02,
                                            [SHAPE_DICKE_EXPONENT] = 1.1};
    for (size_t column = 0; column < SHAPE_COLUMN_COUNT; column++) {
        arrays.shape[BROADENER_AIR][column] = &air[column];
    }
    arrays.shape[BROADENER_SELF][SHAPE_WIDTH] = (double[]){0.11};
    arrays.shape[BROADENER_SELF][SHAPE_SPEED_WIDTH] = (double[]){0.016};
    arrays.shape[BROADENER_SELF][SHAPE_DICKE] = (double[]){0.06};
    LineList *lines = NULL;
    fw_error error;
    ASSERT_OK(fw_line_list_create(&arrays, &lines, &error), error);
    ModelCase model = case_from_lines(lines, _i);
    model.pressure = 0.1;
    model.temperature = REFERENCE_TEMPERATURE / 1.5;
    model.fraction = 0.25;
    assert_velocity_integral(&model,
                             &(Parameters){0.08 * pow(1.5, 0.7), -0.005, 0.01 * pow(1.5, 0.4),
                                           0.001, 0.03 * pow(1.5, 1.1)});
    fw_line_list_destroy(lines);
}
END_TEST

/* From pcqsdhc of HAPI 1.3 (Kochanov et al. 2016) with eta = 0, for CO2 626. */
START_TEST(the_profile_is_hapis)
{
    const double widths_away[] = {-4.0, -1.5, -0.5, 0.0, 0.5, 1.5, 4.0}; /* of width + 0.005 cm-1 */
    const struct {
        Parameters line;
        double profile[COUNT_OF(widths_away)]; /* cm */
    } cases[] = {
        {{0.0098, -0.0007, 0.0009, -0.0001, 0.0004},
         {0.9042412, 6.089891, 21.86069, 28.34342, 19.79228, 5.446433, 0.8620105}},
        {{0.074, -0.0055, 0.0068, 0.0006, 0.02},
         {0.2307945, 1.286507, 3.564215, 4.302177, 3.136879, 1.12509, 0.2162181}},
        {{0.001, -0.0001, 0.0002, 0, 0.0003},
         {0.6693544, 16.11896, 62.45124, 75.3779, 60.83101, 15.18763, 0.6558026}},
    };
    for (size_t c = 0; c < COUNT_OF(cases); c++) {
        double wavenumber[COUNT_OF(widths_away)];
        double spectrum[COUNT_OF(widths_away)];
        for (size_t i = 0; i < COUNT_OF(wavenumber); i++) {
            wavenumber[i] = POSITION + widths_away[i] * (cases[c].line.width + 0.005);
        }
        LineList *lines = one_line(&cases[c].line);
        ModelCase model = case_from_lines(lines, _i);
        case_spectrum(&model, wavenumber, COUNT_OF(wavenumber), spectrum);
        for (size_t i = 0; i < COUNT_OF(wavenumber); i++) {
            ASSERT_CLOSE(spectrum[i] / lines->weight[0], cases[c].profile[i], 1e-4);
        }
        fw_line_list_destroy(lines);
    }
}
END_TEST

/* The direct sum takes a short series in a line's wing, which must be exact to rounding. */
START_TEST(the_direct_wing_joins_the_full_profile)
{
    const Parameters line = {0.0625, -0.0078125, _i * 0.0078125, _i * 0.001953125, _i * 0.015625};
    LineList *lines = one_line(&line);
    double wavenumber[150];
    double spectrum[COUNT_OF(wavenumber)];
    for (size_t i = 0; i < COUNT_OF(wavenumber); i++) {
        wavenumber[i] = POSITION + 0.2 * pow(1.04, (double)i);
    }
    for (int step = 0; step < 9; step++) {
        ModelCase model =
            _i ? case_from_lines(lines, METHOD_DIRECT) : case_of(lines, MODEL_VOIGT, METHOD_DIRECT);
        const double p = model.pressure = pow(0.1, step);
        model.isa = (Isa)(step % (fw_isa_widest() + 1));
        case_spectrum(&model, wavenumber, COUNT_OF(wavenumber), spectrum);
        const LineShape shape = {p * line.width, case_doppler_width(lines, POSITION),
                                 p * line.dicke, p * line.speed_width, p * line.speed_shift};
        for (size_t i = 0; i < COUNT_OF(wavenumber); i++) {
            const double detuning = wavenumber[i] - POSITION - p * line.shift;
            ASSERT_CLOSE(spectrum[i] / lines->weight[0],
                         creal(fw_direct_profile(&shape, detuning)) / PI, 1e-12);
        }
    }
    fw_line_list_destroy(lines);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_profile_is_the_velocity_integral, METHOD_FAST,
                        METHOD_DIRECT + 1);
    tcase_add_loop_test(tests, one_ratio_scales_the_width_and_the_shift, METHOD_FAST,
                        METHOD_DIRECT + 1);
    tcase_add_loop_test(tests, a_tables_columns_follow_temperature_and_self_broadening, METHOD_FAST,
                        METHOD_DIRECT + 1);
    tcase_add_loop_test(tests, the_profile_is_hapis, METHOD_FAST, METHOD_DIRECT + 1);
    tcase_add_loop_test(tests, the_direct_wing_joins_the_full_profile, 0, 2);
}
