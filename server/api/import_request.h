/* import_request.h: reading an import of marks: one file's bytes with options in the query, or
 * JSON with files and options. */
#pragma once

#include "exchange/imports.h"
#include "http/request.h"

enum eeg_status read_import_request(struct request *req, struct import_request *request);
