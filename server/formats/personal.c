#include "formats/personal.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"

enum { POOLED_YEARS = 90, MOST_YEARS = 120 };

#define DIGITS "0123456789"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

bool age_coarsen(double months, int64_t *coarse)
{
    if (!(months >= 0 && months < (MOST_YEARS + 1) * 12)) return false;
    /* Tables round: 0.083 years is meant as a month, and 365 days as a year. */
    int64_t whole = (int64_t)floor(months + 0.02);
    if (whole > POOLED_YEARS * 12) whole = POOLED_YEARS * 12;
    *coarse = whole < 24 ? whole : whole - whole % 12;
    return true;
}

static const char *skip_spaces(const char *text)
{
    for (;; text++) {
        if (strncmp(text, "\xC2\xA0", 2) == 0)
            text++;
        else if (*text != ' ')
            return text;
    }
}

/* These readers move `*text` past what they read, and the spaces after it. */
static bool read_number(const char **text, double *number)
{
    char digits[32] = "";
    size_t length = strspn(*text, DIGITS ".,");
    if (length > 0 && strncasecmp(*text + length, "e", 1) == 0) /* As in 3.4E+01. */
        length += 1 + strspn(*text + length + 1, DIGITS "+-");
    if (length >= sizeof digits) return false;
    for (size_t i = 0; i < length; i++)
        digits[i] = (char)((*text)[i] == ',' ? '.' : (*text)[i]);
    *text = skip_spaces(*text + length);
    return text_to_double(digits, number);
}

static bool read_word(const char **text, const char *word)
{
    size_t length = strlen(word);
    if (strncasecmp(*text, word, length) != 0) return false;
    if (isalpha((unsigned char)word[0]) && isalpha((unsigned char)(*text)[length])) return false;
    *text = skip_spaces(*text + length);
    return true;
}

static bool read_unit(const char **text, double *unit)
{
    static const struct {
        double months;
        const char *words[6];
    } units[] = {
        {MONTHS_IN_YEAR, {"y", "yr", "yrs", "yo", "year", "years"}},
        {1, {"m", "mo", "mos", "mth", "month", "months"}},
        {7 * MONTHS_IN_DAY, {"w", "wk", "wks", "week", "weeks"}},
        {MONTHS_IN_DAY, {"d", "day", "days"}},
    };
    for (size_t i = 0; i < COUNT_OF(units); i++)
        for (size_t j = 0; j < COUNT_OF(units[i].words) && units[i].words[j]; j++)
            if (read_word(text, units[i].words[j])) {
                *unit = units[i].months;
                return true;
            }
    return false;
}

double age_unit_named(const char *word)
{
    double unit;
    return read_unit(&word, &unit) && !*word ? unit : 0;
}

bool age_parse(const char *text, double unit, int64_t *months)
{
    text = skip_spaces(text);
    bool open_ended = read_word(&text, ">=") || read_word(&text, ">") || read_word(&text, "≥");
    double number, total = 0;
    bool has_unit;
    do {
        if (!read_number(&text, &number)) return false;
        open_ended |= read_word(&text, "+");
        has_unit = read_unit(&text, &unit);
        if (!has_unit && total > 0) return false;
        total += number * unit;
    } while (has_unit && isdigit((unsigned char)*text));
    open_ended |= read_word(&text, "+") || read_word(&text, "or over");
    (void)read_word(&text, "old");
    /* "89+" is how BIDS writes the pooled ages. Any lower bound short of that is no age. */
    if (*text || (open_ended && total < (POOLED_YEARS - 1) * 12)) return false;
    return age_coarsen(open_ended ? POOLED_YEARS * 12 : total, months);
}

bool age_is_range(const char *text)
{
    double low, high, unit;
    if (!read_number(&text, &low) ||
        !(read_word(&text, "-") || read_word(&text, "–") || read_word(&text, "to")) ||
        !read_number(&text, &high))
        return false;
    (void)read_unit(&text, &unit);
    return !*text && low < high && low <= POOLED_YEARS;
}

void heading_key(const char *heading, char key[HEADING_KEY_SIZE])
{
    size_t length = 0;
    for (const unsigned char *at = (const void *)heading; *at && length < HEADING_KEY_SIZE - 1;
         at++)
        if (isalnum(*at) || *at >= 0x80) key[length++] = (char)tolower(*at);
    key[length] = '\0';
}

/* Words end at anything but a letter, and where a capital follows a small letter. */
static bool has_word(const char *heading, const char *word)
{
    size_t length = strlen(word);
    for (const unsigned char *start = (const void *)heading, *at = start; *at; at++) {
        if (strncasecmp((const char *)at, word, length) != 0) continue;
        bool begins = at == start || !isalpha(at[-1]) || (islower(at[-1]) && isupper(*at));
        bool ends = !isalpha(at[length]) || (islower(at[length - 1]) && isupper(at[length]));
        if (begins && ends) return true;
    }
    return false;
}

bool heading_identifies(const char *heading)
{
    static const char *const words[] = {"name", "names", "initials", "dob",    "born",  "date",
                                        "mrn",  "ssn",   "nhs",      "phone",  "tel",   "mail",
                                        "zip",  "nom",   "naam",     "nombre", "fecha", "nome"};
    static const char *const parts[] = {
        "surname",      "firstname",       "lastname",    "fullname",    "forename",
        "givenname",    "familyname",      "patientname", "subjectname", "vorname",
        "nachname",     "prenom",          "prénom",      "apellido",    "birthd",
        "birthyear",    "birthtime",       "birthplace",  "ofbirth",     "geburtsd",
        "geburtstag",   "naissance",       "nacimiento",  "datum",       "acqtime",
        "acqdate",      "acquisitiontime", "datetime",    "startdate",   "recordingdate",
        "studydate",    "examdate",        "measdate",    "timestamp",   "medicalrecord",
        "recordnumber", "hospitalnumber",  "hospitalno",  "hospitalid",  "accession",
        "insurancen",   "socialsecurity",  "address",     "street",      "postcode",
        "postalcode",   "zipcode",         "email",       "telephone",   "phonenumber",
        "technician",   "technologist",    "physician",   "doctor"};
    char key[HEADING_KEY_SIZE];
    heading_key(heading, key);
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (has_word(heading, words[i])) return true;
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (strstr(key, parts[i])) return true;
    return strcmp(key, "birth") == 0 || strcmp(key, "dob") == 0;
}

bool cell_is_date(const char *cell)
{
    size_t first = strspn(cell, DIGITS);
    char separator = cell[first];
    if (first == 0 || first == 3 || first > 4 || !separator || !strchr("-./ ", separator))
        return false;
    const char *middle = cell + first + 1;
    size_t digits = strspn(middle, DIGITS), letters = strspn(middle, LETTERS);
    if (digits > 2 || (digits == 0 && letters < 3) || middle[digits + letters] != separator)
        return false;
    size_t last = strspn(middle + digits + letters + 1, DIGITS);
    return first == 4 ? last == 1 || last == 2 : last == 4 || (last == 2 && separator != ' ');
}
