#include "absorption/fast/budget.h"

#include <math.h>

#include "absorption/fast/panel.h"

#define GRADE_RATIO 3.0
#define FINEST_ACCURACY 1e-12
/* The best that single precision gives for one line, and its rounding of a smooth sum. */
#define SINGLE_ACCURACY 2.5e-5
#define SINGLE_ROUNDING 5e-7
/* Above this the bound on the near lines' mixing is of no use. A Q branch with its neighbours
 * reaches 0.9, and single precision still serves that. */
#define STRONG_COUPLING 0.92

void fw_grades(double tolerance, Grades *grades)
{
    double accuracy = SHARE_INTERPOLATION * tolerance;
    for (int g = 0; g < GRADE_COUNT; g++) {
        fw_faddeeva_table(accuracy, &grades->grades[g].faddeeva);
        grades->grades[g].finer = &grades->grades[g + 2 < GRADE_COUNT ? g + 2 : g].faddeeva;
        /* Interpolation converges as rho^-nodes, where rho names the Bernstein ellipse through the
         * pole. The factor is for the real part, which is a double pole far from the line. */
        const double rho = pow(100.0 / accuracy, 1.0 / PANEL_NODES);
        grades->grades[g].margin = (rho + 1.0 / rho) / 2.0 - 1.0;
        accuracy = fmax(accuracy / GRADE_RATIO, FINEST_ACCURACY);
    }
    static const double rough[ROUGH_COUNT] = {1.0, 0.03, 1e-3};
    for (int r = 0; r < ROUGH_COUNT; r++) {
        fw_faddeeva_table(rough[r], &grades->rough[r]);
    }
}

bool fw_grade_allows_single(const Grade *grade)
{
    return grade->faddeeva.accuracy >= SINGLE_ACCURACY;
}

bool fw_outlook_is_bounded(const Outlook *outlook)
{
    return !outlook->unbounded && outlook->near_coupling < STRONG_COUPLING;
}

Budget fw_budget(const Grades *grades, double tolerance, double scale, const Outlook *outlook)
{
    const double coupling = outlook->near_coupling;
    const double deficit = -outlook->least;
    Budget budget = {.scale = scale, .may_clip = deficit > SHARE_UNCLIPPED * tolerance * scale};
    /* The part of the near lines' own absorption that is sure to survive the mixing. */
    double surviving = 1.0;
    double damping = 1.0; /* a bound on |1 - v_s C1 / C0|^2, which divides every error */
    if (outlook->unbounded) {
        surviving = VOIGT_FLOOR;
        budget.may_clip = true;
    } else if (!(coupling < STRONG_COUPLING)) {
        surviving = 0.1 * VOIGT_FLOOR;
        if (coupling > 0.99) { /* a whole group at one place narrows without limit */
            surviving = LEAST_SURVIVING;
        } else if (outlook->near_peaks * surviving > scale) {
            surviving = fmax(scale / outlook->near_peaks, LEAST_SURVIVING);
        }
        damping = VOIGT_FLOOR;
        budget.may_clip = true;
    } else {
        surviving = coupling < 0.25 ? 1.0 : 2.0 * (1.0 - sqrt(coupling));
        const double kept = 1.0 - fmin(coupling, outlook->near_mixing);
        damping = kept * kept;
    }
    if (deficit > scale) { /* near lines may only just make up for the negative far wing */
        surviving *= scale / deficit;
    }
    int grade = 0;
    for (; grade < GRADE_COUNT - 1 && surviving < 0.7; grade++) {
        surviving *= GRADE_RATIO;
    }
    budget.grade = &grades->grades[grade];
    budget.negligible = SHARE_WEAK_NEAR_LINES * tolerance * scale * damping;
    budget.single = fw_grade_allows_single(budget.grade) &&
                    SINGLE_ROUNDING * outlook->voigt_most <= SHARE_ROUNDING * tolerance * scale;
    return budget;
}
