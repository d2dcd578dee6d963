/* feedback.h: showing a trainee the panel's answer. The first time makes their own final, and
 * brings back what they missed; asking again gives the same. See docs/training.md. */
#pragma once

#include "store/gold.h"
#include "store/training.h"
#include "store/trials.h"
#include "study/call.h"

enum { MOST_ITEM_ATTEMPTS = 4, MOST_RECORDING_ATTEMPTS = 3 };

enum answer_outcome { ANSWER_RIGHT, ANSWER_WRONG, ANSWER_UNRESOLVED, ANSWER_UNREAD };

/* As the API spells them, in the order of the enum. */
extern const char *const answer_outcome_names[4];

enum answer_outcome outcome_of(const struct judged_answer *answer);

/* The widest gap between a mark and the event that it finds. */
int64_t training_tolerance_us(void);

/* Refuses a trial without a gold standard. */
enum eeg_status require_training(struct call *call, const struct trial *trial);

/* `*counts` has one for each class, from a gold item's JSON; all 0 where that is NULL. */
enum eeg_status read_votes(struct call *call, const char *votes, size_t class_count,
                           int64_t **counts);

struct item_feedback {
    struct class_list classes;
    struct judged_answer answer;
    int64_t gap; /* How many other items come before its return, if there are so many. */
};

enum eeg_status study_item_feedback(struct call *call, int64_t trial_id, int64_t showing_id,
                                    struct item_feedback *feedback);

struct recording_feedback {
    struct class_list classes;
    struct attempt attempt;
    struct finding_list findings;
};

enum eeg_status study_recording_feedback(struct call *call, int64_t trial_id, int64_t recording_id,
                                         struct recording_feedback *feedback);

/* A trainee, and the unfinished blind trial that keeps feedback from them. */
struct held_back {
    const char *scorer, *trial;
};

struct training_view {
    struct gold gold;
    const char *withheld_by;     /* Such a trial of the caller's, or NULL. */
    struct held_back *held_back; /* For staff. */
    size_t held_back_count;
    /* The caller's own. */
    struct id_list awaiting_feedback;
    struct text_list final_marks;
    struct attempt_list last_attempts;
};

enum eeg_status study_view_training(struct call *call, int64_t trial_id,
                                    struct training_view *view);
