/* Each model against its definition in the paper, by both methods. The loop index is the method. */
#include <complex.h>
#include <dlfcn.h>

#include "absorption/mixing/eigen_solver.h"
#include "absorption/model_cases.h"
#include "base/constants.h"

enum {
    LINES = 24,
    POINTS = 41
};

/* Line cores, the gaps between them and both far wings, for lines from 995 to 1005 cm-1. */
static void fill_points(double *wavenumber)
{
    for (int i = 0; i < POINTS; i++) {
        const int from_middle = i - POINTS / 2;
        wavenumber[i] = 1000.0 + 0.9 * sinh(0.35 * from_middle);
    }
}

static double voigt_sum(const LineList *lines, double pressure, double wavenumber)
{
    double sum = 0.0;
    for (size_t n = 0; n < lines->count; n++) {
        const double width = pressure * lines->air_width[n];
        const double detuning = wavenumber - lines->position[n] - pressure * lines->air_shift[n];
        sum += lines->weight[n] * width / (PI * (width * width + detuning * detuning));
    }
    return sum;
}

/* The fast method's promise at a tolerance of 1e-8, and a hundredth of it for the direct one. */
static void assert_spectrum(const ModelCase *model, double wavenumber, double value,
                            double expected)
{
    const double tolerance = model->method == METHOD_FAST ? 1e-8 : 1e-10;
    const double floor = 1e-3 * voigt_sum(model->lines, model->pressure, wavenumber);
    ck_assert_msg(fabs(value - fmax(expected, 0.0)) <= tolerance * fmax(expected, floor),
                  "%s at %g atm and %.4f cm-1: %.12g, not %.12g",
                  fw_model_traits(model->options.kind)->name, model->pressure, wavenumber, value,
                  expected);
}

/* What multiplies v_s sqrt(S''n S''k) in Gamma: 1 / C0, but for a share within the branch. */
static double coupling_of(const ModelCase *model, int n, int k)
{
    const LineList *lines = model->lines;
    const double share = model->options.groups == GROUPS_BANDS ? model->options.within_branch : 0.0;
    double total = 0.0;
    double branch = 0.0;
    for (int i = 0; i < LINES; i++) {
        total += lines->weight[i];
        branch += lines->label[i] == lines->label[n] ? lines->weight[i] : 0.0;
    }
    return (1.0 - share) / total + (lines->label[n] == lines->label[k] ? share / branch : 0.0);
}

/* Gamma of Nordebo's eq. 63, or of eq. 31 for the strong-collision models. */
static void fill_relaxation(const ModelCase *model, double complex gamma[LINES][LINES + 1])
{
    const LineList *lines = model->lines;
    const bool basic = fw_model_traits(model->options.kind)->strong_collision;
    double numerator = 0.0;
    double denominator = 0.0;
    for (int n = 0; n < LINES; n++) {
        const double others = basic ? 1.0 : 1.0 - lines->weight[n] * coupling_of(model, n, n);
        numerator += lines->air_width[n] * lines->weight[n] * others;
        denominator += lines->weight[n] * others * others;
    }
    const double rate = model->options.scale * model->pressure * numerator / denominator;
    for (int n = 0; n < LINES; n++) {
        for (int k = 0; k < LINES; k++) {
            gamma[n][k] =
                -rate * sqrt(lines->weight[n] * lines->weight[k]) * coupling_of(model, n, k);
        }
        const double complex own =
            model->pressure * ((double)lines->air_width[n] + I * (double)lines->air_shift[n]);
        gamma[n][n] = basic ? gamma[n][n] + rate : own;
    }
}

/* Re M^T (Gamma - i (nu - nu0))^-1 M / pi (Nordebo's eq. 44), by Gaussian elimination. */
static double matrix_spectrum(const ModelCase *model, double wavenumber)
{
    double complex rows[LINES][LINES + 1];
    fill_relaxation(model, rows);
    for (int n = 0; n < LINES; n++) {
        rows[n][n] -= I * (wavenumber - model->lines->position[n]);
        rows[n][LINES] = sqrt(model->lines->weight[n]);
    }
    double complex sum = 0.0;
    for (int pivot = 0; pivot < LINES; pivot++) {
        sum +=
            rows[pivot][LINES] * rows[pivot][LINES] / rows[pivot][pivot]; /* as it is symmetric */
        for (int n = pivot + 1; n < LINES; n++) {
            const double complex factor = rows[n][pivot] / rows[pivot][pivot];
            for (int k = pivot; k <= LINES; k++) {
                rows[n][k] -= factor * rows[pivot][k];
            }
        }
    }
    return creal(sum) / PI;
}

/* Nordebo's eq. 65 and eq. 30, which hold for any relaxation matrix. */
static double first_order_spectrum(const ModelCase *model, double wavenumber)
{
    const LineList *lines = model->lines;
    double complex gamma[LINES][LINES + 1];
    fill_relaxation(model, gamma);
    double complex sum = 0.0;
    for (int n = 0; n < LINES; n++) {
        double complex amplitude = lines->weight[n];
        for (int k = 0; k < LINES; k++) {
            const double distance = lines->position[k] - lines->position[n];
            if (distance != 0.0) {
                amplitude +=
                    2.0 * I * sqrt(lines->weight[n] * lines->weight[k]) * gamma[k][n] / distance;
            }
        }
        sum += amplitude / (gamma[n][n] - I * (wavenumber - lines->position[n]));
    }
    return creal(sum) / PI;
}

static double expected_spectrum(const ModelCase *model, double wavenumber)
{
    const Mixing mixing = fw_model_traits(model->options.kind)->mixing;
    if (mixing == MIXING_NONE) {
        return voigt_sum(model->lines, model->pressure, wavenumber);
    }
    return mixing == MIXING_FIRST_ORDER ? first_order_spectrum(model, wavenumber)
                                        : matrix_spectrum(model, wavenumber);
}

START_TEST(every_model_is_its_relaxation_matrix)
{
    CaseLines made = case_random_lines(1, LINES, 995.0, 1005.0);
    for (int copy = 1; copy < 4; copy++) { /* equal lines give equal eigenvalues */
        made.position[copy] = made.position[0];
        made.width[copy] = made.width[0];
        made.shift[copy] = made.shift[0];
    }
    made.intensity[1] = made.intensity[0];
    LineList *lines = case_line_list(&made);
    double wavenumber[POINTS];
    double spectrum[POINTS];
    fill_points(wavenumber);
    const double conditions[][2] = {{1e-6, 1.0}, {0.01, 1.0}, {1.0, 1.0},
                                    {1.0, 1.05}, {30.0, 0.9}, {300.0, 1.3}};
    for (ModelKind kind = MODEL_PROJECTION; kind <= MODEL_VOIGT; kind++) {
        for (size_t c = 0; c < COUNT_OF(conditions); c++) {
            ModelCase model = case_of(lines, kind, _i);
            model.options.doppler = false;
            model.pressure = conditions[c][0];
            model.options.scale = conditions[c][1];
            case_spectrum(&model, wavenumber, POINTS, spectrum);
            for (int i = 0; i < POINTS; i++) {
                assert_spectrum(&model, wavenumber[i], spectrum[i],
                                expected_spectrum(&model, wavenumber[i]));
            }
        }
    }
    fw_line_list_destroy(lines);
}
END_TEST

/* P below 999 cm-1, Q to 1001 and R above. */
static LineList *one_band(void)
{
    CaseLines made = case_random_lines(3, LINES, 995.0, 1005.0);
    for (int n = 0; n < LINES; n++) {
        made.label[n] = fw_label(1, (Branch)((made.position[n] > 999) + (made.position[n] > 1001)));
    }
    return case_line_list(&made);
}

START_TEST(a_band_with_branches_is_its_relaxation_matrix)
{
    LineList *lines = one_band();
    double wavenumber[POINTS];
    double spectrum[POINTS];
    fill_points(wavenumber);
    static const double shares[] = {0.0, 0.25, 1.0};
    for (size_t s = 0; s < COUNT_OF(shares); s++) {
        ModelCase model = case_of(lines, MODEL_PROJECTION, _i);
        model.options.groups = GROUPS_BANDS;
        model.options.within_branch = shares[s];
        model.options.doppler = false;
        case_spectrum(&model, wavenumber, POINTS, spectrum);
        for (int i = 0; i < POINTS; i++) {
            assert_spectrum(&model, wavenumber[i], spectrum[i],
                            matrix_spectrum(&model, wavenumber[i]));
        }
        model.options.passive = true;
        model.pressure = 20.0;
        case_spectrum(&model, wavenumber, POINTS, spectrum);
        ck_assert(model.clipped.count == 0 && spectrum[0] > 0.0 && spectrum[POINTS - 1] > 0.0);
    }
    fw_line_list_destroy(lines);
}
END_TEST

START_TEST(one_band_with_no_share_within_the_branch_is_projection)
{
    LineList *lines = one_band();
    double wavenumber[POINTS];
    double expected[POINTS];
    double spectrum[POINTS];
    fill_points(wavenumber);
    ModelCase model = case_of(lines, MODEL_PROJECTION, _i);
    model.pressure = 0.02;
    case_spectrum(&model, wavenumber, POINTS, expected);
    model.options.groups = GROUPS_BANDS;
    model.options.within_branch = 0.0;
    case_spectrum(&model, wavenumber, POINTS, spectrum);
    for (int i = 0; i < POINTS; i++) {
        assert_spectrum(&model, wavenumber[i], spectrum[i], expected[i]);
    }
    fw_line_list_destroy(lines);
}
END_TEST

START_TEST(diagonal_equals_projection_when_all_lines_are_coupled)
{
    const CaseLines made = case_random_lines(2, 150, 980.0, 1020.0);
    LineList *lines = case_line_list(&made);
    double wavenumber[POINTS];
    double closed[POINTS];
    double eigen[POINTS];
    fill_points(wavenumber);
    for (int passive = 0; passive < 2; passive++) {
        ModelCase model = case_of(lines, MODEL_PROJECTION, METHOD_DIRECT);
        model.options.doppler = false;
        model.options.passive = passive;
        model.temperature = 250.0;
        case_spectrum(&model, wavenumber, POINTS, closed);
        model.options.kind = MODEL_DIAGONAL;
        model.method = (Method)_i;
        case_spectrum(&model, wavenumber, POINTS, eigen);
        for (int i = 0; i < POINTS; i++) {
            assert_spectrum(&model, wavenumber[i], eigen[i], closed[i]);
        }
    }
    fw_line_list_destroy(lines);
}
END_TEST

/* Two equal lines that are two widths apart have one eigenvector between them. */
START_TEST(diagonal_holds_where_two_eigenvectors_merge)
{
    const CaseLines pair = {.count = 2,
                            .position = {1000.0, 1000.125},
                            .intensity = {1e-20, 1e-20},
                            .width = {0.0625, 0.0625}};
    LineList *made = case_line_list(&pair);
    double weight[2 + LINE_PADDING] = {made->weight[0], made->weight[0]};
    LineList lines = *made;
    lines.weight = weight;
    const double wavenumber[] = {999.9, 1000.0, 1000.06, 1000.3};
    double spectrum[COUNT_OF(wavenumber)];
    ModelCase model = case_of(&lines, MODEL_DIAGONAL, _i);
    model.options.doppler = false;
    case_spectrum(&model, wavenumber, COUNT_OF(wavenumber), spectrum);
    for (size_t i = 0; i < COUNT_OF(wavenumber); i++) {
        const double complex z = 0.0625 - I * (wavenumber[i] - 1000.0625);
        ASSERT_CLOSE(spectrum[i], 2.0 * weight[0] * creal(1.0 / z + 0.0625 / (z * z)) / PI, 1e-5);
    }
    fw_line_list_destroy(made);
}
END_TEST

START_TEST(the_eigen_solver_leaves_the_threads_of_openblas_alone)
{
    void *library = dlopen("liblapacke.so.3", RTLD_LAZY | RTLD_NODELETE);
    ck_assert_ptr_nonnull(library);
    int (*get_threads)(void) = NULL;
    void (*set_threads)(int) = NULL;
    *(void **)&get_threads = dlsym(library, "openblas_get_num_threads");
    *(void **)&set_threads = dlsym(library, "openblas_set_num_threads");
    if (get_threads != NULL) { /* other implementations have no such setting */
        set_threads(2);
        const int before = get_threads();
        double complex matrix = 3.0;
        double complex value = 0.0;
        double complex vector = 0.0;
        double complex coordinate = 1.0;
        const EigenProblem problem = {.size = 1,
                                      .matrix = &matrix,
                                      .values = &value,
                                      .vectors = &vector,
                                      .coordinates = &coordinate};
        fw_error error;
        ASSERT_OK(fw_eigen_solve(&problem, &error), error);
        ck_assert(value == 3.0 && get_threads() == before);
    }
    (void)dlclose(library);
}
END_TEST

START_TEST(diagonal_adds_the_weaker_lines_as_isolated)
{
    const CaseLines strong = case_random_lines(3, LINES, 995.0, 1005.0);
    CaseLines all = strong;
    for (all.count = LINES; all.count < 2 * LINES; all.count++) {
        all.position[all.count] = strong.position[all.count - LINES] + 0.11;
        all.intensity[all.count] = 9e-24;
        all.width[all.count] = 0.06;
    }
    LineList *strong_lines = case_line_list(&strong);
    LineList *all_lines = case_line_list(&all);
    double wavenumber[POINTS];
    double spectrum[POINTS];
    fill_points(wavenumber);
    ModelCase model = case_of(all_lines, MODEL_DIAGONAL, _i);
    model.options.doppler = false;
    model.options.strongest = LINES;
    case_spectrum(&model, wavenumber, POINTS, spectrum);
    const ModelCase coupled = case_of(strong_lines, MODEL_PROJECTION, _i);
    for (int i = 0; i < POINTS; i++) {
        const double weak =
            voigt_sum(all_lines, 1.0, wavenumber[i]) - voigt_sum(strong_lines, 1.0, wavenumber[i]);
        assert_spectrum(&model, wavenumber[i], spectrum[i],
                        matrix_spectrum(&coupled, wavenumber[i]) + weak);
    }
    fw_line_list_destroy(strong_lines);
    fw_line_list_destroy(all_lines);
}
END_TEST

/* Lines 1.6 cm-1 apart. Shifts that differ would add a small term of first order. */
static LineList *regular_band(void)
{
    CaseLines band = case_random_lines(4, 12, 0.0, 1.0);
    for (size_t n = 0; n < band.count; n++) {
        band.position[n] = 990.0 + 1.6 * (double)n;
        band.intensity[n] = 1e-20 * (double)((n + 1) * (band.count - n));
        band.shift[n] = -0.003;
    }
    return case_line_list(&band);
}

START_TEST(rosenkranz_approaches_diagonal_as_the_square_of_pressure)
{
    LineList *lines = regular_band();
    const double between[] = {992.4, 997.2, 1003.6};
    double difference[3][COUNT_OF(between)];
    for (int step = 0; step < 3; step++) {
        double first_order[COUNT_OF(between)];
        double full[COUNT_OF(between)];
        ModelCase model = case_of(lines, MODEL_ROSENKRANZ, _i);
        model.pressure = ldexp(0.4, -step);
        case_spectrum(&model, between, COUNT_OF(between), first_order);
        model.options.kind = MODEL_DIAGONAL;
        case_spectrum(&model, between, COUNT_OF(between), full);
        for (size_t i = 0; i < COUNT_OF(between); i++) {
            difference[step][i] = first_order[i] / full[i] - 1.0;
            if (step > 0) {
                ASSERT_CLOSE(difference[step - 1][i] / difference[step][i], 4.0, 0.02);
            }
        }
    }
    fw_line_list_destroy(lines);
}
END_TEST

/* The trapezoid rule in t, with nu = 1000 + 6 sinh t, and beyond its ends the 1/nu^2 wings. */
static double area(ModelCase *model)
{
    enum {
        HALF = 1400
    };
    static double wavenumber[2 * HALF + 1];
    static double spectrum[2 * HALF + 1];
    const double step = 5.6 / HALF;
    for (int i = -HALF; i <= HALF; i++) {
        wavenumber[i + HALF] = 1000.0 + 6.0 * sinh(step * i);
    }
    case_spectrum(model, wavenumber, COUNT_OF(wavenumber), spectrum);
    ck_assert_uint_eq(model->clipped.count, 0);
    double sum = 0.0;
    for (int i = -HALF; i <= HALF; i++) {
        const double inner = 6.0 * cosh(step * i) * step;
        const bool end = i == -HALF || i == HALF;
        sum += spectrum[i + HALF] * (end ? inner / 2.0 + 6.0 * sinh(step * HALF) : inner);
    }
    return sum;
}

START_TEST(every_uncut_model_keeps_the_band_strength)
{
    LineList *lines = regular_band();
    double total = 0.0;
    for (size_t n = 0; n < lines->count; n++) {
        total += lines->weight[n];
    }
    for (ModelKind kind = MODEL_PROJECTION; kind <= MODEL_VOIGT; kind++) {
        for (int variant = 0; variant < 3; variant++) {
            ModelCase model = case_of(lines, kind, _i);
            model.pressure = 2.0;
            model.options.scale = 0.9; /* so that no wing is clipped */
            model.options.doppler = variant > 0;
            if (variant == 2) {
                model.options.dicke.value = fw_model_traits(kind)->dicke ? 0.02 : 0.0;
                model.options.speed_dependence.value =
                    fw_model_traits(kind)->speed_dependence ? 0.1 : 0.0;
            }
            ASSERT_CLOSE(area(&model), total, 1e-7);
        }
    }
    fw_line_list_destroy(lines);
}
END_TEST

static double lorentz(double detuning, double width)
{
    return width / (PI * (detuning * detuning + width * width));
}

START_TEST(truncated_is_the_van_vleck_huber_sum)
{
    const CaseLines made = {.count = 3,
                            .position = {0.75, 6.1, 40.0},
                            .intensity = {4e-25, 8e-23, 1e-20},
                            .width = {0.09375, 0.125, 0.0625},
                            .shift = {-0.015625, 0.03125, -0.0625}};
    LineList *lines = case_line_list(&made);
    const double wavenumber[] = {0.1, 0.75, 6.0, 14.9, 14.96, 18.8, 24.0, 26.0, 40.0, 64.9, 64.96};
    double spectrum[COUNT_OF(wavenumber)];
    const double half = SECOND_RADIATION / (2.0 * REFERENCE_TEMPERATURE);
    for (int pedestal = 0; pedestal < 2; pedestal++) {
        ModelCase model = case_of(lines, MODEL_TRUNCATED, _i);
        model.options.doppler = false;
        model.options.pedestal = pedestal;
        case_spectrum(&model, wavenumber, COUNT_OF(wavenumber), spectrum);
        for (size_t i = 0; i < COUNT_OF(wavenumber); i++) {
            double expected = 0.0;
            for (size_t term = 0; term < 2 * made.count; term++) {
                const size_t n = term / 2;
                const double detuning =
                    wavenumber[i] - (term % 2 ? -1.0 : 1.0) * (made.position[n] + made.shift[n]);
                const double shape =
                    lorentz(detuning, made.width[n]) - pedestal * lorentz(25.0, made.width[n]);
                const double strength =
                    made.intensity[n] / (made.position[n] * tanh(half * made.position[n]));
                expected += fabs(detuning) <= 25.0 ? strength * shape : 0.0;
            }
            expected *= tanh(half * wavenumber[i]) / -expm1(-2.0 * half * wavenumber[i]);
            assert_spectrum(&model, wavenumber[i], spectrum[i], expected);
        }
    }
    fw_line_list_destroy(lines);
}
END_TEST

START_TEST(gain_is_clipped_and_counted_unless_the_rate_is_passive)
{
    LineList *lines = regular_band();
    const double wavenumber[] = {700.0, 800.0, 1000.0, 1300.0};
    double spectrum[COUNT_OF(wavenumber)];
    ModelCase model = case_of(lines, MODEL_PROJECTION, _i);
    model.options.scale = 1.1;
    case_spectrum(&model, wavenumber, COUNT_OF(wavenumber), spectrum);
    ck_assert(spectrum[0] == 0.0 && spectrum[1] == 0.0 && spectrum[2] > 0.0 && spectrum[3] == 0.0);
    ck_assert_uint_eq(model.clipped.count, 3);
    ck_assert(model.clipped.low == 700.0 && model.clipped.high == 1300.0);
    model.options.passive = true;
    case_spectrum(&model, wavenumber, COUNT_OF(wavenumber), spectrum);
    ck_assert_uint_eq(model.clipped.count, 0);
    ck_assert(spectrum[0] > 0.0 && spectrum[3] > 0.0);
    fw_line_list_destroy(lines);
}
END_TEST

START_TEST(first_order_warns_when_strong_lines_overlap)
{
    const CaseLines pair = {.count = 2,
                            .position = {1000.0, 1000.05},
                            .intensity = {1e-20, 1e-20},
                            .width = {0.07, 0.07}};
    LineList *lines = case_line_list(&pair);
    Warnings warnings = {0};
    ModelCase model = case_of(lines, MODEL_ROSENKRANZ, _i);
    model.warnings = &warnings;
    double value = 0.0;
    model.pressure = 0.34; /* |Y| = 2 width / distance = 0.95 */
    case_spectrum(&model, pair.position, 1, &value);
    ck_assert_uint_eq(warnings.count, 0);
    model.pressure = 0.37;
    case_spectrum(&model, pair.position, 1, &value);
    ck_assert_uint_eq(warnings.count, 1);
    ck_assert_ptr_nonnull(strstr(warnings.messages[0], "use model: projection"));
    fw_warnings_free(&warnings);
    fw_line_list_destroy(lines);
}
END_TEST

START_TEST(lone_lines_and_empty_groups_give_finite_spectra)
{
    const CaseLines one = {.count = 1, .position = {1000.0}, .intensity = {1e-20}, .width = {0.07}};
    LineList *lines = case_line_list(&one);
    const double edges[] = {0.0, 500.0, 1500.0, 2000.0};
    const double wavenumber[] = {999.0, 1000.0, 1700.0};
    double spectrum[COUNT_OF(wavenumber)];
    for (ModelKind kind = MODEL_PROJECTION; kind <= MODEL_VOIGT; kind++) {
        ModelCase model = case_of(lines, kind, _i);
        model.options.edges = edges;
        model.options.edge_count = COUNT_OF(edges);
        model.options.doppler = false;
        case_spectrum(&model, wavenumber, COUNT_OF(wavenumber), spectrum);
        for (size_t i = 0; i < COUNT_OF(wavenumber); i++) {
            ck_assert(isfinite(spectrum[i]) && spectrum[i] >= 0.0);
            if (!fw_model_traits(kind)->strong_collision) { /* which leaves a lone line no width */
                assert_spectrum(&model, wavenumber[i], spectrum[i],
                                voigt_sum(lines, 1.0, wavenumber[i]));
            }
        }
    }
    fw_line_list_destroy(lines);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_eigen_solver_leaves_the_threads_of_openblas_alone);
    const TTest *const each[] = {every_model_is_its_relaxation_matrix,
                                 diagonal_equals_projection_when_all_lines_are_coupled,
                                 a_band_with_branches_is_its_relaxation_matrix,
                                 one_band_with_no_share_within_the_branch_is_projection,
                                 diagonal_holds_where_two_eigenvectors_merge,
                                 diagonal_adds_the_weaker_lines_as_isolated,
                                 rosenkranz_approaches_diagonal_as_the_square_of_pressure,
                                 every_uncut_model_keeps_the_band_strength,
                                 truncated_is_the_van_vleck_huber_sum,
                                 gain_is_clipped_and_counted_unless_the_rate_is_passive,
                                 first_order_warns_when_strong_lines_overlap,
                                 lone_lines_and_empty_groups_give_finite_spectra};
    for (size_t t = 0; t < COUNT_OF(each); t++) {
        tcase_add_loop_test(tests, each[t], METHOD_FAST, METHOD_DIRECT + 1);
    }
}
