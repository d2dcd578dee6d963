/* waveforms.h: one recording's marks, as agreement/ takes them. */
#pragma once

#include "agreement/field.h"
#include "recording/derivation.h"
#include "store/annotations.h"
#include "store/recordings.h"
#include "study/call.h"

/* By start, duration and the rest of their content. The first of equals becomes a cluster's centre,
 * so ids, which follow the order of an import's rows, decide only between marks that are alike. */
void sort_marks(struct annotation_list *marks);

/* The marks of the panel, which is everyone but machines, sorted so. */
enum eeg_status recording_marks(struct call *call, int64_t trial_id, int64_t recording_id,
                                struct annotation_list *marks);

/* One wave_mark for each mark, with its index as id. They go in `scratch`, because a whole trial's
 * waveforms could be large. With `with_waveforms`, each has its waveform or else is timed; without,
 * they are bare spans and the file is not read. */
enum eeg_status make_wave_marks(struct call *call, struct arena *scratch,
                                const struct recording *recording,
                                const struct annotation_list *marks, bool with_waveforms,
                                struct wave_mark **waves);

/* The same, reading only the waveforms that overlap another mark. */
enum eeg_status make_marks_to_cluster(struct call *call, struct arena *scratch,
                                      const struct recording *recording,
                                      const struct annotation_list *marks,
                                      struct wave_mark **waves);

/* The steps of those functions, for a caller that needs waveforms at other places too. */
struct mark_signals {
    struct call *call;
    struct arena *scratch;
    const struct recording *recording;
    const struct annotation_list *marks;
    struct edf_reader *reader;
    struct wave_mark *waves;        /* Timed, or else unread. */
    struct mark_channel **channels; /* Of each mark; NULL where it has no one channel. */
};

/* Set the first four members. Close `reader` with edf_reader_close, after a failure too. */
enum eeg_status mark_signals_open(struct mark_signals *signals);

/* Read the waveforms of the marks that are wanted and not timed. With a `field` over `waves`, also
 * settle all its candidates. */
enum eeg_status mark_signals_read(const struct mark_signals *signals, const bool *wanted,
                                  struct mark_field *field);

/* One spelling for each trace, however its marks name it; NULL for a mark without one channel.
 * It lives as long as `scratch`. */
const char *mark_signals_channel(const struct mark_signals *signals, size_t index);
