#include "cli/demo_trainees.h"

#include <math.h>

#include "base/random.h"
#include "base/text.h"
#include "study/answers.h"
#include "study/feedback.h"
#include "study/trials.h"

static const struct learner {
    const char *name;
    double first_guesses, last_guesses; /* The chance of a guess, at first and in the long run. */
    double pace;                        /* Answers in which the difference falls to 1/e. */
} learners[] = {
    {"simulated-trainee-a", 0.85, 0.05, 35},
    {"simulated-trainee-b", 0.75, 0.25, 70},
};

static int64_t panel_class(const struct gold_item_list *items, const struct showing *showing)
{
    for (size_t i = 0; i < items->count; i++) {
        const struct gold_item *item = &items->items[i];
        if (item->recording_id == showing->recording_id && item->start_us == showing->start_us)
            return item->class_index;
    }
    return NO_GOLD_CLASS;
}

static enum eeg_status train_as_caller(struct call *call, const struct learner *learner,
                                       int64_t trial_id, const struct gold_content *gold)
{
    struct rng rng = {(uint64_t)call->user.id};
    /* The list grows as missed items come back. */
    for (struct page next = {.limit = 1};; next.offset++) {
        struct showing_list list;
        EEG_TRY(study_list_items(call, trial_id, next, &list));
        if (list.count == 0) return EEG_OK;
        struct showing *showing = list.items;
        double to_learn = (learner->first_guesses - learner->last_guesses) *
                          exp(-(double)next.offset / learner->pace);
        int64_t class = panel_class(&gold->items, showing);
        if (class == NO_GOLD_CLASS || rng_uniform(&rng) < learner->last_guesses + to_learn)
            class = (int64_t)rng_below(&rng, gold->classes.count);
        struct classification answer = NO_ANSWER;
        enum edit_outcome outcome;
        struct item_feedback feedback;
        answer.class_name = gold->classes.items[class].name;
        EEG_TRY(study_classify(call, trial_id, showing->id, answer, showing, &outcome));
        EEG_TRY(study_item_feedback(call, trial_id, showing->id, &feedback));
    }
}

enum eeg_status trainees_train(struct call *call, const struct trial *trial)
{
    struct user caller = call->user;
    struct gold_content gold;
    EEG_TRY(store_gold_content(&call->txn, trial->gold_id, &gold));
    for (size_t i = 0; i < COUNT_OF(learners); i++) {
        struct user trainee = {.name = learners[i].name, .role = ROLE_SCORER};
        EEG_TRY(store_add_scorer(&call->txn, trainee.name, "simulated", &trainee.id));
        EEG_TRY(study_assign_scorer(call, trial->id, trainee.id));
        call->user = trainee;
        enum eeg_status status = train_as_caller(call, &learners[i], trial->id, &gold);
        call->user = caller;
        if (status != EEG_OK) return status;
    }
    return EEG_OK;
}
