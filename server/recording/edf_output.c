#include "recording/edf_output.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <sodium.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

size_t edf_out_width(enum edf_column column)
{
    static const struct edf_header one_signal = {.size = 2 * EDF_BLOCK};
    return edf_signals_place(&one_signal, 0, column).width;
}

struct pen {
    struct buffer *out;
    bool any_bytes;
    char misfit[96]; /* The first text that did not fit its field. */
};

__attribute__((format(printf, 3, 4))) static void put(struct pen *pen, size_t width,
                                                      const char *format, ...)
{
    char text[sizeof pen->misfit];
    va_list args;
    va_start(args, format);
    size_t length = (size_t)vsnprintf(text, sizeof text, format, args);
    va_end(args);
    bool fits = length <= width;
    for (size_t i = 0; fits && !pen->any_bytes && i < length; i++)
        fits = text[i] >= ' ' && text[i] <= '~';
    if (!fits && !pen->misfit[0]) memcpy(pen->misfit, text, sizeof text);
    buffer_format(pen->out, "%-*s", (int)width, fits ? text : "");
}

/* Each field is given for all signals before the next field. */
static void put_signals(struct pen *pen, const struct edf_out_header *header, bool bdf)
{
    const char *const annotations[EDF_OUT_FIELDS] = {
        [EDF_COLUMN_LABEL] = bdf ? "BDF Annotations" : "EDF Annotations",
        [EDF_COLUMN_PHYSICAL_MIN] = "-1",
        [EDF_COLUMN_PHYSICAL_MAX] = "1",
        [EDF_COLUMN_DIGITAL_MIN] = bdf ? "-8388608" : "-32768",
        [EDF_COLUMN_DIGITAL_MAX] = bdf ? "8388607" : "32767",
    };
    size_t count = header->signal_count;
    for (size_t field = 0; field < EDF_OUT_FIELDS; field++) {
        for (size_t i = 0; i <= count; i++) {
            const char *text = i < count ? header->signals[i].fields[field] : annotations[field];
            put(pen, edf_out_width(field), "%s", text ? text : "");
        }
    }
    for (size_t i = 0; i <= count; i++)
        put(pen, 8, "%zu", i < count ? header->signals[i].samples : header->annotation_samples);
    for (size_t i = 0; i <= count; i++)
        put(pen, edf_out_width(EDF_COLUMN_RESERVED), " ");
}

enum eeg_status edf_out_header(const struct edf_out_header *header, struct buffer *out,
                               struct eeg_error *err)
{
    struct pen pen = {.out = out, .any_bytes = header->any_bytes};
    bool bdf = header->format[0] == 'B';
    struct edf_seconds duration = edf_out_seconds(header->record_ticks);
    bool drop_zero = duration.text[0] == '0' && strlen(duration.text) > 8; /* As in ".0078125". */
    buffer_text(out, bdf ? "\377BIOSEMI" : "0       ");
    put(&pen, 80, "X X X X");
    put(&pen, 80, "Startdate X X X %s", header->equipment);
    put(&pen, 16, "01.01.8500.00.00"); /* The date and time that stand for unknown. */
    put(&pen, 8, "%zu", (header->signal_count + 2) * EDF_BLOCK);
    put(&pen, 44, "%s", header->format);
    put(&pen, 8, "%" PRId64, header->records);
    put(&pen, 8, "%s", duration.text + drop_zero);
    put(&pen, 4, "%zu", header->signal_count + 1);
    put_signals(&pen, header, bdf);
    if (out->failed) return EEG_FAIL_MEMORY(err);
    if (!pen.misfit[0]) return EEG_OK;
    return EEG_FAIL(err, EEG_INVALID, "bad_edf_layout",
                    "'%s' is too long for its field of an EDF header, or is not ASCII.",
                    pen.misfit);
}

struct edf_seconds edf_out_seconds(int64_t ticks)
{
    struct edf_seconds seconds;
    int64_t size = imaxabs(ticks);
    int length = snprintf(seconds.text, sizeof seconds.text, "%s%" PRId64 ".%07" PRId64,
                          ticks < 0 ? "-" : "", size / TICKS_PER_SECOND, size % TICKS_PER_SECOND);
    while (seconds.text[length - 1] == '0')
        length--;
    seconds.text[seconds.text[length - 1] == '.' ? length - 1 : length] = '\0';
    return seconds;
}

size_t edf_out_stamp(unsigned char *bytes, size_t length, int64_t ticks)
{
    memset(bytes, 0, length);
    int used = snprintf((char *)bytes, length, "+%s\x14\x14", edf_out_seconds(ticks).text);
    assert(used > 0 && (size_t)used < length);
    return (size_t)used + 1;
}

static enum eeg_status cannot_write(const char *what, struct eeg_error *err)
{
    return EEG_FAIL(err, EEG_IO, "io", "Cannot write %s: %s.", what, strerror(errno));
}

enum eeg_status edf_out_write(int fd, const void *bytes, size_t length, struct eeg_error *err)
{
    for (size_t done = 0; done < length;) {
        ssize_t written = write(fd, (const char *)bytes + done, length - done);
        if (written < 0 && errno == EINTR) continue;
        if (written < 0) return cannot_write("the recording", err);
        done += (size_t)written;
    }
    return EEG_OK;
}

enum eeg_status edf_out_replace(const char *path, edf_out_filler *fill, void *context,
                                struct eeg_error *err)
{
    /* The move would put a file in the place of a device or a pipe. */
    struct stat existing;
    if (stat(path, &existing) == 0 && !S_ISREG(existing.st_mode))
        return EEG_FAIL(err, EEG_IO, "io", "Cannot write %s: it is not an ordinary file.", path);
    char draft[PATH_MAX + 1]; /* A name that is cut to this length is still too long to open. */
    (void)snprintf(draft, sizeof draft, "%s.%08x.part", path, randombytes_random());
    int fd = open(draft, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (fd < 0) return cannot_write(path, err);
    enum eeg_status status = fill(context, fd, err);
    if (status == EEG_OK && fsync(fd) != 0) status = cannot_write(path, err);
    if (close(fd) != 0 && status == EEG_OK) status = cannot_write(path, err);
    if (status == EEG_OK && rename(draft, path) != 0) status = cannot_write(path, err);
    if (status != EEG_OK) unlink(draft);
    return status;
}
