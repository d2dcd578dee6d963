/* export_reply.h: what the exports of a trial and of a gold standard have in common. */
#pragma once

#include "exchange/export.h"
#include "http/request.h"

/* Takes the request's trial or gold standard, reads the rest from the query, and sends the files.
 */
enum eeg_status reply_export(struct request *req, struct export_request request);
