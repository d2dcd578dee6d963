#include "base/text_file.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

enum eeg_status text_file_read(const char *path, size_t limit, struct buffer *out,
                               struct eeg_error *err)
{
    FILE *file = fopen(path, "rbe");
    if (!file) return EEG_FAIL(err, EEG_IO, "io", "Cannot open %s: %s.", path, strerror(errno));
    char chunk[16384];
    while (!feof(file) && !ferror(file) && !out->failed && out->length <= limit)
        buffer_append(out, chunk, fread(chunk, 1, sizeof chunk, file));
    enum eeg_status status = EEG_OK;
    if (ferror(file))
        status = EEG_FAIL(err, EEG_IO, "io", "Cannot read %s: %s.", path, strerror(errno));
    else if (out->failed || !out->bytes)
        status = EEG_FAIL_MEMORY(err);
    (void)fclose(file);
    return status;
}

bool text_convert(const char *from, const char *to, const char *bytes, size_t length, char *out,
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
    if (starts_with(bytes, length, "\xFE\xFF")) return "UTF-16BE";
    if (starts_with(bytes, length, "\xFF\xFE")) return "UTF-16LE";
    /* In UTF-16 every digit, separator and line end has a zero byte, always on the same side. */
    size_t zeros[2] = {0}, sample = length < 4096 ? length : 4096;
    for (size_t i = 0; i < sample; i++)
        zeros[i % 2] += bytes[i] == '\0';
    if (zeros[0] + zeros[1] > sample / 8) return zeros[0] > zeros[1] ? "UTF-16BE" : "UTF-16LE";
    return text_is_utf8(bytes, length) ? "UTF-8" : "WINDOWS-1252";
}

static const char *name_other_kind(const char *bytes, size_t length)
{
    static const char *const kinds[][2] = {
        {"PK\3\4", "a workbook (.xlsx or .ods) or a ZIP archive, not text. Save the sheet as CSV"},
        {"\xD0\xCF\x11\xE0", "an Excel workbook (.xls), not text. Save the sheet as CSV"},
        {"\x1F\x8B", "compressed with gzip. Unpack it first"},
        {"%PDF-", "a PDF document, not plain text"},
        {"{\\rtf", "an RTF document. Save it as plain text"},
    };
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (starts_with(bytes, length, kinds[i][0])) return kinds[i][1];
    return NULL;
}

enum eeg_status text_file_decode(struct arena *arena, const char *bytes, size_t length, char **text,
                                 struct eeg_error *err)
{
    const char *kind = name_other_kind(bytes, length);
    if (kind) return EEG_FAIL(err, EEG_INVALID, "not_text", "This is %s.", kind);
    /* No byte of these encodings takes more than three in UTF-8. */
    *text = arena_array(arena, length + 1, 3);
    if (!*text) return EEG_FAIL_MEMORY(err);
    if (length == 0) return EEG_OK;
    if (!text_convert(guess_encoding(bytes, length), "UTF-8", bytes, length, *text, length * 3) ||
        !text_is_utf8(*text, strlen(*text)))
        return EEG_FAIL(err, EEG_INVALID, "not_text",
                        "The file holds NUL bytes, or is not text in UTF-8, UTF-16 or "
                        "Windows-1252. Save it as UTF-8.");
    length = strlen(*text);
    /* The end-of-file character that `copy` on Windows appends. */
    if (length > 0 && (*text)[length - 1] == '\x1A') (*text)[--length] = '\0';
    if (starts_with(*text, length, "\xEF\xBB\xBF")) *text += 3;
    return EEG_OK;
}

size_t text_space_at(const char *at)
{
    static const char *const spaces[] = {"\u00A0", "\u2009", "\u200B",
                                         "\u202F", "\u3000", "\uFEFF"};
    if ((unsigned char)*at < 0x80) return *at == ' ' || *at == '\t';
    for (size_t i = 0; i < COUNT_OF(spaces); i++)
        if (strncmp(at, spaces[i], strlen(spaces[i])) == 0) return strlen(spaces[i]);
    return 0;
}

char *text_trim(char *text)
{
    for (size_t length; (length = text_space_at(text)) > 0;)
        text += length;
    char *end = text;
    for (char *at = text; *at;) {
        size_t length = text_space_at(at);
        at += length ? length : 1;
        if (!length) end = at;
    }
    *end = '\0';
    return text;
}
