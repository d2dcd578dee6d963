#include "formats/vocabulary.h"

#include <string.h>

#include "formats/encoding.h"
#include "formats/json.h"

struct spelling {
    const char *text;
    size_t name, uses;
};

static char *key_of(struct arena *arena, const char *text)
{
    char *key = encoding_fold(arena, text);
    if (!key) return NULL;
    size_t length = 0;
    for (const char *at = key; *at; at++)
        if (at[0] != ' ' || at[1] != ' ') key[length++] = *at;
    if (length > 1 && key[length - 1] == '.') length--;
    key[length] = '\0';
    /* pandas writes 2 as 2.0 in just those columns that have an empty cell. */
    char *fraction = key + strspn(key, "-0123456789");
    bool has_point = fraction > key && (*fraction == '.' || *fraction == ',');
    if (has_point && (strcmp(fraction + 1, "0") == 0 || strcmp(fraction + 1, "00") == 0))
        *fraction = '\0';
    return key;
}

/* The number stored under `key`, which is `next` if there was none. False without memory. */
static bool find_or_store(json_t **table, const char *key, size_t next, size_t *number)
{
    const json_t *known = json_object_get(*table, key);
    *number = known ? (size_t)json_integer_value(known) : next;
    if (known) return true;
    *table = json_put(*table ? *table : json_object(), key, json_integer((json_int_t)next));
    return *table != NULL;
}

static bool add_spelling(struct vocabulary *vocabulary, const char *text)
{
    struct arena scratch = {0};
    const char *key = key_of(&scratch, text);
    size_t name = 0;
    bool stored = key && find_or_store(&vocabulary->name_by_key, key, vocabulary->count, &name);
    arena_free(&scratch);
    vocabulary->spellings = arena_grow(vocabulary->arena, vocabulary->spellings,
                                       vocabulary->spelling_count, sizeof(struct spelling));
    if (!stored || !vocabulary->spellings) return false;
    if (name == vocabulary->count) vocabulary->count++;
    vocabulary->spellings[vocabulary->spelling_count++] = (struct spelling){text, name, 0};
    return true;
}

bool vocabulary_add(struct vocabulary *vocabulary, const char *text, size_t *name)
{
    size_t next = vocabulary->spelling_count, index;
    if (!find_or_store(&vocabulary->spelling_by_text, text, next, &index)) return false;
    if (index == next && !add_spelling(vocabulary, text)) return false;
    vocabulary->spellings[index].uses++;
    *name = vocabulary->spellings[index].name;
    return true;
}

const char **vocabulary_names(const struct vocabulary *vocabulary, const char *what,
                              struct buffer *notes)
{
    const char **names = ARENA_NEW(vocabulary->arena, const char *, vocabulary->count);
    size_t *uses = ARENA_NEW(vocabulary->arena, size_t, vocabulary->count);
    if (!names || !uses) return NULL;
    for (size_t i = 0; i < vocabulary->spelling_count; i++) {
        const struct spelling *spelling = &vocabulary->spellings[i];
        if (spelling->uses <= uses[spelling->name]) continue;
        names[spelling->name] = spelling->text;
        uses[spelling->name] = spelling->uses;
    }
    for (size_t i = 0; i < vocabulary->spelling_count; i++) {
        const struct spelling *spelling = &vocabulary->spellings[i];
        if (spelling->text != names[spelling->name])
            buffer_format(notes, "The %s '%s' is read as '%s'.\n", what, spelling->text,
                          names[spelling->name]);
    }
    return names;
}

void vocabulary_free(struct vocabulary *vocabulary)
{
    json_decref(vocabulary->spelling_by_text);
    json_decref(vocabulary->name_by_key);
}
