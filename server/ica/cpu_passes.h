/* cpu_passes.h: the C back end's work on one row, compiled once for each instruction set. */
#pragma once

#include "ica/backend.h"

enum ica_isa { ICA_ISA_PORTABLE, ICA_ISA_AVX2, ICA_ISA_AVX512, ICA_ISA_COUNT };

/* Each pass describes `y` in `row`, and sets score[t] to the derivative of V by y[t]. */
struct ica_passes {
    void (*all_pairs)(const float *y, size_t samples, const float *taps, float *score,
                      struct ica_row *row);
    void (*neighbours)(const float *y, size_t samples, double sigma, float *score,
                       struct ica_row *row);
};

/* NULL where this processor lacks `isa`. */
const struct ica_passes *ica_passes_for(enum ica_isa isa);
