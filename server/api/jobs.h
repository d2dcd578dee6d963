/* jobs.h: what jobs.c and the files of each kind of job share. */
#pragma once

#include "http/request.h"

enum eeg_status reply_job(struct request *req, unsigned status, int64_t id);

/* Append the result of a job that is done, as JSON. One for each kind. */
enum eeg_status write_sweep_result(struct request *req, int64_t job_id, struct buffer *out);
