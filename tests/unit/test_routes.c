#include "support/unit.h"

#include <ctype.h>
#include <string.h>

#include "api/routes.h"
#include "base/embedded.h"

static void the_description_and_the_table_hold_the_same_routes(void **state)
{
    (void)state;
    json_t *description = json_loads(embedded_find("schema/openapi.json")->bytes, 0, NULL);
    json_t *paths = json_object_get(description, "paths");
    for (const struct route *route = api_routes; route->path; route++) {
        char method[8] = {0};
        for (size_t i = 0; route->method[i]; i++)
            method[i] = (char)tolower(route->method[i]);
        require(json_object_del(json_object_get(paths, route->path), method) == 0,
                "%s %s is not described", route->method, route->path);
    }
    const char *path;
    json_t *left;
    json_object_foreach(paths, path, left)
    {
        json_object_del(left, "parameters");
        require(json_object_size(left) == 0, "%s is described, but not served", path);
    }
    json_decref(description);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_description_and_the_table_hold_the_same_routes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
