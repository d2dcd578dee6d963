/* personal.h: what tables say about people: ages, and what could identify someone. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define MONTHS_IN_YEAR 12.0
#define MONTHS_IN_DAY (12 / 365.25)

/* As an upload keeps it: whole months under 2 years, then whole years, with 90 for all older. False
 * unless it is from 0 to 120 years. */
bool age_coarsen(double months, int64_t *coarse);

/* The same from text such as "34", "2,5", "6 months", "1y 6m" or "89+". A bare number is of
 * `unit`, which is given in months. */
bool age_parse(const char *text, double unit, int64_t *months);

/* Ends a sentence about text that is refused. */
#define AGE_ADVICE "an age of up to 120 years, such as 34, 2.5, 6 months or 89+."

/* How many months a word such as "years" or "d" stands for; 0 for any other. */
double age_unit_named(const char *word);

/* As in "20-25". */
bool age_is_range(const char *text);

enum { HEADING_KEY_SIZE = 128 };

/* Only a heading's letters and digits, in lower case: "Age (years)" gives "ageyears". */
void heading_key(const char *heading, char key[HEADING_KEY_SIZE]);

/* Whether a column so named is likely to hold a name, a date, an address or a hospital's number. */
bool heading_identifies(const char *heading);

/* Whether it starts with a whole date, such as 2019-03-04, 4.3.19 or 04-MAR-2019. */
bool cell_is_date(const char *cell);
