/* spelled_votes.h: small tables of votes, written as text. */
#pragma once

#include "agreement/kappa.h"
#include "support/unit.h"

#define assert_figure(figure, expected)                        \
    do {                                                       \
        require(!(figure).reason, "%s has no value", #figure); \
        assert_near((figure).value, expected, 1e-12);          \
    } while (0)

/* Items are separated by spaces. Each has a letter a scorer: 'a' is class 0, '.' no vote. */
struct kappa_table spelled_votes(struct arena *arena, const char *text, size_t class_count);
