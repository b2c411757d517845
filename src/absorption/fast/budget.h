/* How the tolerance is shared out. */
#ifndef FARWING_ABSORPTION_FAST_BUDGET_H
#define FARWING_ABSORPTION_FAST_BUDGET_H

#include <stdbool.h>

#include "absorption/fast/faddeeva_table.h"

enum {
    GRADE_COUNT = 20,
    ROUGH_COUNT = 3
};

/* What it takes to get each line right to a relative accuracy. */
typedef struct {
    FaddeevaTable faddeeva;     /* holds the accuracy */
    const FaddeevaTable *finer; /* a digit more accurate */
    double margin; /* a pole is smooth on a panel from this many half widths beyond its end */
} Grade;

typedef struct {
    Grade grades[GRADE_COUNT];        /* ever more accurate */
    FaddeevaTable rough[ROUGH_COUNT]; /* short rational forms for weak lines, ever longer */
} Grades;

void fw_grades(double tolerance, Grades *grades);
bool fw_grade_allows_single(const Grade *grade);

/* What the far lines and the totals of the near lines tell about one gas in one box. */
typedef struct {
    double least;                   /* a lower bound on its absorption; may be negative */
    double voigt_least, voigt_most; /* the far lines without mixing */
    /* v_s times the sum of share / width over a coupled group's near lines. As it nears 1 their
     * mixing can cancel any part of their own absorption. */
    double near_coupling;
    double near_mixing; /* the most that v_s / C0 times their C1 comes to anywhere */
    double near_peaks; /* the sum of those lines' peaks; 0 for a cross-section, which has a floor */
    bool unbounded;    /* whether near lines may lower the absorption without a known bound */
} Outlook;

/* Whether `least` holds whatever the near lines are. */
bool fw_outlook_is_bounded(const Outlook *outlook);

typedef struct {
    const Grade *grade;
    double scale;      /* what the tolerance is relative to */
    double negligible; /* near lines may be wrong by this much in all */
    double share;  /* the part of the tile's allowance that `negligible` is, beside other gases */
    bool single;   /* whether single precision is enough */
    bool may_clip; /* whether the gas may be negative by enough to matter */
} Budget;

/* `scale` is the floor or a lower bound on all the absorption. */
Budget fw_budget(const Grades *grades, double tolerance, double scale, const Outlook *outlook);

/* The shares of the tolerance that go to each shortcut. They add up to more than 1, because they
 * are bounds that no one wavenumber reaches together. Those of the first set are relative, and
 * count where absorption is above the floor; they oscillate about zero. Those of the second count
 * where it is near the floor, and each takes all lines around to be just as weak as may be, whereas
 * real strengths spread over decades. The seeded searches in tests/absorption hold the sum below 1.
 */

/* A line on a panel, or in a short form. The work goes as a 16th root, so more would gain little.
 */
#define SHARE_INTERPOLATION 0.3
/* The last coefficients of a panel, left out at the targets. One degree more gains a factor 2. */
#define SHARE_SHORT_PANELS 0.1
/* The end of the moments' series, reached only at a box's edge. One term more gains a factor 3. */
#define SHARE_MOMENTS 0.25
/* Single precision, where mixing cancels most of the far lines' sum. */
#define SHARE_ROUNDING 0.3

/* Near lines left out of a tile. Most of the work grows with those kept, so this is the largest. */
#define SHARE_WEAK_NEAR_LINES 0.6
/* Lines left out of all slabs. They are some of the former, so the two do not add; it is half as
 * much because it is set before a tile divides that share among its gases. */
#define SHARE_FAINT_LINES 0.3
/* Lines left out of the moments. These cost little, and their wings add up over the whole band. */
#define SHARE_WEAK_FAR_LINES 0.2
/* A whole group left out of a box. The first is small, as its bound is close, and holds over wide
 * windows. The second is judged before any line is scaled, by a bound several times too high. */
#define SHARE_DISTANT_GROUP 0.02
#define SHARE_REMOTE_GROUP 0.1
/* A gas that is negative by less is not clipped by itself. Few boxes lie near this limit. */
#define SHARE_UNCLIPPED 0.05

/* Single precision has the range for optical depths down to this. */
#define LEAST_SINGLE_FLOOR 1e-14

/* Where mixing cancels the absorption, errors are measured against this part of the Voigt sum. */
#define VOIGT_FLOOR 1e-3
/* An optical depth has no such floor. This is the deepest cancellation that is provided for. */
#define LEAST_SURVIVING 1e-8

#endif
