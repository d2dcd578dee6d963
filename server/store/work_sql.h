/* work_sql.h: what counts as a scorer's work, in SQL. For store/ only. */
#pragma once

/* Rows `s` of showings, `i` of their items and `a` of any answers. */
#define SHOWINGS_WITH_ANSWERS                      \
    " showings s JOIN items i ON i.id = s.item_id" \
    " LEFT JOIN classifications a ON a.showing_id = s.id"

#define IS_ANSWERED "(a.class_id IS NOT NULL OR a.cannot_read IS TRUE)"

#define ROUND_IS_OVER                                              \
    "EXISTS (SELECT 1 FROM rounds o WHERE o.trial_id = s.trial_id" \
    " AND (o.round > s.round OR o.round = s.round AND o.closed_at IS NOT NULL))"

/* Not a withdrawn item, nor one that was left unanswered in a round that has closed. */
#define IS_WORK "i.withdrawn_at IS NULL AND (" IS_ANSWERED " OR NOT " ROUND_IS_OVER ")"

/* For a row `ts` of trial_scorers. */
#define OF_SCORER(row) " WHERE " row ".trial_id = ts.trial_id AND " row ".scorer_id = ts.scorer_id"
