/* Nastran's OUTPUT4 as text. Each matrix has a header, and then its columns: a line of three whole numbers (the column,
 * its first row, a count), and values. In the two sparse forms that row is 0, and each run of values has a line of its
 * own with its first row. A column past the last ends the matrix. */
#include "api/formats/builder.h"
#include "api/formats/elements/fortran.h"
#include "api/formats/formats.h"
#include "api/formats/stages/stages.h"

enum { FORM_DIAGONAL = 3, FORM_SYMMETRIC = 6, FIRST_COMPLEX_TYPE = 3, NAME_WIDTH = 8, USUAL_WIDTH = 16 };
enum { RUN_RADIX = 65536 }; /* a short run's line is its first row, plus this times one more than its words */

typedef struct {
    long columns, rows, form, type;
    api_span name;
    int width;
} header;

/* Takes up to `most` whole numbers, and returns how many there were. The last may touch a name. */
static int take_wholes(api_span *line, long *values, int most) {
    int count = 0;
    for (; count < most; count++) {
        api_span rest = api_trim(*line);
        size_t size = rest.size > 0 && *rest.data == '-';
        while (size < rest.size && api_is_digit(rest.data[size]))
            size++;
        bool is_real = size < rest.size && rest.data[size] == '.';
        if (is_real || !api_parse_whole(api_head(rest, size), &values[count]))
            break;
        *line = api_after(rest, size);
    }
    return count;
}

static bool parse_header(api_span line, header *h) {
    long values[4];
    if (take_wholes(&line, values, 4) < 4 || line.size == 0 || !api_is_letter(*line.data))
        return false;
    api_span descriptor = api_after(line, NAME_WIDTH);
    *h = (header){values[0],
                  labs(values[1]),
                  values[2],
                  values[3],
                  api_trim(api_head(line, NAME_WIDTH)),
                  api_trim(descriptor).size ? api_parse_descriptor(descriptor).width : USUAL_WIDTH};
    return h->columns >= 0 && h->type >= 1 && h->type <= 4 && h->width > 0;
}

bool api_is_op4(api_span text) {
    enum { GLANCE = 300 };
    header h;
    long values[4];
    text = api_trim(api_head(text, GLANCE));
    if (!parse_header(api_take_line(&text), &h))
        return false;
    api_span line = api_take_line(&text);
    return take_wholes(&line, values, 4) == 3 && api_trim(line).size == 0;
}

static bool is_diagonal(const header *h) {
    return h->form == FORM_DIAGONAL && h->columns == 1;
}

static api_members list_matrices(api_call *call, api_span text) {
    api_members members = {.call = call, .noun = "variable"};
    for (text = api_trim(text); text.size > 0;) {
        api_span from_here = text, line = api_take_line(&text);
        header h;
        api_tick(call, line.size + 1);
        if (parse_header(line, &h))
            api_add_member(&members, (api_member){h.name, from_here,
                                                  .rank = api_rank_of((double)h.rows,
                                                                      (double)(is_diagonal(&h) ? h.rows : h.columns))});
    }
    return members;
}

typedef struct {
    api_call *call;
    header h;
    api_sparse entries;
    long column, row;    /* of the next value, from 1 */
    long words, numbers; /* of the run: as declared, and as found */
    api_entry real;      /* waits for its imaginary part */
} reader;

/* Writers count a double as one word or as two, and some count a complex number once. */
static void end_run(reader *r, const char *at) {
    bool is_complex = r->h.type >= FIRST_COMPLEX_TYPE;
    bool fits = r->words == r->numbers || r->words == 2 * r->numbers || (is_complex && 2 * r->words == r->numbers);
    if (!fits || (is_complex && r->numbers % 2))
        api_fail_at(r->call, API_MALFORMED, at, "the %ld numbers before this line are declared as %ld words.",
                    r->numbers, r->words);
    r->words = r->numbers = 0;
}

static void read_values(reader *r, api_span line) {
    api_fields_of_line fields = api_fortran_line(line, r->h.width);
    api_entry imaginary;
    for (api_span field; (field = api_fortran_field(&fields)).size > 0;) {
        bool is_complex = r->h.type >= FIRST_COMPLEX_TYPE, is_second = r->numbers++ % 2 && is_complex;
        api_read_real(r->call, field, is_second ? &imaginary : &r->real);
        if (is_complex && !is_second)
            continue;
        if (is_second)
            api_join_parts(&r->real, &imaginary);
        if (r->row < 1 || r->row > r->h.rows || r->column < 1)
            api_fail_at(r->call, API_INVALID_MATRIX, field.data, "this value lies outside the matrix.");
        long column = is_diagonal(&r->h) ? r->row : r->column;
        api_sparse_add(&r->entries, (int)r->row++ - 1, (int)column - 1, r->real.value, r->real.literal);
    }
}

static void read_columns(reader *r, api_span text) {
    while (r->column <= r->h.columns) {
        if (text.size == 0)
            api_fail_at(r->call, API_MALFORMED, text.data, "the file ends within the matrix.");
        api_span line = api_take_line(&text), rest = line;
        long v[3];
        int count = take_wholes(&rest, v, 3);
        api_tick(r->call, 4 * line.size + 1);
        if (count == 0 || api_trim(rest).size > 0) {
            read_values(r, line);
            continue;
        }
        end_run(r, line.data);
        r->column = count == 3 ? v[0] : r->column;
        r->row = count == 1 ? v[0] % RUN_RADIX : v[1];
        r->words = count == 1 ? v[0] / RUN_RADIX - 1 : count == 2 ? v[0] - 1 : r->row ? v[2] : 0;
    }
}

api_file api_read_op4(api_call *call, api_span text, api_wish wish) {
    api_members members = list_matrices(call, text);
    const api_member *member = api_choose(&members, wish);
    reader r = {.call = call};
    text = member->data;
    parse_header(api_take_line(&text), &r.h);
    api_require_square(call, (size_t)r.h.rows, (size_t)(is_diagonal(&r.h) ? r.h.rows : r.h.columns));
    r.entries = api_sparse_new(call, (double)r.h.rows, 0);
    read_columns(&r, text);
    api_file file = {api_sparse_finish(&r.entries, API_AS_GIVEN), "op4", api_copy(call, member->name),
                     .triangles = API_MEANT};
    if (r.h.form == FORM_SYMMETRIC)
        api_complete_triangle(call, &file);
    return file;
}
