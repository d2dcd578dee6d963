#include "support/edf_fixture.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/text.h"
#include "support/unit.h"

enum { ANNOTATION_BYTES = 114 };

int edf_fixture_ramp(int signal, int sample)
{
    return (1000 * signal + sample) % 32768;
}

static void put(struct buffer *out, int width, const char *text, const char *otherwise)
{
    buffer_format(out, "%-*.*s", width, width, text ? text : otherwise);
}

static void put_signal_fields(struct buffer *out, const struct edf_fixture *fixture,
                              const struct edf_fixture_signal *signals, int count)
{
    const char *limits[2][2] = {{"-32768", "32767"}, {"-8388608", "8388607"}};
    for (int i = 0; i < count; i++)
        put(out, 16, signals[i].label, "");
    put(out, 80 * count, "", "");
    for (int i = 0; i < count; i++)
        put(out, 8, signals[i].unit, "uV");
    for (int field = 0; field < 4; field++)
        for (int i = 0; i < count; i++)
            put(out, 8, signals[i].range[field], limits[fixture->bdf][field % 2]);
    put(out, 80 * count, "", "");
    for (int i = 0; i < count; i++)
        buffer_format(out, "%-8d", signals[i].count);
    for (int i = 0; i < count; i++)
        put(out, 32, fixture->signal_reserved, "");
}

static void put_annotations(struct buffer *out, const char *text)
{
    unsigned char bytes[ANNOTATION_BYTES] = {0};
    assert_true(strlen(text) <= sizeof bytes);
    for (size_t i = 0; text[i]; i++)
        if (text[i] != '\n')
            bytes[i] = text[i] == '|' ? 0x14 : text[i] == '~' ? 0x15 : (unsigned char)text[i];
    buffer_append(out, bytes, sizeof bytes);
}

struct buffer edf_fixture_bytes(const struct edf_fixture *fixture)
{
    struct edf_fixture_signal signals[COUNT_OF(fixture->signals) + 1];
    const int width = fixture->bdf ? 3 : 2, records = fixture->records ? fixture->records : 3;
    int ordinary = 0;
    for (; ordinary < (int)COUNT_OF(fixture->signals) && fixture->signals[ordinary].label;
         ordinary++) {
        signals[ordinary] = fixture->signals[ordinary];
        if (!signals[ordinary].count) signals[ordinary].count = 256;
    }
    signals[ordinary] = (struct edf_fixture_signal){
        .label = fixture->bdf ? "BDF Annotations" : "EDF Annotations",
        .count = ANNOTATION_BYTES / width,
        .unit = "",
        .range = {"-1", "1"},
    };
    const int total = ordinary + (fixture->annotations != NULL);
    char count[16];
    (void)snprintf(count, sizeof count, "%d", records);

    struct buffer out = {0};
    put(&out, 8, NULL, fixture->bdf ? "\377BIOSEMI" : "0");
    put(&out, 80, fixture->patient, "X X X X");
    put(&out, 80, fixture->recording, "Startdate X X X X");
    put(&out, 8, fixture->date, "01.01.85");
    put(&out, 8, fixture->time, "00.00.00");
    buffer_format(&out, "%-8d", 256 * (total + 1));
    put(&out, 44, fixture->reserved, !fixture->annotations ? "" : fixture->bdf ? "BDF+C" : "EDF+C");
    put(&out, 8, fixture->declared_records, count);
    put(&out, 8, fixture->duration, "1");
    buffer_format(&out, "%-4d", total);
    put_signal_fields(&out, fixture, signals, total);

    int (*stored)(int, int) = fixture->stored ? fixture->stored : edf_fixture_ramp;
    for (int record = 0; record < records; record++) {
        for (int signal = 0; signal < ordinary; signal++) {
            for (int i = 0; i < signals[signal].count; i++) {
                unsigned value = (unsigned)stored(signal, record * signals[signal].count + i);
                unsigned char bytes[] = {value & 0xFF, value >> 8 & 0xFF, value >> 16 & 0xFF};
                buffer_append(&out, bytes, (size_t)width);
            }
        }
        if (fixture->annotations) put_annotations(&out, fixture->annotations[record]);
    }
    if (fixture->trailing) buffer_text(&out, fixture->trailing);
    require(!out.failed, "out of memory");
    return out;
}

struct memory_file memory_file_with(const void *bytes, size_t length)
{
    struct memory_file file = {.fd = memfd_create("edf", MFD_CLOEXEC)};
    require(file.fd >= 0, "cannot make a file in memory");
    if (length) assert_int_equal(write(file.fd, bytes, length), length);
    (void)snprintf(file.path, sizeof file.path, "/proc/self/fd/%d", file.fd);
    return file;
}

struct buffer edf_fixture_load(const char *path)
{
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    require(fd >= 0, "cannot open %s", path);
    struct buffer bytes = {0};
    char block[16384];
    for (ssize_t got; (got = read(fd, block, sizeof block)) > 0;)
        buffer_append(&bytes, block, (size_t)got);
    close(fd);
    return bytes;
}

enum eeg_status edf_fixture_open_bytes(const struct buffer *bytes, struct edf_reader **reader,
                                       struct eeg_error *err)
{
    struct memory_file file = memory_file_with(bytes->bytes, bytes->length);
    enum eeg_status status = edf_reader_open(file.path, reader, err);
    close(file.fd);
    return status;
}

struct edf_reader *edf_fixture_open(const struct edf_fixture *fixture)
{
    struct buffer bytes = edf_fixture_bytes(fixture);
    struct edf_reader *reader;
    struct eeg_error err;
    assert_ok(edf_fixture_open_bytes(&bytes, &reader, &err), err);
    buffer_free(&bytes);
    return reader;
}

enum eeg_status edf_fixture_clean(const struct buffer *bytes, size_t chunk, struct arena *arena,
                                  struct deidentified *result, struct buffer *copy,
                                  struct eeg_error *err)
{
    struct memory_file file = memory_file_with(NULL, 0);
    struct deidentifier *stream = deidentify_begin(file.fd, EDF_DEFAULT_LIMITS, arena);
    require(stream, "out of memory");
    enum eeg_status status = EEG_OK;
    for (size_t at = 0; at < bytes->length && status == EEG_OK; at += chunk) {
        size_t left = bytes->length - at;
        status = deidentify_feed(stream, bytes->bytes + at, left < chunk ? left : chunk, err);
    }
    if (status == EEG_OK) status = deidentify_finish(stream, result, err);
    deidentify_end(stream);
    *copy = edf_fixture_load(file.path);
    close(file.fd);
    return status;
}

bool edf_fixture_warns(const struct edf_warnings *warnings, const char *words)
{
    for (size_t i = 0; i < warnings->count; i++)
        if (strstr(warnings->items[i], words)) return true;
    return false;
}
