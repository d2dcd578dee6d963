#include "api/showings.h"

#include "api/common.h"
#include "base/clock.h"
#include "formats/json.h"

static json_t *criteria_to_json(int64_t criteria)
{
    if (criteria < 0) return json_null();
    json_t *names = json_array();
    for (size_t i = 0; i < IFCN_CRITERIA; i++)
        if (criteria >> i & 1) names = json_push(names, json_string(ifcn_criterion_names[i]));
    return names;
}

json_t *showing_to_json(const struct showing *showing)
{
    const struct classification *answer = &showing->answer;
    json_t *json = json_pack("{s:I, s:s?, s:b, s:s?, s:b, s:s?}", "recording_id",
                             JSON_INT(showing->recording_id), "channel", showing->channel,
                             "practice", showing->practice, "class", answer->class_name,
                             "cannot_read", answer->cannot_read, "flag", showing->flag);
    bool span = showing->has_span;
    json =
        json_put(json, "start", span ? json_real(us_to_seconds(showing->start_us)) : json_null());
    json = json_put(json, "duration",
                    span ? json_real(us_to_seconds(showing->duration_us)) : json_null());
    json = json_put(json, "confidence",
                    answer->confidence ? json_integer(answer->confidence) : json_null());
    json = json_put(json, "criteria", criteria_to_json(answer->criteria));
    json = json_put(json, "reason", json_pack("s?", answer->reason));
    json = json_put(json, "round", json_integer(showing->round));
    json = json_put(json, "adjudication", json_boolean(showing->is_ruling));
    return json_put(json, "reading_ms", count_to_json(answer->reading_ms));
}
