/* preferences.h: the caller's own settings, montages and places. */
#pragma once

#include "store/preferences.h"
#include "study/call.h"

enum eeg_status study_list_preferences(struct call *call, struct page page,
                                       struct preference_list *list);

/* A NULL value forgets. */
enum eeg_status study_put_preference(struct call *call, struct preference preference);
