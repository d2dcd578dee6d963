#include "study/clips.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <sodium.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/text.h"
#include "store/clips.h"
#include "store/corrections.h"
#include "store/files.h"
#include "study/blinding.h"
#include "study/recordings.h"

enum {
    END_TOLERANCE_US = 1000, /* A recording's length may have been rounded for display. */
    HASH_BYTES = 32,
    LONGEST_STEM = 900,
};

enum eeg_status cutter_open(struct call *call, struct cutter *cutter, int64_t parent_id)
{
    if (cutter->reader && cutter->parent.id == parent_id) return EEG_OK;
    cutter_close(cutter);
    struct edf_reader *reader;
    EEG_TRY(store_get_recording(&call->txn, parent_id, &cutter->parent));
    EEG_TRY(open_recording_file(call, &cutter->parent, &reader));
    cutter->reader = reader;
    return EEG_OK;
}

void cutter_close(struct cutter *cutter)
{
    edf_reader_close(cutter->reader);
    cutter->reader = NULL;
}

/* As in "night_90s-120s.edf". */
static const char *default_name(struct arena *arena, const struct recording *parent,
                                const struct edf_copied *copied)
{
    const char *stem = parent->name;
    if (!stem || strlen(stem) > LONGEST_STEM)
        stem = arena_format(arena, "recording-%" PRId64, parent->id);
    if (!stem) return NULL;
    const char *dot = strrchr(stem, '.');
    bool has_extension = dot && (strcasecmp(dot, ".edf") == 0 || strcasecmp(dot, ".bdf") == 0 ||
                                 strcasecmp(dot, ".rec") == 0);
    int64_t start_ms = (copied->span.start_us + 500) / 1000;
    int64_t end_ms = (copied->span.start_us + copied->span.duration_us + 500) / 1000;
    return arena_format(arena, "%.*s_%.15gs-%.15gs.%s",
                        (int)(has_extension ? (size_t)(dot - stem) : strlen(stem)), stem,
                        (double)start_ms / 1000, (double)end_ms / 1000,
                        copied->format[0] == 'B' ? "bdf" : "edf");
}

enum eeg_status plan_clip(struct call *call, struct cutter *cutter, struct clip *clip)
{
    EEG_TRY(cutter_open(call, cutter, clip->parent_id));
    int64_t start = clip->asked.start_us, end = start + clip->asked.duration_us;
    if (end <= start)
        return CALL_FAIL(call, EEG_INVALID, "bad_span", "A clip must last longer than 0 s.");
    if (start < 0 || end > cutter->parent.duration_us + END_TOLERANCE_US)
        return CALL_FAIL(call, EEG_INVALID, "bad_span",
                         "The span from %.15g to %.15g s leaves the recording, which runs from 0 "
                         "to %.15g s.",
                         us_to_seconds(start), us_to_seconds(end),
                         us_to_seconds(cutter->parent.duration_us));
    struct edf_copy copy = {.reader = cutter->reader, .span = &clip->asked, .origin = ""};
    struct edf_copied copied;
    EEG_TRY(edf_copy_preview(&copy, &copied, &call->err));
    clip->span = copied.span;
    clip->bytes = copied.size;
    clip->parent_name = cutter->parent.name;
    if (!clip->name) clip->name = default_name(&call->arena, &cutter->parent, &copied);
    return clip->name ? EEG_OK : EEG_FAIL_MEMORY(&call->err);
}

/* A clip's file, written but not yet kept. It is closed meanwhile, as there may be thousands. */
struct draft {
    struct incoming_file file;
    char hash[2 * HASH_BYTES + 1];
    struct recording row;
};

static enum eeg_status cannot_store(struct call *call)
{
    return CALL_FAIL(call, EEG_IO, "io", "Cannot store the clip: %s.", strerror(errno));
}

static enum eeg_status seal(struct call *call, struct draft *draft)
{
    crypto_generichash_state state;
    unsigned char bytes[1 << 16];
    crypto_generichash_init(&state, NULL, 0, HASH_BYTES);
    for (ssize_t got; (got = read(draft->file.fd, bytes, sizeof bytes)) != 0;) {
        if (got < 0 && errno != EINTR) return cannot_store(call);
        if (got > 0) crypto_generichash_update(&state, bytes, (size_t)got);
    }
    crypto_generichash_final(&state, bytes, HASH_BYTES);
    sodium_bin2hex(draft->hash, sizeof draft->hash, bytes, HASH_BYTES);
    EEG_TRY(store_sync_file(&call->txn, &draft->file));
    close(draft->file.fd);
    draft->file.fd = -1;
    return EEG_OK;
}

/* The header names the parent and the offset. So the same span is always the same file, and equal
 * samples from two places, such as a flat line, are two. */
static enum eeg_status write_draft(struct call *call, struct cutter *cutter,
                                   const struct clip *clip, struct draft *draft)
{
    char origin[47];
    EEG_TRY(cutter_open(call, cutter, clip->parent_id));
    txn_end(&call->txn); /* Erasing waits for snapshots, and a copy may take long. */
    (void)snprintf(origin, sizeof origin, "%.24s+%" PRId64 "us", cutter->parent.content_hash,
                   clip->span.start_us);
    struct edf_copy copy = {.reader = cutter->reader, .span = &clip->asked, .origin = origin};
    struct edf_copied copied;
    EEG_TRY(store_begin_file(&call->txn, &draft->file));
    EEG_TRY(edf_copy_to_fd(&copy, draft->file.fd, &copied, &call->err));
    draft->row = (struct recording){.name = clip->name,
                                    .content_hash = draft->hash,
                                    .bytes = copied.size,
                                    .duration_us = copied.span.duration_us,
                                    .simulated = cutter->parent.simulated,
                                    .age_months = -1,
                                    .parent_id = clip->parent_id,
                                    .parent_offset_us = copied.span.start_us};
    return seal(call, draft);
}

/* Some warnings are on how the parent's file was laid out, and a clip's is laid out afresh. */
static bool applies_to_clips(const char *warning)
{
    static const char *const of_layout[] = {"number of records", "Trailing bytes", "start date",
                                            "record duration has"};
    for (size_t i = 0; i < COUNT_OF(of_layout); i++)
        if (strstr(warning, of_layout[i])) return false;
    return true;
}

static enum eeg_status inherit(struct call *call, const struct recording *row)
{
    struct text_list texts;
    EEG_TRY(store_recording_warnings(&call->txn, row->parent_id, &texts));
    for (size_t i = 0; i < texts.count; i++)
        if (applies_to_clips(texts.texts[i]))
            EEG_TRY(store_inherit_warning(&call->txn, row->id, texts.texts[i]));
    EEG_TRY(store_inherit_events(&call->txn, row));
    return store_copy_corrections(&call->txn, row->parent_id, row->id);
}

static enum eeg_status add_row(struct call *call, int64_t dataset_id, struct clip *clip,
                               struct recording *row)
{
    struct recording parent; /* It may have been removed while the files were written. */
    EEG_TRY(store_get_recording(&call->txn, clip->parent_id, &parent));
    EEG_TRY(store_add_recording(&call->txn, row, &clip->created));
    clip->id = row->id;
    if (clip->created) EEG_TRY(inherit(call, row));
    EEG_TRY(store_add_to_dataset(&call->txn, dataset_id, row));
    if (!clip->details.set_state && clip->details.labels.count == 0) return EEG_OK;
    return study_set_details(call, clip->id, &clip->details);
}

static enum eeg_status keep_drafts(struct call *call, int64_t dataset_id, struct clip *clips,
                                   struct draft *drafts, size_t count)
{
    struct dataset dataset;
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(store_get_dataset(&call->txn, dataset_id, &dataset));
    for (size_t i = 0; i < count; i++)
        EEG_TRY(add_row(call, dataset_id, &clips[i], &drafts[i].row));
    /* Keeping the last one syncs the folder for all, which holds up other writers less. */
    struct draft *last = &drafts[count - 1];
    for (struct draft *draft = drafts; draft < last; draft++)
        EEG_TRY(store_move_clip_file(&call->txn, &draft->file, draft->hash));
    last->file.fd = open(last->file.path, O_RDWR | O_CLOEXEC);
    if (last->file.fd < 0) return cannot_store(call);
    EEG_TRY(store_keep_file(&call->txn, &last->file, last->hash));
    return txn_commit(&call->txn);
}

/* A full disk would stop the saving of marks too, so refuse before filling it. */
static enum eeg_status check_room(struct call *call, const struct clip *clips, size_t count)
{
    struct statvfs disk;
    double needed = 0;
    for (size_t i = 0; i < count; i++)
        needed += (double)clips[i].bytes;
    if (statvfs(store_folder(call->study->store), &disk) != 0) return cannot_store(call);
    double room = (double)disk.f_bavail * (double)disk.f_frsize;
    if (needed < room) return EEG_OK;
    return CALL_FAIL(call, EEG_TOO_LARGE, "too_large",
                     "The clips would take %.0f MB, and the server's disk has %.0f MB free.",
                     needed / 1e6, room / 1e6);
}

enum eeg_status cut_clips(struct call *call, int64_t dataset_id, struct clip *clips, size_t count)
{
    struct draft *drafts;
    struct cutter cutter = {0};
    if (count == 0) return EEG_OK;
    CALL_ALLOCATE(call, drafts, count);
    enum eeg_status status = check_room(call, clips, count);
    for (size_t i = 0; i < count && status == EEG_OK; i++)
        status = write_draft(call, &cutter, &clips[i], &drafts[i]);
    cutter_close(&cutter);
    if (status == EEG_OK) status = keep_drafts(call, dataset_id, clips, drafts, count);
    for (size_t i = 0; i < count && status != EEG_OK; i++) {
        store_take_back_file(&call->txn, &drafts[i].file);
        store_discard_file(&drafts[i].file);
    }
    return status;
}

enum eeg_status study_cut_clip(struct call *call, int64_t dataset_id, struct clip *clip)
{
    struct dataset dataset;
    struct cutter cutter = {0};
    EEG_TRY(reach_details(call, clip->parent_id));
    EEG_TRY(store_get_dataset(&call->txn, dataset_id, &dataset));
    if (clip->name) EEG_TRY(check_name(call, "clip's name", &clip->name, MAX_FILE_NAME_LENGTH));
    enum eeg_status status = plan_clip(call, &cutter, clip);
    cutter_close(&cutter);
    return status == EEG_OK ? cut_clips(call, dataset_id, clip, 1) : status;
}

enum eeg_status study_list_clips(struct call *call, int64_t parent_id, struct page page,
                                 struct recording_list *list)
{
    struct recording parent;
    EEG_TRY(store_get_recording(&call->txn, parent_id, &parent));
    EEG_TRY(reach_details(call, parent_id)); /* Where clips were cut says what is there. */
    return store_list_clips(&call->txn, parent_id, page, list);
}
