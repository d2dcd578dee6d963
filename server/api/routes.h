/* routes.h: the route table. schema/openapi.json describes the same routes, and a test checks so.
 */
#pragma once

#include "http/route.h"

/* Ends with a NULL path. */
extern const struct route api_routes[];
