/* Options, and the replies that they select. */
#include "tests/api/support.h"

#define MATRIX "\"matrix\": [[4, 1, 4], [1, 10, 1], [4, 1, 10]]"

START_TEST(an_option_means_the_same_in_json_and_in_the_query) {
    static const char *const CASES[][2] = {
        {"\"method\": \"Inverse_Iteration\", \"shift\": {\"re\": 9, \"im\": 1e-3}, \"start\": [1, 0, \"1/2\"]",
         "method=inverse&shift=9 0.001i&start=1,0,1/2"},
        {"\"interval\": [2, 1e9], \"vectors\": 1, \"normalize\": \"MAX\"", "interval=2,inf&vectors=1&normalize=max"},
        {"\"indices\": [1, 2], \"certify\": true, \"trace\": true", "indices=[1,2]&certify&trace=summary&count="},
        {"\"method\": \"power\", \"max_iterations\": 1e30, \"tolerance\": 1e-6",
         "method=power&method=POWER&tolerance=1e-6"}};
    char body[300];
    snprintf(body, sizeof body, "{" MATRIX ", %s}", CASES[_i][0]);
    json_t *want = json_incref(json_of(api_span_of(body), (asking){0}));
    ck_assert(json_equal(json_of(BYTES("{" MATRIX "}"), (asking){.query = CASES[_i][1]}), want));
    ck_assert(!json_equal(json_of(BYTES("{" MATRIX "}"), (asking){0}), want));
    json_decref(want);
}
END_TEST

static const struct {
    const char *members, *query;
    api_code code;
    const char *pointer, *word;
} REFUSALS[] = {
    {", \"methd\": \"qr\"", NULL, API_UNKNOWN_FIELD, "/methd", "\"method\""},
    {", \"a/b~\": 1", NULL, API_UNKNOWN_FIELD, "/a~1b~0", "nearest"},
    {"", "max-iterations=3", API_UNKNOWN_FIELD, "/max-iterations", "\"max_iterations\""},
    {", \"count\": 1", "count=2", API_INVALID_OPTION, "/count", "twice"},
    {", \"count\": 1.5", NULL, API_INVALID_OPTION, "/count", "whole"},
    {", \"count\": 4", NULL, API_INVALID_OPTION, "/count", "1 to 3"},
    {", \"which\": \"best\"", NULL, API_INVALID_OPTION, "/which", "nearest"},
    {", \"interval\": [1, 2, 3]", NULL, API_INVALID_OPTION, "/interval", "two numbers"},
    {", \"shift\": 1e999", NULL, API_INVALID_OPTION, "/shift", "finite"},
    {", \"method\": qr", NULL, API_MALFORMED, "/method", "JSON"},
    {", \"deflation\": \"householder\"", "method=qr", API_UNSUPPORTED, "/deflation", "power"},
    {", \"max_trace_steps\": 100001", NULL, API_TRACE_LIMIT, "/max_trace_steps", "100000"},
    {", \"trace\": true", "format=csv", API_INVALID_OPTION, "/trace", "json"},
};

START_TEST(a_bad_option_is_named) {
    char body[200];
    snprintf(body, sizeof body, "{" MATRIX "%s}", REFUSALS[_i].members);
    const api_problem *p = &ask(api_span_of(body), (asking){.query = REFUSALS[_i].query})->problem;
    ck_assert_msg(p->code == REFUSALS[_i].code && strcmp(p->pointer, REFUSALS[_i].pointer) == 0 &&
                      strstr(p->detail, REFUSALS[_i].word),
                  "%s at %s: %s", api_problem_code(p->code), p->pointer, p->detail);
}
END_TEST

START_TEST(a_problem_is_json_whatever_it_quotes) {
    char text[API_PROBLEM_SIZE];
    size_t size = api_problem_json(&ask(BYTES("[1]"), (asking){.query = "\xFF\"\\\n\xC3=1"})->problem, false, text);
    json_t *problem = json_loadb(text, size, 0, NULL);
    ck_assert_str_eq(string_at(problem, "pointer"), "/?\"\\\n?");
    ck_assert_double_eq(number_at(problem, "status"), 422);
    json_decref(problem);
}
END_TEST

START_TEST(a_long_trace_keeps_its_ends) {
    json_t *reply = json_of(BYTES("{" MATRIX "}"), (asking){.query = "method=power&trace=full&max_trace_steps=5"});
    double last = number_at(reply, "iterations");
    ck_assert(json_is_true(at(reply, "trace/truncated")) && number_at(reply, "trace/total") == last + 1);
    const double want[] = {1, 2, last - 1, last, last};
    for (size_t k = 0; k < 5; k++)
        ck_assert_double_eq(number_at(json_array_get(at(reply, "trace/steps"), k), "iteration"), want[k]);
    ck_assert_int_eq(json_array_size(at(reply, "trace/steps/3/vector/re")), 3);
}
END_TEST

START_TEST(replies_have_fixed_shapes) {
    json_t *reply =
        json_of(BYTES("{\"matrix\": [[0, -1, 0], [1, 0, 0], [0, 0, 1]], \"b\": [[1, 0, 0], [0, 1, 0], [0, 0, 0]]}"),
                (asking){0});
    ck_assert(number_at(reply, "eigenvalues/0/im") == -1 && at(reply, "eigenvectors/0/im") &&
              !at(reply, "eigenvectors/2/im"));
    ck_assert(json_is_null(at(reply, "eigenvalues/2/re")) && json_is_null(at(reply, "eigenvalues/2/im")));
    ck_assert(json_is_true(at(reply, "eigenvalues/2/infinite")) && !at(reply, "trace"));
}
END_TEST

START_TEST(accept_picks_the_format) {
    ck_assert_int_eq(api_negotiate(API_EIGEN, NULL), API_JSON);
    ck_assert_int_eq(api_negotiate(API_EIGEN, "text/html,application/xml;q=0.9,*/*;q=0.8"), API_JSON);
    ck_assert_int_eq(api_negotiate(API_EIGEN, "application/json, text/plain, */*"), API_JSON);
    ck_assert_int_eq(api_negotiate(API_EIGEN, "*/*, Text/CSV"), API_CSV);
    ck_assert_int_eq(api_negotiate(API_EIGEN, "application/json;q=0.5, text/event-stream"), API_SSE);
    ck_assert_int_eq(api_negotiate(API_EIGEN, "application/json;q=0, image/png"), API_NO_FORMAT);
}
END_TEST

START_TEST(labels_stay_text) {
    static const char BODY[] = "=cmd(),\"a;@b \"\"c\"\"\",\x1b[2J\n2,0,0\n0,3,0\n0,0,4\n";
    ck_assert_str_eq(text_of(BODY, (asking){.query = "format=csv&count=1"}),
                     "index,re,im,residual,converged,warnings,\"'=cmd()\",\"a;'@b \"\"c\"\"\",\"\x1b[2J\"\r\n"
                     "0,4,0,0,true,labels_skipped,0,0,1\r\n");
    ck_assert_ptr_null(strchr(text_of(BODY, (asking){.accept = "text/plain"}), '\x1b'));
}
END_TEST

START_TEST(text_is_a_table) {
    const char *text = text_of("{" MATRIX "}", (asking){.query = "method=jacobi&variant=classical&format=text"});
    ck_assert_ptr_nonnull(strstr(text, "  k  (p, q)         c          s    error\n  1  (0, 2)  0.894427   0.447214"));
    text = text_of("[2 1 0; 0 2 0; 0 0 1/3]", (asking){.query = "method=charpoly&format=text"});
    ck_assert_ptr_nonnull(strstr(text, "x^3 - 13/3 x^2 + 16/3 x - 4/3\n  = (x - 1/3) (x - 2)^2\n"));
}
END_TEST

START_TEST(a_bad_matrix_of_a_batch_fails_alone) {
    json_t *reply = json_of(BYTES("[[[1, 2], [3]], \"[2 1; 1 2]\", [[1, 2], [3, 4]], 7]"),
                            (asking){API_BATCH, .query = "method=jacobi"});
    ck_assert_str_eq(string_at(reply, "results/0/error/pointer"), "/matrices/0/1");
    ck_assert_double_eq(number_at(reply, "results/1/eigenvalues/1/re"), 3);
    ck_assert_str_eq(string_at(reply, "results/2/error/code"), "unsupported_by_method");
    ck_assert_str_eq(string_at(reply, "results/3/error/pointer"), "/matrices/3");
    ck_assert_int_eq(json_array_size(at(json_of(BYTES("{\"matrices\": []}"), (asking){.route = API_BATCH}), "results")),
                     0);
    ck_assert_int_eq(ask(BYTES("[[[1]]]"), (asking){API_BATCH, .query = "method=magic"})->problem.code,
                     API_INVALID_OPTION);
}
END_TEST

SUITE(requests, LOOP(an_option_means_the_same_in_json_and_in_the_query, 4);
      LOOP(a_bad_option_is_named, COUNT(REFUSALS)); TEST(a_problem_is_json_whatever_it_quotes);
      TEST(a_long_trace_keeps_its_ends); TEST(replies_have_fixed_shapes); TEST(accept_picks_the_format);
      TEST(labels_stay_text); TEST(text_is_a_table); TEST(a_bad_matrix_of_a_batch_fails_alone))
