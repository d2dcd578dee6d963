/* marks_io.h: what the readers and writers of mark files share. For marks*.c only. */
#pragma once

#include "formats/csv.h"
#include "formats/escapes.h"
#include "formats/marks.h"

/* The label of a mark that has none, in formats that need one. It is read back as none. */
#define NO_LABEL "mark"

/* Temple's and SzCORE's label for what holds no event, and Temple's name for all channels. */
#define BACKGROUND "bckg"
#define TEMPLE_ALL_CHANNELS "TERM"

/* Whether a channel's name is a word for all of them. */
bool marks_means_all_channels(const char *name);

struct mark_reader {
    struct arena *arena;
    const struct mark_source *source;
    struct faults *faults;
    struct mark_file *file;
    struct eeg_error *err;
};

/* Each adds to the reader's file, and fails as marks_read() does. */
enum eeg_status marks_read_edf(struct mark_reader *reader);
enum eeg_status marks_read_table(struct mark_reader *reader);

/* Take in the comments of a Temple file whose rows are marks already, and drop its background. */
enum eeg_status marks_finish_temple(struct mark_reader *reader, const struct table *table);

/* What a BIDS sidecar puts between the channels in `column`; NULL where it does not say. */
enum eeg_status marks_read_sidecar(struct mark_reader *reader, const char *column,
                                   const char **delimiter);

enum eeg_status marks_add(struct mark_reader *reader, const struct file_mark *mark);

enum eeg_status marks_add_channel(struct mark_reader *reader, struct file_mark *mark,
                                  const char *name);

/* Add each channel in `list`, undoing its escapes. Without a `delimiter`, any of CHANNEL_DIVIDERS
 * stands between them. */
#define CHANNEL_DIVIDERS "|,;"
enum eeg_status marks_add_channels(struct mark_reader *reader, struct file_mark *mark,
                                   const char *list, const char *delimiter);

/* Set the label and the note from the first `length` bytes of what marks_describe() wrote. */
enum eeg_status marks_take_description(struct mark_reader *reader, struct file_mark *mark,
                                       const char *text, size_t length);

/* The last "@@" in `text` if a channel follows it, or else the text's end. */
const char *marks_channel_suffix(const char *text);

/* A failure is remembered, so check once at the end. */
struct mark_writer {
    struct arena *arena;
    const struct mark_file *file; /* Its marks are in order of time. */
    struct mark_output *output;
    struct buffer *out; /* The output's bytes. */
    size_t escaped;     /* Texts that needed an escape. */
    bool failed;
};

void marks_write_bids(struct mark_writer *writer);
void marks_write_szcore(struct mark_writer *writer);
void marks_write_csv(struct mark_writer *writer);
void marks_write_mne(struct mark_writer *writer);
void marks_write_temple(struct mark_writer *writer);
enum eeg_status marks_write_edf(struct mark_writer *writer, struct eeg_error *err);

/* The marks as EDF+ annotations. */
void marks_list_events(struct mark_writer *writer, struct edf_events *events);

/* NULL is a sentence for which memory ran out. */
void marks_add_loss(struct mark_writer *writer, const char *sentence);

/* If `count` is not 0, add the loss "`what` (`count` of N marks): `outcome`." */
void marks_lose(struct mark_writer *writer, size_t count, const char *what, const char *outcome);

/* Append `text` with escapes, also where it would pass for a formula or for a missing value. */
void marks_put_text(struct mark_writer *writer, struct buffer *out, const char *text,
                    struct escaping how);

/* The same for a label, which may be NULL. */
void marks_put_label(struct mark_writer *writer, struct buffer *out, const char *label,
                     struct escaping how);

/* The same for one of a mark's channels, and for all with `divider` between them. */
void marks_put_channel(struct mark_writer *writer, struct buffer *out, const char *name,
                       struct escaping how);
void marks_put_channels(struct mark_writer *writer, struct buffer *out,
                        const struct file_mark *mark, const char *divider, struct escaping how);

/* Append the label and any note as one text. `how.reserved` must start with '@'. */
void marks_describe(struct mark_writer *writer, struct buffer *out, const struct file_mark *mark,
                    struct escaping how);
void marks_lose_descriptions(struct mark_writer *writer);

/* A score with as many decimals as a format usually has, or as it needs. */
struct number_text marks_confidence(double score, int least_decimals);

/* SzCORE's code for a mark, or NULL if its label names no seizure. One without a label is "sz". */
const char *marks_event_type(const struct file_mark *mark);

/* List what a format that knows only seizures makes of the marks. */
void marks_lose_classes(struct mark_writer *writer, const char *kept_where);
