#include "api/handlers.h"

enum eeg_status post_import(struct request *req)
{
    return REQUEST_FAIL(req, EEG_UNAVAILABLE, "not_built", "This is not built yet.");
}

enum eeg_status list_imports(struct request *req)
{
    return REQUEST_FAIL(req, EEG_UNAVAILABLE, "not_built", "This is not built yet.");
}

enum eeg_status delete_import(struct request *req)
{
    return REQUEST_FAIL(req, EEG_UNAVAILABLE, "not_built", "This is not built yet.");
}
