#include "recording/edf_identity.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "recording/edf_text.h"

enum { BIRTH_DATE_WORD = 2, START_DATE_WORD = 1, EQUIPMENT_WORD = 4 };

struct date {
    int year, month, day;
};

/* Subfield `n` of the patient or the recording field; empty where there is none. */
static struct edf_field word_of(const unsigned char *field, int n)
{
    struct edf_field whole = edf_field_at(field, EDF_WIDEST_FIELD);
    const char *word = whole.text;
    for (int i = 0; i < n; i++) {
        word += strcspn(word, " ");
        word += strspn(word, " ");
    }
    return edf_field_at((const unsigned char *)word, strcspn(word, " "));
}

/* -1 unless `text` starts with `count` digits. */
static int digits(const char *text, int count)
{
    int value = 0;
    for (int i = 0; i < count; i++) {
        if (!isdigit((unsigned char)text[i])) return -1;
        value = value * 10 + (text[i] - '0');
    }
    return value;
}

static bool exists(struct date date)
{
    static const int days[] = {31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    return date.year >= 0 && date.month >= 1 && date.month <= 12 && date.day >= 1 &&
           date.day <= days[date.month - 1];
}

/* As in "02-MAY-1951". */
static bool parse_long_date(struct edf_field word, struct date *date)
{
    static const char *const months[] = {"JAN", "FEB", "MAR", "APR", "MAY", "JUN",
                                         "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"};
    if (strlen(word.text) != strlen("02-MAY-1951")) return false;
    *date = (struct date){.year = digits(word.text + 7, 4), .day = digits(word.text, 2)};
    for (int i = 0; i < (int)COUNT_OF(months); i++)
        if (strncasecmp(word.text + 3, months[i], 3) == 0) date->month = i + 1;
    return exists(*date);
}

/* The start date field, "dd.mm.yy", whose years run from 1985 to 2084. */
static bool parse_short_date(const unsigned char *bytes, struct date *date)
{
    const char *text = (const char *)bytes + EDF_AT_DATE;
    int year = digits(text + 6, 2);
    *date = (struct date){year + (year >= 85 ? 1900 : 2000), digits(text + 3, 2), digits(text, 2)};
    return year >= 0 && exists(*date);
}

static bool has_subfields(const unsigned char *bytes)
{
    return strcasecmp(word_of(bytes + EDF_AT_RECORDING, 0).text, "Startdate") == 0;
}

bool edf_identity_is_simulated(const unsigned char *bytes)
{
    struct edf_field equipment = word_of(bytes + EDF_AT_RECORDING, EQUIPMENT_WORD);
    return has_subfields(bytes) && strcmp(equipment.text, EDF_SIMULATOR_EQUIPMENT) == 0;
}

bool edf_identity_has_valid_start(const unsigned char *bytes)
{
    static const int limits[] = {24, 60, 60};
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        int value = digits((const char *)bytes + EDF_AT_TIME + 3 * i, 2);
        if (value < 0 || value >= limits[i]) return false;
    }
    struct date date;
    return parse_short_date(bytes, &date);
}

static bool find_start_date(const unsigned char *bytes, struct date *date)
{
    bool found = has_subfields(bytes)
                     ? parse_long_date(word_of(bytes + EDF_AT_RECORDING, START_DATE_WORD), date)
                     : parse_short_date(bytes, date);
    /* The first day that EDF can hold stands for a date that was removed. */
    return found && !(date->year == 1985 && date->month == 1 && date->day == 1);
}

int edf_identity_age_months(const unsigned char *bytes)
{
    struct date birth, start;
    if (!parse_long_date(word_of(bytes + EDF_AT_PATIENT, BIRTH_DATE_WORD), &birth) ||
        !find_start_date(bytes, &start))
        return -1;
    int months = 12 * (start.year - birth.year) + start.month - birth.month;
    if (start.day < birth.day) months--;
    /* Software writes 30-DEC-1899 or 01-JAN-1900 for a birth date that nobody entered. */
    if (birth.year <= 1900 || months < 0 || months > 120 * 12) return -1;
    if (months < 24) return months;
    return months >= 90 * 12 ? 90 * 12 : months - months % 12;
}

static void overwrite(unsigned char *bytes, size_t start, size_t end, const char *text)
{
    for (size_t at = start; at < end; at++)
        bytes[at] = *text ? (unsigned char)*text++ : ' ';
}

void edf_identity_blank(unsigned char *bytes, const struct edf_header *header)
{
    overwrite(bytes, 0, EDF_AT_PATIENT, header->sample_bytes == 3 ? "\377BIOSEMI" : "0");
    overwrite(bytes, EDF_AT_PATIENT, EDF_AT_RECORDING, "X X X X");
    overwrite(bytes, EDF_AT_RECORDING, EDF_AT_DATE,
              header->simulated ? "Startdate X X X " EDF_SIMULATOR_EQUIPMENT : "Startdate X X X X");
    overwrite(bytes, EDF_AT_DATE, EDF_AT_TIME, "01.01.85");
    overwrite(bytes, EDF_AT_TIME, EDF_AT_SIZE, "00.00.00");
    const char *plain = header->sample_bytes == 3 ? "24BIT" : "";
    overwrite(bytes, EDF_AT_RESERVED, EDF_AT_RECORDS,
              strchr(header->format, '+') ? header->format : plain);
    size_t signals = header->size / EDF_BLOCK - 1;
    overwrite(bytes, header->size - signals * EDF_SIGNAL_RESERVED_WIDTH, header->size, "");
}
