/* field.h: one recording's marks, their copies shifted in time, and the edges from each of these to
 * the marks that stand still.
 *
 * Layer 0 is the marks themselves, and layer k their k-th shift. Mark i in layer k has the place
 * k * count + i. Edges are found in two steps, so that waveforms are read only where spans meet and
 * those of the copies need not be kept: field_find_candidates, then field_compare for each place
 * that has candidates. */
#pragma once

#include "agreement/shift.h"
#include "agreement/timeline.h"

enum { FIELD_MAX_SHIFTS = 50 }; /* A mark's layers fit the bits of a word. */

/* In a list that ends at link 0. */
struct mark_link {
    uint32_t other, layer, next;
};

struct mark_field {
    /* The caller sets these. */
    struct arena *arena;
    struct eeg_error *err;
    const struct wave_mark *marks; /* Their scorers count from 0. */
    size_t count, shifts;
    const struct mark_span *spans; /* By place. Timed marks are not widened here. */
    struct edge_rule rule;
    int64_t tolerance_us; /* For matching by time; else 0. */

    struct timeline timeline;
    struct mark_link *links;
    size_t link_count;
    uint32_t *candidates; /* By place: the marks that it may have an edge to. */
    uint32_t *edges;      /* By mark, of all its layers. One in layer 0 is listed at one end. */
    struct mark_hits {    /* By mark: working space for counting. */
        uint64_t moved, still;
        bool in_set;
    } * hits;
};

/* Check the marks and settings. Fails like cluster_marks(). */
enum eeg_status field_begin(struct mark_field *field);

/* compared[a * scorer_count + b] says whether edges between those scorers are wanted. Sets
 * wanted[i] for each mark that is the other end of a candidate, or has one in layer 0. */
enum eeg_status field_find_candidates(struct mark_field *field, const bool *compared,
                                      size_t scorer_count, bool *wanted);

/* Settle a place's candidates, whose marks must have their waveforms by now. */
void field_compare(struct mark_field *field, size_t place, struct mark_waveform wave);

/* The same for all of layer 0. */
void field_compare_unshifted(struct mark_field *field);
