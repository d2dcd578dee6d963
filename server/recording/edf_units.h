/* edf_units.h: what the unit of a signal means. */
#pragma once

#include <stdbool.h>

/* Microvolts in one `unit`, however it is spelt or encoded; 0 for what is no voltage. */
double edf_microvolts_in(const char *unit);

/* True for the unit of something that no electrode measures, such as "%" or "degC". */
bool edf_unit_rules_out_eeg(const char *unit);
