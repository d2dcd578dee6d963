/* provenance.h: what every report says of itself: inputs, settings, seed, exclusions and version.
 * It holds no date, so that the same data give the same report. */
#pragma once

#include <jansson.h>

#include "agreement/bootstrap.h"
#include "study/votes.h"

struct provenance {
    const char *report; /* As its route spells it. */
    const struct trial *trial;
    const struct trial_units *units;
    const char *const *scorers;
    size_t scorer_count;
    const struct clustering *clustering; /* NULL where none was used. */
    struct resampling resampling;
    /* An object, and a list made by exclusion_add. Their references are taken, also on failure. */
    json_t *settings, *exclusions;
};

/* Gives a new reference. Its "stale" says whether channels were corrected after the reading or the
 * clustering. */
enum eeg_status provenance_to_json(struct call *call, const struct provenance *provenance,
                                   json_t **json);

/* Appends, as json_push does, unless `count` is 0. `unit` is what is counted, such as "answers". */
json_t *exclusion_add(json_t *list, const char *what, size_t count, const char *unit,
                      const char *reason);

/* That of a report made from votes. Takes `settings`, and adds the round to it. */
enum eeg_status votes_provenance(struct call *call, const char *report,
                                 const struct trial_votes *votes, struct resampling resampling,
                                 json_t *settings, json_t **json);
