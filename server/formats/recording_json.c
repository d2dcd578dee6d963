#include "formats/recording_json.h"

#include <math.h>

#include "base/clock.h"
#include "formats/json.h"
#include "signal/electrodes.h"

static json_t *position_to_json(const char *electrode)
{
    double position[3];
    if (!electrode_position(electrode, position)) return json_null();
    json_t *array = json_array();
    for (int i = 0; i < 3; i++) /* Adding 0 turns -0 into 0. */
        array = json_push(array, json_real(round(position[i] * 1e4) / 1e4 + 0.0));
    return array;
}

static json_t *channel_to_json(const struct edf_signal *signal)
{
    const struct label_meaning *meaning = &signal->meaning;
    json_t *channel = json_pack("{s:s, s:s?, s:s?, s:b, s:s, s:f, s:s, s:b}", "label",
                                signal->label, "electrode", meaning->electrode, "reference",
                                meaning->reference[0] ? meaning->reference : NULL, "referential",
                                meaning->referential, "kind", signal_kind_name(meaning->kind),
                                "rate", signal->rate, "unit", signal->unit, "dummy", signal->dummy);
    channel = json_put(channel, "stored_label", json_string(signal->stored_label));
    channel = json_put(channel, "stored_unit", json_string(signal->stored_unit));
    channel = json_put(channel, "assumed_unit", json_string(signal->assumed_unit));
    channel = json_put(channel, "inverted", json_boolean(signal->inverted));
    channel = json_put(channel, "bad", json_boolean(signal->bad));
    return json_put(channel, "position", position_to_json(meaning->electrode));
}

static json_t *span_to_json(int64_t start_us, int64_t duration_us)
{
    return json_pack("{s:f, s:f}", "start", us_to_seconds(start_us), "duration",
                     us_to_seconds(duration_us));
}

json_t *recording_to_json(const struct edf_reader *reader)
{
    const struct edf_info *info = edf_reader_info(reader);
    json_t *channels = json_array(), *gaps = json_array();
    for (size_t i = 0; i < info->signal_count; i++)
        channels = json_push(channels, channel_to_json(&info->signals[i]));
    for (size_t i = 0; i < info->gap_count; i++)
        gaps = json_push(gaps, span_to_json(info->gaps[i].start_us, info->gaps[i].duration_us));
    json_t *recording = json_pack("{s:f, s:s, s:b}", "duration", us_to_seconds(info->duration_us),
                                  "format", info->format, "simulated", info->simulated);
    recording = json_put(recording, "channels", channels);
    recording = json_put(recording, "gaps", gaps);
    return json_put(recording, "warnings", recording_warnings_to_json(&info->warnings));
}

json_t *recording_warnings_to_json(const struct edf_warnings *warnings)
{
    json_t *array = json_array();
    for (size_t i = 0; i < warnings->count; i++)
        array = json_push(array, json_string(warnings->items[i]));
    return array;
}

json_t *recording_event_to_json(const struct edf_event *event)
{
    return json_put(span_to_json(event->start_us, event->duration_us), "text",
                    json_string(event->text));
}
