/* electrodes.h: the names and places of the 10-10 system. An electrode is its modern name, as a
 * string that lives for ever. */
#pragma once

#include <stdbool.h>

enum { TEN_TWENTY_COUNT = 19, DOUBLE_BANANA_COUNT = 18 };

/* The scalp sites of the 10-20 system, front to back and left to right. */
extern const char *const electrodes_ten_twenty[TEN_TWENTY_COUNT];

/* The two sites of each channel of the longitudinal bipolar montage. */
extern const char *const electrodes_double_banana[DOUBLE_BANANA_COUNT][2];

/* The modern spelling of an old or new name in any case ("t3" gives "T7"), or NULL. */
const char *electrode_find(const char *name);

/* The functions below take any name that electrode_find does; for others and NULL, give false. */

bool electrode_is_ten_twenty(const char *name);

/* False for ears, mastoids, and sphenoidal and nasopharyngeal leads. */
bool electrode_is_scalp(const char *name);

/* A scalp site on the unit sphere: x right, y front, z up. Cz is the pole; the equator runs through
 * nasion, inion and the points before the ears, so Fpz, T7 and Oz lie 18 degrees above it. */
bool electrode_position(const char *name, double position[3]);
