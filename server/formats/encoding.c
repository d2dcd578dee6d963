#include "formats/encoding.h"

#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <wctype.h>

#include "base/text_file.h"

/* Needs a UTF-8 locale on this thread. `key` is zeroed and has `room` bytes. */
static void fold(const char *name, wchar_t *wide, char *key, size_t room)
{
    size_t length = strlen(name);
    /* Names in scripts that have no spelling in ASCII come out with question marks. */
    if (text_convert("UTF-8", "ASCII//TRANSLIT", name, length, key, room - 1) && !strchr(key, '?'))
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
