/* Which reader takes a file. The content decides, because curl labels everything as a form. */
#include "api/formats/binary/npy.h"
#include "api/formats/encoding.h"
#include "api/formats/formats.h"
#include "api/formats/packing/unpack.h"
#include "api/formats/remarks.h"

/* Formats that say what they are. Whatever none of them claims is for api_read_console. */
static const struct {
    api_text_test *is;
    api_text_reader *read;
} TEXT_FORMATS[] = {{api_is_matrix_market, api_read_matrix_market},
                    {api_is_octave, api_read_octave},
                    {api_is_harwell_boeing, api_read_harwell_boeing},
                    {api_is_op4, api_read_op4},
                    {api_is_dmig, api_read_dmig},
                    {api_is_latex, api_read_latex}};

typedef struct {
    api_span text;
    api_wish wish;
    api_file file;
} reading;

static void read_as_json(api_call *call, void *argument) {
    reading *r = argument;
    api_json json = api_json_over(call, r->text), whole = json;
    if (!api_is_frame(json)) {
        api_json_value(&whole);
        api_json_finish(&whole);
    }
    r->file = api_read_json_matrix(&json, r->wish);
}

/* Returns false if the text is not meant as JSON. */
static bool take_as_json(api_call *call, reading *r) {
    api_span trimmed = api_trim(r->text), inner = api_trim(api_after(trimmed, 1));
    bool object = *trimmed.data == '{' && api_starts_with(inner, "\"");
    bool rows = *trimmed.data == '[' && (api_starts_with(inner, "[") || api_starts_with(inner, "{"));
    if (!object && !rows)
        return false;
    api_problem problem;
    if (api_attempt(call, read_as_json, r, &problem))
        return true;
    /* Nested brackets that are not JSON may be what NumPy prints. */
    if (object || problem.code != API_MALFORMED || api_find(r->text, "\""))
        api_raise(call, &problem);
    return false;
}

static api_text_reader *reader_of(api_span text) {
    for (size_t k = 0; k < API_COUNT(TEXT_FORMATS); k++)
        if (TEXT_FORMATS[k].is(text))
            return TEXT_FORMATS[k].read;
    return api_read_console;
}

api_file api_read_text(api_call *call, api_span text, api_wish wish) {
    api_span outer = call->text;
    reading r = {.text = call->text = text, .wish = wish};
    if (api_trim(text).size == 0)
        api_fail(call, API_INVALID_MATRIX, "The matrix is empty.");
    api_refuse_foreign_text(call, text);
    if (!take_as_json(call, &r))
        r.file = reader_of(text)(call, text, wish);
    call->text = outer;
    return r.file;
}

bool api_is_binary(api_span bytes) {
    return api_is_npy(bytes) || api_is_mat(bytes) || api_is_archive(bytes);
}

api_file api_read_file(api_call *call, api_span bytes, api_wish wish) {
    bytes = api_unpack(call, bytes);
    if (api_is_npy(bytes))
        return api_read_npy(call, bytes);
    if (api_is_mat(bytes))
        return api_read_mat(call, bytes, wish);
    if (api_is_archive(bytes))
        return api_read_archive(call, bytes, wish);
    return api_read_text(call, api_decode_text(call, bytes), wish);
}
