/* paging.h: lists, as {"items": [...], "next": URL or null}. */
#pragma once

#include "formats/json.h"
#include "http/request.h"

/* The `limit` asked for, plus one: a row beyond the page shows that there is a next one. */
enum eeg_status read_limit(struct request *req, int64_t *limit);

/* The same, with the offset that `after` gives. */
enum eeg_status read_page(struct request *req, struct page *page);

/* Reply with the `count` rows that were read for `page`. */
enum eeg_status reply_page(struct request *req, struct page page, const void *rows, size_t count,
                           row_to_json *to_json);

/* For a list with cursors of its own. `after` is that of the next page, or NULL on the last. */
enum eeg_status reply_list(struct request *req, const void *rows, size_t count,
                           row_to_json *to_json, const char *after);
