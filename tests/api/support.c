#include "tests/api/support.h"

const api_reply *ask(api_span body, asking how) {
    static const api_limits LIMITS = {.max_body = 1 << 20, .max_order = 100, .max_sparse_order = 10000};
    static api_reply reply;
    api_parameter parameters[16];
    size_t count = 0;
    for (api_span rest = api_span_of(how.query ? how.query : ""); rest.size > 0; count++) {
        parameters[count].value = api_split(&rest, "&");
        parameters[count].name = api_split(&parameters[count].value, "=");
    }
    char *exact = malloc(body.size + !body.size); /* without a NUL, so that the sanitizer sees any read past the end */
    memcpy(exact, body.data, body.size);
    eig_arena_destroy(reply.arena);
    api_handle(
        &(api_request){
            how.route, {exact, body.size}, how.content_type, how.accept, parameters, count, .limits = &LIMITS},
        &reply);
    free(exact);
    return &reply;
}

static api_span succeed(api_span body, asking how) {
    const api_reply *reply = ask(body, how);
    REQUIRE(reply->problem.code == API_OK, "%.*s\nwas refused: %s", (int)body.size, body.data, reply->problem.detail);
    return reply->body;
}

const char *text_of(const char *body, asking how) {
    static char *text;
    api_span reply = succeed(api_span_of(body), how);
    free(text);
    return text = strndup(reply.data, reply.size);
}

json_t *json_of(api_span body, asking how) {
    static json_t *root;
    api_span reply = succeed(body, how);
    json_error_t error;
    json_decref(root);
    root = json_loadb(reply.data, reply.size, JSON_REJECT_DUPLICATES, &error);
    REQUIRE(root, "the reply is not JSON: %s", error.text);
    return root;
}

json_t *at(json_t *root, const char *path) {
    for (api_span rest = api_span_of(path); rest.size > 0;) {
        api_span name = api_split(&rest, "/");
        root = json_is_array(root) ? json_array_get(root, strtoul(name.data, NULL, 10))
                                   : json_object_getn(root, name.data, name.size);
    }
    return root;
}

double number_at(json_t *root, const char *path) {
    REQUIRE(json_is_number(at(root, path)), "%s is no number", path);
    return json_number_value(at(root, path));
}

const char *string_at(json_t *root, const char *path) {
    REQUIRE(json_is_string(at(root, path)), "%s is no string", path);
    return json_string_value(at(root, path));
}

json_t *assert_same_answer(api_span body, const char *clean, const char *query) {
    json_t *want = json_incref(json_of(api_span_of(clean), (asking){0})),
           *got = json_of(body, (asking){.query = query});
    ck_assert_msg(json_equal(at(got, "eigenvalues"), at(want, "eigenvalues")) &&
                      json_equal(at(got, "eigenvectors"), at(want, "eigenvectors")),
                  "%.*s\nis read as another matrix", (int)body.size, body.data);
    json_decref(want);
    return got;
}
