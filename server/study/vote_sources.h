/* vote_sources.h: the parts of load_votes. Each source finds the trial, its classes, panel, units
 * and rounds in `votes`, and fills in the ballots and what was left out. */
#pragma once

#include "study/votes.h"

enum eeg_status votes_from_answers(struct call *call, struct trial_votes *votes);

/* `others` are the scorers who could vote but were not chosen. */
enum eeg_status votes_from_marks(struct call *call, int64_t clustering_id,
                                 const struct id_list *others, struct trial_votes *votes);

/* These give the count of scorers, or of classes, where there is no such id. */
size_t votes_scorer_index(const struct trial_votes *votes, int64_t id);
size_t votes_class_index(const struct trial_votes *votes, int64_t id);

enum eeg_status ballot_add_item(struct call *call, const struct trial_units *units,
                                const struct item_place *place, struct ballot *ballot);

/* On the item that was added last. */
enum eeg_status ballot_add_vote(struct call *call, size_t scorer, size_t class_index,
                                struct ballot *ballot);
