/* fields.h: reading named values from a JSON body or a query, with errors that name the field. */
#pragma once

#include "base/text.h"
#include "http/request.h"

/* Set exactly one of the pointers. What it points at is left alone where the field is absent or
 * null, so it should hold the default. Texts last as long as the request. */
struct field {
    const char *name;
    bool required;
    const char **text;
    int64_t *whole; /* From 0 to 2^53 - 1, which JavaScript holds exactly. */
    double *real;
    double *seconds;  /* Small enough to be turned into microseconds. */
    int64_t *time_us; /* The same, turned. */
    bool *flag;
    int *choice; /* An index into `choices`; see CHOICE. */
    const char *const *choices;
    size_t choice_count;
    struct id_list *ids; /* These cannot be in a query. */
    struct text_list *texts;
    json_t **object;
    json_t **any; /* Borrowed from the body. */
};

#define REQUIRED .required = true
#define CHOICE(index, names) .choice = (index), .choices = (names), .choice_count = COUNT_OF(names)

/* An empty body counts as {}. Members that are not listed are ignored. */
enum eeg_status read_body(struct request *req, const struct field *fields, size_t count);
enum eeg_status read_object(struct request *req, const json_t *object, const struct field *fields,
                            size_t count);
enum eeg_status read_query(struct request *req, const struct field *fields, size_t count);

/* Read one value, as a query gives it. */
enum eeg_status read_argument(struct request *req, const struct field *field, const char *text);

/* The last two arguments of those functions. */
#define FIELDS(...) \
    (const struct field[]){__VA_ARGS__}, COUNT_OF(((const struct field[]){__VA_ARGS__}))
