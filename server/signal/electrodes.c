#include "signal/electrodes.h"

#include <ctype.h>
#include <math.h>
#include <stddef.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"

const char *const electrodes_double_banana[DOUBLE_BANANA_COUNT][2] = {
    {"Fp1", "F7"}, {"F7", "T7"}, {"T7", "P7"},  {"P7", "O1"}, {"Fp2", "F8"}, {"F8", "T8"},
    {"T8", "P8"},  {"P8", "O2"}, {"Fp1", "F3"}, {"F3", "C3"}, {"C3", "P3"},  {"P3", "O1"},
    {"Fp2", "F4"}, {"F4", "C4"}, {"C4", "P4"},  {"P4", "O2"}, {"Fz", "Cz"},  {"Cz", "Pz"},
};

const char *const electrodes_ten_twenty[TEN_TWENTY_COUNT] = {
    "Fp1", "Fp2", "F7", "F3", "Fz", "F4", "F8", "T7", "C3", "Cz",
    "C4",  "T8",  "P7", "P3", "Pz", "P4", "P8", "O1", "O2",
};

enum { ROWS = 11, COLUMNS = 11, MIDDLE = 5, RING = 4, EQUATOR = 5 };

/* The head from above. One step along the midline or the central row is 10% of the arc. */
static const char *const grid[ROWS][COLUMNS] = {
    {[MIDDLE] = "Nz"},
    {[MIDDLE - RING] = "Fp1", [MIDDLE] = "Fpz", [MIDDLE + RING] = "Fp2"},
    {"AF9", "AF7", "AF5", "AF3", "AF1", "AFz", "AF2", "AF4", "AF6", "AF8", "AF10"},
    {"F9", "F7", "F5", "F3", "F1", "Fz", "F2", "F4", "F6", "F8", "F10"},
    {"FT9", "FT7", "FC5", "FC3", "FC1", "FCz", "FC2", "FC4", "FC6", "FT8", "FT10"},
    {"T9", "T7", "C5", "C3", "C1", "Cz", "C2", "C4", "C6", "T8", "T10"},
    {"TP9", "TP7", "CP5", "CP3", "CP1", "CPz", "CP2", "CP4", "CP6", "TP8", "TP10"},
    {"P9", "P7", "P5", "P3", "P1", "Pz", "P2", "P4", "P6", "P8", "P10"},
    {"PO9", "PO7", "PO5", "PO3", "PO1", "POz", "PO2", "PO4", "PO6", "PO8", "PO10"},
    {"I1", "O1", [MIDDLE] = "Oz", [MIDDLE + RING] = "O2", "I2"},
    {[MIDDLE] = "Iz"},
};

static const struct {
    const char *old, *modern;
} renamed[] = {{"T3", "T7"}, {"T4", "T8"}, {"T5", "P7"}, {"T6", "P8"}, {"O9", "I1"}, {"O10", "I2"}};

static const char *const off_scalp[] = {"A1", "A2", "M1", "M2", "Sp1", "Sp2", "Pg1", "Pg2"};

struct site {
    const char *name; /* NULL for no electrode. */
    bool scalp;
    double row; /* From nasion 0 to inion 10. */
    int column; /* From -EQUATOR on the left to EQUATOR on the right. */
};

/* The anterior temporal sites are not of the 10-10 system; they lie just before FT9 and FT10. */
static const struct site off_grid[] = {{"T1", true, 3.7, -EQUATOR}, {"T2", true, 3.7, EQUATOR}};

/* Every page of a recording looks up all its labels, and most names differ in the first letter. */
static bool is_named(const char *name, int initial, const char *site)
{
    return site && site[0] == initial && strcasecmp(name, site) == 0;
}

static struct site find_site(const char *name)
{
    if (!name || !name[0] || strlen(name) > strlen("TP10")) return (struct site){0};
    int initial = toupper((unsigned char)name[0]);
    for (size_t i = 0; i < COUNT_OF(renamed); i++)
        if (is_named(name, initial, renamed[i].old)) name = renamed[i].modern;
    initial = toupper((unsigned char)name[0]);
    for (int row = 0; row < ROWS; row++)
        for (int column = 0; column < COLUMNS; column++)
            if (is_named(name, initial, grid[row][column]))
                return (struct site){grid[row][column], true, row, column - MIDDLE};
    for (size_t i = 0; i < COUNT_OF(off_grid); i++)
        if (is_named(name, initial, off_grid[i].name)) return off_grid[i];
    for (size_t i = 0; i < COUNT_OF(off_scalp); i++)
        if (is_named(name, initial, off_scalp[i])) return (struct site){.name = off_scalp[i]};
    return (struct site){0};
}

const char *electrode_find(const char *name)
{
    return find_site(name).name;
}

bool electrode_is_ten_twenty(const char *name)
{
    const char *modern = electrode_find(name);
    return modern && text_index_of(modern, electrodes_ten_twenty, TEN_TWENTY_COUNT) >= 0;
}

bool electrode_is_scalp(const char *name)
{
    return find_site(name).scalp;
}

/* Both angles are in steps of 18 degrees: down from Cz, and from the nose towards the right. */
static void point_at(double down, double around, double point[3])
{
    const double step = M_PI / 10;
    point[0] = sin(down * step) * sin(around * step);
    point[1] = sin(down * step) * cos(around * step);
    point[2] = cos(down * step);
}

/* The point `fraction` of the way from `middle` to `end`, on the circle that runs through those two
 * and the mirror image of `end`. */
static void along_row(const double middle[3], const double end[3], double fraction, double point[3])
{
    double dy = end[1] - middle[1], dz = end[2] - middle[2];
    double sagitta = hypot(dy, dz);
    double half_arc = 2 * atan2(sagitta, end[0]);
    double radius = end[0] / sin(half_arc);
    double inward = radius * (1 - cos(fraction * half_arc)) / sagitta;
    point[0] = radius * sin(fraction * half_arc);
    point[1] = middle[1] + inward * dy;
    point[2] = middle[2] + inward * dz;
}

bool electrode_position(const char *name, double position[3])
{
    struct site site = find_site(name);
    if (!site.scalp) return false;
    int out = site.column < 0 ? -site.column : site.column;
    if (out == 0) {
        point_at(MIDDLE - site.row, 0, position);
    } else if (out >= RING) {
        point_at(out, site.row, position);
    } else {
        double middle[3], end[3];
        point_at(MIDDLE - site.row, 0, middle);
        point_at(RING, site.row, end);
        along_row(middle, end, (double)out / RING, position);
    }
    if (site.column < 0) position[0] = -position[0];
    return true;
}
