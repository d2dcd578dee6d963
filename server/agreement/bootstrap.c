#include "agreement/bootstrap.h"

#include <string.h>

#include "agreement/tally.h"

const char BOOTSTRAP_METHOD[] =
    "Student's t on the arcsine scale, with a bootstrap standard error and jackknife degrees of "
    "freedom";

enum eeg_status bootstrap_figures(const struct unit_sums *units, const struct statistic *statistic,
                                  struct resampling resampling, struct figure *figures,
                                  struct eeg_error *err)
{
    struct arena scratch = {0};
    struct tally tally;
    enum eeg_status status = tally_start(&scratch, units->width, resampling, &tally, err);
    for (size_t i = 0; status == EEG_OK && i < units->count; i++) {
        memcpy(tally.row, units->rows + i * units->width, units->width * sizeof(double));
        tally_close(&tally, units->copies ? units->copies[i] : 1);
    }
    if (status == EEG_OK) status = tally_figures(&tally, statistic, figures, err);
    arena_free(&scratch);
    return status;
}
