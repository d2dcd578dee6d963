/* report_request.h: what the routes of all reports read, and how they reply. */
#pragma once

#include "agreement/consensus.h"
#include "http/request.h"
#include "study/votes.h"

/* The query's `seed` and `resamples`, or their defaults. */
enum eeg_status read_resampling(struct request *req, struct resampling *resampling);

/* The query's `scorers`: ids with commas between them. Empty where it is absent. */
enum eeg_status read_scorer_ids(struct request *req, struct id_list *ids);

/* As JSON, or with format=csv as a file named after `name` and the trial. Takes the reference. */
enum eeg_status reply_report(struct request *req, const char *name, json_t *report);
