/* trials.h: what the routes that make and change a trial share. */
#pragma once

#include "http/request.h"
#include "study/trials.h"

/* Lay what the body gives over `plan`. A null takes away a clustering, a gold standard or a number
 * of readers. */
enum eeg_status read_plan(struct request *req, struct trial_plan *plan);

enum eeg_status reply_trial(struct request *req, unsigned status, int64_t id);

/* A row_to_json for an array of struct trial_scorer. */
json_t *trial_scorer_to_json(const void *scorers, size_t index);
