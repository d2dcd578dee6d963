#include "recording/edf_units.h"

#include <string.h>
#include <strings.h>

#include "base/text.h"

enum { UNIT_SIZE = 32 };

/* Without blanks, brackets or dots: "[u V]" gives "uV". Empty where it is too long for a unit. */
static void squeeze(char out[UNIT_SIZE], const char *unit)
{
    size_t length = 0;
    for (const char *at = strlen(unit) < UNIT_SIZE ? unit : ""; *at; at++)
        if (!strchr(" []()", *at) && (*at != '.' || at[1])) out[length++] = *at;
    out[length] = '\0';
}

double edf_microvolts_in(const char *unit)
{
    static const struct {
        const char *prefix;
        double microvolts;
    } prefixes[] = {
        {"u", 1},
        {"mu", 1},
        {"mc", 1},
        {"mk", 1},
        {"micro", 1},
        {"mikro", 1},
        {"\xB5", 1},             /* The micro sign in Latin-1, */
        {"\xC2\xB5", 1},         /* in UTF-8, */
        {"\xC3\x82\xC2\xB5", 1}, /* encoded twice, */
        {"\xE6", 1},             /* and in DOS. */
        {"\xCE\xBC", 1},         /* Mu in UTF-8, */
        {"\xCE\x9C", 1},         /* put in capitals, */
        {"\x83\xCA", 1},         /* in Shift JIS, */
        {"\xA6\xCC", 1},         /* in GBK and EUC-JP, */
        {"\xA5\xEC", 1},         /* in EUC-KR, */
        {"\xA3\x67", 1},         /* and in Big5. */
        {"\xEC\xEA", 1},         /* Cyrillic, in Windows-1251 */
        {"\xD0\xBC\xD0\xBA", 1}, /* and in UTF-8. */
        {"m", 1e3},
        {"milli", 1e3},
        {"\xD0\xBC", 1e3},
        {"n", 1e-3},
        {"nano", 1e-3},
        {"", 1e6},
    };
    /* "microVol" fills a field. The last two are Cyrillic. */
    static const char *const volts[] = {"V", "Volt", "Volts", "Vol", "\xC2", "\xD0\x92"};
    char text[UNIT_SIZE];
    squeeze(text, unit);
    if (strcmp(text, "\xC2") == 0 || strcasecmp(text, "vol") == 0) return 0;
    for (size_t p = 0; p < COUNT_OF(prefixes); p++) {
        size_t length = strlen(prefixes[p].prefix);
        if (strncasecmp(text, prefixes[p].prefix, length) != 0) continue;
        for (size_t v = 0; v < COUNT_OF(volts); v++)
            if (strcasecmp(text + length, volts[v]) == 0) return prefixes[p].microvolts;
    }
    return 0;
}

bool edf_unit_rules_out_eeg(const char *unit)
{
    static const char *const units[] = {"%",    "degC",  "degF", "\u00B0C", "\u00B0F", "bpm",
                                        "mmHg", "cmH2O", "mbar", "kPa",     "Ohm",     "kOhm"};
    char text[UNIT_SIZE];
    squeeze(text, unit);
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (strcasecmp(text, units[i]) == 0) return true;
    return false;
}
