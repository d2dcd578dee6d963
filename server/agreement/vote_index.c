#include "agreement/vote_index.h"

#include <inttypes.h>
#include <stdlib.h>

static int order_of(size_t a, size_t b)
{
    return (a > b) - (a < b);
}

int vote_runs_compare(const struct vote_run *a, const struct vote_run *b)
{
    for (size_t i = 0; i < a->count && i < b->count; i++) {
        if (a->votes[i].key != b->votes[i].key) return order_of(a->votes[i].key, b->votes[i].key);
        if (a->votes[i].class_index != b->votes[i].class_index)
            return order_of(a->votes[i].class_index, b->votes[i].class_index);
    }
    return order_of(a->count, b->count);
}

static int by_votes(const void *left, const void *right)
{
    const struct indexed_scorer *a = left, *b = right;
    return vote_runs_compare(&a->run, &b->run);
}

static int by_unit_and_item(const void *left, const void *right)
{
    const struct indexed_item *a = left, *b = right;
    return a->unit != b->unit ? order_of(a->unit, b->unit) : order_of(a->item, b->item);
}

static void sort_items(struct vote_index *index)
{
    for (size_t i = 1; i < index->item_count; i++) {
        if (by_unit_and_item(&index->items[i - 1], &index->items[i]) < 0) continue;
        qsort(index->items, index->item_count, sizeof *index->items, by_unit_and_item);
        return;
    }
}

/* Names each run of one unit by its first item, or else by its position. */
static void rename_units(struct vote_index *index, bool by_first_item)
{
    size_t old_name = 0, name = 0;
    index->unit_count = 0;
    for (size_t i = 0; i < index->item_count; i++) {
        struct indexed_item *item = &index->items[i];
        if (i == 0 || item->unit != old_name) {
            name = by_first_item ? item->item : index->unit_count;
            index->unit_count++;
        }
        old_name = item->unit;
        item->unit = name;
    }
}

/* Gives `run` the room that its count asks for, from `*room`, and empties it. */
static void seat(struct vote_run *run, struct indexed_vote **room)
{
    run->votes = *room;
    *room += run->count;
    run->count = 0;
}

static void append(struct vote_run *run, size_t key, size_t class_index)
{
    run->votes[run->count++] = (struct indexed_vote){(uint32_t)key, (uint32_t)class_index};
}

/* `places` comes with each item's number of votes, and leaves with its place. */
static void place_items(const struct kappa_table *table, size_t *places, struct vote_index *index)
{
    for (size_t i = 0; i < table->item_count; i++)
        if (places[i] > 0)
            index->items[index->item_count++] = (struct indexed_item){
                i, table->units ? (size_t)table->units[i] : i, {.count = places[i]}};
    sort_items(index);
    rename_units(index, true);
    sort_items(index);
    rename_units(index, false);
    for (size_t place = 0; place < index->item_count; place++)
        places[index->items[place].item] = place;
}

/* The items' runs come keyed by scorer, in any order. */
static enum eeg_status rank_scorers(struct vote_index *index, struct eeg_error *err)
{
    for (size_t place = 0; place < index->item_count; place++) {
        struct vote_run *run = &index->items[place].run;
        for (size_t i = 0; i < run->count; i++) {
            struct vote_run *own = &index->scorers[run->votes[i].key].run;
            if (own->count > 0 && own->votes[own->count - 1].key == place)
                return EEG_FAIL(err, EEG_INVALID, "duplicate_vote",
                                "One scorer has two votes on item %zu.", index->items[place].item);
            append(own, place, run->votes[i].class_index);
        }
        run->count = 0;
    }
    qsort(index->scorers, index->scorer_count, sizeof *index->scorers, by_votes);
    for (size_t rank = 0; rank < index->scorer_count; rank++) {
        const struct vote_run *own = &index->scorers[rank].run;
        for (size_t i = 0; i < own->count; i++)
            append(&index->items[own->votes[i].key].run, rank, own->votes[i].class_index);
    }
    return EEG_OK;
}

enum eeg_status vote_index_build(struct arena *arena, const struct kappa_table *table,
                                 struct vote_index *out, struct eeg_error *err)
{
    if (table->item_count > UINT32_MAX || table->scorer_count > KAPPA_MAX_PAIR_CLASSES ||
        table->class_count > KAPPA_MAX_PAIR_CLASSES)
        return EEG_FAIL(err, EEG_TOO_LARGE, "report_too_large",
                        "There are too many items, scorers or classes for one report.");
    *out = (struct vote_index){
        .scorer_count = table->scorer_count,
        .class_count = table->class_count,
        .ordered = table->ordered,
        .items = ARENA_NEW(arena, struct indexed_item, table->item_count),
        .scorers = ARENA_NEW(arena, struct indexed_scorer, table->scorer_count),
    };
    size_t *places = ARENA_NEW(arena, size_t, table->item_count);
    struct indexed_vote *room = ARENA_NEW(arena, struct indexed_vote, 2 * table->vote_count);
    if (!out->items || !out->scorers || !places || !room) return EEG_FAIL_MEMORY(err);
    for (size_t i = 0; i < table->vote_count; i++) {
        const struct kappa_vote *vote = &table->votes[i];
        if ((uint64_t)vote->item >= table->item_count || vote->scorer >= table->scorer_count ||
            vote->class_index >= table->class_count)
            return EEG_FAIL(err, EEG_INVALID, "bad_vote",
                            "A vote on item %" PRId64 " has an unknown item, scorer or class.",
                            vote->item);
        places[vote->item]++;
        out->scorers[vote->scorer].run.count++;
    }
    place_items(table, places, out);
    for (size_t place = 0; place < out->item_count; place++)
        seat(&out->items[place].run, &room);
    for (size_t s = 0; s < out->scorer_count; s++) {
        out->scorers[s].scorer = s;
        seat(&out->scorers[s].run, &room);
    }
    for (size_t i = 0; i < table->vote_count; i++) {
        const struct kappa_vote *vote = &table->votes[i];
        append(&out->items[places[vote->item]].run, vote->scorer, vote->class_index);
    }
    return rank_scorers(out, err);
}
