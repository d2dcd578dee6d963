/* warm_start.h: a place to start one window's search, from the result for a window like it. */
#pragma once

#include "ica/whiten.h"

/* The rotation of `whitened` whose rows come nearest to those of `earlier->unmixing`, taken in
 * order. The two have the same channels, and any numbers of components. */
void ica_warm_start(const struct ica_result *earlier, const struct ica_whitened *whitened,
                    double *rotation);
