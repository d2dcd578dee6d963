/* import_request.h: reading an import of marks: one file's bytes with options in the query, or
 * JSON with files and options. */
#pragma once

#include "http/request.h"
#include "study/imports.h"

enum eeg_status read_import_request(struct request *req, struct import_request *request);
