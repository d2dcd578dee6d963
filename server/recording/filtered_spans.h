/* filtered_spans.h: many short spans of derived channels in the analysis band, for the price of
 * filtering each stretch of the stored signals once. */
#pragma once

#include "recording/derivation.h"

struct channel_span {
    const struct derivation *derivation;
    int64_t start_us, duration_us; /* Neither negative nor far beyond the recording. */
    size_t tag;                    /* The caller's. */
};

/* `trace` holds what derivation_read_filtered gives, but for rounding, until the call returns. */
typedef enum eeg_status span_visitor(void *context, const struct channel_span *span,
                                     const struct edf_trace *trace);

/* Visit the spans in the order given, which for speed should be roughly that of time. Takes about
 * 8 MB however long the recording is, or more where one span alone needs it. */
enum eeg_status visit_filtered_spans(const struct edf_reader *reader,
                                     const struct channel_span *spans, size_t count,
                                     span_visitor *visit, void *context, struct eeg_error *err);
