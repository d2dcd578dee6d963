/* showings.h: what a scorer's items and the list of everyone's answers have in common. */
#pragma once

#include <jansson.h>

#include "store/items.h"

/* Its place, its answer and its flag: nothing that a scorer may not know of their own showing.
 * NULL without memory. */
json_t *showing_to_json(const struct showing *showing);

/* A row_to_json for an array of struct showing: all that their scorer is sent. */
json_t *item_to_json(const void *showings, size_t index);
