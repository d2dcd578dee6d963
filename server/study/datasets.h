/* datasets.h: datasets and their recordings. */
#pragma once

#include "store/recordings.h"
#include "study/call.h"

enum eeg_status study_add_dataset(struct call *call, const char *name, struct dataset *dataset);
enum eeg_status study_rename_dataset(struct call *call, int64_t id, const char *name,
                                     struct dataset *dataset);
enum eeg_status study_get_dataset(struct call *call, int64_t id, struct dataset *dataset);
enum eeg_status study_list_datasets(struct call *call, struct page page, struct dataset_list *list);

/* `warnings` holds a list for each recording. */
enum eeg_status study_dataset_recordings(struct call *call, int64_t id, struct page page,
                                         struct recording_list *list, struct text_list **warnings);
