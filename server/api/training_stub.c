#include "api/handlers.h"

enum eeg_status get_training(struct request *req)
{
    return REQUEST_FAIL(req, EEG_UNAVAILABLE, "not_built", "This is not built yet.");
}
