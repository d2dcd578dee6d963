/* clusterings.h: the answer that clustering and correcting share. */
#pragma once

#include "http/request.h"
#include "store/clusterings.h"

/* 201 where it `is_new`. `with_f` adds F and its chance level to the overview. */
enum eeg_status reply_clustering(struct request *req, bool is_new,
                                 const struct clustering *clustering, bool with_f);
