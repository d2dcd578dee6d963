#include "recording/edf_writer.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <sodium.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/arena.h"
#include "recording/edflib_check.h"

enum {
    HEADER_BYTES = 256, /* For the file, and again for each signal. */
    DIGITAL_RANGE = 32767,
    CLOCK_SAMPLES = 8, /* Room for "+99999999", the latest second that a header can count. */
    MAX_SIGNALS = 512,
    MAX_RATE = 1000000,
};

struct header {
    char *bytes;
    size_t length;
    char misfit[96]; /* The first text that did not fit its field. */
};

__attribute__((format(printf, 3, 4))) static void put(struct header *header, size_t width,
                                                      const char *format, ...)
{
    char text[sizeof header->misfit];
    va_list args;
    va_start(args, format);
    size_t length = (size_t)vsnprintf(text, sizeof text, format, args);
    va_end(args);
    bool fits = length <= width;
    for (size_t i = 0; fits && i < length; i++)
        fits = text[i] >= ' ' && text[i] <= '~';
    memset(header->bytes + header->length, ' ', width);
    if (fits)
        memcpy(header->bytes + header->length, text, length);
    else if (!header->misfit[0])
        memcpy(header->misfit, text, sizeof text);
    header->length += width;
}

/* Each field is given for all signals, the annotation signal last, before the next field. */
static void put_signals(struct header *header, const struct edf_output_signal *signals,
                        size_t count)
{
    for (size_t i = 0; i < count; i++)
        put(header, 16, "%s", signals[i].label);
    put(header, 16, "EDF Annotations");
    for (size_t i = 0; i <= count; i++)
        put(header, 80, " "); /* Transducer. */
    for (size_t i = 0; i <= count; i++)
        put(header, 8, "%s", i < count ? signals[i].unit : "");
    for (size_t i = 0; i <= count; i++)
        put(header, 8, "-%d", i < count ? signals[i].range : 1);
    for (size_t i = 0; i <= count; i++)
        put(header, 8, "%d", i < count ? signals[i].range : 1);
    /* Symmetric, so that 0 is stored exactly; annotation signals must give the full range. */
    for (size_t i = 0; i <= count; i++)
        put(header, 8, "-%d", DIGITAL_RANGE + (i == count));
    for (size_t i = 0; i <= count; i++)
        put(header, 8, "%d", DIGITAL_RANGE);
    for (size_t i = 0; i <= count; i++)
        put(header, 80, " "); /* Prefiltering. */
    for (size_t i = 0; i < count; i++)
        put(header, 8, "%zu", signals[i].rate);
    put(header, 8, "%d", CLOCK_SAMPLES);
    for (size_t i = 0; i <= count; i++)
        put(header, 32, " ");
}

static enum eeg_status make_header(struct arena *arena, const struct edf_output *output,
                                   struct header *header, struct eeg_error *err)
{
    size_t count = output->signal_count;
    if (count < 1 || count > MAX_SIGNALS || output->seconds < 1)
        return EEG_FAIL(err, EEG_INVALID, "bad_edf_layout",
                        "An EDF file needs 1 to %d signals and a second or more.", MAX_SIGNALS);
    for (const struct edf_output_signal *s = output->signals; s < output->signals + count; s++)
        if (s->range < 1 || s->rate < 1 || s->rate > MAX_RATE)
            return EEG_FAIL(err, EEG_INVALID, "bad_edf_layout",
                            "The signal '%s' has an impossible range or rate.", s->label);
    *header = (struct header){.bytes = arena_array(arena, count + 2, HEADER_BYTES)};
    if (!header->bytes) return EEG_FAIL_MEMORY(err);
    put(header, 8, "0");
    put(header, 80, "X X X X");
    put(header, 80, "Startdate X X X %s", output->equipment);
    put(header, 16, "01.01.8500.00.00"); /* The date and time that stand for unknown. */
    put(header, 8, "%zu", (count + 2) * HEADER_BYTES);
    put(header, 44, "EDF+C");
    put(header, 8, "%" PRId64, output->seconds);
    put(header, 8, "1");
    put(header, 4, "%zu", count + 1);
    put_signals(header, output->signals, count);
    if (!header->misfit[0]) return EEG_OK;
    return EEG_FAIL(err, EEG_INVALID, "bad_edf_layout",
                    "'%s' is too long for its field of an EDF header, or is not ASCII.",
                    header->misfit);
}

static enum eeg_status encode_record(const struct edf_output *output, const float *samples,
                                     int64_t second, unsigned char *record, struct eeg_error *err)
{
    for (size_t i = 0; i < output->signal_count; i++) {
        const struct edf_output_signal *signal = &output->signals[i];
        double steps_per_unit = (double)DIGITAL_RANGE / signal->range;
        for (const float *end = samples + signal->rate; samples < end; samples++) {
            if (isnan(*samples))
                return EEG_FAIL(err, EEG_INVALID, "bad_sample",
                                "The signal '%s' has a NaN in second %" PRId64 ".", signal->label,
                                second);
            double steps = fmin(fmax(*samples * steps_per_unit, -DIGITAL_RANGE), DIGITAL_RANGE);
            uint16_t bits = (uint16_t)lrint(steps);
            *record++ = bits & 0xFF;
            *record++ = bits >> 8;
        }
    }
    /* Each stamp is as long as the one before or longer, so the padding stays zero. */
    (void)snprintf((char *)record, 2 * CLOCK_SAMPLES, "+%d\x14\x14", (int)second);
    return EEG_OK;
}

static enum eeg_status cannot_write(const char *path, struct eeg_error *err)
{
    return EEG_FAIL(err, EEG_IO, "io", "Cannot write %s: %s.", path, strerror(errno));
}

static enum eeg_status write_content(struct arena *arena, FILE *file, const char *path,
                                     const struct edf_output *output, edf_second_source *source,
                                     void *context, struct eeg_error *err)
{
    struct header header;
    EEG_TRY(make_header(arena, output, &header, err));
    size_t sample_count = 0;
    for (size_t i = 0; i < output->signal_count; i++)
        sample_count += output->signals[i].rate;
    size_t record_bytes = 2 * (sample_count + CLOCK_SAMPLES);
    float *samples = ARENA_NEW(arena, float, sample_count);
    unsigned char *record = arena_array(arena, record_bytes, 1);
    if (!samples || !record) return EEG_FAIL_MEMORY(err);
    if (fwrite(header.bytes, header.length, 1, file) != 1) return cannot_write(path, err);
    for (int64_t second = 0; second < output->seconds; second++) {
        source(context, samples);
        EEG_TRY(encode_record(output, samples, second, record, err));
        if (fwrite(record, record_bytes, 1, file) != 1) return cannot_write(path, err);
    }
    return fflush(file) == 0 && fsync(fileno(file)) == 0 ? EEG_OK : cannot_write(path, err);
}

static enum eeg_status write_and_move(struct arena *arena, const char *path,
                                      const struct edf_output *output, edf_second_source *source,
                                      void *context, struct eeg_error *err)
{
    const char *draft = arena_format(arena, "%s.%08x.part", path, randombytes_random());
    if (!draft) return EEG_FAIL_MEMORY(err);
    FILE *file = fopen(draft, "wbxe");
    if (!file) return cannot_write(path, err);
    enum eeg_status status = write_content(arena, file, path, output, source, context, err);
    if (fclose(file) != 0 && status == EEG_OK) status = cannot_write(path, err);
    if (status == EEG_OK) status = edflib_check(draft, err);
    if (status == EEG_OK && rename(draft, path) != 0) status = cannot_write(path, err);
    if (status != EEG_OK) unlink(draft);
    return status;
}

enum eeg_status edf_write(const char *path, const struct edf_output *output,
                          edf_second_source *source, void *context, struct eeg_error *err)
{
    /* The move would put a file in the place of a device or a pipe. */
    struct stat existing;
    if (stat(path, &existing) == 0 && !S_ISREG(existing.st_mode))
        return EEG_FAIL(err, EEG_IO, "io", "Cannot write %s: it is not an ordinary file.", path);
    struct arena arena = {0};
    enum eeg_status status = write_and_move(&arena, path, output, source, context, err);
    arena_free(&arena);
    return status;
}
