/* C1 / (1 - feedback C1), Nordebo's eq. 79. For kernel files only. */
#ifndef FARWING_ABSORPTION_FAST_CLOSED_FORM_H
#define FARWING_ABSORPTION_FAST_CLOSED_FORM_H

#include "absorption/fast/faddeeva.h"

INLINE Complex closed_form(Complex sum, Real feedback)
{
    const Vec kept = 1 - feedback * sum.re;
    const Vec turned = feedback * sum.im;
    const Vec gain = vec_reciprocal(kept * kept + turned * turned);
    return (Complex){(sum.re * kept - sum.im * turned) * gain, sum.im * gain};
}

#endif
