#include "recording/edf_writer.h"

#include <inttypes.h>
#include <math.h>

#include "recording/edf_header.h"
#include "recording/edf_output.h"
#include "recording/edflib_check.h"

enum {
    DIGITAL_RANGE = 32767, /* Either way, so that 0 is stored exactly. */
    CLOCK_SAMPLES = 8,     /* Room for "+99999999", the latest second that a header can count. */
    MAX_SIGNALS = 512,
    MAX_RATE = 1000000,
};

struct writing {
    const struct edf_output *output;
    edf_second_source *source;
    void *context;
    struct arena arena;
    struct buffer header;
};

static enum eeg_status make_header(struct writing *writing, struct eeg_error *err)
{
    const struct edf_output *output = writing->output;
    size_t count = output->signal_count;
    if (count < 1 || count > MAX_SIGNALS || output->seconds < 1)
        return EEG_FAIL(err, EEG_INVALID, "bad_edf_layout",
                        "An EDF file needs 1 to %d signals and a second or more.", MAX_SIGNALS);
    struct edf_out_signal *signals = ARENA_NEW(&writing->arena, struct edf_out_signal, count);
    const char *lowest = arena_format(&writing->arena, "-%d", DIGITAL_RANGE);
    if (!signals || !lowest) return EEG_FAIL_MEMORY(err);
    for (size_t i = 0; i < count; i++) {
        const struct edf_output_signal *signal = &output->signals[i];
        if (signal->range < 1 || signal->rate < 1 || signal->rate > MAX_RATE)
            return EEG_FAIL(err, EEG_INVALID, "bad_edf_layout",
                            "The signal '%s' has an impossible range or rate.", signal->label);
        const char *least = arena_format(&writing->arena, "-%d", signal->range);
        if (!least) return EEG_FAIL_MEMORY(err);
        signals[i] = (struct edf_out_signal){
            {signal->label, NULL, signal->unit, least, least + 1, lowest, lowest + 1},
            signal->rate};
    }
    struct edf_out_header header = {.format = "EDF+C",
                                    .equipment = output->equipment,
                                    .records = output->seconds,
                                    .record_ticks = TICKS_PER_SECOND,
                                    .signals = signals,
                                    .signal_count = count,
                                    .annotation_samples = CLOCK_SAMPLES};
    return edf_out_header(&header, &writing->header, err);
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
    edf_out_stamp(record, 2 * CLOCK_SAMPLES, second * TICKS_PER_SECOND);
    return EEG_OK;
}

static enum eeg_status write_content(void *context, int fd, struct eeg_error *err)
{
    struct writing *writing = context;
    const struct edf_output *output = writing->output;
    EEG_TRY(make_header(writing, err));
    size_t sample_count = 0;
    for (size_t i = 0; i < output->signal_count; i++)
        sample_count += output->signals[i].rate;
    size_t record_bytes = 2 * (sample_count + CLOCK_SAMPLES);
    float *samples = ARENA_NEW(&writing->arena, float, sample_count);
    unsigned char *record = arena_array(&writing->arena, record_bytes, 1);
    if (!samples || !record) return EEG_FAIL_MEMORY(err);
    EEG_TRY(edf_out_write(fd, writing->header.bytes, writing->header.length, err));
    for (int64_t second = 0; second < output->seconds; second++) {
        writing->source(writing->context, samples);
        EEG_TRY(encode_record(output, samples, second, record, err));
        EEG_TRY(edf_out_write(fd, record, record_bytes, err));
    }
    return edflib_check_open_file(fd, err);
}

enum eeg_status edf_write(const char *path, const struct edf_output *output,
                          edf_second_source *source, void *context, struct eeg_error *err)
{
    struct writing writing = {.output = output, .source = source, .context = context};
    enum eeg_status status = edf_out_replace(path, write_content, &writing, err);
    arena_free(&writing.arena);
    buffer_free(&writing.header);
    return status;
}
