#include "support/spelled_votes.h"

#include <string.h>

struct kappa_table spelled_votes(struct arena *arena, const char *text, size_t class_count)
{
    size_t scorers = strcspn(text, " "), length = strlen(text), count = 0;
    struct kappa_vote *votes = ARENA_NEW(arena, struct kappa_vote, length);
    require(votes, "no memory");
    for (size_t i = length; i-- > 0;)
        if (text[i] >= 'a')
            votes[count++] = (struct kappa_vote){(int64_t)(i / (scorers + 1)), i % (scorers + 1),
                                                 (size_t)(text[i] - 'a')};
    size_t items = (length + 1) / (scorers + 1);
    return (struct kappa_table){votes, count, items, scorers, class_count, NULL, false};
}
