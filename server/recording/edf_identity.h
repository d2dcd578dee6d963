/* edf_identity.h: the header fields that say who was recorded and when. Each function takes the
 * start of a header. For this folder only. */
#pragma once

#include "recording/edf_header.h"

bool edf_identity_is_simulated(const unsigned char *bytes);

bool edf_identity_has_valid_start(const unsigned char *bytes);

/* Coarsened as deidentify.h describes, or -1. */
int edf_identity_age_months(const unsigned char *bytes);

/* Overwrite those fields, and the reserved ones, in all header->size bytes of a parsed header. */
void edf_identity_blank(unsigned char *bytes, const struct edf_header *header);
