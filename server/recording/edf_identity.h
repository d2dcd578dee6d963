/* edf_identity.h: the header fields that say who was recorded and when. Each function takes the
 * start of a header. For this folder only. */
#pragma once

#include "recording/edf_header.h"
#include "recording/edf_text.h"

bool edf_identity_is_simulated(const unsigned char *bytes);

bool edf_identity_has_valid_start(const unsigned char *bytes);

/* The start date and time have the form "dd.dd.dd", valid or not, so nothing before has moved. */
bool edf_identity_start_is_in_place(const unsigned char *bytes);

/* `field` for a message: itself, or "withheld" where it repeats part of an identifying field. */
struct edf_field edf_identity_quotable(const unsigned char *bytes, struct edf_field field);

/* Coarsened as deidentify.h describes, or -1. */
int edf_identity_age_months(const unsigned char *bytes);

/* In all header->size bytes of a parsed header, overwrite those fields and all other free text but
 * labels, units and filter settings. */
void edf_identity_blank(unsigned char *bytes, const struct edf_header *header);
