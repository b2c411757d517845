#include "spectrum/instrument/apodisation.h"

#include <math.h>

#include "base/constants.h"
#include "base/gauss.h"
#include "base/word.h"

enum {
    WINDOW_TERMS = 40, /* enough for the Taylor series of a cosine or of IASI's Gaussian */
    NORTON_BEER_TERMS = 5
};

/* A(u) in powers of u^2. */
typedef struct {
    double term[WINDOW_TERMS];
} WindowSeries;

/* Each is the sum of c_i (1 - u^2)^i, plus cosine cos(pi u). Norton and Beer (1976) chose theirs
 * to be 1.2, 1.4 and 1.6 times as wide as the sinc; these are the values of their erratum. */
static const struct {
    const char *name;
    double c[NORTON_BEER_TERMS];
    double cosine;
} WINDOWS[] = {
    {"hamming", {0.54}, 0.46},
    {"norton-beer", {0.152442, -0.136176, 0.983734}, 0.0},
    {"norton-beer-weak", {0.384093, -0.087577, 0.703484}, 0.0},
    {"norton-beer-medium", {0.152442, -0.136176, 0.983734}, 0.0},
    {"norton-beer-strong", {0.045335, 0.0, 0.554883, 0.0, 0.399782}, 0.0},
};

static double transform(const Apodisation *apodisation, double lobes)
{
    double sum = 0.0;
    for (int n = 0; n < APODISATION_NODES; n++) {
        sum += apodisation->weight[n] * cos(PI * lobes * apodisation->node[n]);
    }
    return sum;
}

static double find_width(const Apodisation *apodisation)
{
    const double half = 0.5 * transform(apodisation, 0.0);
    double inside = 0.0;
    double outside = 2.0; /* lobes; every window here has fallen below half by then */
    for (int step = 0; step < 50; step++) {
        const double middle = 0.5 * (inside + outside);
        *(transform(apodisation, middle) > half ? &inside : &outside) = middle;
    }
    return 2.0 * inside;
}

static void prepare(const WindowSeries *window, Apodisation *apodisation)
{
    *apodisation = (Apodisation){0};
    fw_gauss_rule(APODISATION_NODES, 0.0, apodisation->node, apodisation->weight);
    for (int n = 0; n < APODISATION_NODES; n++) {
        double value = 0.0;
        for (int k = WINDOW_TERMS - 1; k >= 0; k--) {
            value = value * apodisation->node[n] * apodisation->node[n] + window->term[k];
        }
        apodisation->weight[n] *= value;
    }
    for (int k = 0; k < WINDOW_TERMS; k++) {
        double factor = window->term[k];
        for (int order = 0; order < APODISATION_DERIVATIVES; order++) {
            apodisation->derivative[order] += factor;
            factor *= 2 * k - order;
        }
    }
    apodisation->lobes_per_width = find_width(apodisation);
}

static WindowSeries series_of(const double c[NORTON_BEER_TERMS], double cosine)
{
    WindowSeries window = {0};
    for (int i = 0; i < NORTON_BEER_TERMS; i++) {
        double binomial = c[i];
        for (int k = 0; k <= i; k++) {
            window.term[k] += binomial;
            binomial *= (k - i) / (k + 1.0);
        }
    }
    for (int k = 0; k < WINDOW_TERMS; k++) {
        window.term[k] += cosine;
        cosine *= -PI * PI / ((2 * k + 1) * (2 * k + 2));
    }
    return window;
}

fw_status fw_apodisation_from_name(const char *name, Apodisation *apodisation, fw_error *error)
{
    char known[128] = "none";
    for (size_t i = 0; i < COUNT_OF(WINDOWS); i++) {
        if (fw_word_equal(name, WINDOWS[i].name)) {
            const WindowSeries window = series_of(WINDOWS[i].c, WINDOWS[i].cosine);
            prepare(&window, apodisation);
            return FW_OK;
        }
        fw_word_list_add(known, sizeof known, WINDOWS[i].name);
    }
    return BAD_INPUT(error, "unknown instrument.apodisation \"%s\"; choose from %s", name, known);
}

void fw_apodisation_gaussian(double lobes, Apodisation *apodisation)
{
    const double rate = PI * PI * lobes * lobes / (16.0 * M_LN2);
    WindowSeries window = {{1.0}};
    for (int k = 1; k < WINDOW_TERMS; k++) {
        window.term[k] = -window.term[k - 1] * rate / k;
    }
    prepare(&window, apodisation);
}
