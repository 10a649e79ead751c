/* The Harwell-Boeing and Rutherford-Boeing formats (Duff, Grimes and Lewis), which ANSYS writes too: four or five lines
 * of header, then compressed columns. Right-hand sides may follow, and are not read. */
#include "api/formats/builder.h"
#include "api/formats/elements/fortran.h"
#include "api/formats/formats.h"
#include "api/formats/remarks.h"

#include <limits.h>

enum { HEADER_GLANCE = 1000 };

/* A block of numbers, which begins on a line of its own. */
typedef struct {
    api_call *call;
    api_span rest;
    api_descriptor descriptor;
    api_fields_of_line line;
} block;

bool api_is_harwell_boeing(api_span text) {
    text = api_head(text, HEADER_GLANCE);
    api_take_line(&text);
    api_take_line(&text);
    api_span type = api_trim(api_take_line(&text));
    return type.size > 3 && api_is_one_of(type.data[0] | 0x20, "rcpiq") &&
           api_is_one_of(type.data[1] | 0x20, "suhzr") && api_is_one_of(type.data[2] | 0x20, "ae") &&
           api_is_space(type.data[3]) && api_starts_with(api_trim(text), "(");
}

static api_span next_field(block *b) {
    for (;;) {
        api_span field = api_fortran_field(&b->line);
        if (field.size > 0)
            return field;
        if (api_trim_start(b->line.rest).size > 0)
            api_fail_at(b->call, API_MALFORMED, field.data, "a field is blank here.");
        if (b->rest.size == 0)
            api_fail_at(b->call, API_MALFORMED, b->rest.data, "the file ends before all that its header declares.");
        b->line = api_fortran_line(api_take_line(&b->rest), b->descriptor.width);
        api_tick(b->call, 4 * b->line.rest.size + 1);
    }
}

static void end_block(block *b) {
    api_span extra = api_trim(b->line.rest);
    if (extra.size > 0)
        api_fail_at(b->call, API_MALFORMED, extra.data, "there are more numbers here than the header declares.");
}

static void begin_block(block *b, api_span *descriptors) {
    end_block(b);
    api_split(descriptors, "(");
    const char *at = descriptors->data;
    b->descriptor = api_parse_descriptor(api_split(descriptors, ")"));
    if (b->descriptor.width == 0)
        api_fail_at(b->call, API_MALFORMED, at, "a format such as (16I5) or (4E20.12) should be here.");
}

static long next_in_header(api_call *call, api_fields_of_line *line, long most, const char *what) {
    return api_read_whole(call, api_fortran_field(line), 0, most, what);
}

/* Fortran applies a scale factor to a number without an exponent, and implies a point in one without that. */
static void read_real(block *b, api_entry *entry) {
    api_span field = next_field(b);
    api_read_real(b->call, field, entry);
    if (entry->value == 0)
        return;
    if (b->descriptor.scale && !api_find(entry->literal, "e"))
        api_fail_at(b->call, API_MALFORMED, field.data, "this number has no exponent, and its format has a factor P.");
    if (b->descriptor.decimals && !api_find(field, ".")) {
        api_doubt(b->call,
                  "\"%.*s\" was read as it stands. By its Fortran format it would have %d implied decimals; if "
                  "that is meant, write the point.",
                  API_QUOTED(field), b->descriptor.decimals);
        b->descriptor.decimals = 0;
    }
}

static void read_value(block *b, char kind, api_entry *entry) {
    entry->value = 1;
    entry->literal = api_span_of("1");
    if (kind != 'p')
        read_real(b, entry);
    if (kind == 'c') {
        api_entry imaginary;
        read_real(b, &imaginary);
        api_join_parts(entry, &imaginary);
    }
}

/* The fifth number of the second line counts the lines of right-hand sides. If it has any, the header has a fifth line.
 */
static bool has_right_hand_sides(api_span line) {
    api_fields_of_line fields = {line, 0};
    long count = 0;
    for (int k = 0; k < 4; k++)
        api_fortran_field(&fields);
    return api_parse_whole(api_fortran_field(&fields), &count) && count > 0;
}

static int *read_indices(block *b, long count, long most, const char *what) {
    if ((size_t)count > b->rest.size)
        api_fail(b->call, API_MALFORMED, "The file is too short for the %ld numbers that its header declares.", count);
    int *indices = API_NEW(b->call, int, count);
    for (long k = 0; k < count; k++)
        indices[k] = (int)api_read_whole(b->call, next_field(b), 1, most, what) - 1;
    return indices;
}

static void check_starts(api_call *call, const int *starts, long order, long count) {
    bool rising = starts[0] == 0 && starts[order] == count;
    for (long j = 0; j < order; j++)
        rising = rising && starts[j] <= starts[j + 1];
    if (!rising)
        api_fail(call, API_MALFORMED, "The column pointers do not rise from 1 to one past the number of entries.");
}

api_file api_read_harwell_boeing(api_call *call, api_span text, api_wish wish) {
    (void)wish;
    api_take_line(&text);
    bool goes_on = has_right_hand_sides(api_take_line(&text));
    api_fields_of_line sizes = {api_take_line(&text), 0};
    api_span type = api_fortran_field(&sizes), descriptors = api_take_line(&text);
    type = api_head(type, 3);
    sizes.rest = api_between(api_end(type), api_end(sizes.rest));
    char kind = type.data[0] | 0x20, symmetry = type.data[1] | 0x20;
    if (kind == 'q' || api_ends_with(type, "e"))
        api_fail_at(call, API_INVALID_MATRIX, type.data, "a matrix of the type %.3s %s.", type.data,
                    kind == 'q' ? "has its values in another file" : "is a list of elements. Assemble it first");
    long order = next_in_header(call, &sizes, LONG_MAX, "the number of rows");
    api_require_square(call, (size_t)order, (size_t)next_in_header(call, &sizes, LONG_MAX, "the number of columns"));
    api_require_order(call, (double)order, true);
    long count = next_in_header(call, &sizes, INT_MAX - 1, "the number of entries");
    if (goes_on)
        api_take_line(&text);

    block b = {call, text, .line.rest = {text.data, 0}};
    begin_block(&b, &descriptors);
    int *starts = read_indices(&b, order + 1, count + 1, "a column pointer");
    check_starts(call, starts, order, count);
    begin_block(&b, &descriptors);
    int *rows = read_indices(&b, count, order, "a row index");
    if (kind != 'p')
        begin_block(&b, &descriptors);
    api_mirror mirror = symmetry == 's'   ? API_MIRROR
                        : symmetry == 'h' ? API_MIRROR_CONJUGATE
                        : symmetry == 'z' ? API_MIRROR_NEGATED
                                          : API_AS_GIVEN;
    api_sparse sparse = api_sparse_new(call, (double)order, (size_t)count * (mirror == API_AS_GIVEN ? 1 : 2));
    api_entry entry;
    for (int j = 0; j < order; j++)
        for (int k = starts[j]; k < starts[j + 1]; k++) {
            read_value(&b, kind, &entry);
            api_sparse_add(&sparse, rows[k], j, entry.value, entry.literal);
        }
    end_block(&b);
    if (!goes_on && api_trim(b.rest).size > 0)
        api_fail_at(call, API_MALFORMED, api_trim(b.rest).data, "there is more here than the header declares.");
    if (b.rest.size == 0)
        api_remark_on_cut(call, text, 0, (size_t)b.descriptor.width);
    eig_arena_free(call->arena, starts);
    eig_arena_free(call->arena, rows);
    return (api_file){api_sparse_finish(&sparse, mirror), "harwell_boeing",
                      .triangles = mirror == API_AS_GIVEN ? API_OPEN : API_SETTLED};
}
