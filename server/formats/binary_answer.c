#include "formats/binary_answer.h"

#include <stdint.h>
#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "binary samples go out as they lie");

void binary_answer_begin(struct buffer *out)
{
    buffer_append(out, &(uint32_t){0}, sizeof(uint32_t));
}

void binary_answer_end_head(struct buffer *out)
{
    buffer_append(out, "   ", (4 - out->length % 4) % 4); /* Aligns the floats. */
    if (out->failed) return;
    uint32_t head_size = (uint32_t)(out->length - sizeof head_size);
    memcpy(out->bytes, &head_size, sizeof head_size);
}
