/* static_files.h: serving the files that are compiled into the program. */
#pragma once

#include "http/request.h"

/* `path` is from the project's root. */
enum eeg_status reply_embedded(struct request *req, const char *path);

/* The file of static/ that the request's path names. */
enum eeg_status reply_static_file(struct request *req);
