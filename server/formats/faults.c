#include "formats/faults.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "formats/json.h"

static bool is_listed(const struct faults *faults, const struct fault *fault)
{
    for (size_t i = 0; i < faults->count; i++) {
        const struct fault *other = &faults->items[i];
        if (other->row == fault->row && other->column == fault->column &&
            text_same(other->file, fault->file) && strcmp(other->message, fault->message) == 0)
            return true;
    }
    return false;
}

void faults_add_list(struct faults *faults, enum fault_severity severity, size_t row, size_t column,
                     const char *format, va_list args)
{
    size_t *total = severity == FAULT_ERROR ? &faults->errors : &faults->warnings;
    if (*total >= FAULTS_LISTED) {
        ++*total;
        return;
    }
    char message[512];
    if (vsnprintf(message, sizeof message, format, args) < 0) message[0] = '\0';
    /* Messages quote users' bytes, and truncation can split a character. */
    text_make_printable(message);
    struct fault fault = {faults->file, row, column, message, severity};
    if (severity == FAULT_WARNING && is_listed(faults, &fault)) return;
    ++*total;
    fault.message = arena_text(faults->arena, message, strlen(message));
    struct fault *items = arena_grow(faults->arena, faults->items, faults->count, sizeof fault);
    if (!fault.message || !items) {
        faults->failed = true;
        return;
    }
    faults->items = items;
    items[faults->count++] = fault;
}

void faults_add(struct faults *faults, enum fault_severity severity, size_t row, size_t column,
                const char *format, ...)
{
    va_list args;
    va_start(args, format);
    faults_add_list(faults, severity, row, column, format, args);
    va_end(args);
}

enum eeg_status faults_check(const struct faults *faults, const char *code, struct eeg_error *err)
{
    if (faults->failed) return EEG_FAIL_MEMORY(err);
    for (size_t i = 0; i < faults->count; i++) {
        const struct fault *fault = &faults->items[i];
        if (fault->severity != FAULT_ERROR) continue;
        char place[64] = "", more[64] = "";
        if (fault->row && fault->column)
            (void)snprintf(place, sizeof place, "Row %zu, column %zu: ", fault->row, fault->column);
        else if (fault->row)
            (void)snprintf(place, sizeof place, "Row %zu: ", fault->row);
        if (faults->errors > 1)
            (void)snprintf(more, sizeof more, " There are %zu errors in all.", faults->errors);
        return EEG_FAIL(err, EEG_INVALID, code, "%.100s%s%s%s%s", fault->file ? fault->file : "",
                        fault->file ? ": " : "", place, fault->message, more);
    }
    return EEG_OK;
}

static json_t *place_to_json(size_t number)
{
    return number ? json_integer((json_int_t)number) : json_null();
}

static json_t *fault_to_json(const struct fault *fault)
{
    bool named = fault->file && text_is_utf8(fault->file, strlen(fault->file));
    return json_pack("{s:s?, s:o, s:o, s:s, s:s}", "file", named ? fault->file : NULL, "row",
                     place_to_json(fault->row), "column", place_to_json(fault->column), "message",
                     fault->message, "severity",
                     fault->severity == FAULT_ERROR ? "error" : "warning");
}

json_t *faults_put(json_t *object, const struct faults *faults)
{
    json_t *list = faults->failed ? NULL : json_array();
    for (unsigned severity = FAULT_ERROR; severity <= FAULT_WARNING; severity++)
        for (size_t i = 0; i < faults->count; i++)
            if (faults->items[i].severity == severity)
                list = json_push(list, fault_to_json(&faults->items[i]));
    object = json_put(object, "errors", json_integer((json_int_t)faults->errors));
    object = json_put(object, "warnings", json_integer((json_int_t)faults->warnings));
    return json_put(object, "faults", list);
}
