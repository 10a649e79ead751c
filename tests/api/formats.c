/* Each spelling of a matrix must give the very reply of the clean one, and each fault must be pointed at. */
#include "tests/api/support.h"

#define CLEAN "[[4.5,-1,0],[2,1200,0.25],[0,3,7]]"
#define CSV "4.5,-1,0\n2,1200,0.25\n0,3,7\n"
#define BANNER "%%MatrixMarket matrix "

typedef struct {
    const char *text;
    const char *first_label; /* NULL if nothing is skipped, and empty for a title alone */
} spelling;

static const spelling SPELLINGS[] = {
    {"{\"matrix\": [[\"9/2\", \"-1\", 0], [2, \"1.2e3\", \"1/4\"], [0, {\"re\": 3}, \"7+0i\"]], \"method\": null}",
     NULL},
    {"{\"matrix\": {\"re\": " CLEAN ", \"im\": [[0,0,0],[0,0,0],[0,0,0]]}}", NULL},
    {"{\"diagonals\": {\"1\": [-1, 0.25], \"0\": [4.5, 1200, 7], \"-1\": [2, 3]}}", NULL},
    {"{\"matrix\": {\"order\": 3, \"rows\": [2,0,0,1,1,1,2,2], \"cols\": [2,0,1,0,1,2,1,2], \"values\": "
     "[3,4.5,-1,2,1200,0.25,3,4]}}",
     NULL},
    {"{\"matrix\": \"4.5 -1 0\\n2 1200 .25\\n0 3 7\"}", NULL},
    {"matrix=%5B4.5+-1+0%3B2+1200+.25%3B0+3+7%5D&vectors=true", NULL},
    {"method=auto&matrix=[[4.5,-1,0],[2,1.2e+3,0.25],[0,3,7]]", NULL},
    {BANNER "array real general\r\n% by columns\r\n3 3\r\n4.5\r\n2\r\n0\r\n-1\r\n1.2D3\r\n3\r\n0\r\n.25\r\n7\r\n",
     NULL},
    {"%MatrixMarket MATRIX Coordinate Real General\n\n3 3 7\n1 1 4.5\n1 2 -1\n 2 1 +2\n2 2 1200\n\n2 3 .25\n3 2 3\n3 3 "
     "7",
     NULL},
    {CSV, NULL},
    {"```csv\n#Note\n" CSV "```\n", NULL},
    {"%%MatrixMarket\u00A0matrix\u00A0array real general\n3\u00A0 3\n4.5\n2\n0\n-1\n1200\n3\n0\n.25\n7\n", NULL},
    {"\xEF\xBB\xBF"
     "4.5, -1, 0,\r2, 1200, 0.25,\r,,,\r0, 3, 7,\r\r",
     NULL},
    {"\"4.5\",\"-1\",\"0\"\n\"2\",\"1,200\",\"0.25\"\n\"0\",\"3\",\"7\"\n", NULL},
    {"4,5;-1;0\n2;1.200;0,25\n0;3;7\n", NULL},
    {"4,5\t\u22121\t0\n2\t1\u00A0200\t0,25\n0\t3\t7", NULL},
    {"4,5 -1 0\n2 1200 0,25\n0 3 7", NULL},
    {"# saved\n 4.5D0  -1.0D0  0.0D0  # first\n 2.0D0 1.2D+03 2.5D-01\n% more\n 0.0D0 3.0D0 7.0D0\n", NULL},
    {",,,\n,4.5,-1,0\n,2,1200,0.25\n,0,3,7\n", NULL},
    {"4.5 + 0i   -1 + 0i   0 + 0i\n2 + 0i   1200 + 0i   0.25 - 0i\n0 + 0i   3 + 0i   7 + 0i\n", NULL},
    {"% stiffness\nK = [4.5, -1 ...\n 0 % first\n 2 1200 1/4;\n 0 3 7];", NULL},
    {"[[ 4.5e+00 -1.0e+00\n   0.0e+00]\n [2. 1200. 0.25]\n [0. 3. 7.]]", NULL},
    {"[[4.5+0.j -1. +0.j 0. +0.j]\n [2. +0.j 1200. +0.j 0.25+0.j]\n [0. +0.j 3. +0.j 7. -0.j]]", NULL},
    {"a = np.array([[4.5, -1., 0.],\n  [2., 1200., .25],\n  [0., 3., 7.],], dtype=float32)", NULL},
    {"m = {{9/2, -1, 0}, (* row *) {2, 1.2*^3, 1/4}, {0, 3, 7}} // MatrixForm", NULL},
    {"Stiffness of order 3, in kN/m\n\n" CSV, ""},
    {"[kN/m]\n" CSV, ""},
    {"Stiffness matrix\nOrder 3\n4.5 -1 0\n2 1200 0.25\n0 3 7\n", ""},
    {"3\n4.5 -1 0\n2 1200 0.25\n0 3 7\n", ""},
    {"sep=;\n4,5;-1;0\n2;1200;0,25\n0;3;7\n", ""},
    {"i,j,k\n" CSV, "i"},
    {"0,1,2\n" CSV, "0"},
    {"Rigidit\xE9\n;\xE9tage;y;z\nx;4,5;-1;0\ny;2;1200;0,25\nz;0;3;7\n", "\u00E9tage"},
    {",0,1,2\n0,4.5,-1,0\n1,2,1200,0.25\n2,0,3,7\n", "0"},
    {",10,20,30\n10,4.5,-1,0\n20,2,1200,0.25\n30,0,3,7\n", "10"},
    {",-0.5,0.5,1.5\n-0.5,4.5,-1,0\n0.5,2,1200,0.25\n1.5,0,3,7\n", "-0.5"},
    {"node,31,7,12\n31,4.5,-1,0\n7,2,1200,0.25\n12,0,3,7\n", "31"},
    {"node,0,1,2\nu,4.5,-1,0\nv,2,1200,0.25\nw,0,3,7\n", "u"},
    {"id,a,b,c\n1,4.5,-1,0\n2,2,1200,0.25\n3,0,3,7\n", "a"},
    {"\"\",\"V1\",\"V2\",\"V3\"\n\"1\",4.5,-1,0\n\"2\",2,1200,0.25\n\"3\",0,3,7\n", "V1"},
    {"\"V 1\" \"V2\" \"V3\"\n\"1\" 4.5 -1 0\n\"2\" 2 1200 0.25\n\"3\" 0 3 7\n", "V 1"},
    {"     [,1] [,2] [,3]\n[1,]  4.5   -1 0.00\n[2,]  2.0 1200 0.25\n[3,]  0.0    3 7.00\n", "[,1]"},
    {"     0     1     2\n0  4.5    -1  0.00\n1  2.0  1200  0.25\n2  0.0     3  7.00\n", "0"},
    {"\"a, \"\"b\"\"\nc\",4.5,-1,0\ny,2,1200,0.25\nz,0,3,7\n", "a, \"b\"\nc"},
    {"| a | b | c |\n|---|---|---|\n| 4.5 | -1 | 0 |\n| 2 | 1200 | 0.25 |\n| 0 | 3 | 7 |\n", "a"},
};

START_TEST(a_spelling_gives_the_clean_answer) {
    const spelling *s = &SPELLINGS[_i];
    assert_same_answer(api_span_of(s->text), CLEAN, NULL);
    json_t *reply = json_of(api_span_of(s->text), (asking){0});
    ck_assert_int_eq(json_array_size(at(reply, "warnings")), s->first_label != NULL);
    if (s->first_label && *s->first_label)
        ck_assert_str_eq(string_at(reply, "labels/0"), s->first_label);
    else
        ck_assert_ptr_null(at(reply, "labels"));
}
END_TEST

/* One entry at a time differs from its mirror image: in value, by a longer spelling, or in kind. */
START_TEST(an_entry_is_not_taken_for_its_mirror_image) {
    enum { N = 18 };
    static const char *const ODD[] = {"7", "%d5", "%de1", "\"%d/2\"", "{\"re\":%d,\"im\":1}"};
    static const char *const PLAIN[] = {"7", "%d5", "%de1", "%d/2", "%d+1i"};
    static char json[12 * N * N], table[12 * N * N];
    for (int odd = 0; odd < N * N; odd += 5) {
        char *at[] = {stpcpy(json, "[["), table};
        for (int k = 0; k < N * N; k++)
            for (int form = 0; form < 2; form++) {
                const char *pattern = k != odd ? "%d" : form ? PLAIN[_i] : ODD[_i], *mark = strstr(pattern, "%d");
                if (mark)
                    at[form] += sprintf(at[form], "%.*s%d", (int)(mark - pattern), pattern, (k / N) * (k % N) - 20);
                at[form] = stpcpy(at[form], mark ? mark + 2 : pattern);
                at[form] = stpcpy(at[form], (k + 1) % N ? "," : form ? "\n" : k + 1 < N * N ? "],[" : "]]");
            }
        assert_same_answer(api_span_of(json), table, NULL);
    }
}
END_TEST

START_TEST(wide_encodings) {
    size_t width = _i & 1 ? 4 : 2, size = 0;
    bool big = _i & 2, marked = _i & 4;
    char bytes[4 * sizeof CSV] = {0};
    for (size_t k = !marked; k < sizeof CSV; k++, size += width) {
        unsigned unit = k ? (unsigned)CSV[k - 1] : 0xFEFF;
        bytes[size + (big ? width - 1 : 0)] = (char)(unit & 0xFF);
        bytes[size + (big ? width - 2 : 1)] = (char)(unit >> 8);
    }
    assert_same_answer((api_span){bytes, size}, CLEAN, NULL);
}
END_TEST

START_TEST(triangles_are_mirrored) {
    static const char *const CASES[][2] = {
        {"{\"diagonals\": {\"0\": [1, 2], \"1\": [\"3i\"]}, \"hermitian\": true}", "[1 3i; -3i 2]"},
        {"{\"diagonals\": {\"0\": [1, 2], \"1\": [\"3i\"]}, \"symmetric\": true}", "[1 3i; 3i 2]"},
        {"{\"diagonals\": {\"0\": [1, 2], \"1\": [3], \"-1\": [3]}, \"symmetric\": true}", "[1 3; 3 2]"},
        {"{\"re\": [[1, 0], [3, 2]], \"symmetric\": true}", "[1 3; 3 2]"},
        {BANNER "array real skew-symmetric\n2 2\n3\n", "[0 -3; 3 0]"},
        {BANNER "array complex hermitian\n2 2\n1 0\n3 1\n2 0\n", "[1 3-1i; 3+1i 2]"},
        {BANNER "coordinate pattern symmetric\n2 2 2\n2 1\n2 2\n", "[0 1; 1 1]"}};
    assert_same_answer(api_span_of(CASES[_i][0]), CASES[_i][1], NULL);
}
END_TEST

START_TEST(exact_entries_survive_every_format) {
    static const char *const CASES[] = {
        "[[\"1/3\", 0.1], [0.1, 12345678901234567891]]",
        "1/3;0,1\n0,1;12345678901234567891",
        "[1/3 1D-1; .1 12345678901234567891]",
        ("{\"order\": 2, \"rows\": [0, 1, 1, 1], \"cols\": [0, 0, 0, 1], \"values\": "
         "[\"1/3\", 0.3, -0.2, 12345678901234567891], \"symmetric\": true}"),
        (BANNER "array real symmetric\n2 2\n1/3\n0.1\n12345678901234567891\n"),
        "1/3*[1 0.3; 0.3 3*12345678901234567891]",
        ",a,b\nb,10%,12345678901234567891\na,1/3,10%",
        ",a,b\na,1/3,\nb,0.1,12345678901234567891",
        "1 1 1/3\n2 1 .1\n1 2 .1\n2 2 12345678901234567891",
        "\\begin{pmatrix} \\frac13 & 10^{-1} \\\\ .1 & 12345678901234567891 \\end{pmatrix}"};
    json_t *reply = json_of(api_span_of(CASES[_i]), (asking){.query = "method=charpoly"});
    ck_assert_str_eq(string_at(reply, "characteristic_polynomial/exact/2"), "1234567890123456789097/300");
}
END_TEST

static const struct {
    const char *text;
    api_code code;
    const char *pointer;
    long line, column;
    const char *word;
} FAULTS[] = {
    {"", API_MALFORMED, "", 0, 0, "empty"},
    {"{\"matrix\": [[1, 2], [3, 4]", API_MALFORMED, "", 1, 27, "ends"},
    {"{\"matrix\": [[1, 2],\n [3 4]]}", API_MALFORMED, "/matrix", 2, 5, "comma"},
    {"{matrix: [[1]]}", API_MALFORMED, "", 1, 2, "double quotes"},
    {"{\"matrix\": [[1]]} x", API_MALFORMED, "", 1, 19, "end"},
    {"{\"matrix\": [[[[[[[[[[[[[[[[[[1", API_MALFORMED, "", 1, 28, "nested"},
    {"{\"matrix\": [[1, 2], [3]]}", API_INVALID_MATRIX, "/matrix/1", 0, 0, "1 entr"},
    {"{\"matrix\": [1, 2]}", API_INVALID_MATRIX, "/matrix/0", 0, 0, "a row"},
    {"{\"matrix\": [[1, 2], [null, 4]]}", API_INVALID_MATRIX, "/matrix/1/0", 0, 0, "null"},
    {"{\"matrix\": [[1]], \"b\": [[1e999]]}", API_NOT_FINITE, "/b/0/0", 0, 0, "finite"},
    {"{\"matrix\": [[1]], \"b\": [[1, 0], [0, 1]]}", API_INVALID_MATRIX, "/b", 0, 0, "orders"},
    {"{\"matrix_polynomial\": [[[1]], [[\"x\"]]]}", API_INVALID_MATRIX, "/matrix_polynomial/1/0/0", 0, 0,
     "not a number"},
    {"{\"matrix\": {\"diagonals\": {\"0\": [1, 2], \"1\": [1, 2]}}}", API_INVALID_MATRIX, "/matrix/diagonals/1", 0, 0,
     "order 2"},
    {"{\"matrix\": {\"diagonals\": {\"1\": [1], \"-1\": [2]}, \"symmetric\": true}}", API_INVALID_MATRIX, "/matrix", 0,
     0, "symmetry"},
    {"{\"order\": 2, \"rows\": [2], \"cols\": [0], \"values\": [1]}", API_INVALID_MATRIX, "/matrix/rows/0", 0, 0,
     "index"},
    {"{\"order\": 1e9, \"rows\": [], \"cols\": [], \"values\": []}", API_ORDER_LIMIT, "/matrix/order", 0, 0,
     "--max-sparse-order"},
    {"1,2\n3,\n", API_INVALID_MATRIX, "/matrix", 2, 3, "empty"},
    {",2\n3,4\n", API_INVALID_MATRIX, "/matrix", 1, 1, "empty"},
    {"1,x\n3,4\n", API_INVALID_MATRIX, "/matrix", 1, 3, "\"x\""},
    {"x,2\n3,4\n", API_INVALID_MATRIX, "/matrix", 1, 1, "\"x\""},
    {",-1,0\n-1,2,-1\n0,-1,2\n", API_INVALID_MATRIX, "/matrix", 1, 1, "empty"},
    {"four,1.5,0.5\n1.5,2,3\n0.5,3,4\n", API_INVALID_MATRIX, "/matrix", 1, 1, "four"},
    {"n/a,1,4\n1,10,1\n4,1,10\n", API_INVALID_MATRIX, "/matrix", 1, 1, "n/a"},
    {",x,y\nx,1,2\ny,3,4\ntotal,4,9\n", API_INVALID_MATRIX, "/matrix", 0, 0, "square"},
    {"# name: S\n# type: sparse matrix\n1 1 4\n2 2 5\n3 3 6\n", API_INVALID_MATRIX, "/matrix", 0, 0, "square"},
    {",a,b,c\na,1,,\nb,0.5,1,\nc,,0.3,1\n", API_INVALID_MATRIX, "/matrix", 2, 5, "empty"},
    {"[tau 1; 1 2]", API_INVALID_MATRIX, "/matrix", 1, 2, "\"tau\""},
    {"K.mtx", API_MALFORMED, "/matrix", 1, 1, "put @"},
    {"{\"A\": [[1]]}", API_UNKNOWN_FIELD, "/A", 0, 0, "\"matrix\""},
    {"{\"tol\": 1}", API_UNKNOWN_FIELD, "/tol", 0, 0, "\"tolerance\""},
    {"{\"matrix\": [[1]], \"symmetric\": true}", API_UNKNOWN_FIELD, "/symmetric", 0, 0, "member of a matrix"},
    {"1,2,3\n4,#N/A,6\n7,8,9\n", API_INVALID_MATRIX, "/matrix", 2, 3, "#N/A"},
    {"1,2,3\n4,5\n7,8,9\n", API_INVALID_MATRIX, "/matrix", 2, 1, "2 entr"},
    {"1,2\n3,NaN\n", API_NOT_FINITE, "/matrix", 2, 3, "finite"},
    {"1,2\n3,4\n5,6\n", API_INVALID_MATRIX, "/matrix", 0, 0, "square"},
    {"a,b,c\n4,2,3\n4,5,6\n", API_INVALID_MATRIX, "/matrix", 0, 0, "square"},
    {"1,2\n3,4\nsum,6\n", API_INVALID_MATRIX, "/matrix", 3, 1, "sum"},
    {"1,200\t3\n4\t5\n", API_AMBIGUOUS, "/matrix", 1, 1, "decimal"},
    {"1.200;3\n4;5\n", API_AMBIGUOUS, "/matrix", 1, 1, "decimal"},
    {"1,5;2.5\n4;5\n", API_AMBIGUOUS, "/matrix", 1, 5, "throughout"},
    {"1,23,4", API_INVALID_MATRIX, "/matrix", 0, 0, "--data-binary"},
    {BANNER "array real general1 15", API_MALFORMED, "/matrix", 1, 34, "--data-binary"},
    {"[[1 2 ... 3]\n [4 5 ... 6]]", API_INVALID_MATRIX, "/matrix", 1, 7, "left out"},
    {"[1 2; 3 4]'\n", API_MALFORMED, "/matrix", 1, 11, "not evaluated"},
    {"[1,,2]\n", API_INVALID_MATRIX, "/matrix", 1, 4, "empty"},
    {BANNER "coordinate real general\n2 2 3\n1 1 1\n", API_MALFORMED, "/matrix", 4, 1, "1 of the 3"},
    {BANNER "coordinate real general\n2 2 1\n1 1 1\n2 2 1\n", API_MALFORMED, "/matrix", 4, 1, "more entries"},
    {BANNER "coordinate real general\n2 2 1\n1 0 1\n", API_INVALID_MATRIX, "/matrix", 3, 3, "from 1"},
    {BANNER "array real general\n101 101\n1\n", API_ORDER_LIMIT, "/matrix", 0, 0, "--max-order"},
    {"PK\3\4 and so on", API_MALFORMED, "/matrix", 0, 0, "zip"},
    {"\x1f\x8b\x08 broken", API_MALFORMED, "", 0, 0, "gzip"},
};

START_TEST(a_fault_is_pointed_at) {
    const api_problem *p =
        &ask(api_span_of(FAULTS[_i].text), (asking){.content_type = "application/x-www-form-urlencoded"})->problem;
    ck_assert_msg(p->code == FAULTS[_i].code && strcmp(p->pointer, FAULTS[_i].pointer) == 0 &&
                      p->line == FAULTS[_i].line && p->column == FAULTS[_i].column &&
                      strstr(p->detail, FAULTS[_i].word),
                  "%s\ngives %s at \"%s\": %s", FAULTS[_i].text, api_problem_code(p->code), p->pointer, p->detail);
}
END_TEST

START_TEST(the_decimal_option_settles_a_doubt) {
    assert_same_answer(BYTES("1,200\t3\n4\t5\n"), "[1200 3; 4 5]", "decimal=point");
    assert_same_answer(BYTES("1,200\t3\n4\t5\n"), "[1.2 3; 4 5]", "decimal=comma");
}
END_TEST

#define NPY(header, data) BYTES("\x93NUMPY\1\0\x38\0" header data)

START_TEST(npy_types_and_orders) {
    assert_same_answer(NPY("{'descr':'>i2','fortran_order':True,'shape':(2,2)}     \n", "\0\1\xFF\xFE\0\3\1\0"),
                       "[1 3; -2 256]", NULL);
    assert_same_answer(NPY("{'descr':'<f2','fortran_order':False,'shape':(2,2)}    \n", "\0\x3C\0\xC0\0\x38\1\0"),
                       "[1 -2; 0.5 5.9604644775390625e-8]", NULL);
    ck_assert_int_eq(
        ask(NPY("{'descr':'|O','fortran_order':False,'shape':(1,1)}     \n", "\x80\4"), (asking){0})->problem.code,
        API_INVALID_MATRIX);
    ck_assert_int_eq(
        ask(NPY("{'descr':'<f8','fortran_order':False,'shape':(99,99)}  \n", "\0\0"), (asking){0})->problem.code,
        API_MALFORMED);
}
END_TEST

START_TEST(multipart_carries_files_and_options) {
    static const char BODY[] =
        "preamble\r\n--x y\r\nContent-Disposition: form-data; filename=\"name=b\"; name=matrix\r\n\r\n2 0\n0 6\n\r\n"
        "--x y\r\ncontent-disposition: form-data; name=\"b\"\r\nContent-Type: text/csv\r\n\r\n1,0\r\n0,2\r\n"
        "--x y\r\nContent-Disposition: form-data; name=\"count\"\r\n\r\n1\r\n--x y--\r\n";
    asking how = {.content_type = "multipart/form-data; boundary=\"x y\"; charset=utf-8"};
    json_t *reply = json_of(BYTES(BODY), how);
    ck_assert_int_eq(json_array_size(at(reply, "eigenvalues")), 1);
    ck_assert_double_eq_tol(number_at(reply, "eigenvalues/0/re"), 3, 1e-14);
    ck_assert_int_eq(ask((api_span){BODY, sizeof BODY - 12}, how)->problem.code, API_MALFORMED);
}
END_TEST

SUITE(formats, LOOP(an_entry_is_not_taken_for_its_mirror_image, 5);
      LOOP(a_spelling_gives_the_clean_answer, COUNT(SPELLINGS)); LOOP(wide_encodings, 8);
      LOOP(triangles_are_mirrored, 7); LOOP(exact_entries_survive_every_format, 10);
      LOOP(a_fault_is_pointed_at, COUNT(FAULTS)); TEST(the_decimal_option_settles_a_doubt); TEST(npy_types_and_orders);
      TEST(multipart_carries_files_and_options))
