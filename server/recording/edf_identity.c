#include "recording/edf_identity.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "recording/edf_signals.h"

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

bool edf_identity_start_is_in_place(const unsigned char *bytes)
{
    for (size_t i = 0; i < EDF_AT_SIZE - EDF_AT_DATE; i++)
        if ((i % 8 % 3 == 2) == (isdigit(bytes[EDF_AT_DATE + i]) != 0)) return false;
    return true;
}

static bool identity_holds(const unsigned char *bytes, const char *text, size_t length)
{
    for (size_t at = EDF_AT_PATIENT; at + length <= EDF_AT_TIME; at++)
        if (strncasecmp((const char *)bytes + at, text, length) == 0) return true;
    return false;
}

/* Bytes of a word or a number, in any encoding. */
static size_t run_length(const char *text)
{
    size_t length = strspn(text, "0123456789");
    if (length > 0) return length;
    while (isalpha((unsigned char)text[length]) || (unsigned char)text[length] >= 0x80)
        length++;
    return length;
}

struct edf_field edf_identity_quotable(const unsigned char *bytes, struct edf_field field)
{
    enum { WORD = 3, NUMBER = 5, ANYTHING = 6 }; /* Shorter pieces match by chance. */
    size_t length = strlen(field.text);
    bool repeats = length >= ANYTHING && identity_holds(bytes, field.text, length);
    for (size_t at = 0; at < length && !repeats; at++) {
        size_t run = run_length(field.text + at);
        size_t least = isdigit((unsigned char)field.text[at]) ? NUMBER : WORD;
        repeats = run >= least && identity_holds(bytes, field.text + at, run);
        if (run > 0) at += run - 1;
    }
    return repeats ? (struct edf_field){"withheld"} : field;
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

static size_t length_of_any(const char *text, const char *const *words, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (strncasecmp(text, words[i], strlen(words[i])) == 0) return strlen(words[i]);
    return 0;
}

/* The length of the setting, such as "HP:0.1Hz" or "LP: DC", that `text` starts with, or 0. */
static size_t setting_length(const char *text)
{
    static const char *const filters[] = {"HPF", "LPF", "HP", "LP",    "LFF", "HFF",
                                          "LF",  "HF",  "TC", "Notch", "N",   "RF"};
    static const char *const units[] = {"Hz", " Hz", "kHz", " kHz", "s"};
    size_t at = length_of_any(text, filters, COUNT_OF(filters));
    if (at == 0) return 0;
    at += strspn(text + at, ":= ");
    size_t whole = strspn(text + at, "0123456789");
    if (whole == 0) return strncmp(text + at, "DC", 2) == 0 ? at + 2 : 0;
    at += whole;
    if (text[at] == '.' || text[at] == ',') at += 1 + strspn(text + at + 1, "0123456789");
    size_t unit = length_of_any(text + at, units, COUNT_OF(units));
    return whole <= 5 && (unit > 0 || (whole <= 3 && strchr(" ;", text[at]))) ? at + unit : 0;
}

/* Leave nothing of a prefilter field but its settings. */
static void keep_settings(unsigned char *bytes, struct edf_place place)
{
    const struct edf_field field = edf_field_at(bytes + place.start, place.width);
    char kept[2 * sizeof field.text] = "";
    size_t length = 0;
    for (const char *at = field.text; *at;) {
        size_t size = at == field.text || strchr(" ;,", at[-1]) ? setting_length(at) : 0;
        if (size > 0) {
            memcpy(kept + length, at, size);
            length += size;
            kept[length++] = ' ';
        }
        at += size ? size : 1;
    }
    overwrite(bytes, place.start, place.start + place.width, kept);
}

/* What follows a NUL is whatever the writer had in memory. */
static void blank_after_nul(unsigned char *bytes, size_t start, size_t end)
{
    overwrite(bytes, start + strnlen((const char *)bytes + start, end - start), end, "");
}

static void set_field(unsigned char *bytes, const struct edf_header *header, size_t index,
                      enum edf_column column, const char *text)
{
    struct edf_place place = edf_signals_place(header, index, column);
    overwrite(bytes, place.start, place.start + place.width, text);
}

static void blank_signals(unsigned char *bytes, const struct edf_header *header)
{
    const bool bdf = header->sample_bytes == 3;
    for (size_t index = 0; index < header->size / EDF_BLOCK - 1; index++) {
        for (enum edf_column column = 0; column < EDF_COLUMNS; column++) {
            struct edf_place place = edf_signals_place(header, index, column);
            blank_after_nul(bytes, place.start, place.start + place.width);
        }
        set_field(bytes, header, index, EDF_COLUMN_TRANSDUCER, "");
        set_field(bytes, header, index, EDF_COLUMN_RESERVED, "");
        keep_settings(bytes, edf_signals_place(header, index, EDF_COLUMN_PREFILTER));
    }
    const char *const annotation_fields[] = {
        [EDF_COLUMN_LABEL] = bdf ? "BDF Annotations" : "EDF Annotations",
        [EDF_COLUMN_PHYSICAL_MIN] = "-1",
        [EDF_COLUMN_PHYSICAL_MAX] = "1",
        [EDF_COLUMN_DIGITAL_MIN] = bdf ? "-8388608" : "-32768",
        [EDF_COLUMN_DIGITAL_MAX] = bdf ? "8388607" : "32767",
        [EDF_COLUMN_PREFILTER] = NULL,
    };
    for (size_t n = 0; n < header->annotation_count; n++)
        for (enum edf_column column = 0; column < COUNT_OF(annotation_fields); column++)
            set_field(bytes, header, header->annotations[n].index, column,
                      annotation_fields[column] ? annotation_fields[column] : "");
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
    blank_after_nul(bytes, EDF_AT_SIZE, EDF_AT_RESERVED);
    blank_after_nul(bytes, EDF_AT_RECORDS, EDF_AT_DURATION);
    blank_after_nul(bytes, EDF_AT_DURATION, EDF_AT_SIGNALS);
    blank_after_nul(bytes, EDF_AT_SIGNALS, EDF_BLOCK);
    blank_signals(bytes, header);
}
