/* folder_import.h: taking in one of the files that folder.h found, with all that goes with it. */
#pragma once

#include "exchange/folder.h"
#include "store/recordings.h"
#include "study/call.h"

/* The oldest dataset of that name, or else a new one. */
enum eeg_status study_dataset_named(struct call *call, const char *name, struct dataset *dataset,
                                    bool *created);

enum eeg_status study_drop_if_empty(struct call *call, int64_t dataset_id);

struct file_import {
    const struct found_file *file;
    struct arena *lasting; /* The scan's. */
    int64_t dataset_id;    /* 0 for a dry run, which needs no store and reads only the header. */
    /* Told of the bytes read so far. False abandons the file, as "interrupted". */
    bool (*keep_going)(void *context, int64_t bytes);
    void *context;

    /* The results. */
    int64_t recording_id;
    bool created;
    const char *patient;
    int64_t events;      /* Newly taken from files of marks. */
    size_t bad_channels; /* Newly marked. */
    struct text_list warnings;
    struct faults faults; /* Of its other files. After an error there, the recording is still in. */
};

/* A recording that was stored before gains only what it lacks. */
enum eeg_status study_import_found(struct call *call, struct file_import *import);
