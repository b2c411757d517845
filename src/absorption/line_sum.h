/* Absorption: the optical depth of homogeneous slabs of gas, from lines, continua and tables.
 *
 * This header is the line sum. Make a LineSum once for a set of slabs, then evaluate it on any
 * number of chunks of wavenumbers, from any number of threads, each with its own workspace. */
#ifndef FARWING_ABSORPTION_LINE_SUM_H
#define FARWING_ABSORPTION_LINE_SUM_H

#include "absorption/absorber.h"
#include "base/block.h"
#include "base/kernel.h"

/* A homogeneous layer or cell. The arrays have one entry for each gas of the request. */
typedef struct {
    double pressure;        /* atm */
    double temperature;     /* K */
    const double *fraction; /* mole fraction in moist air, for self-broadening */
    const double *column;   /* molecules/cm2; 0 leaves the gas out at no cost */
    double floor;           /* the optical depth below which the error is absolute; may be 0 */
    /* Mole fractions in moist air. They count where the lines have widths for them, and water's
     * for microwave oxygen; otherwise they broaden as air does. */
    double perturber[PERTURBER_COUNT];
} Slab;

/* Where only means over wavenumber are wanted, weak lines may be spread out, with their area kept.
 * All zeros allows none of that. */
typedef struct {
    double factor; /* such lines stay below this many times the error allowed */
    double width;  /* cm-1, of the narrowest mean; infinite for an integral over the whole range */
} Blur;

typedef enum {
    METHOD_FAST,
    METHOD_DIRECT
} Method;

/* The fast method's error in a slab's optical depth tau is at most
 * tolerance * max(tau, floor, 1e-3 tau_voigt), where the last term counts only if floor is 0.
 * The floor seldom accounts for over 0.6 of that. A higher floor is faster. For a cross-section,
 * give a column of 1 and a floor of 0. */
typedef struct {
    const Absorber *const *gases; /* must outlive the sum; the slabs are copied */
    size_t gas_count;
    const Slab *slabs;
    size_t slab_count;
    Method method;
    double tolerance;
    /* K, or 0. For fluxes: above the peak of Planck's function at this temperature, the floors
     * rise as it falls. */
    double planck_temperature;
    Blur blur;
    double low, high; /* cm-1: the whole run's range */
    /* The part of that range which this sum will be asked for. It saves set-up work in a shard,
     * and changes no bit of any result. */
    double part_low, part_high;
    /* [slab][gas][isotopologue's number]: factors on its lines, or null. The line sum sets it. */
    const double *enrichment;
    int threads; /* for set-up; changes no bit of any result */
    Isa isa;
} LineSumRequest;

/* Where one gas's absorption came out negative in a chunk, and was set to zero. Starts zeroed. */
typedef struct {
    size_t count;     /* points, summed over slabs */
    double low, high; /* cm-1: the first and last of them */
    double deepest;   /* the most optical depth that any of them lost */
} Clipped;

typedef struct LineSum LineSum;
typedef struct LineWorkspace LineWorkspace;

fw_status fw_line_sum_create(const LineSumRequest *request, LineSum **sum, Warnings *warnings,
                             fw_error *error);
void fw_line_sum_destroy(LineSum *sum);

/* Scratch memory for one thread. It grows as needed and serves any sum. Null if out of memory. */
LineWorkspace *fw_line_workspace_create(void);
void fw_line_workspace_destroy(LineWorkspace *workspace);

/* Overwrites row s of `depth` with the optical depth of slab s at `depth->count` ascending
 * wavenumbers, which may have any spacing, and adds to `clipped`, one entry a gas. The caller
 * shapes the block, in either precision. The result depends only on the request and on the
 * chunk's wavenumbers. It comes fastest when chunks are 16 cm-1 or wider and end on multiples of
 * their width. */
fw_status fw_line_sum_evaluate(const LineSum *sum, LineWorkspace *workspace,
                               const double *wavenumber, const Block *depth, Clipped *clipped,
                               fw_error *error);

#endif
