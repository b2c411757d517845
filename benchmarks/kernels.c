/* How near the line sum's hot loops come to the processor's peak, each alone on long runs.
 *
 *     scripts/build.sh benchmarks && build/benchmarks/kernels
 *
 * An operation is one instruction on the vector ports; a reciprocal counts as three. */
#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

#include "absorption/fast/scatter.h"
#include "absorption/fast/workspace.h"

#if defined(__x86_64__)
#include <immintrin.h>

enum {
    POINTS = 8192,
    LINES = 1024,
    REACH_POINTS = 128, /* on each side of a scattered line */
    CHAINS = 12,
    PEAK_TURNS = 20000
};

typedef struct {
    FastSum sum;
    LineWorkspace *workspace;
    Absorber absorber;
    FastGas gas;
    GasInSlab slab;
    LineGroup group;
    NearGroup near;
    float sink;
} Bench;

/* Independent multiply-adds on whole vectors. */
#define PEAK_LOOP(name, features, type, prefix)                                                    \
    __attribute__((target(features))) static void name(Bench *bench)                               \
    {                                                                                              \
        const type small = prefix##_set1_ps(1e-3F);                                                \
        type sums[CHAINS];                                                                         \
        for (int k = 0; k < CHAINS; k++) {                                                         \
            sums[k] = prefix##_set1_ps(bench->sink + (float)k);                                    \
        }                                                                                          \
        for (int turn = 0; turn < PEAK_TURNS; turn++) {                                            \
            _Pragma("GCC unroll 12") for (int k = 0; k < CHAINS; k++)                              \
            {                                                                                      \
                sums[k] = prefix##_fmadd_ps(sums[k], small, small);                                \
            }                                                                                      \
        }                                                                                          \
        for (int k = 0; k < CHAINS; k++) {                                                         \
            bench->sink += sums[k][0];                                                             \
        }                                                                                          \
    }

PEAK_LOOP(peak_of_avx512, "avx512f", __m512, _mm512)
PEAK_LOOP(peak_of_avx2, "avx2,fma", __m256, _mm256)

static CanvasOutput output_of(const Bench *bench)
{
    return (CanvasOutput){
        .temperature = 250.0, .tolerance = 1e-3, .clip = true, .depth = bench->workspace->depth};
}

static void flush(Bench *bench)
{
    const CanvasOutput output = output_of(bench);
    float *panel = bench->workspace->canvas.panels;
    panel[0] = 1.0F; /* so sharp that it keeps all its terms */
    KERNEL_SELECT(fw_canvas_flush, bench->sum.isa, true)(&bench->workspace->canvas, &output);
}

static void scatter(Bench *bench)
{
    const CanvasOutput output = output_of(bench);
    KERNEL_SELECT(fw_scatter_lines, bench->sum.isa, true)
    (bench->workspace->targets, &bench->workspace->scattered, &output);
}

static void paint_wings(Bench *bench)
{
    const Painting painting = {.canvas = &bench->workspace->canvas,
                               .near = &bench->near,
                               .lines = bench->workspace->painted,
                               .grade = bench->sum.grades.grades,
                               .rough = bench->sum.grades.rough};
    KERNEL_SELECT(fw_paint_lines, bench->sum.isa, true)(&painting);
}

/* Evenly spaced lines from `first` to `first` + 3 cm-1 from the box's edge. */
static void fill_lines(NearLines *lines, double first)
{
    const double reach = 4.0 * REACH_POINTS / POINTS;
    for (size_t n = 0; n < LINES; n++) {
        ((float *)lines->columns[STATE_CENTRE])[n] = (float)(first + 3.0 * (double)n / LINES);
        ((float *)lines->columns[STATE_WIDTH])[n] = 1e-3F;
        ((float *)lines->columns[STATE_DOPPLER])[n] = 1e-3F;
        ((float *)lines->columns[STATE_WEIGHT])[n] = 1e-9F;
        ((float *)lines->columns[NEAR_REACH])[n] = (float)reach;
    }
    lines->count = LINES;
}

static fw_status set_up(Bench *bench, fw_error *error)
{
    static double wavenumber[POINTS];
    for (size_t i = 0; i < POINTS; i++) {
        wavenumber[i] = 1000.0 + 4.0 * (double)i / POINTS;
    }
    fw_panel_tables(&bench->sum.panels);
    fw_grades(1e-3, &bench->sum.grades);
    bench->sum.isa = fw_isa_widest();
    bench->sum.box_width = 4.0;
    bench->sum.leaf_size = 128;
    bench->gas = (FastGas){.absorber = &bench->absorber, .traits = fw_model_traits(MODEL_VOIGT)};
    bench->slab.gas = &bench->gas;
    bench->group.owner = &bench->slab;
    bench->near.group = &bench->group;
    bench->workspace = fw_line_workspace_create();
    if (bench->workspace == NULL) {
        return OUT_OF_MEMORY(error);
    }
    Targets *targets = bench->workspace->boxes;
    TRY(fw_targets_set(targets, wavenumber, POINTS, 250 * bench->sum.box_width,
                       bench->sum.box_width, bench->sum.leaf_size, error));
    TRY(fw_workspace_start_box(bench->workspace, &bench->sum, targets, error));
    TRY(fw_workspace_reserve_lines(bench->workspace, LINES, error));
    fill_lines(&bench->workspace->scattered, 0.5);
    fill_lines(bench->workspace->painted, 5.0);
    KERNEL_SELECT(fw_prepare_forms, bench->sum.isa, true)
    (&bench->group, bench->sum.grades.grades, 1e-12, bench->workspace->painted);
    return FW_OK;
}

/* Operations a second in the quickest of many calls. */
static double rate_of(void (*kernel)(Bench *), Bench *bench, double operations)
{
    double quickest = INFINITY;
    for (int call = 0; call < 1000; call++) {
        const double start = omp_get_wtime();
        kernel(bench);
        quickest = fmin(quickest, omp_get_wtime() - start);
    }
    return operations / quickest;
}

static int report(void)
{
    static Bench bench;
    fw_error error;
    if (set_up(&bench, &error) != FW_OK) {
        (void)fprintf(stderr, "%s\n", error.message);
        return EXIT_FAILURE;
    }
    const bool widest = bench.sum.isa == ISA_AVX512;
    const double lanes = widest ? 16 : 8;
    const struct {
        const char *name;
        void (*kernel)(Bench *);
        double vectors, operations; /* the second for each vector, counted in the source */
    } rows[] = {
        {"a panel at the points", flush, POINTS / lanes, 18},
        {"a wing at a panel's nodes", paint_wings, LINES * (PANEL_NODES / lanes), 8},
        {"a weak line at its points", scatter, LINES * (2.0 * REACH_POINTS / lanes + 1), 12}};
    const double peak =
        rate_of(widest ? peak_of_avx512 : peak_of_avx2, &bench, (double)CHAINS * PEAK_TURNS);
    printf("peak: %.2f operations on vectors of %.0f a nanosecond\n", peak * 1e-9, lanes);
    for (size_t r = 0; r < COUNT_OF(rows); r++) {
        const double rate = rate_of(rows[r].kernel, &bench, rows[r].vectors * rows[r].operations);
        printf("%s: %.1f ns a vector, %.0f %% of the peak\n", rows[r].name,
               1e9 * rows[r].operations / rate, 100.0 * rate / peak);
    }
    fw_line_workspace_destroy(bench.workspace);
    return EXIT_SUCCESS;
}
#endif

int main(void)
{
#if defined(__x86_64__)
    if (fw_isa_widest() != ISA_PORTABLE) {
        return report();
    }
#endif
    (void)fputs("this benchmark needs a processor with AVX2 or AVX-512\n", stderr);
    return EXIT_FAILURE;
}
