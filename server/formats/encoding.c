#include "formats/encoding.h"

#include <iconv.h>
#include <locale.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <wctype.h>

#include "base/text.h"

/* `out` is zeroed and has `room` bytes before its terminator. False for bytes that are not in the
 * encoding `from`, and for a NUL among them. */
static bool convert(const char *from, const char *to, const char *bytes, size_t length, char *out,
                    size_t room)
{
    iconv_t converter = iconv_open(to, from);
    if ((intptr_t)converter == -1) return false;
    char *input = (char *)bytes, *end = out;
    size_t result = iconv(converter, &input, &length, &end, &room);
    iconv_close(converter);
    return result != (size_t)-1 && strlen(out) == (size_t)(end - out);
}

static bool starts_with(const char *bytes, size_t length, const char *prefix)
{
    return length >= strlen(prefix) && memcmp(bytes, prefix, strlen(prefix)) == 0;
}

static const char *guess_encoding(const char *bytes, size_t length)
{
    if (starts_with(bytes, length, "\xEF\xBB\xBF")) return "UTF-8";
    if (starts_with(bytes, length, "\xFE\xFF") || (length > 1 && !bytes[0])) return "UTF-16BE";
    if (starts_with(bytes, length, "\xFF\xFE") || (length > 1 && !bytes[1])) return "UTF-16LE";
    return text_is_utf8(bytes, length) ? "UTF-8" : "WINDOWS-1252";
}

enum eeg_status encoding_to_utf8(struct arena *arena, const char *bytes, size_t length, char **text,
                                 struct eeg_error *err)
{
    if (starts_with(bytes, length, "PK\3\4") || starts_with(bytes, length, "\xD0\xCF\x11\xE0"))
        return EEG_FAIL(err, EEG_INVALID, "not_text",
                        "This is a workbook or an archive, not text. Save the sheet as CSV.");
    /* No byte of these encodings takes more than three in UTF-8. */
    *text = arena_array(arena, length + 1, 3);
    if (!*text) return EEG_FAIL_MEMORY(err);
    if (length == 0) return EEG_OK;
    if (!convert(guess_encoding(bytes, length), "UTF-8", bytes, length, *text, length * 3) ||
        !text_is_utf8(*text, strlen(*text)))
        return EEG_FAIL(err, EEG_INVALID, "not_text",
                        "The file holds NUL bytes, or is not text in UTF-8, UTF-16 or "
                        "Windows-1252. Save it as UTF-8.");
    if (starts_with(*text, strlen(*text), "\xEF\xBB\xBF")) *text += 3;
    return EEG_OK;
}

/* Needs a UTF-8 locale on this thread. `key` is zeroed and has `room` bytes. */
static void fold(const char *name, wchar_t *wide, char *key, size_t room)
{
    size_t length = strlen(name);
    /* Names in scripts that have no spelling in ASCII come out with question marks. */
    if (convert("UTF-8", "ASCII//TRANSLIT", name, length, key, room - 1) && !strchr(key, '?'))
        name = key;
    size_t count = mbstowcs(wide, name, room);
    if (count >= room) count = 0;
    for (size_t i = 0; i < count; i++)
        wide[i] = (wchar_t)towlower((wint_t)wide[i]);
    if (count == 0 || wcstombs(key, wide, room) >= room) memmove(key, name, strlen(name) + 1);
}

char *encoding_fold(struct arena *arena, const char *name)
{
    size_t room = strlen(name) * 4 + 1;
    char *key = ARENA_NEW(arena, char, room);
    wchar_t *wide = ARENA_NEW(arena, wchar_t, room);
    if (!key || !wide) return NULL;
    /* Without this locale only ASCII letters fold. */
    locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    locale_t before = uselocale(utf8);
    fold(name, wide, key, room);
    uselocale(before);
    if (utf8) freelocale(utf8);
    return key;
}
